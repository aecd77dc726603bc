#!/usr/bin/env bash
# Builds the static library for arm64. That needs no linker, and so neither Android's NDK nor Apple's SDK.
#
#   arm64.sh android|macos FOLDER     lib/libd3dstate.a, lib/system-libraries.txt and the headers
#   arm64.sh android|macos --check    only check that it compiles, which is quicker
#
# It uses rustup's target if that is installed. Otherwise it unpacks Debian's Rust under target/ and builds a standard
# library. FEATURES lists Cargo's features. PROFILE is Cargo's, and `release` by default.
set -euo pipefail
case $#:${1:-} in
2:android) target=aarch64-linux-android ;;
2:macos) target=aarch64-apple-darwin ;;
*) sed -n '2,8s/^# \?//p' "$0" >&2; exit 2 ;;
esac
out=$2 profile=${PROFILE:-release}
[[ $out == /* || $out == --check ]] || out=$PWD/$out
cd "$(dirname "$0")/.."
target_dir=${CARGO_TARGET_DIR:-target}
[[ $target_dir == /* ]] || target_dir=$PWD/$target_dir

if [[ $(rustup target list --installed 2>/dev/null) != *$target* ]]; then
    source scripts/debian-rust.sh
    use_debian_rust "$target_dir" $target
fi

# A folder of its own, so that two compilers do not rebuild each other's work.
options=(--locked --lib --no-default-features --features "${FEATURES:-}" --target "$target" --target-dir "$target_dir/arm64")
[[ $out != --check ]] || exec "${CARGO:-cargo}" check "${options[@]}"

built=$target_dir/arm64/$target/${profile/#dev/debug}
"${CARGO:-cargo}" rustc "${options[@]}" --profile "$profile" --crate-type staticlib -- \
    --print "native-static-libs=$built/system-libraries.txt"
grep -q d3dstate_device_release "$built/libd3dstate.a" || { echo "FEATURES='${FEATURES:-}' leaves out the C API" >&2; exit 1; }
mkdir -p "$out"/{lib,include}
cp "$built"/{libd3dstate.a,system-libraries.txt} "$out/lib"
cp include/*.h "$out/include"
