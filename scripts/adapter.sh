#!/usr/bin/env bash
# Runs a command so that it, and every program that it starts, sees only one of this machine's Vulkan adapters.
#
#   adapter.sh ADAPTER COMMAND...      ADAPTER: its number in `d3dstate info`, or part of its name
set -euo pipefail
(($# > 1)) || { sed -n '2,4s/^# \?//p' "$0" >&2; exit 2; }
tool=${D3DSTATE_TOOL:-}
info() { if [[ $tool ]]; then "$tool" info --json "$@"; else "${CARGO:-cargo}" run -q -- info --json "$@"; fi; }
# What tells adapters apart, a line for each field.
identities() { grep -E '^      "(name|driver|vendor_id|device_id)":'; }
field() { sed -n "s/^ *\"$1\": \(.*\),\$/\1/p" <<<"$wanted"; }

wanted=$(info --adapter "$1" | identities)
shift
IFS=: read -ra manifests <<<"${VK_DRIVER_FILES:-${VK_ICD_FILENAMES:-}}"
((${#manifests[@]})) || manifests=({"${XDG_DATA_HOME:-$HOME/.local/share}",/etc,/usr/local/share,/usr/share}/vulkan/icd.d/*.json)
mapfile -t manifests < <(find "${manifests[@]}" -maxdepth 1 -name '*.json' 2>/dev/null)
unset VK_DRIVER_FILES
# Among one driver's adapters, Mesa's layer and newer loaders choose by these.
MESA_VK_DEVICE_SELECT=$(printf '%x:%x!' "$(field vendor_id)" "$(field device_id)") VK_LOADER_DEVICE_ID_FILTER=$(field device_id)
export MESA_VK_DEVICE_SELECT VK_LOADER_DEVICE_ID_FILTER
for manifest in "${manifests[@]}"; do
    export VK_ICD_FILENAMES=$manifest
    if [[ $(info 2>/dev/null | identities) == "$wanted" ]]; then
        echo "On $(field name), through $manifest" >&2
        exec "$@"
    fi
done
echo "No driver shows $(field name) alone. Hide its driver's other adapters, or name its manifest in VK_DRIVER_FILES." >&2
exit 1
