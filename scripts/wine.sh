#!/usr/bin/env bash
# Runs a command with an X server and a Wine prefix of its own, which end with it.
#
#   wine.sh x86_64 | i686 COMMAND...
#
# The command finds Wine's loader in $WINE, and the screen's pixels in the XWD file $SCREEN. Choose the Vulkan driver
# for each program, with drivers.sh. For i686 it unpacks a 32-bit Wine and lavapipe under target/, and uses that driver.
set -euo pipefail
[[ $# -ge 2 && $1 =~ ^(x86_64|i686)$ ]] || { sed -n '2,7s/^# \?//p' "$0" >&2; exit 2; }

# Debian's Wine has no preloader. A heap at a random address can cover the page that Windows has at 0x7ffe0000, and then the
# program does not start. Child processes inherit the fixed layout.
ADDR_NO_RANDOMIZE=0x40000
if ! ((0x$(</proc/self/personality) & ADDR_NO_RANDOMIZE)); then
    if setarch --addr-no-randomize true; then exec setarch --addr-no-randomize "$0" "$@"; fi
    echo "Addresses stay random, so once in some thousand starts Wine will fail to map the shared user data." >&2
fi

scripts=$(realpath "$(dirname "$0")") arch=$1
work=$(realpath -m "${CARGO_TARGET_DIR:-$scripts/../target}/wine")
shift
export WINE=/usr/lib/wine/wine64 WINESERVER=/usr/lib/wine/wineserver WINEPREFIX=$work/prefix-$arch
# Wine is quiet, except on why a program did not start or has crashed.
export WINEDEBUG=-all,err+virtual,err+module,err+seh
export WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe='
mkdir -p "$work"

use_32_bits() {
    local root=$work/i386
    local libraries=$root/usr/lib/i386-linux-gnu
    if [[ ! -f $root/lavapipe.json ]]; then
        # Not FreeType: with it, this Wine starts explorer.exe without end while it makes its prefix.
        ARCHITECTURE=i386 "$scripts/debian.sh" "$root" bookworm unpack-all mesa-vulkan-drivers libxext6 libunwind8
        ARCHITECTURE=i386 "$scripts/debian.sh" "$root" bookworm unpack wine32 libwine libz-mingw-w64
        # The system has no 32-bit dynamic linker.
        patchelf --set-interpreter "$root/lib/i386-linux-gnu/ld-linux.so.2" "$root/usr/lib/wine/wine"
        # What the package does when it is installed: Wine takes only a DLL with this mark for its own.
        cp "$root/usr/i686-w64-mingw32/lib/zlib1.dll" "$libraries/wine/i386-windows"
        printf '%-32s' 'Wine_builtin_DLL' | tr ' _' '\0 ' |
            dd of="$libraries/wine/i386-windows/zlib1.dll" bs=64 seek=1 conv=notrunc status=none
        sed "s|/usr/lib/i386-linux-gnu|$libraries|" "$root"/usr/share/vulkan/icd.d/lvp_icd.*json >"$root/lavapipe.json"
    fi
    export WINE=$root/usr/lib/wine/wine WINEARCH=win32 VK_ICD_FILENAMES=$root/lavapipe.json
    export LD_LIBRARY_PATH=$libraries:$root/lib/i386-linux-gnu WINELOADER=$root/usr/lib/wine/wine
}
[[ $arch == x86_64 ]] || use_32_bits

display=$(mktemp -d)
: >"$display/number"
Xvfb -displayfd 3 -screen 0 1400x1000x24 -fbdir "$display" -nolisten tcp -noreset -nocursor 3>"$display/number" >"$work/xvfb.log" 2>&1 &
xvfb=$!
trap '$WINESERVER -k || true; kill $xvfb; wait; rm -rf "$display"' EXIT
until [[ -s $display/number ]]; do kill -0 $xvfb; sleep 0.1; done
DISPLAY=:$(<"$display/number")
export DISPLAY SCREEN=$display/Xvfb_screen0
unset WAYLAND_DISPLAY

start_wine() {
    if [[ ! -f $WINEPREFIX/ready ]]; then
        rm -rf "$WINEPREFIX"
        timeout 300 $WINE wineboot -i || return
        # With Xvfb's display modes, DXVK's Present divides by zero. Wine's fixed mode is used instead.
        for key in UseXRandR UseXVidMode; do $WINE reg add 'HKCU\Software\Wine\X11 Driver' /v $key /d N /f; done
        $WINESERVER -k && $WINESERVER -w
        touch "$WINEPREFIX/ready"
    fi
    # The server and Wine's own processes stay between programs.
    $WINESERVER -p
    $WINE wineboot
}
start_wine >"$work/wineboot.log" 2>&1 </dev/null || { cat "$work/wineboot.log" >&2; exit 1; }
"$@"
