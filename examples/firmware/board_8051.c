/* The firmware as an 8051 binary, built by SDCC for an M190CGE-L23 and a 12 MHz crystal. */
#include <8051.h>

#include "firmware.h"

#ifndef BUG
#define BUG BUG_NONE
#endif

static volatile __xdata __at(0xFF00) uint8_t registers[256];

uint8_t xdata_read(uint16_t address) { return registers[address & 0xFF]; }
void xdata_write(uint16_t address, uint8_t value) { registers[address & 0xFF] = value; }

void delay_ms(uint16_t ms) {
  TMOD = 0x01; /* Timer 0 counts microseconds. */
  for (; ms > 0; --ms) {
    TH0 = (65536 - 1000) >> 8;
    TL0 = (65536 - 1000) & 0xFF;
    TF0 = 0;
    TR0 = 1;
    while (!TF0) {
    }
    TR0 = 0;
  }
}

void main(void) {
  static const struct panel_timing timing = {88800, 1440, 20, 40, 100, 900, 3, 6, 17, 1, 0};
  /* A simulator has no scaler, so no signal is ever found: the firmware boots and falls asleep. A
   * press of the power key then starts it again. */
  for (uint8_t boots = 0; boots < 2; ++boots) {
    firmware_start(&timing, BUG);
    while (xdata_read(0xFFC5) != 0) firmware_poll();
  }
  xdata_write(0xFFFF, 1); /* Where run_s51.sh stops the simulator. */
  for (;;) {
  }
}
