# Copy to .github/workflows/panel.yml, beside a firmware/ folder like the one in these examples.
# Set the repository variable VPANEL_DEB to the address of a package from `./dev package`.
name: panel
on: [push, pull_request]
jobs:
  panel:
    runs-on: ubuntu-latest
    container: debian:12
    strategy:
      fail-fast: false
      matrix:
        panel: [M190E5-L0A, M190CGE-L23]
    env:
      PANEL: ${{ matrix.panel }}
      VPANEL_DEB: ${{ vars.VPANEL_DEB }}
    steps:
      - uses: actions/checkout@v4
      - name: Install
        run: |
          apt-get update && apt-get install -y curl ca-certificates gcc pkg-config
          curl -fsSL -o vpanel.deb "$VPANEL_DEB" && apt-get install -y ./vpanel.deb
      - name: Boot against the panel
        run: |
          cc -o on_panel firmware/main.c firmware/board_host.c firmware/firmware.c $(pkg-config --cflags --libs vpanel)
          ./on_panel "$PANEL"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: ${{ matrix.panel }}
          path: |
            panel.xml
            panel.html
