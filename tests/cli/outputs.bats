#!/usr/bin/env bats
# An output that cannot be written whole is an error, and leaves the earlier file as it was.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers

setup() {
    mkdir "$BATS_TEST_TMPDIR/work" && cd "$BATS_TEST_TMPDIR/work" || return
}

# with_room KIB COMMAND...: runs it as if the disk had no room for a larger file.
with_room() {
    trap '' XFSZ
    ulimit -f "$1"
    "${@:2}"
}

@test "a plot on a full disk fails and keeps the earlier one" {
    for plot in plot.svg plot.png; do
        echo earlier >"$plot"
        run -1 with_room 4 "$SECONDHAND" compare --refs '1 2 3 4 1 2 5 1 2 3 4 5' -o "$plot"
        contains "$output" 'File too large'
        same "$(ls -A) $(cat "$plot")" "$plot earlier"
        ln -sf /dev/full "$plot"
        run -1 "$SECONDHAND" compare --refs '1 2 3 4 1 2 5 1 2 3 4 5' -o "$plot"
        contains "$output" 'No space left'
        rm "$plot"
    done
}

@test "half a picture from a gnuplot that reports success is no plot" {
    printf '#!/bin/sh\necho "<svg><g>and no more"\n' >gnuplot
    chmod +x gnuplot
    echo earlier >plot.svg
    PATH=$PWD:$PATH run -1 "$SECONDHAND" compare --refs '1 2 3' -o plot.svg
    contains "$output" 'gnuplot could not draw'
    same "$(cat plot.svg)" earlier
}

@test "an ISO or a serial log that has no room fails the run" {
    local kernel_kb=$(($(stat -Lc %s "$BUILD/secondhand.elf") / 1024))
    run -125 with_room $((kernel_kb / 2)) "$SECONDHAND" run --boot grub --timeout 30 -- sort 10
    contains "$output" "cannot write the ISO's files"
    run -125 with_room $((kernel_kb + 8)) "$SECONDHAND" run --boot grub --timeout 30 -- sort 10
    contains "$output" 'grub'
    run -125 with_room 1 "$SECONDHAND" run --timeout 30 -- sort 10
    contains "$output" 'the log is'
}
