#!/usr/bin/env bats
# Files at length, and the same programs on Linux itself.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

export BOOT_TIMEOUT=3000

# outlasts OPTION STRIDE LAST ARG...: with the Nth of something failed, tasks may fail, but nothing panics or leaks.
outlasts() {
    local nth harmed=0
    for ((nth = 1; nth <= $3; nth += $2)); do
        run "$SECONDHAND" run --audit on --timeout 120 --log "$LOG" "$1" "$nth" "${@:4}"
        ended_cleanly || fail "with $1 $nth"
        [[ $status == 0 && $output != *damaged=[1-9]* ]] || harmed=$((harmed + 1))
    done
    ((harmed > 0)) || fail "no failure was noticed"
}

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

@test "allocations can fail under the calls on files and sockets" {
    local program
    for program in poll_calls name_calls write_calls; do
        boot --frames 256 --file "$ROWS" --file "$BUSYBOX" -- "$PROGRAMS/$program"
        outlasts --fail-alloc $(($(counter allocations) / (20 * SOAK) + 1)) "$(counter allocations)" \
            --frames 256 --file "$ROWS" --file "$BUSYBOX" -- "$PROGRAMS/$program"
    done
}

@test "reads and write-backs of files can fail under the file mixer" {
    local option
    for option in --fail-file-read --fail-file-write; do
        outlasts "$option" 3 300 --frames 40 --latency-us 50 --file-latency-us 50 --raw 256K -- \
            "$PROGRAMS/file_mixer" 1 2 /dev/raw
    done
}
