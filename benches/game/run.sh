#!/usr/bin/env bash
# `make bench-game`: what shaders cost a game, on RADV's null device. Fails where a goal is missed.
#
#   run.sh [stall | frame | apart | threads | scale]...
set -euo pipefail
cd "$(dirname "$0")/../.."

scripts/setup.sh ci
cargo build --release
cc -O2 -Iinclude benches/game/game.c -Ltarget/release -Wl,-rpath,"$PWD/target/release" -ld3dstate -lvulkan -lpthread \
    -o target/release/game
[[ $# -gt 0 ]] || set -- stall frame apart threads scale
status=0
for mode; do
    MESA_SHADER_CACHE_DISABLE=true scripts/drivers.sh radv25-null target/release/game shaders/bench/game.{vert,frag}.spv "$mode" ||
        status=1
done
exit $status
