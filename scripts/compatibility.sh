#!/usr/bin/env bash
# Checks that CHANGELOG.md's upgrade steps are enough: takes the last release's examples from git, applies the steps,
# and builds and runs the examples against this tree. It needs a Vulkan driver. The Direct3D 11 host needs MinGW and
# Wine, and is left out.
#
# At each release, name its commit here and empty the list of steps.
set -euo pipefail
cd "$(dirname "$0")/.."
release=a6c28ba458cfaf8d4d84ba7d67637c5634073760
root=$PWD target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
built=$target/debug old=$target/compatibility
fail() { echo "failed: $*" >&2; exit 1; }

git cat-file -e "$release^{commit}" 2>/dev/null || GIT_TERMINAL_PROMPT=0 timeout 60 git fetch -q origin $release ||
    fail "this clone lacks the release $release: fetch the whole history"
cargo build -q --locked
rm -rf "$old" && mkdir -p "$old"
git archive $release examples shaders/example | tar -xm -C "$old"
cd "$old/examples"

# upgrade SED_SCRIPT FILE...: one row of the changelog's table.
upgrade() { sed -i -E "$@"; }
upgrade 's/Adapter::from_raw\((.*)\)/Adapter::from_raw_with_version(\1, vk::API_VERSION_1_3)/' ./*.rs
upgrade 's/adopt_adapters\(([^,]*, [^,]*),/adopt_adapters_with_version(\1, VK_API_VERSION_1_3,/' ./*.c ./*.cpp
upgrade 's/device_get_vk_sampler\(([^,]*, [^,]*),/device_get_vk_sampler_for_view(\1, \&sampled_view,/
    /#include "host.h"/a static const d3dstate_texture_view sampled_view = {sizeof sampled_view, VK_FORMAT_R8G8B8A8_UNORM};' \
    layer_api.c translator.cpp

# expect TEXT COMMAND...: the command succeeds and prints the text.
expect() {
    local text=$1 output
    shift
    output=$("$@" 2>&1) || fail "$*: $output"
    [[ $output == *"$text"* ]] || fail "$*: $output"
    echo "ok: ${*//$target\//}"
}

for name in adopt_device depth_format; do
    # From the root, so that rustup picks the compiler that has built the library.
    (cd "$root" && rustc --edition 2024 --extern d3dstate="$built/libd3dstate.rlib" -L "$built/deps" \
        "$old/examples/$name.rs" --out-dir "$old/examples")
done
library=(-I"$root/include" -L"$built" -ld3dstate -lvulkan "-Wl,-rpath,$built")
c++ -std=c++17 translator.cpp "${library[@]}" -o translator
cc -std=c99 -Werror d3d9.c "${library[@]}" -o d3d9
cc -std=c99 -Werror layer_api.c -I"$root/include" -lvulkan -o layer_api

expect "right [255, 255, 0, 255]" ./adopt_device
expect "D24S8 goes with A8R8G8B8" ./depth_format
expect "left ff0000ff, right ff00ffff" ./translator ../shaders/example
expect "left ff0000ff, right ff00ffff" ./d3d9 ../shaders/example
expect "left ff0000ff, right ffffffff" "$built/d3dstate" run -- ./layer_api ../shaders/example
