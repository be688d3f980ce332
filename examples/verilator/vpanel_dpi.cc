#include <vpanel.h>

extern "C" int vp_dpi_passes(void* panel) {
  vp_state state{sizeof state};
  return vp_get_state(static_cast<vp_panel*>(panel), &state) == VP_OK && state.passing != 0;
}
