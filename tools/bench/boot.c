/* Five seconds from power-on with a still picture, to a verdict. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <vpanel.h>

int main(void) {
  const clock_t start = clock();
  vp_panel* panel = NULL;
  vp_info info = {sizeof info};
  vp_state state = {sizeof state};
  if (vp_open("M190E5-L0A", &panel) != VP_OK || vp_get_info(panel, &info) != VP_OK) return 2;
  const size_t size = (size_t)3 * info.width * info.height;
  uint8_t* rgb = malloc(size);
  for (size_t y = 0; rgb != NULL && y < (size_t)info.height; ++y) {
    memset(rgb + y * 3 * info.width, (int)y / 4, (size_t)3 * info.width);
  }

  vp_set_picture(panel, rgb, info.width, info.height);
  vp_set_supply(panel, info.supply_v, 2 * VP_MS);
  vp_advance(panel, 20 * VP_MS);
  vp_set_mode(panel, info.typical_mode);
  vp_advance(panel, 500 * VP_MS);
  vp_set_backlight(panel, 1);
  while (vp_now(panel) < 5 * VP_S) vp_advance(panel, VP_MS);
  vp_finish(panel);
  vp_get_state(panel, &state);
  vp_close(panel);
  free(rgb);
  printf("from vp_open to vp_close, in processor time: %.0f times real time\n",
         5.0 * CLOCKS_PER_SEC / (double)(clock() - start));
  return state.passing && state.frame_count > 290 ? 0 : 1;
}
