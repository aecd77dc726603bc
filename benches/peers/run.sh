#!/usr/bin/env bash
# `make bench-peers`: d3dstate, DXVK, wined3d and wgpu-hal in alternation on lavapipe 25, from a fresh Debian 12.
#
# ROUNDS (default 5) is the number of processes for each figure. PEERS picks the contenders, and MODES the work.
# DXVK (trixie) and lavapipe (bookworm-backports) are only unpacked under target/: the system's Mesa and sources stay as they are.
set -euo pipefail
cd "$(dirname "$0")/../.."

here=benches/peers
work=$PWD/target/peers
out=$work/results
read -ra peers <<<"${PEERS:-d3dstate dxvk wined3d-gl wined3d-vk wgpu-hal}"
wine=/usr/lib/wine/wine64 wineserver=/usr/lib/wine/wineserver

fetch_dxvk() {
    local mirror
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Origin: Debian' 'Codename: bookworm' 'Identifier: Packages' | sed -n 1p)
    [[ -n $mirror ]] || { echo "no Debian bookworm source: run apt-get update first" >&2; exit 1; }
    mkdir -p "$work"/apt/{lists/partial,cache/archives/partial}
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >"$work/apt/sources.list"
    local apt=(apt-get -qq -o Dir::Etc::sourcelist="$work/apt/sources.list" -o Dir::Etc::sourceparts=-
        -o Dir::State::lists="$work/apt/lists" -o Dir::Cache="$work/apt/cache")
    "${apt[@]}" update
    (cd "$work/apt" && "${apt[@]}" download dxvk-wine64/trixie && dpkg-deb -W dxvk*.deb && dpkg-deb -x dxvk*.deb root)
    for dll in d3d11 dxgi; do cp "$work/apt/root/usr/lib/dxvk/wine64/$dll.dll.so" "$work/dxvk/$dll.dll"; done
}

build() {
    scripts/setup.sh peers
    mkdir -p "$work"/{dxvk,wined3d,layer}
    [[ -f target/drivers/lavapipe25.json ]] || scripts/drivers.sh setup
    [[ -f $work/dxvk/dxgi.dll ]] || fetch_dxvk
    cargo build --release
    cargo build --release --locked --manifest-path benches/wgpu-hal/Cargo.toml --target-dir "$work"
    cc -O2 -Iinclude $here/our_bench.c -Ltarget/release -Wl,-rpath,"$PWD/target/release" -ld3dstate -lvulkan -lpthread \
        -o "$work/our_bench"
    x86_64-w64-mingw32-gcc -O2 $here/peer_bench.c -ld3d11 -ldxgi -ld3dcompiler_47 -o "$work/wined3d/peer_bench.exe"
    cp "$work/wined3d/peer_bench.exe" "$work/dxvk/"
    cc -O2 -shared -fPIC $here/vk_count_layer.c -o "$work/layer/count.so"
    cat >"$work/layer/count.json" <<JSON
{"file_format_version": "1.1.0", "layer": {"name": "VK_LAYER_PEER_count", "type": "GLOBAL",
 "library_path": "./count.so", "api_version": "1.3.0", "implementation_version": "1", "description": "call counter",
 "functions": {"vkGetInstanceProcAddr": "count_instance_proc", "vkGetDeviceProcAddr": "count_device_proc"}}}
JSON
}

# A private X server and Wine prefix, which end with this script.
start_wine() {
    : >"$work/display"
    Xvfb -displayfd 3 -screen 0 1024x768x24 -nolisten tcp -noreset 3>"$work/display" >"$work/xvfb.log" 2>&1 &
    xvfb=$!
    export WINEPREFIX=$work/prefix
    trap '$wineserver -k || true; kill $xvfb' EXIT
    until [[ -s $work/display ]]; do kill -0 $xvfb; sleep 0.2; done
    DISPLAY=:$(<"$work/display")
    export DISPLAY XDG_CACHE_HOME=$work/cache WINEDEBUG=-all MESA_SHADER_CACHE_DISABLE=true \
        DXVK_STATE_CACHE=disable DXVK_LOG_PATH=none DXVK_LOG_LEVEL=error \
        WINEDLLOVERRIDES='mscoree,mshtml,winemenubuilder.exe,winedbg.exe='
    {
        $wine wineboot -i
        # With Xvfb's display modes, DXVK's Present divides by zero. Wine's fixed mode is used instead.
        for key in UseXRandR UseXVidMode; do $wine reg add 'HKCU\Software\Wine\X11 Driver' /v $key /d N /f; done
        $wineserver -k && $wineserver -w
        $wineserver -p
        $wine wineboot
    } >"$work/wineboot.log" 2>&1
}

# run PEER MODE...: prints that peer's figures for a mode, if it has any.
run() {
    local peer=$1 mode=$2 driver=(timeout 600 scripts/drivers.sh lavapipe25) folder=wined3d dlls=b renderer=gl
    shift
    case $peer:$mode in
    d3dstate:*) VK_ADD_LAYER_PATH=layer-manifest LD_LIBRARY_PATH=target/release "${driver[@]}" "$work/our_bench" shaders/bench "$mode"; return ;;
    wgpu-hal:layer) "${driver[@]}" "$work/release/wgpu-hal-bench"; return ;;
    wgpu-hal:* | wined3d-*:game | *:layer | *:forced) return ;;
    dxvk:*) folder=dxvk dlls=n ;;
    wined3d-vk:*) renderer=vulkan ;;
    esac
    WINE_D3D_CONFIG=renderer=$renderer WINEDLLOVERRIDES="d3d11,dxgi=$dlls;$WINEDLLOVERRIDES" \
        "${driver[@]}" $wine "$work/$folder/peer_bench.exe" "$@"
}

build
start_wine
rm -rf "$out" && mkdir -p "$out"
# The contenders alternate within a round, so that a noisy minute does not land on one of them.
for round in $(seq "${ROUNDS:-5}"); do
    echo "round $round, load $(cut -d' ' -f1 /proc/loadavg)" >&2
    for mode in ${MODES:-hit layer miss draw game first forced}; do
        for peer in "${peers[@]}"; do run "$peer" $mode all >>"$out/$peer.tsv" 2>>"$out/$peer.log"; done
    done
done
for peer in "${peers[@]}"; do
    [[ $peer == dxvk || $peer == wined3d-vk ]] || continue
    VK_LAYER_PATH=$work/layer VK_INSTANCE_LAYERS=VK_LAYER_PEER_count run "$peer" first all 2>&1 | awk '
        $1 == "PHASE" { counting = $2 ~ /^first_use/ }
        $1 == "VK" && $2 != "sampler" && counting { pipelines++ }
        END { printf "pipelines/first_use\t%d\n", pipelines }' >>"$out/$peer.tsv"
done
python3 $here/summarize.py "$out"
