#!/usr/bin/env bats
# Files at length, and the same programs on Linux itself.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

export BOOT_TIMEOUT=3000

@test "Linux passes the cases on files, and file_mixer.expected is what it prints" {
    local files=$BATS_TEST_TMPDIR/files
    mkdir "$files"
    cp "$PROGRAMS"/{{name,write,poll}_calls,file_mixer} "$ROWS" "$BUSYBOX" "$files"
    MGLRU=n SHOW=100 "$ROOT/scripts/linux-run" "$BUILD/i386" icount "$files" \
        'max '{name,write,poll}_calls 'max file_mixer 1 100' >"$LOG"
    same "$(field linux status | paste -sd' ')" '0 0 0 0' || fail "$(grep -v '^out file_mixer' "$LOG")"
    sed -n 's/^out file_mixer/file_mixer/p' "$LOG" | cmp - "$ROOT/tests/guest/file_mixer.expected"
}

@test "call_mixer.expected is what Linux prints" {
    mkdir "$BATS_TEST_TMPDIR/files"
    cp "$PROGRAMS/call_mixer" "$BATS_TEST_TMPDIR/files"
    MGLRU=n SHOW=100 "$ROOT/scripts/linux-run" "$BUILD/i386" realtime "$BATS_TEST_TMPDIR/files" 'max call_mixer 1 100' |
        sed -n 's/^out //p' | cmp - "$ROOT/tests/guest/call_mixer.expected"
}

@test "the file mixer agrees with Linux for 100 seeds in 32 frames" {
    boot --frames 32 -- "$PROGRAMS/file_mixer" 1 100
    same "$output" "$(<"$ROOT/tests/guest/file_mixer.expected")"
    holds 'pswpin > 5000' 'pgcopy > 500'
}
