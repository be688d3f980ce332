#!/usr/bin/env bash
# Makes a Debian package in out/ from what `bazel build //:product` made, and prints its path.
set -euo pipefail

work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
root=$work/debian/vpanel
umask 022
tools/install.sh "$root/usr" 2>/dev/null
mv "$root/usr/share/doc/vpanel/LICENSE" "$root/usr/share/doc/vpanel/copyright"

version=$("$root/usr/bin/vpanel" --version | cut -d' ' -f2)
architecture=$(dpkg --print-architecture)

# dpkg-shlibdeps works only inside something that looks like a source package.
mkdir "$root/DEBIAN"
touch "$work/debian/control"
depends=$(cd "$work" && find "$root"/usr/{bin,lib} -type f \( -perm -u+x -o -name '*.so*' \) \
  -exec dpkg-shlibdeps --warnings=0 --ignore-missing-info -O {} + | sed 's/^shlibs:Depends=//')
# A compiler that is no Debian package has a C++ library that dpkg does not know.
depends+=", libstdc++6 (>= $(g++ -dumpversion | cut -d. -f1))"

cat >"$root/DEBIAN/control" <<END
Package: vpanel
Version: $version
Architecture: $architecture
Maintainer: ${DEBFULLNAME:-The vpanel project} <${DEBEMAIL:-root@localhost}>
Installed-Size: $(du -sk "$root/usr" | cut -f1)
Depends: $depends, cpp
Recommends: ffmpeg, xvfb, fonts-dejavu-core, mesa-vulkan-drivers | vulkan-icd
Section: electronics
Priority: optional
Description: software LVDS panel
 Decodes an LVDS capture into the pixel grid of a real TFT module, shows what
 the glass would show, and judges timing and power sequence by the datasheet.
END
echo 'activate-noawait ldconfig' >"$root/DEBIAN/triggers"

mkdir -p out
package=out/vpanel_${version}_$architecture.deb
dpkg-deb --root-owner-group --build "$root" "$package" >/dev/null
echo "$package"
