#!/usr/bin/env bats
# Faults that other kernels have shipped. Those of the loaders are in machines.bats.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

# replay_gives POLICY FRAMES REFERENCES FAULTS WRITES
replay_gives() {
    "$SECONDHAND" replay --audit on --timeout 60 --log "$LOG" --policy "$1" --frames "$2" --refs "$3"
    same "$(field replay faults) $(field replay writes)" "$4 $5"
}

@test "the cases of hazards.c, with pages evicted on request" {
    cases hazards --frames 64
}

# bats test_tags=long
@test "the cases of hazards.c, with pages evicted by pressure on a slow disk" {
    cases 'hazards --pressure' --frames 64 --latency-us 50 --hz 1000 --sample 0
}

@test "an accessed bit that was cleared is set again" {
    # The fault on 4 clears the bit of 2. Without a flush the next touch leaves it clear, and 5 evicts 2, not 3.
    replay_gives clock 3 '1 2 3 4 2 5 2 3' 6 0
}

@test "a dirty bit that was cleared by cleaning is set again" {
    cases 'hazards --pressure a_page_written_again_after_cleaning_is_saved_again' --frames 64 --latency-us 100
    holds 'pgclean >= 16'
}

@test "a victim's dirty state is its own" {
    replay_gives clock 3 '1 2w 3 4 5 6' 6 1
    replay_gives clock 3 '1 2w 3w 4' 4 0
}

@test "the hand does not start again at frame 0" {
    replay_gives clock 4 '1 2 3 4 5 6 7 8 5 6 7 8' 8 0
    replay_gives esc 4 '1 2 3 4 5 6 7 8 5 6 7 8' 8 0
}

@test "frames and slots come back after munmap, DONTNEED, brk, exit and kill" {
    cases 'scenes give_memory_back' --frames 44 --swap 1M
    holds 'oom_kill == 0' 'pswpout > 2000'
}

@test "a copy on write finishes with no frame to spare" {
    cases 'scenes copy_with_no_frame_to_spare' --frames 3 --pool 0
    cases 'scenes copy_with_no_frame_to_spare' --frames 16 --latency-us 100
}

# bats test_tags=sampled
@test "an instruction that needs six pages finishes in six frames, whatever the policy" {
    local policy
    for policy in $(task_policies | every 3); do
        cases 'scenes six_page_instruction' --frames 6 --files inplace --policy "$policy"
    done
    cases 'scenes six_page_instruction' --frames 6 --latency-us 100
    cases 'scenes six_page_instruction' --frames 6 --direct off
    cases 'scenes six_page_instruction' --frames 6 --direct off --latency-us 100
}

@test "in five frames it ends its task with a reason" {
    local policy
    for policy in clock mru random; do
        boot -137 --frames 5 --files inplace --policy "$policy" -- "$PROGRAMS/scenes" six_page_instruction
        same "$output" ready
        contains "$(field task reason)" frames
    done
}

@test "a bad address ends that task alone, and the log says why" {
    boot -139 --frames 64 --task 'recurse 40000' --task 'faultbench random 64 20000'
    intact 1
    same "$(field 'task id=1' signal)" 11
    [[ $(field 'task id=1' reason) =~ 0xbf7[0-9a-f]{5} ]]
    same "$(field end result)" failed
}
