#!/usr/bin/env bats
# Threads: their calls have Linux's meaning, they page independently, and they count as one task.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios
load ../threads

@test "threads, with their signals, exit, fork and exec" {
    cases thread_calls
    cases thread_calls --frames 32 --latency-us 10
}

@test "futexes and robust lists" {
    cases futex_calls
    cases futex_calls --frames 24 --latency-us 100
}

# bats test_tags=long
@test "threads fault on the same pages while one forks and unmaps" {
    thread_mixer_matches_linux 1 1 --latency-us 100
    thread_mixer_matches_linux 5 5 --latency-us 20 --hz 5000 --alloc ws --load-control on --policy lru
    thread_mixer_matches_linux 7 7 --latency-us 50 --frames 6
}

@test "so do musl's threads" {
    boot --frames 32 --latency-us 100 -- "$PROGRAMS/thread_mixer-musl" 9 9
    same "$output" "$(sed -n 9p "$ROOT/tests/guest/thread_mixer.expected")"
}

# Runs that compete for the host's cores bring out the races between QEMU's threads.
@test "a run with threads and a slow disk repeats byte for byte, on a busy host too" {
    local copy runs=()
    for copy in 1 2 3; do
        LOG=$LOG.$copy thread_mixer_matches_linux 8 8 --audit off --files inplace --latency-us 100 --events 1 &
        runs+=($!)
    done
    for copy in 1 2 3; do wait "${runs[copy - 1]}"; done
    for copy in 2 3; do cmp "$LOG.1" "$LOG.$copy"; done
}

@test "a thread that waits for a page does not stop the others" {
    cases 'thread_scenes a_thread_that_waits_for_a_page_does_not_stop_the_others' --latency-us 10000 --readahead 0 \
        --audit off
}

@test "a thread that is killed while the kernel waits for its page harms no other" {
    cases 'thread_scenes exec_survives_a_thread_that_is_entering_a_handler' --latency-us 10000
    cases 'thread_scenes a_robust_mutex_is_released_by_a_thread_that_is_killed_as_it_ends' --latency-us 10000
}

@test "a process is one task in the log, with the faults of all its threads" {
    cases 'thread_scenes four_threads_touch_400_pages' --frames 1024
    same "$(field start id) $(field task id)" '1 1'
    holds "pgfault == $(field task pgfault)" 'pgfault_zero >= 400' 'pgfault_zero < 450'
}

@test "threads and timers have their stated limits" {
    cases 'thread_scenes there_are_256_timers there_are_750_threads' --frames 4096 --audit off
}

@test "waking and forking cost no more among many tasks" {
    cases 'thread_scenes waking_and_forking_cost_the_same_among_400_sleeping_tasks' --frames 8192 --audit off --sample 0
}

@test "threads that wait for each other are ended" {
    boot -137 -- "$PROGRAMS/thread_scenes" two_threads_wait_for_each_other
    contains "$(field task reason)" deadlock
}
