# shellcheck shell=bash
# Sourced by windows.sh and arm64.sh, for a target that rustup has not installed.

# use_debian_rust TARGET_DIR TARGET: makes Cargo use Debian's Rust, and build a standard library from its source. The
# first call unpacks the compiler, which then serves every target.
use_debian_rust() {
    local rust=$1/windows/rust
    export RUSTC=$rust/usr/bin/rustc RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std
    LD_LIBRARY_PATH=$rust/usr/lib/$(uname -m)-linux-gnu:$rust/usr/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}
    export LD_LIBRARY_PATH
    [[ ! -f $rust/ready ]] || return 0

    needs() { apt-cache depends "$1" | grep -o "$2" | sed -n 1p; }
    local std deb windows lib name
    std=$(needs libstd-rust-web-dev 'libstd-rust-web-[0-9.]\+') ||
        { echo "there is no Rust for $2: run 'rustup target add $2'" >&2; exit 1; }
    rm -rf "$rust" && mkdir -p "$rust/debs"
    # Not debian.sh: only the security updates have a Rust that is new enough.
    (cd "$rust/debs" && apt-get -qq -o APT::Sandbox::User="$(id -un)" download rustc-web rust-web-src libstd-rust-web-dev \
        "$std" "$(needs "$std" 'libllvm[0-9]\+')")
    for deb in "$rust"/debs/*.deb; do dpkg-deb -x "$deb" "$rust"; done
    # The start-up objects that rustc passes to MinGW's linker; -Zbuild-std does not make them.
    for windows in {x86_64,i686}-win7-windows-gnu; do
        lib=$("$RUSTC" --print target-libdir --target $windows) && mkdir -p "$lib"
        for name in rsbegin rsend; do
            "$RUSTC" --target $windows --emit=obj -o "$lib/$name.o" "$rust"/usr/src/rustc-*/library/rtstartup/$name.rs
        done
    done
    rm -r "$rust/debs" && touch "$rust/ready"
}
