#include "board_host.h"

#include <stdio.h>

static vp_rtd2660* chip;

uint8_t xdata_read(uint16_t address) { return (uint8_t)vp_rtd2660_read(chip, address); }
void xdata_write(uint16_t address, uint8_t value) { vp_rtd2660_write(chip, address, value); }
void delay_ms(uint16_t ms) { vp_rtd2660_delay(chip, ms * VP_MS); }

/* A product has these figures in a header. Here they come from the panel, so that any will do. */
static struct panel_timing timing_for(const vp_mode* mode) {
  const struct panel_timing timing = {(uint32_t)(mode->pixel_clock_hz / 1000),
                                      mode->h_active,
                                      mode->h_front_porch,
                                      mode->h_sync_width,
                                      mode->h_back_porch,
                                      mode->v_active,
                                      mode->v_front_porch,
                                      mode->v_sync_width,
                                      mode->v_back_porch,
                                      mode->links == 2,
                                      mode->h_sync != VP_SYNC_LOW};
  return timing;
}

int run_firmware(vp_panel* panel, enum bug bug) {
  vp_info info = {sizeof info};
  vp_source* source = NULL;
  int ok = vp_get_info(panel, &info) == VP_OK && info.typical_mode != NULL &&
           vp_source_open(&source) == VP_OK &&
           vp_source_add(source, 0, "1024x768@60", "bars") == VP_OK &&
           vp_source_add(source, 1 * VP_S, "1280x720@60", "card") == VP_OK &&
           vp_source_add(source, 2 * VP_S, NULL, NULL) == VP_OK &&
           vp_source_add(source, 2800 * VP_MS, "1280x1024@60", "card") == VP_OK &&
           vp_rtd2660_open(panel, source, NULL, &chip) == VP_OK;
  if (ok) {
    const struct panel_timing timing = timing_for(info.typical_mode);
    firmware_start(&timing, bug);
    while (vp_now(panel) < 5 * VP_S && !*vp_rtd2660_error(chip)) firmware_poll();
    for (size_t i = 0; *vp_rtd2660_unmodelled(chip, i); ++i) {
      printf("not modelled: %s\n", vp_rtd2660_unmodelled(chip, i));
    }
    ok = !*vp_rtd2660_error(chip) && vp_finish(panel) == VP_OK;
  }
  if (!ok)
    fprintf(stderr, "%s\n%s\n%s\n", vp_error(panel), vp_source_error(source),
            vp_rtd2660_error(chip));
  vp_rtd2660_close(chip);
  vp_source_close(source);
  chip = NULL;
  return ok;
}
