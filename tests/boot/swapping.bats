#!/usr/bin/env bats
# The main job: tasks run in far too little memory, every byte survives, and the counts are right.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

each_pattern_in_128_frames() {
    local pattern
    for pattern in "${PATTERNS[@]}"; do
        boot --frames 128 "$@" -- "$PROGRAMS/faultbench" "$pattern" 1024 2000
        intact 1
        holds 'pswpin >= 1024 - 128' 'pswpout >= 1024 - 128'
    done
}

@test "faultbench is intact in every pattern with clock" {
    each_pattern_in_128_frames --policy clock
}

@test "faultbench is intact in every pattern with esc" {
    each_pattern_in_128_frames --policy esc
}

# bats test_tags=sampled
@test "faultbench is intact in every pattern under GRUB" {
    local policy pattern tasks=()
    for pattern in "${PATTERNS[@]}"; do tasks+=(--task "$PROGRAMS/faultbench $pattern 1024 2000"); done
    for policy in $(printf '%s\n' esc clock | every 2); do
        boot --boot grub --policy "$policy" --frames 128 "${tasks[@]}"
        intact 6
        contains "$(field boot loader)" GRUB
    done
}

# bats test_tags=long
@test "every policy pages every pattern" {
    local policy pattern tasks=()
    for pattern in "${PATTERNS[@]}"; do tasks+=(--task "faultbench $pattern 96 600"); done
    for policy in $(task_policies); do
        boot --policy "$policy" --frames 48 --hz 2000 "${tasks[@]}"
        intact 6
        same "$(field config policy)" "$policy"
        holds 'pswpin > 600'
    done
}

# bats test_tags=sampled
@test "policies thrash in 8 frames with the fastest timer" {
    local policy
    for policy in $(task_policies | every 4); do
        boot --policy "$policy" --frames 8 --hz 10000 -- faultbench random 128 3000
        intact 1
        holds 'ticks > 50' 'pswpin > 2000' 'audits > 0'
    done
}

@test "pgfault equals the page faults in QEMU's own log, and its causes add up" {
    boot --frames 32 --latency-us 100 --qemu-arg=-d --qemu-arg=int --qemu-arg=-D --qemu-arg="$BATS_TEST_TMPDIR/int" \
        --file "$ROWS" --task 'forks 40 2 1' --task 'faultbench random 64 500' -- \
        "$PROGRAMS/hazards" a_forbidden_access_ends_only_its_task the_kernels_store_makes_a_page_dirty
    holds "pgfault == $(grep -c ' v=0e ' "$BATS_TEST_TMPDIR/int")" 'pgfault_invalid > 0' 'pgfault_cow > 0'
    holds "pgfault == $(grep '^stats ' "$LOG" | grep -o 'pgfault_[a-z]*' | paste -sd+)"
}

@test "the tasks' counters, the histogram and the time accounts add up to the totals" {
    boot --frames 64 --latency-us 200 --task 'faultbench random 128 1000' --task 'think 32 20' --task 'recurse 500'
    holds "pgfault == $(field task pgfault | paste -sd+)" "pgmajfault == $(field task pgmajfault | paste -sd+)"
    holds "pgfault == $(field histogram count | paste -sd+)" "user_ns == $(field task user_ns | paste -sd+)"
    holds 'elapsed_ns == user_ns + kernel_ns + wait_ns + idle_ns' 'wait_ns > 0' 'eat_ps > 1000'
    holds 'cpu_permille == 1000 * (user_ns + kernel_ns) / elapsed_ns'
    holds 'ticks - elapsed_ns / 10000000 <= 1' 'elapsed_ns / 10000000 - ticks <= 1'
    holds "$(field sample tick | wc -l) >= ticks / 10" 'ticks >= 20'
}

@test "the same command gives the same log, with forks, sleeps and a slow disk" {
    local options=(--frames 64 --latency-us 300 --policy random --task 'forks 64 2 1' --task 'think 32 10')
    boot "${options[@]}"
    mv "$LOG" "$LOG.first"
    boot "${options[@]}"
    cmp "$LOG" "$LOG.first"
}

@test "a clean page costs no write" {
    boot --frames 128 -- faultbench loop-read 1024 20000
    holds 'pswpout < 1500' 'pswpin > 15000' 'pgsteal_clean > 15000'
}

@test "the page daemon evicts" {
    boot --frames 128 -- faultbench random 1024 50000
    holds 'pgsteal_daemon > 0'
}

@test "a task that never calls the kernel is preempted" {
    boot --frames 64 --task 'think 1 1 100000 0' --task 'recurse 1' --task 'think 1 1 100000 0'
    same "$(field task id | head -n 1)" 2
}

@test "each built-in task runs with no arguments" {
    boot --frames 256 --audit off --task matrix --task sort --task recurse --task phases --task think --task dbscan \
        --task forks
    intact 7
}

@test "a built-in task names a bad argument" {
    boot -2 --frames 64 --task 'matrix diagonal' --task 'sort 12x' --task 'recurse 1 2' --task 'phases 99999999999'
    contains "$stderr" 'usage: matrix [rows|columns [N]]'
    contains "$stderr" 'sort: count must be a number from 1 to'
    contains "$stderr" 'recurse: too many arguments'
    contains "$stderr" 'phases: pages must be a number from 16 to'
}

@test "a matrix by columns faults on each page for each column" {
    boot --frames 16 --readahead 0 -- matrix rows 128
    holds 'pswpin < 3 * 32'
    boot --frames 16 --readahead 0 -- matrix columns 128
    holds 'pswpin >= 128 * 32'
}

@test "adaptive keeps half of a loop in few frames, though the pool takes victims in batches" {
    boot --audit off --policy adaptive --frames 128 -- faultbench loop-read 256 5120
    holds 'pswpin <= 5120 * 7 / 10'
}
