#!/usr/bin/env bats
# The long versions of the boot tests.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios
load ../threads

export BOOT_TIMEOUT=3000

# The settings that the mixers go through, beside the policy.
SETTINGS=('--latency-us 50' '--latency-us 50 --direct off' '--store compressed --latency-us 20'
    '--file-latency-us 50 --latency-us 20' '--store compressed --direct off --file-latency-us 20'
    '--latency-us 20 --load-control on')

# in_every_policy COMMAND: runs COMMAND SEED OPTION... under each policy, with seeds up to 96 and settings that vary.
# mfu and mru evict the pages in use, and take ten times as long or more, so only the fifth pass has them.
in_every_policy() {
    local policy round=0 pass settings
    for ((pass = 0; pass < SOAK; pass++)); do
        for policy in $(task_policies); do
            [[ $policy != m[fr]u ]] || ((pass == 4)) || continue
            read -ra settings <<<"${SETTINGS[round % ${#SETTINGS[@]}]}"
            "$1" $((round * 4 % 96 + 1)) --policy "$policy" --hz 2000 --alloc "${ALLOCATIONS[round % 5]}" "${settings[@]}"
            ((++round % 7)) || progress "$1: $round policies"
        done
    done
}

mix_memory() {
    mixer_matches_linux "$1" $(($1 + 1)) "${@:2}"
}

mix_files() {
    boot --frames 32 "${@:2}" -- "$PROGRAMS/file_mixer" "$1" "$1"
    same "$output" "$(sed -n "$1p" "$ROOT/tests/guest/file_mixer.expected")"
    boot --frames 40 --raw 256K "${@:2}" -- "$PROGRAMS/file_mixer" "$1" "$1" /dev/raw
    intact 1
    holds 'pgfileout > 20'
}

mix_threads() {
    thread_mixer_matches_linux "$1" "$1" "${@:2}"
}

@test "the cases of the system calls hold on Linux, and mixer.expected is what Linux prints" {
    local files=$BATS_TEST_TMPDIR/files
    mkdir "$files"
    cp "$PROGRAMS"/{*_calls,hazards,mixer} "$ROWS" "$BUSYBOX" "$files"
    MGLRU=n SHOW=100 "$ROOT/scripts/linux-run" "$BUILD/i386" realtime "$files" 'max mapping_calls' 'max hint_calls' \
        'max file_calls' 'max task_calls' 'max hazards' 'max mixer 1 100' >"$LOG"
    same "$(field linux status | paste -sd' ')" '0 0 0 0 0 0' || fail "$(grep -v '^out mixer' "$LOG")"
    sed -n 's/^out mixer/mixer/p' "$LOG" | cmp - "$ROOT/tests/guest/mixer.expected"
}

@test "200,000 wild system calls for each SOAK" {
    wild_calls 2 $((SOAK * 100000))
    progress "wild calls: half done"
    wild_calls 3 $((SOAK * 25000)) --latency-us 100 --alloc pff --load-control on
    wild_calls 4 $((SOAK * 50000)) --store virtio --files inplace --policy lru
    wild_calls 5 $((SOAK * 25000)) --store compressed --direct off --file-latency-us 50
}

@test "the mixer under every policy" {
    in_every_policy mix_memory
}

@test "the hazards under four policies for each SOAK" {
    local policy
    for policy in $(task_policies | tac | head -n $((SOAK * 4))); do
        cases hazards --frames 64 --policy "$policy"
        progress "hazards: $policy"
    done
}

@test "the mixer of files under every policy, on a file and on /dev/raw" {
    in_every_policy mix_files
}

@test "the mixer of threads under every policy" {
    in_every_policy mix_threads
}
