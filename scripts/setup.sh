#!/usr/bin/env bash
# Names the packages that one job lacks on Debian or Ubuntu, and installs them if asked. Elsewhere it lists what the job needs.
#
#   setup.sh [--install] build | demo | test | drivers | windows | wine | ci | peers
set -euo pipefail
installs=
[[ ${1:-} != --install ]] || { installs=1; shift; }

build=(g++ make binutils)
demo=("${build[@]}" libvulkan1 mesa-vulkan-drivers libx11-6 libx11-xcb1 libxcursor1 libxi6 libxkbcommon-x11-0)
test=("${demo[@]}" python3 vulkan-validationlayers vulkan-tools libvulkan-dev glslang-tools spirv-tools spirv-cross
    mingw-w64-common xvfb openbox xdotool wmctrl bsdutils)
drivers=("${test[@]}" xz-utils util-linux mount debian-archive-keyring)
windows=("${build[@]}" g++-mingw-w64-{x86-64,i686}-win32 libvulkan-dev libvkd3d-headers)
wine=("${windows[@]}" "${demo[@]}" vulkan-validationlayers wine wine64 xvfb libgl1 libgl1-mesa-dri patchelf python3 xz-utils
    debian-archive-keyring)
case ${1:-} in
build) packages=("${build[@]}") ;;
demo) packages=("${demo[@]}") ;;
test) packages=("${test[@]}") ;;
drivers) packages=("${drivers[@]}") ;;
windows) packages=("${windows[@]}") ;;
wine | peers) packages=("${wine[@]}") ;;
ci) packages=("${drivers[@]}" "${wine[@]}" pkg-config git cmake meson ninja-build) ;;
*) sed -n '2,4s/^# \?//p' "$0" >&2; exit 2 ;;
esac

if ! command -v apt-get >/dev/null; then
    echo "This is not Debian or Ubuntu. If the next step fails, install your system's versions of: ${packages[*]}" >&2
    exit 0
fi
missing=()
for package in "${packages[@]}"; do
    [[ $(dpkg-query -Wf '${db:Status-Status} ' "$package" 2>/dev/null) =~ (^| )installed ]] || missing+=("$package")
done
((${#missing[@]})) || exit 0

if [[ -z $installs ]]; then
    echo "These packages are missing: ${missing[*]}. If the next step fails, run: make setup FOR=$1" >&2
    exit 0
fi
echo "Installing ${missing[*]}" >&2
as_root=()
((EUID == 0)) || as_root=(sudo)
"${as_root[@]}" apt-get update -qq
"${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
