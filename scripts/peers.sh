# For other scripts to source: the Direct3D implementations that d3dstate is compared with, under scripts/wine.sh.
# shellcheck shell=bash

scripts=$(realpath "$(dirname "${BASH_SOURCE[0]}")")

# dlls_of PEER: prints the folder with its DLLs. Wine has wined3d built in, so that folder is empty.
dlls_of() {
    local folder=${CARGO_TARGET_DIR:-target}/peers/${1%%-*}
    mkdir -p "$folder"
    if [[ $1 == dxvk && ! -f $folder/d3d9.dll ]]; then
        "$scripts/debian.sh" "$folder/package" trixie unpack dxvk-wine64 >&2
        for dll in d3d11 dxgi d3d9; do cp "$folder/package/usr/lib/dxvk/wine64/$dll.dll.so" "$folder/$dll.dll"; done
    fi
    realpath "$folder"
}

# on_peer PEER DRIVER PROGRAM...: runs a Windows program that has the peer's DLLs beside it.
on_peer() {
    local dlls=n renderer=vulkan
    [[ $1 != wined3d* ]] || dlls=b
    [[ $1 != wined3d-gl ]] || renderer=gl
    WINE_D3D_CONFIG=renderer=$renderer WINEDLLOVERRIDES="d3d11,dxgi,d3d9=$dlls;$WINEDLLOVERRIDES" \
        DXVK_STATE_CACHE=disable DXVK_LOG_PATH=none DXVK_LOG_LEVEL=error \
        timeout 600 "$scripts/drivers.sh" "$2" "$WINE" "${@:3}"
}
