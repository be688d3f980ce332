# find_package(vpanel) gives vpanel::vpanel, which is shared, and vpanel::static.

if(NOT TARGET vpanel::vpanel)
  get_filename_component(_vpanel_prefix "${CMAKE_CURRENT_LIST_DIR}/../../.." ABSOLUTE)

  add_library(vpanel::vpanel SHARED IMPORTED)
  set_target_properties(vpanel::vpanel PROPERTIES
    IMPORTED_LOCATION "${_vpanel_prefix}/lib/libvpanel.so.0"
    INTERFACE_INCLUDE_DIRECTORIES "${_vpanel_prefix}/include")

  add_library(vpanel::static STATIC IMPORTED)
  set_target_properties(vpanel::static PROPERTIES
    IMPORTED_LOCATION "${_vpanel_prefix}/lib/libvpanel.a"
    INTERFACE_INCLUDE_DIRECTORIES "${_vpanel_prefix}/include"
    INTERFACE_LINK_LIBRARIES "fmt;hwy;isal;lzma;spng;tomlplusplus;zstd;stdc++;m;pthread")

  unset(_vpanel_prefix)
endif()
