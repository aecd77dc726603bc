#!/usr/bin/env bash
# Compiles every GLSL file under shaders/ to the SPIR-V beside it. With --check, fails if that would change anything.
set -euo pipefail
cd "$(dirname "$0")/../shaders"

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
status=0
while IFS= read -r source; do
    glslangValidator --quiet --keep-uncalled -V --target-env vulkan1.0 -o "$scratch/out.spv" "$source"
    if cmp -s "$scratch/out.spv" "$source.spv"; then
        continue
    elif [[ ${1:-} == --check ]]; then
        echo "shaders/$source.spv does not match its GLSL: run scripts/shaders.sh" >&2
        status=1
    else
        cp "$scratch/out.spv" "$source.spv"
    fi
done < <(find . -regex '.*\.\(vert\|geom\|frag\|tesc\|tese\|comp\)' -printf '%P\n')
exit $status
