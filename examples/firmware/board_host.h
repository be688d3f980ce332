/* The firmware on the host, with libvpanel for a chip and a panel. */
#ifndef BOARD_HOST_H_
#define BOARD_HOST_H_

#include <vpanel_rtd2660.h>

#ifdef __cplusplus
extern "C" {
#endif

#include "firmware.h"

/* Boots, and goes through a change of mode, a loss of signal, sleep and waking. Lists the registers
 * that are not modelled. False, with a message, if libvpanel refused something. */
int run_firmware(vp_panel* panel, enum bug bug);

#ifdef __cplusplus
}
#endif

#endif
