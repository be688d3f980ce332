# Include from .gitlab-ci.yml, beside a firmware/ folder like the one in these examples.
# Set the CI variable VPANEL_DEB to the address of a package from `./dev package`.
panel:
  image: debian:12
  parallel:
    matrix:
      - PANEL: [M190E5-L0A, M190CGE-L23]
  before_script:
    - apt-get update && apt-get install -y curl ca-certificates gcc pkg-config
    - curl -fsSL -o vpanel.deb "$VPANEL_DEB" && apt-get install -y ./vpanel.deb
  script:
    - |
      cc -o on_panel firmware/main.c firmware/board_host.c firmware/firmware.c $(pkg-config --cflags --libs vpanel)
      ./on_panel "$PANEL"
  artifacts:
    when: always
    paths:
      - panel.html
    reports:
      junit: panel.xml
