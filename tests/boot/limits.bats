#!/usr/bin/env bats
# Exhaustion ends a task or fails a call, and never the kernel.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

# The value of a constant of the kernel, as its header states it.
stated() {
    grep -ohE "\\b$1 = [0-9]+" "$ROOT/common/protocol.h" "$ROOT/mm/include/secondhand/mm.h" | cut -d' ' -f3
}

@test "with memory and swap full, the largest task is killed and the other finishes" {
    boot -137 --frames 64 --swap 1M --task 'faultbench loop-write 2000 10' --task 'faultbench random 16 3000000'
    intact 1
    holds 'oom_kill == 1'
    same "$(field 'task id=1' signal)" 9
    contains "$(field 'task id=1' reason)" memory
}

@test "the largest task is killed even when a smaller one asks for the last page" {
    boot -137 --frames 64 --swap 1M --task 'think 250 1 0 5000000' --task 'think 1 1 50000 0' -- \
        "$BUSYBOX" sh -c 'sleep 1; /think 100 1'
    holds 'oom_kill == 1'
    intact 2
    same "$(field 'task .* signal=9' name)" think
    [[ $output != *pages=250* ]]
}

@test "the stated capacity works, and a page more ends the task" {
    local options capacity own=3 # faultbench's stack, bss and table of stores
    for options in '--swap 1M' '--swap 0' '--swap 1M --latency-us 100'; do
        read -ra options <<<"--frames 64 $options"
        boot "${options[@]}" -- recurse 1
        capacity=$(field memory capacity)
        boot "${options[@]}" -- faultbench random $((capacity - own)) 2000
        intact 1
        boot -137 "${options[@]}" -- faultbench random $((capacity - own + 1)) 2000
        holds 'oom_kill == 1'
    done
}

@test "a fork loop meets the limit on tasks" {
    cases 'scenes fork_without_end' --frames 4096 --audit off
    same "${lines[0]}" "children=$(($(stated MAX_TASKS) - 1))"
}

@test "endless mappings meet the limit on mappings" {
    cases 'scenes map_without_end' --audit off
    local spare=$(($(stated MM_MAX_MAPPINGS) - ${lines[0]#mappings=}))
    ((spare > 0 && spare < 16))
}

@test "endless opening meets the limit on descriptors" {
    cases 'scenes open_without_end'
    same "${lines[0]}" descriptors=1024
}

@test "the stack grows to 8 MB and no further" {
    boot --frames 64 -- recurse 28000
    holds 'pgfault_zero > 1800'
    boot -139 --frames 64 -- recurse 4000000000
    holds 'pgfault_zero > 2040' 'pgfault_zero < 2048 + 8'
}

@test "mlock stops at its limit, and the pager still works" {
    cases 'scenes lock_all_that_is_allowed' --frames 64
    same "${lines[0]}" "locked=$(field memory lock_limit)"
    holds "$(field memory lock_limit) >= 8"
}

# bats test_tags=long
@test "a fork bomb that also eats memory ends, in a small machine" {
    run --separate-stderr "$SECONDHAND" run --audit on --timeout 120 --log "$LOG" --mem 16M --frames 128 --swap 2M \
        --sample 0 --task 'forks 200 200 1' --task 'think 8 20'
    ended_cleanly
    same "$(field 'task id=2' status)" 0
    holds 'oom_kill > 0'
}
