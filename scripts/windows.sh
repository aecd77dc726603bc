#!/usr/bin/env bash
# Builds for Windows with MinGW. ARCH is x86_64 or i686.
#
#   windows.sh ARCH library FOLDER    the DLL, its import library, the static library and the headers
#   windows.sh ARCH tool FOLDER       the tool and the layer's manifest
#   windows.sh ARCH sdk               print a folder with Vulkan's headers and import library, and vkd3d's headers
#
# It uses rustup's ARCH-pc-windows-gnu target if that is installed. Otherwise it unpacks Debian's Rust under target/ and
# builds a standard library for ARCH-win7-windows-gnu, which also loads on Wine 8. WINDOWS_RUST=debian insists on that.
# PROFILE is Cargo's, and `release` by default.
set -euo pipefail
[[ $* =~ ^(x86_64|i686)\ (sdk$|library\ .|tool\ .) ]] || { sed -n '2,10s/^# \?//p' "$0" >&2; exit 2; }
arch=$1 mingw=$1-w64-mingw32 out=$(realpath -m "${3:-.}") profile=${PROFILE:-release}
cd "$(dirname "$0")/.."
target_dir=$(realpath -m "${CARGO_TARGET_DIR:-target}")

# MinGW must not see /usr/include, and has no import library for Vulkan.
make_sdk() {
    local sdk=$1
    mkdir -p "$sdk"
    ln -sfn /usr/include/{vulkan,vk_video,vkd3d/*.h} -t "$sdk"
    # The compiler knows how each name is decorated.
    { echo '#include <vulkan/vulkan.h>'
      cat /usr/include/vulkan/vulkan_{core,win32}.h | sed -n 's/^VKAPI_ATTR .* VKAPI_CALL \(vk\w*\)(/void *p_\1 = \1;/p'
    } | $mingw-gcc -w -c -DVK_USE_PLATFORM_WIN32_KHR -I"$sdk" -xc - -o "$sdk/names.o"
    { echo EXPORTS; $mingw-nm -uj "$sdk/names.o" | sed 's/^_//'; } >"$sdk/vulkan-1.def"
    (cd "$sdk" && $mingw-dlltool -k -d vulkan-1.def -D vulkan-1.dll -l libvulkan-1.a)
}

if [[ $2 == sdk ]]; then
    sdk=$target_dir/windows/sdk-$arch
    [[ -f $sdk/libvulkan-1.a ]] || make_sdk "$sdk" >&2
    echo "$sdk"
    exit
fi

target=$arch-pc-windows-gnu
if [[ ${WINDOWS_RUST:-} == debian || $(rustup target list --installed 2>/dev/null) != *$target* ]]; then
    source scripts/debian-rust.sh
    use_debian_rust "$target_dir" "$target"
    target=$arch-win7-windows-gnu
    # The cc crate, which the tool needs, does not know these targets and would compile for Linux.
    export "CC_${target//-/_}=$mingw-gcc" "CXX_${target//-/_}=$mingw-g++" "AR_${target//-/_}=$mingw-ar"
fi

# A folder of its own, so that two compilers do not rebuild each other's work.
build=("${CARGO:-cargo}" build --locked --profile "$profile" --target "$target" --target-dir "$target_dir/windows")
built=$target_dir/windows/$target/${profile/#dev/debug}
mkdir -p "$out"/{bin,lib,include}
if [[ $2 == tool ]]; then
    "${build[@]}" --bin d3dstate
    sed 's|"libd3dstate.so"|".\\\\d3dstate.dll"|' layer-manifest/VkLayer_D3DSTATE_state.json >"$out/bin/VkLayer_D3DSTATE_state.json"
    $mingw-strip "$built/d3dstate.exe" -o "$out/bin/d3dstate.exe"
    exit
fi

"${build[@]}" --lib --no-default-features --features layer
cp "$built/libd3dstate.dll.a" "$out/lib"
$mingw-objcopy --remove-section='.llvm*' "$built/libd3dstate.a" "$out/lib/libd3dstate.a"
cp include/*.h "$out/include"
# For MSVC: lib /def:d3dstate.def
{ printf 'LIBRARY d3dstate.dll\nEXPORTS\n'; $mingw-objdump -p "$built/d3dstate.dll" | sed -n 's/^\s*\[ *[0-9]*\] \(d3dstate_\w*\)$/\1/p'; } \
    >"$out/lib/d3dstate.def"
pointer=8
[[ $arch == x86_64 ]] || pointer=4
scripts/package-files.sh "$out" "$out/lib" $pointer '-lntdll -luserenv -lws2_32 -ldbghelp'
sed -i 's|^prefix=.*|prefix=${pcfiledir}/../..|' "$out/lib/pkgconfig/d3dstate.pc"
$mingw-strip "$built/d3dstate.dll" -o "$out/bin/d3dstate.dll"
