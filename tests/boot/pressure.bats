#!/usr/bin/env bats
# Progress, fairness and cost under pressure. Times are guest time, which repeats exactly.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers

P=$PROGRAMS/pressure

# `make soak` runs this file again under other policies.
pressed() {
    local status=()
    [[ $1 =~ ^-[0-9]+$ ]] && status=("$1") && shift
    boot "${status[@]}" --audit off --policy "${PRESSURE_POLICY:-clock}" "$@"
}

# at_most NAME LIMIT: the figure that the scene printed.
at_most() {
    [[ $output =~ \ $1=([0-9]+) ]] || fail "there is no $1 in: $output" || return
    ((BASH_REMATCH[1] <= $2)) || fail "$1 is ${BASH_REMATCH[1]}, and more than $2"
}

@test "a kill does not wait for a quiet disk" {
    pressed -137 --frames 256 --swap 8M --latency-us 10000 -- "$P" busy 3 300 2000
    holds 'oom_kill == 1'
    same "$(field 'task id=1' signal)" 9
    same "$(field 'task id=[234]' status | xargs)" '0 0 0'
}

@test "reads do not starve the writes that a fault waits for" {
    local alloc reader="$P reader 400 2000"
    for alloc in equal pff; do
        pressed --frames 400 --latency-us 1000 --alloc "$alloc" --task "$reader" --task "$reader" --task "$reader" \
            --task "$P writer 300 1000"
        at_most longest_ms 100
    done
}

@test "a kill ranks tasks by what it frees, and not by their files or zeros" {
    local bystander
    head -c 8M /dev/zero >"$BATS_TEST_TMPDIR/data"
    for bystander in 'mapped 2000' 'zeros 5000 2000'; do
        pressed -137 --frames 256 --swap 4M --file "$BATS_TEST_TMPDIR/data" --task "$P $bystander" --task "$P hog 500"
        contains "$output" survived
        holds 'oom_kill == 1'
    done
}

# bats test_tags=long
@test "a dropped zero page keeps little more than its id, and a full heap is named" {
    pressed --frames 256 --swap 4M -- "$P" zeros 200000 0
    holds 'other_metadata_bytes < 200000 * 21'
    pressed -137 --frames 256 --swap 1M --mem 10M -- "$P" zeros 700000 0
    contains "$(field 'task id=1' reason)" 'heap is full, so raise --mem'
}

@test "the pool takes no page from a load that fits, or that comes to fit" {
    pressed --frames 128 -- faultbench loop-read 120 5000
    holds 'pgsteal == 0'
    pressed --frames 128 --task 'faultbench zero 200 0' --task 'think 118 200 120 20000'
    holds 'pgsteal < 400'
}

@test "a busy neighbour does not age a slow reader's read-ahead" {
    pressed --files inplace --frames 256 --latency-us 100 --task "$P scan 400 1 1000 1" \
        --task 'faultbench loop-read 1024 60000'
    (($(field 'task id=1' pswpin) <= 500))
}

# bats test_tags=cost
@test "a nearly full swap area gives a slot as cheaply as an empty one" {
    pressed --files inplace --frames 256 --swap 4M -- "$P" scatter 1200 2000
    at_most per_touch 4700
    pressed --files inplace --frames 256 --swap 100M -- "$P" scatter 25776 2000
    at_most per_touch 4700
}

# bats test_tags=cost,long
@test "an exit and a sample cost no more with many sharers" {
    pressed --files inplace --mem 256M --frames 8192 --swap 16M -- "$P" sharers 500 300
    at_most exit_per_page 330
    pressed --files inplace --mem 400M --frames 32768 --swap 4M -- "$P" sharers 30 20000
    at_most compute_ms 203
}

# bats test_tags=cost
@test "read-ahead follows a scan downward, and runs while the task works" {
    local scan=(--files inplace --frames 256 --latency-us 1000 -- "$P" scan 2048)
    pressed "${scan[@]}" 1 0 0
    at_most ms 145
    pressed "${scan[@]}" -1 0 0
    at_most ms 170
    pressed "${scan[@]}" 1 64 0
    at_most ms 170
}

@test "read-ahead adds at most 2% to the reads of a random walk" {
    local without job=(--frames 256 --latency-us 100 -- faultbench random 1024 8000)
    pressed --readahead 0 "${job[@]}"
    without=$(counter pswpin)
    pressed "${job[@]}"
    holds "pswpin * 100 <= $without * 102"
}
