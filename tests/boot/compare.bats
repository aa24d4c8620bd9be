#!/usr/bin/env bats
# `secondhand compare` on a program: recorded once and simulated, or booted for each cell.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers

JOB=(faultbench hot-cold 200 4000)

# compares STATUS ARG...: fails unless `compare ARG...` exits with STATUS.
compares() {
    run "-$1" --separate-stderr "$SECONDHAND" compare --timeout 120 "${@:2}"
}

# faults POLICY: its faults in the JSON of $output.
faults() {
    jq ".results[] | select(.policy == \"$1\").faults" <<<"$output"
}

@test "a program's recording agrees with its booted runs, and opt bounds both" {
    compares 0 --json --policy fifo,opt --frames 48 -- "${JOB[@]}"
    simulated=$(faults fifo) bound=$(faults opt)
    compares 0 --json --policy fifo,opt --frames 48 --live -- "${JOB[@]}"
    booted=$(faults fifo)
    same "$(faults opt)" "$bound"
    ((bound > 200 && bound < simulated && 20 * (booted - simulated) <= booted && 20 * (simulated - booted) <= booted))
    boot --policy fifo --frames 48 --pool 0 --readahead 0 -- "${JOB[@]}"
    holds "pgalloc == $booted"
}

@test "a program's default frame counts start at twice the recording's window" {
    compares 0 --json -- "${JOB[@]}"
    same "$(jq -c '[.name, .method, .frames[0], .frames[-1]]' <<<"$output")" "[\"${JOB[*]}\",\"recorded\",32,192]"
}

@test "a program that fails gives no table" {
    compares 1 -- faultbench no-such-pattern 1 1
    contains "$stderr" 'the program ended with status'
    same "$output" ''
    compares 1 --live --policy fifo --frames 32 --swap 0 -- "${JOB[@]}"
    contains "$stderr" 'under fifo in 32 frames failed'
    same "$output" ''
}
