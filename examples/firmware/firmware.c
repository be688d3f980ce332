#include "firmware.h"

enum { GATEWAY_CONTROL = 0xF3, GATEWAY_ADDRESS, GATEWAY_DATA };
/* The video pin drives nothing. It lets a logic analyser see when the lanes run. */
enum { SUPPLY_PIN = 0xC5, BACKLIGHT_PIN, VIDEO_PIN };
enum { TIMING_PORT = 0x2A, TCON_PORT = 0x8B };
enum { POLLS_BEFORE_SLEEP = 10 };

static const struct panel_timing* panel;
static enum bug active_bug;
static uint8_t awake;
static uint8_t idle_polls;
static uint16_t input_lines; /* 0 without a signal */

static void sfr_write(uint8_t sfr, uint8_t value) { xdata_write(0xFF00 | sfr, value); }

static void scaler_write(uint8_t reg, uint8_t value) {
  sfr_write(GATEWAY_ADDRESS, reg);
  sfr_write(GATEWAY_DATA, value);
}

static uint8_t scaler_read(uint8_t reg) {
  sfr_write(GATEWAY_ADDRESS, reg);
  return xdata_read(0xFF00 | GATEWAY_DATA);
}

static void port_write(uint8_t port, uint8_t index, uint8_t value) {
  scaler_write(port, index);
  scaler_write(port + 1, value);
}

static void timing_write(uint8_t index, uint16_t value) {
  port_write(TIMING_PORT, index, value >> 8);
  scaler_write(TIMING_PORT + 1, value);
}

/* With N = 6 and a divider of 2, M counts steps of 1125 kHz. The offset makes up the rest. */
static void set_pixel_clock(uint32_t khz) {
  const uint8_t m = khz / 1125;
  const uint16_t offset = (khz % 1125) * 32768 / (m * 1125UL);
  scaler_write(0x9F, 1);
  scaler_write(0xBF, m - 2);
  scaler_write(0xC0, (active_bug == BUG_WRONG_PLL ? 0x00 : 0x10) | (6 - 2));
  scaler_write(0xC4, offset >> 8);
  scaler_write(0xC5, offset);
  scaler_write(0xC6, 0x04);
}

static void set_axis(uint8_t index, uint16_t total, uint8_t sync, uint16_t start, uint16_t end) {
  timing_write(index, total);
  port_write(TIMING_PORT, index + 2, panel->wants_syncs ? sync : 0);
  timing_write(index + 3, start);
  timing_write(index + 5, start);
  timing_write(index + 7, end);
  timing_write(index + 9, end);
}

static void set_up_display(void) {
  const uint16_t left = panel->h_sync_width + panel->h_back_porch;
  const uint16_t right = left + panel->h_active;
  const uint16_t top = panel->v_sync_width + panel->v_back_porch;
  const uint16_t bottom = top + panel->v_active;
  set_pixel_clock(panel->pixel_clock_khz);
  set_axis(0x00, right + panel->h_front_porch - 4, panel->h_sync_width, left - 10, right - 10);
  set_axis(0x0B, bottom + panel->v_front_porch, panel->v_sync_width, top, bottom);
  port_write(TCON_PORT, 0x00, 1);
  port_write(TCON_PORT, 0xA3, active_bug == BUG_WRONG_MAPPING);
  scaler_write(0x6C, 0x20);
  scaler_write(0x6D, 0x00); /* Dark blue for "no signal". */
  scaler_write(0x6D, 0x00);
  scaler_write(0x6D, 0x60);
}

static void show_input(uint8_t on) {
  scaler_write(0x28, 0x83 | panel->dual_port << 2 | (on ? 0 : 0x20));
}

static void set_video(uint8_t on) {
  port_write(TCON_PORT, 0xA0, on ? 0x30 : 0);
  sfr_write(VIDEO_PIN, on);
}

/* These delays suit all five built-in panels. */
static void wake(void) {
  sfr_write(SUPPLY_PIN, 1);
  if (active_bug == BUG_EARLY_BACKLIGHT) sfr_write(BACKLIGHT_PIN, 1);
  delay_ms(25);
  set_video(1);
  delay_ms(500);
  sfr_write(BACKLIGHT_PIN, 1);
  awake = 1;
}

static void go_to_sleep(void) {
  sfr_write(BACKLIGHT_PIN, 0);
  delay_ms(220);
  set_video(0);
  delay_ms(20);
  sfr_write(SUPPLY_PIN, 0);
  delay_ms(active_bug == BUG_SHORT_OFF_TIME ? 100 : 1100);
  awake = 0;
}

static uint16_t measure_input_lines(void) {
  uint8_t high;
  scaler_write(0x52, 0x20);
  for (uint8_t waited_ms = 0; scaler_read(0x52) & 0x20; ++waited_ms) {
    if (waited_ms == 60) return 0;
    delay_ms(1);
  }
  scaler_write(0x52, 0x40);
  high = scaler_read(0x54);
  return high & 0x30 ? 0 : (high & 0x0F) << 8 | scaler_read(0x55);
}

void firmware_start(const struct panel_timing* timing, enum bug bug) {
  panel = timing;
  active_bug = bug;
  idle_polls = 0;
  input_lines = 0;
  sfr_write(GATEWAY_CONTROL, 0x20);
  scaler_write(0x01, 1);
  delay_ms(10);
  scaler_write(0x01, 0);
  set_up_display();
  show_input(0);
  wake();
}

void firmware_poll(void) {
  const uint16_t lines = measure_input_lines();
  /* A new mode stays hidden until it has been measured twice. */
  show_input(lines != 0 && lines == input_lines);
  input_lines = lines;
  if (lines != 0) idle_polls = 0;
  if (lines != 0 && !awake) wake();
  if (lines == 0 && awake && ++idle_polls == POLLS_BEFORE_SLEEP) go_to_sleep();
}
