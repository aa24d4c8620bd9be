#!/usr/bin/env bats
# The long versions of the boot tests.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

export BOOT_TIMEOUT=3000

@test "the cases of the system calls hold on Linux, and mixer.expected is what Linux prints" {
    local files=$BATS_TEST_TMPDIR/files
    mkdir "$files"
    cp "$PROGRAMS"/{*_calls,hazards,mixer} "$ROWS" "$BUSYBOX" "$files"
    MGLRU=n SHOW=100 "$ROOT/scripts/linux-run" "$BUILD/i386" realtime "$files" 'max mapping_calls' 'max hint_calls' \
        'max file_calls' 'max task_calls' 'max hazards' 'max mixer 1 100' >"$LOG"
    same "$(field linux status | paste -sd' ')" '0 0 0 0 0 0' || fail "$(grep -v '^out mixer' "$LOG")"
    sed -n 's/^out mixer/mixer/p' "$LOG" | cmp - "$ROOT/tests/guest/mixer.expected"
}

@test "every allocation can fail" {
    inject alloc 1
    inject alloc 1 --latency-us 100 --alloc ws --policy clock-pro
}

@test "every read can fail" {
    inject read 1
    inject read 1 --latency-us 100
}

@test "every write can fail" {
    inject write 1
    inject write 1 --latency-us 100
}

@test "a million wild system calls" {
    wild_calls 2 500000
    wild_calls 3 250000 --latency-us 100 --alloc pff --load-control on
    wild_calls 4 250000 --store virtio --files inplace --policy lru
}

@test "the mixer and the hazards under every policy" {
    local policy seed=1
    for policy in $(task_policies); do
        mixer_matches_linux "$seed" $((seed + 3)) --policy "$policy" --latency-us 50 --hz 2000 \
            --alloc "${ALLOCATIONS[seed % 5]}"
        cases hazards --frames 64 --policy "$policy"
        seed=$((seed % 96 + 4))
    done
}
