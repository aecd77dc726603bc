#!/usr/bin/env bash
# `make conformance`, under scripts/wine.sh: unmodified Direct3D 11 programs on the reference host and on its peers.
#
#   run.sh FOLDER [TEST...]      FOLDER has the reference host's DLLs. A TEST is one of wine_tests.txt, `host` or `imgui`.
#
# PEERS and DRIVERS_TO_RUN pick what runs. Only the reference host can fail, and it runs under validation. The sources of
# Wine and Dear ImGui come from Debian's archive, and stay under target/.
# On PLAIN_DRIVER (default lavapipe) the reference host leaves null descriptors and multi-draw off.
set -euo pipefail
ours=$(realpath "$1")
shift
cd "$(dirname "$0")/../.."
. scripts/peers.sh
here=tests/d3d11
work=$(realpath -m "${CARGO_TARGET_DIR:-target}/conformance")
mingw=x86_64-w64-mingw32
libraries=(-ld3d11 -ldxgi -ld3dcompiler_47 -lgdi32)
(($#)) || set -- $(grep -o '^test_\w*' $here/wine_tests.txt) host imgui

# The tests of state are the list's first paragraph.
group_of() {
    if [[ $1 != test_* ]]; then echo programs
    elif grep -qw "$1" <(sed '/^$/q' $here/wine_tests.txt); then echo state
    else echo more; fi
}

build() {
    local wine=$work/wine imgui=$work/imgui
    [[ -f target/drivers/lavapipe25.json ]] || scripts/drivers.sh setup
    if [[ ! -f $wine/include/wine/wined3d.h ]]; then
        scripts/debian.sh "$wine" trixie source wine '*/dlls/d3d11/tests/d3d11.c' '*/include/wine/'{test,debug}.h
        echo 'enum wined3d_renderer { WINED3D_RENDERER_VULKAN = 1 };' >"$wine/include/wine/wined3d.h"
    fi
    if [[ ! $work/wine.exe -nt $here/wine_tests.txt || ! $work/wine.exe -nt $here/pick.c ]]; then
        awk '/^test_/ { print ($2 ? "LEVELS(" : "ONCE(") $1 ")" }' $here/wine_tests.txt >"$wine/include/list.h"
        $mingw-gcc -w -I"$wine/include" -I"$wine/dlls/d3d11/tests" $here/pick.c -o "$work/wine.exe" "${libraries[@]}" -lntdll
    fi
    if [[ ! -f $work/imgui.exe ]]; then
        scripts/debian.sh "$imgui" bookworm source imgui
        $mingw-g++ -w -static -I"$imgui" -I"$imgui/backends" "$imgui"/imgui*.cpp "$imgui"/backends/imgui_impl_{dx11,win32}.cpp \
            "$imgui/examples/example_win32_directx11/main.cpp" -o "$work/imgui.exe" "${libraries[@]}" -ldwmapi -limm32
    fi
    $mingw-gcc -Wall -Wextra -Werror -Wno-missing-field-initializers -Ibenches/peers $here/host.c -o "$work/host.exe" "${libraries[@]}"
}

# The example runs until its window is closed.
show_imgui() {
    local status=0
    (cd "$folder" && on_peer "$peer" "$driver" imgui.exe) &
    python3 $here/picture.py take "$SCREEN" "$folder/imgui.png" || status=$?
    "$WINE" taskkill /im imgui.exe
    wait $! && return $status
}

run_test() {
    case $1 in
    host) on_peer "$peer" "$driver" "$folder/host.exe" ;;
    imgui) show_imgui ;;
    # The platform "windows" turns off the marks that excuse Wine's own failures.
    *) WINETEST_PLATFORM=windows on_peer "$peer" "$driver" "$folder/wine.exe" d3d11 "$1" &&
        grep -aq ': [1-9][0-9]* tests executed .* 0 failures), 0 skipped' "$folder/$1.log" ;;
    esac
}

# Fails at any message, and if the layer was not there to give one. Two notes on the programs' own shaders are muted: that
# an output has no target, which Direct3D allows, and that one is never written, as the layer overlooks OpCopyMemory.
run_validated() {
    local newer=1 settings=('report_flags = error,warn' 'debug_action = VK_DBG_LAYER_ACTION_LOG_MSG' 'validate_sync = true'
        'message_id_filter = Undefined-Value-ShaderOutputNotConsumed-DynamicRendering,Undefined-Value-OutputNotWritten-DynamicRendering')
    if [[ $driver == lavapipe ]]; then
        newer= settings[2]='enables = VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT'
        unset 'settings[3]'
    fi
    printf 'khronos_validation.%s\n' "${settings[@]}" >"$folder/vk_layer_settings.txt"
    NEW_VALIDATION=$newer VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation VK_LAYER_SETTINGS_PATH=$folder VK_LOADER_DEBUG=layer \
        run_test "$1" && grep -aq 'Inserted device layer "VK_LAYER_KHRONOS_validation"' "$folder/$1.log" &&
        ! grep -aqE 'VUID-|Validation (Error|Warning)' "$folder/$1.log"
}

build
status=0
for driver in ${DRIVERS_TO_RUN:-lavapipe lavapipe25}; do
    unset D3D11_PLAIN_DEVICE
    [[ $driver != "${PLAIN_DRIVER:-lavapipe}" ]] || export D3D11_PLAIN_DEVICE=1
    for peer in ${PEERS:-d3dstate dxvk wined3d-gl wined3d-vk}; do
        folder=$work/$driver/$peer run=run_test dlls=$ours
        if [[ $peer == d3dstate ]]; then run=run_validated; else dlls=$(dlls_of "$peer"); fi
        rm -rf "$folder" && mkdir -p "$folder"
        find "$dlls" -maxdepth 1 -name '*.dll' -exec cp -t "$folder" {} +
        cp "$work"/*.exe "$folder"
        declare -A passed=([state]=0 [more]=0 [programs]=0) ran=([state]=0 [more]=0 [programs]=0)
        failed=()
        for name; do
            group=$(group_of "$name")
            ran[$group]=$((ran[$group] + 1))
            if $run "$name" >"$folder/$name.log" 2>&1; then
                passed[$group]=$((passed[$group] + 1))
            else
                echo "Failed with status $?, after $(wc -l <"$folder/$name.log") lines of output." >>"$folder/$name.log"
                failed+=("$name")
            fi
        done
        echo "$peer on $driver: ${passed[state]} of Wine's ${ran[state]} tests of state pass," \
            "and ${passed[more]} of ${ran[more]} more; failed: ${failed[*]:-none}"
        [[ $peer == d3dstate ]] || continue
        for name in "${failed[@]}"; do
            echo "== $name" && grep -avE '^([A-Z]+ \| )?LAYER:' "$folder/$name.log" | tail -n 20
            status=1
        done
    done
    pictures=("$work/$driver"/{d3dstate,dxvk}/imgui.png)
    if [[ " $* " == *" imgui "* && ${PEERS:-d3dstate dxvk} == *d3dstate*dxvk* && -f ${pictures[1]} ]]; then
        python3 $here/picture.py compare "${pictures[@]}" || status=1
    fi
done
echo "The logs and pictures are in $work."
exit $status
