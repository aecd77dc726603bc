#!/usr/bin/env bash
# Writes the files through which pkg-config and CMake find the library.
#
#   package-files.sh PREFIX LIBDIR POINTER_BYTES SYSTEM_LIBS      DESTDIR goes before LIBDIR
set -euo pipefail
prefix=$1 libdir=$2 pointer=$3 system_libs=$4 root=$(dirname "$0")/..
version=$(sed -n 's/^version = "\(.*\)"/\1/p' "$root/Cargo.toml")
out=${DESTDIR:-}$libdir
install -d "$out"/{pkgconfig,cmake/d3dstate}

cat >"$out/pkgconfig/d3dstate.pc" <<PC
prefix=$prefix
libdir=${libdir/#"$prefix"\//\$\{prefix\}/}

Name: d3dstate
Description: Direct3D's state semantics over Vulkan
Version: $version
Cflags: -I\${prefix}/include
Cflags.private: -DD3DSTATE_STATIC
Libs: -L\${libdir} -ld3dstate
Libs.private: $system_libs
PC
for file in d3dstate-config{,-version}.cmake; do
    sed "s|@UP@|$(realpath -ms --relative-to="$libdir" "$prefix")|; s|@VERSION@|$version|; s|@POINTER@|$pointer|
        s|@SYSTEM_LIBS@|$system_libs|" "$root/cmake/$file.in" >"$out/cmake/d3dstate/$file"
done
