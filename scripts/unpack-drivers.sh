#!/usr/bin/env bash
# Unpacks Vulkan drivers, each part into a folder of its own and only once. The system is left alone.
#
#   unpack-drivers.sh FOLDER PART...      PART: backports | chromium | conda | sid | intel
#
# Only sid moves. The others are fixed, so that a new package cannot change what a commit is tested on.
set -euo pipefail
(($# > 1)) || { sed -n '2,6s/^# \?//p' "$0" >&2; exit 2; }
scripts=$(realpath "$(dirname "$0")") root=$(realpath -m "$1")
shift

# Mesa 25.0. Debian 12's backports have ended.
unpack_backports() {
    "$scripts/debian.sh" . bookworm-backports unpack mesa-vulkan-drivers libdrm2 libdrm-amdgpu1
}

# SwiftShader and the validation layer of Chromium 150, which is in Debian 12's last point release. Security updates
# bring a new Chromium every few weeks, and the SwiftShader of each calls itself 5.0.0, so no test could tell them apart.
unpack_chromium() {
    "$scripts/debian.sh" . bookworm unpack chromium-common
    mkdir layers
    cat >layers/validation.json <<JSON
{"file_format_version": "1.2.0", "layer": {"name": "VK_LAYER_KHRONOS_validation", "type": "GLOBAL",
 "library_path": "../usr/lib/chromium/libVkLayer_khronos_validation.so", "api_version": "1.4.0",
 "implementation_version": "1", "description": "Khronos validation",
 "instance_extensions": [{"name": "VK_EXT_debug_utils", "spec_version": "1"},
  {"name": "VK_EXT_layer_settings", "spec_version": "2"}, {"name": "VK_EXT_validation_features", "spec_version": "2"}]}}
JSON
}

unpack_conda() {
    command -v micromamba >/dev/null || { echo "lavapipe 26 comes from conda-forge: install micromamba" >&2; exit 1; }
    micromamba create -q -y -p "$PWD/env" -c conda-forge mesa-lavapipe=26.2.3
    # A C++ program would otherwise load the system's older libraries first.
    mkdir c++
    ln -s ../env/lib/lib{stdc++.so.6,gcc_s.so.1} c++
}

# Mesa's drivers for real GPUs, and the shims that stand in for their kernel drivers.
unpack_sid() {
    "$scripts/debian.sh" . sid unpack-all mesa-vulkan-drivers mesa-drm-shim
}

# Debian ships every shim but Intel's, so that one is built from Debian 13's source of Mesa.
unpack_intel() {
    local dev=src/intel/dev
    "$scripts/debian.sh" build trixie source mesa '*/include' '*/src/'{c11,compiler,drm-shim,intel,util}
    "$scripts/debian.sh" build bookworm unpack libdrm-dev python3-{mako,markupsafe}
    cd build
    export PYTHONPATH=usr/lib/python3/dist-packages
    python3 $dev/gen_wa_helpers.py $dev/mesa_defs.json $dev/intel_wa.{h,c}
    python3 $dev/intel_device_info_gen_h.py $dev/intel_device_info_gen.h
    : >src/git_sha1.h
    cc -shared -fPIC -w -fvisibility=hidden -ffunction-sections -Wl,--gc-sections -D_GNU_SOURCE -DNDEBUG \
        -DHAVE_{PTHREAD,STRUCT_TIMESPEC,ENDIAN_H,LIBDRM,MEMFD_CREATE,SECURE_GETENV,LINUX_FUTEX_H} \
        -DHAVE_{FUNC_ATTRIBUTE_VISIBILITY,PROGRAM_INVOCATION_NAME} \
        -I{include,src,src/intel,$dev,usr/include,usr/include/libdrm} src/drm-shim/*.c src/intel/tools/intel_noop_drm_shim.c \
        $dev/intel_{device_info,wa,debug,hwconfig}.c $dev/i915/*.c src/c11/impl/threads_posix.c \
        src/util/{hash_table,set,ralloc,vma,anon_file,simple_mtx,futex,u_debug,os_misc,log,u_process,u_call_once}.c -o ../shim.so
    cd ..
    rm -r build
}

mkdir -p "$root"
for part; do
    declare -F "unpack_$part" >/dev/null || { echo "unknown part: $part" >&2; exit 2; }
    [[ ! -f $root/$part/ready ]] || continue
    (
        flock 9
        [[ ! -f $root/$part/ready ]] || exit 0
        echo "Unpacking $root/$part"
        rm -rf "${root:?}/$part"
        mkdir "$root/$part"
        cd "$root/$part"
        "unpack_$part"
        touch ready
    ) 9>"$root/$part.lock" >&2
done
