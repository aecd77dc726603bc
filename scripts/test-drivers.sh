#!/usr/bin/env bash
# Runs the library's tests, the scenes of `d3dstate check` and the demo on real GPUs' drivers, which write no pixel here.
# A validation message, a crash, a hang or a failed compile fails it.
#
#   test-drivers.sh [DRIVER...]      by default all five shims of drivers.sh
#
# TESTS is a regular expression that picks tests. SUITE names a test binary that is already built.
# The drivers come from Debian sid, which moves. With KNOWN_MESA=VERSION, only a validation message fails a driver of
# any other version. Its other failures may be its own, and are just printed.
set -euo pipefail
cd "$(dirname "$0")/.."
(($#)) || set -- {radv,nvk,anv,turnip,asahi}-shim
suite=${SUITE:-$("${CARGO:-cargo}" test --test suite --no-run --message-format=json-render-diagnostics |
    sed -n 's|.*"executable":"\([^"]*/suite-[^"]*\)".*|\1|p')}
logs=$(mktemp -d)
trap 'rm -rf "$logs"' EXIT
# The tests of the tool, the layer and the C API need a C compiler, which cannot link beside a shim, or a window.
"$suite" --list | sed -n 's/: test$//p' | awk '!/^(tool|layer|c_api|floor)::|memory_follows/ || /the_offscreen_gallery/' |
    grep -E "${TESTS:-.}" >"$logs/names" || { echo "no test matches ${TESTS:-}" >&2; exit 2; }

status=0
for driver; do
    start=$SECONDS
    mkdir "$logs/$driver"
    mesa=$(scripts/drivers.sh "$driver" "${suite%/*}/../d3dstate" info | sed -n 's/.* Mesa \([0-9.]*\).*/\1/p')
    [[ $mesa ]] || { echo "$driver does not report a version of Mesa" >&2; exit 1; }
    # Each test has a process of its own, so that a crash ends no other. Only a failure's log stays.
    scripts/drivers.sh "$driver" xargs -a "$logs/names" -n1 -P"$(nproc)" sh -c \
        'if timeout 300 "$0" --exact "$2" --nocapture >"$1/$2" 2>&1; then rm "$1/$2"; else echo "status $?" >>"$1/$2"; fi' \
        "$suite" "$logs/$driver"
    mapfile -t failed < <(find "$logs/$driver" -type f | sort)
    for log in "${failed[@]}"; do
        printf '\n-- %s: %s\n' "$driver" "${log##*/}"
        cat "$log"
        if [[ ${KNOWN_MESA:-$mesa} == "$mesa" ]] || grep -qE '(VUID|SYNC|UNASSIGNED|WARNING)-' "$log"; then
            status=1
        else
            echo "WARNING: this does not fail the run, as the driver is Mesa $mesa and KNOWN_MESA is $KNOWN_MESA."
        fi
    done
    echo "$driver, Mesa $mesa: ${#failed[@]} of $(wc -l <"$logs/names") tests failed, in $((SECONDS - start)) s"
done
exit $status
