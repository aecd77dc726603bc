#!/usr/bin/env bash
# Checks that what was written against a release works with this tree: its headers, examples and tool, taken from git,
# are built and run against today's library. It needs a Vulkan driver.
#
#   compatibility.sh [COMMIT]        the last release by default
#
# The status is 77 if the commit is not in this clone and cannot be fetched.
set -euo pipefail
cd "$(dirname "$0")/.."
last_release=a3e2439b9f779e36f1cb0990693e6f8193726efe
root=$PWD release=${1:-$last_release} target=$(realpath -m "${CARGO_TARGET_DIR:-target}")
fail() { echo "failed: $*" >&2; exit 1; }

if ! git cat-file -e "$release^{commit}" 2>/dev/null && ! GIT_TERMINAL_PROMPT=0 timeout 60 git fetch -q origin "$release"; then
    echo "NOT CHECKED: this clone lacks the release $release. Fetch the whole history." >&2
    exit 77
fi
old=$target/compatibility
rm -rf "$old" && mkdir -p "$old"
git archive "$release" Cargo.toml examples include layer-manifest shaders src/bin | tar -xm -C "$old"

# expect TEXT COMMAND...: the command succeeds and prints the text.
expect() {
    local text=$1 output
    shift
    output=$("$@" 2>&1) || fail "$*: $output"
    [[ $output == *"$text"* ]] || fail "$*: $output"
    echo "ok: ${*//$target\//}"
}

# The release's package without its library, which it takes from here. Its programs get names of their own, as the two
# packages share a target folder.
cargo build -q --locked
cp Cargo.lock "$old"
mv "$old"/src/bin/{d3dstate,released}
for example in "$old"/examples/*.rs; do mv "$example" "$old/examples/released_${example##*/}"; done
sed -i -e 's/^name = "d3dstate"/name = "released"/' -e '/^readme\|^rust-version/d' -e '/^\[lib\]/,/^$/d' \
    -e '/^\[\[bench\]\]/,/^$/d' -e "s|^\[dependencies\]|[workspace]\n\n&\nd3dstate = { path = \"$root\" }|" "$old/Cargo.toml"
cargo build -q --manifest-path "$old/Cargo.toml" --target-dir "$target" --bins --examples
built=$target/debug
expect "D24S8 goes with A8R8G8B8" "$built/examples/released_depth_format"
expect "right [255, 255, 0, 255]" "$built/examples/released_adopt_device"
expect "wrote" "$built/released" demo --screenshot "$old/demo.png"

# Today's tool takes the release's arguments, and its JSON has every field that the release's has.
for arguments in info formats "formats A8R8G8B8 D24S8" "explain sampler" "explain rasterizer" "explain blend"; do
    read -ra arguments <<<"$arguments --json"
    python3 - <("$built/released" "${arguments[@]}") <("$built/d3dstate" "${arguments[@]}") <<'PYTHON' || fail "${arguments[*]}"
import json
import sys


def fields(value: object, path: str = "") -> set[str]:
    if isinstance(value, dict):
        return {path}.union(*(fields(inner, f"{path}.{name}") for name, inner in value.items()))
    return {path}.union(*(fields(inner, f"{path}[]") for inner in value)) if isinstance(value, list) else {path}


old, new = (fields(json.load(open(path))) for path in sys.argv[1:])
sys.exit(f"fields are gone: {sorted(old - new)}" if old - new else 0)
PYTHON
    echo "ok: the fields of ${arguments[*]}"
done

exported=$(nm -D --defined-only -j "$built/libd3dstate.so")
for name in $(cc -E -P "$old/include/d3dstate.h" | grep -oE '\bd3dstate_\w+\(' | tr -d '('); do
    grep -qx "$name" <<<"$exported" || fail "$name is no longer exported"
done
# With the release's headers it stands for a program that is already built, and with today's for one that is rebuilt.
for headers in "$old/include" "$root/include"; do
    c++ -std=c++17 -I"$headers" "$old/examples/translator.cpp" -L"$built" -ld3dstate -lvulkan -Wl,-rpath,"$built" -o "$old/translator"
    expect "right ff00ffff" "$old/translator" "$old/shaders/example"
    cc -std=c99 -I"$headers" "$old/examples/layer_api.c" -lvulkan -o "$old/layer_api"
    expect "samplers leaked: 0" "$built/d3dstate" run --audit -- "$old/layer_api" "$old/shaders/example"
done
