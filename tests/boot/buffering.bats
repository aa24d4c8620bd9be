#!/usr/bin/env bats
# Page buffering on a slow disk: each part shows in a counter, and each can be turned off.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

PLAIN=(--readahead 0 --cluster 0)

@test "a request takes latency_us, one at a time" {
    copies 2 'faultbench random 128 500 SEED'
    boot --audit off --frames 64 --latency-us 1000 "${tasks[@]}"
    holds 'elapsed_ns >= (swap_reads + swap_writes - 1) * 1000000' 'elapsed_ns < (swap_reads + swap_writes) * 1100000'
}

@test "another task runs while one waits for its page" {
    local alone
    boot --audit off --frames 64 --latency-us 1000 --alloc equal --task 'faultbench random 128 200' --task 'recurse 1'
    alone=$(counter elapsed_ns)
    boot --audit off --frames 64 --latency-us 1000 --hz 1000 --task 'faultbench random 128 200' \
        --task 'think 1 1 100000 0'
    holds "elapsed_ns < $alone + 100000000" 'user_ns > 100000000'
}

@test "two tasks that want one page share one read" {
    cases 'scenes two_tasks_want_one_page' --frames 512 --latency-us 1000 --readahead 0
    holds 'pgfault_inflight >= 90' 'pswpin == 100'
}

@test "a page is taken back from the pool with no read" {
    boot --frames 128 --latency-us 1000 "${PLAIN[@]}" --pool 32 -- faultbench random 200 5000
    holds 'pgfault_pool > 200' 'pswpin == pgfault_swap'
    boot --frames 128 --latency-us 1000 "${PLAIN[@]}" --pool 0 -- faultbench random 200 5000
    holds 'pgfault_pool == 0'
}

@test "with a pool, a fault does not wait for its victim's write" {
    local without
    boot --audit off --frames 64 --latency-us 100 "${PLAIN[@]}" --pool 0 -- think 128 10 50000 0
    without=$(($(counter fault_ns) / $(counter pgmajfault)))
    boot --audit off --frames 64 --latency-us 100 "${PLAIN[@]}" -- think 128 10 50000 0
    holds "fault_ns / pgmajfault < $without * 9 / 10"
}

@test "cleaning while the disk is idle saves the write at eviction" {
    local clean
    cases 'scenes dirty_then_idle' --frames 160 --latency-us 1000 --clean off
    holds 'pgclean == 0' 'pgsteal_precleaned == 0'
    clean=$(counter pgsteal_clean)
    cases 'scenes dirty_then_idle' --frames 160 --latency-us 1000
    holds 'pgsteal_precleaned > 20' "pgsteal_clean > $clean + 20"
}

@test "read-ahead and clustering make loops four times as fast" {
    local pattern plain
    for pattern in loop-read loop-write; do
        boot --audit off --frames 256 --latency-us 1000 "${PLAIN[@]}" -- faultbench "$pattern" 1024 5000
        holds 'swap_ra == 0' 'swap_writes == pswpout' 'swap_reads == pswpin'
        plain=$(counter elapsed_ns)
        boot --audit off --frames 256 --latency-us 1000 -- faultbench "$pattern" 1024 5000
        holds "4 * elapsed_ns <= $plain" 'swap_ra_hit > 4000' 'pswpout > 4 * swap_writes'
    done
}

# bats test_tags=long
@test "read-ahead adds at most 2% to the pages that random touches read" {
    local plain
    boot --audit off --frames 256 --latency-us 1000 "${PLAIN[@]}" -- faultbench random 1024 20000
    plain=$(counter pswpin)
    boot --audit off --frames 256 --latency-us 1000 -- faultbench random 1024 20000
    holds "100 * pswpin <= 102 * $plain"
}

@test "madvise steers read-ahead" {
    cases 'scenes read_back_advised_random' --frames 128 --latency-us 1000
    holds 'swap_ra < 16' 'swap_reads >= 400'
    cases 'scenes read_back_advised_sequential' --frames 128 --latency-us 1000
    holds 'swap_ra > 400' 'swap_reads < 100'
}

@test "pages called cold are evicted first" {
    cases 'scenes cold_pages_go_first' --frames 256
}

@test "a database scan with hints does about as well as one with its own buffers" {
    local mode
    local -A took
    for mode in paged advise raw; do
        boot --audit off --frames 192 --latency-us 1000 --raw 3M -- dbscan "$mode" 768 128 3
        intact 1
        took[$mode]=$(counter elapsed_ns)
    done
    holds 'raw_reads == 3 * 768' 'raw_writes == 768' 'pswpin == 0'
    holds "2 * ${took[advise]} < ${took[paged]}" "2 * ${took[raw]} < ${took[paged]}" "10 * ${took[advise]} < 11 * ${took[raw]}"
}
