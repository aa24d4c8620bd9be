#!/usr/bin/env bats
# System calls have Linux's meaning and errors. The soak runs the same cases on Linux itself.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

@test "brk, mmap2, munmap, mprotect and mremap" {
    cases mapping_calls --frames 512
    cases 'mapping_calls --pressure' --frames 32 --latency-us 100
    cases mapping_calls --frames 32 --files inplace
}

@test "mincore, madvise, mlock and getrusage" {
    cases hint_calls --frames 64
    cases hint_calls --frames 128 --latency-us 100 --alloc equal
}

@test "files, devices, descriptors and pipes" {
    cases file_calls --frames 512
    cases file_calls --frames 16 --latency-us 100
}

@test "start-up, fork, execve, wait4, sleep and signals" {
    cases task_calls --frames 512
    cases task_calls --frames 32 --latency-us 10
}

@test "waitid, process groups, limits and names" {
    cases process_calls --frames 32 --latency-us 10
}

@test "signals: details, queues, contexts and stacks" {
    cases signal_calls --frames 32 --latency-us 10
}

@test "clocks and timers" {
    cases timer_calls
}

@test "40,000 calls with good and bad arguments give Linux's results" {
    boot --frames 256 -- "$PROGRAMS/call_mixer" 1 100
    same "$output" "$(<"$ROOT/tests/guest/call_mixer.expected")"
}

@test "an unknown call or flag is logged once, by name" {
    cases 'task_calls an_unknown_call_gives_enosys'
    same "$(grep -c '^unsupported task=1 syscall=137 name=afs_syscall$' "$LOG")" 1
    same "$(grep -c '^unsupported task=1 syscall=100000$' "$LOG")" 1
    cases 'thread_scenes a_priority_inheriting_futex_is_not_there'
    same "$(grep -c '^unsupported task=1 syscall=240 name=futex flag="operation 6"$' "$LOG")" 1
    same "$(grep -c '^unsupported task=1 syscall=37 name=kill flag="a signal that stops a task"$' "$LOG")" 1
}

@test "/dev/raw moves whole blocks, with no cache" {
    cases 'scenes there_is_no_raw_disk'
    cases 'scenes raw_disk' --frames 32 --raw 1M --latency-us 100
    holds 'raw_writes == 256 + 1' 'raw_reads >= 1 + 256 + 2'
}

@test "wild system calls harm neither the kernel nor a bystander" {
    wild_calls 1 30000
}
