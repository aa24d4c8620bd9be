#!/usr/bin/env bats
# Threads at length, and the same programs on Linux itself.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios
load ../threads

export BOOT_TIMEOUT=3000

@test "Linux passes the cases on processes and threads, and has the expected sums" {
    local files=$BATS_TEST_TMPDIR/files
    mkdir "$files"
    cp "$PROGRAMS"/{{process,signal,timer,futex,thread}_calls,thread_mixer} "$BUSYBOX" "$files"
    MGLRU=n SHOW=100 "$ROOT/scripts/linux-run" "$BUILD/i386" icount "$files" \
        'max '{process,signal,timer,futex,thread}_calls 'max thread_mixer 1 100' >"$LOG"
    same "$(field linux status | paste -sd' ')" '0 0 0 0 0 0' || fail "$(grep -v '^out thread_mixer' "$LOG")"
    sed -n 's/^out thread_mixer/thread_mixer/p' "$LOG" | cmp - "$ROOT/tests/guest/thread_mixer.expected"
}

@test "the thread mixer agrees with Linux for 20 seeds a SOAK, up to 100, on a slow disk" {
    local index seeds=$((SOAK < 5 ? 4 * SOAK : 20))
    for index in "${!ALLOCATIONS[@]}"; do
        thread_mixer_matches_linux $((20 * index + 1)) $((20 * index + seeds)) --latency-us 100 --alloc "${ALLOCATIONS[index]}"
        progress "thread mixer: alloc=${ALLOCATIONS[index]}"
    done
}
