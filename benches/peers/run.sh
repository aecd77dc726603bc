#!/usr/bin/env bash
# `make bench-peers`: d3dstate alone and in its reference host, DXVK, wined3d and wgpu-hal in alternation.
#
# ROUNDS (default 5) is the number of processes for each figure. PEERS picks the contenders, and MODES the work.
# DRIVER (default lavapipe25) is one of scripts/drivers.sh. A shim has a real GPU's costs of recording, and checks no pixel.
# Take nvk-shim, as radv-shim cannot present.
# DXVK (trixie) and lavapipe (bookworm-backports) are only unpacked under target/: the system's Mesa and sources stay as they are.
set -euo pipefail
cd "$(dirname "$0")/../.."

if [[ -z ${WINE:-} || -z ${SCREEN:-} ]]; then
    scripts/setup.sh peers
    exec scripts/wine.sh x86_64 benches/peers/run.sh
fi
. scripts/peers.sh

here=benches/peers
work=$PWD/target/peers
out=$work/results
read -ra peers <<<"${PEERS:-d3dstate d3dstate-dll dxvk wined3d-gl wined3d-vk wgpu-hal}"
read -ra modes <<<"${MODES:-hit layer miss draw audit game textures first forced d3d9}"
driver=${DRIVER:-lavapipe25}
# A shim has no display, so it presents through memory.
[[ $driver != *-shim ]] || export MESA_VK_WSI_DEBUG=sw
export XDG_CACHE_HOME=$work/cache MESA_SHADER_CACHE_DISABLE=true

contends() { [[ " ${peers[*]} " == *" $1 "* ]]; }

build() {
    mkdir -p "$work/layer"
    make -s d3d11
    cp target/stage/d3d11/*.dll "$(dlls_of d3dstate-dll)"
    if contends wgpu-hal; then
        cargo build --release --locked --manifest-path benches/wgpu-hal/Cargo.toml --target-dir "$work"
    fi
    if contends d3dstate; then
        cargo build --release
        # One indirect call, as through COM or a DLL's import table.
        cc -O2 -fno-plt -Iinclude $here/our_bench.c -Ltarget/release -Wl,-rpath,"$PWD/target/release" -ld3dstate -lvulkan \
            -lpthread -o "$work/our_bench"
    fi
    x86_64-w64-mingw32-gcc -O2 $here/peer_bench.c -ld3d11 -ldxgi -ld3dcompiler_47 -o "$work/peer_bench.exe"
    x86_64-w64-mingw32-gcc -O2 $here/peer_d3d9.c -ld3d9 -o "$work/peer_d3d9.exe"
    for peer in d3dstate-dll dxvk wined3d; do cp "$work"/peer_{bench,d3d9}.exe "$(dlls_of $peer)"; done
    cc -O2 -shared -fPIC $here/vk_count_layer.c -o "$work/layer/count.so"
    cat >"$work/layer/count.json" <<JSON
{"file_format_version": "1.1.0", "layer": {"name": "VK_LAYER_PEER_count", "type": "GLOBAL",
 "library_path": "./count.so", "api_version": "1.3.0", "implementation_version": "1", "description": "call counter",
 "functions": {"vkGetInstanceProcAddr": "count_instance_proc", "vkGetDeviceProcAddr": "count_device_proc"}}}
JSON
}

# run PEER MODE...: prints that peer's figures for a mode, if it has any.
run() {
    local peer=$1 mode=$2 on_driver=(timeout 600 scripts/drivers.sh "$driver")
    shift
    # Wine 8's Vulkan backend crashes on Direct3D 9's fixed function.
    case $peer:$mode in
    d3dstate:*) VK_ADD_LAYER_PATH=layer-manifest LD_LIBRARY_PATH=target/release "${on_driver[@]}" "$work/our_bench" shaders/bench "$mode"; return ;;
    wgpu-hal:layer) "${on_driver[@]}" "$work/release/wgpu-hal-bench"; return ;;
    wgpu-hal:* | wined3d-*:game | wined3d-*:textures | d3dstate-dll:d3d9 | wined3d-vk:d3d9 | *:layer | *:audit | *:forced) return ;;
    *:d3d9) on_peer "$peer" "$driver" "$(dlls_of "$peer")/peer_d3d9.exe"; return ;;
    esac
    on_peer "$peer" "$driver" "$(dlls_of "$peer")/peer_bench.exe" "$@"
}

build
rm -rf "$out" && mkdir -p "$out"
# The contenders alternate within a round, so that a noisy minute does not land on one of them.
for round in $(seq "${ROUNDS:-5}"); do
    echo "round $round, load $(cut -d' ' -f1 /proc/loadavg)" >&2
    for mode in "${modes[@]}"; do
        for peer in "${peers[@]}"; do run "$peer" $mode all >>"$out/$peer.tsv" 2>>"$out/$peer.log"; done
    done
done
for peer in "${peers[@]}"; do
    [[ " ${modes[*]} " == *" first "* ]] || break
    [[ $peer == d3dstate-dll || $peer == dxvk || $peer == wined3d-vk ]] || continue
    VK_LAYER_PATH=$work/layer VK_INSTANCE_LAYERS=VK_LAYER_PEER_count run "$peer" first all 2>&1 | awk '
        $1 == "PHASE" { counting = $2 ~ /^first_use/ }
        $1 == "VK" && $2 != "sampler" && counting { pipelines++ }
        END { printf "pipelines/first_use\t%d\n", pipelines }' >>"$out/$peer.tsv"
done
python3 $here/summarize.py "$out"
