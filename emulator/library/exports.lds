VPANEL_0 {
  global: vp_*;
  local: *;
};
