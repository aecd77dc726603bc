# shellcheck shell=sh
# Waits for the end of standard input, and then delivers the report in a folder as `ReportFile::add` does.
folder=$1 head_lines=$2 file=$3 old_report=$4

# The argument is the number of lines of a page's head to leave out.
report() {
    tail -n "+$((2 + $1))" "$folder/summary" && cat "$folder/states"
}

# Descriptor 4 appends to the file. A failure leaves no part of the report there.
append() {
    old_length=$(stat -L -c %s /dev/fd/4)
    report "$1" >&4 && return
    truncate -s "$old_length" /dev/fd/4 2>/dev/null
    return 1
}

add() {
    flock -w 2 4 2>/dev/null
    if [ -n "$old_report" ] && [ "$(date -r "$file" +%s%N)" = "$old_report" ]; then
        # Appending first proves that there is room, before any of the old report is overwritten.
        append 0 && report 0 1<>"$file" && truncate -s "$(report 0 | wc -c)" "$file"
    elif [ -s "$file" ]; then
        append "$head_lines"
    else
        append 0
    fi
}

trap '' HUP INT QUIT TERM
exec 3<&0
# The rest runs in the background, so that the program has no child to wait for.
{
    read -r _ <&3
    if [ -f "$folder/states" ]; then
        { [ -n "$file" ] && add 4>>"$file"; } || report 0 >&2
    fi
    rm -rf "$folder"
} &
