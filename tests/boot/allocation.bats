#!/usr/bin/env bats
# Many tasks: frame allocation, thrashing and load control.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

under_every_allocation() {
    local alloc
    for alloc in "${ALLOCATIONS[@]}"; do
        boot --frames 150 --alloc "$alloc" "$@" --task 'faultbench random 200 1500' \
            --task 'faultbench loop-write 200 1500' --task 'faultbench hot-scan 200 1500'
        intact 3
        boot --frames 48 --alloc "$alloc" "$@" -- forks 64 3 1
        intact 1
        holds 'pgcopy > 0' 'pswpin > 200'
    done
}

# utilisation COUNT ROUNDS OPTION...: runs that many tasks, of which four fit and fill the CPU.
utilisation() {
    copies "$1" "think 32 $2 2000 6000"
    boot --audit off --frames 176 --latency-us 1000 --sample 0 "${@:3}" "${tasks[@]}"
}

# major_faults_beside ALLOC ARGS: those of a task of 80 pages, beside a `think` task of 1000.
major_faults_beside() {
    boot --audit off --frames 200 --alloc "$1" --task "think 80 20 100 20000" --task "think 1000 $2"
    faults=$(field "task id=1" pgmajfault)
}

@test "every allocation scheme on the slow RAM disk" {
    under_every_allocation --latency-us 500
}

# bats test_tags=long
@test "every allocation scheme on virtio" {
    under_every_allocation --store virtio
}

@test "equal shares are equal, and proportional ones follow the tasks' sizes" {
    local pair=(--task 'think 100 20 0 10000' --task 'think 300 20 0 10000') small large
    boot --frames 200 --pool 0 --alloc equal "${pair[@]}"
    same "$(field 'usage tick=10' quota | paste -s)" $'100\t100'
    boot --frames 200 --pool 0 --alloc proportional "${pair[@]}"
    read -r small large < <(field 'usage tick=10' quota | paste -s)
    holds "$large > 2 * $small" "$large < 4 * $small" "$small + $large <= 200"
}

@test "utilisation rises and collapses, and load control keeps it up" {
    local peak
    utilisation 1 50
    holds 'cpu_permille < 300'
    utilisation 4 100
    peak=$(counter cpu_permille)
    holds 'cpu_permille > 600'
    utilisation 16 20
    holds "cpu_permille < $peak / 3"
    utilisation 16 200 --load-control on
    holds "cpu_permille > $peak * 3 / 4" 'load_suspend >= 11' # the last few tasks leave the CPU partly idle
}

@test "load control lets eight large tasks finish with few reads" {
    copies 8 'faultbench random 512 2000000 SEED'
    boot --audit off --frames 1200 --latency-us 1000 --load-control on "${tasks[@]}"
    intact 8
    holds 'pswpin <= 40960' "load_suspend == $(grep -c '^load .* action=suspend' "$LOG")"
}

@test "no task stays swapped out for longer than a turn for each task" {
    copies 4 'think 64 300 500 0'
    boot --audit off --frames 100 --latency-us 100 --hz 1000 --turn 20 --load-control on "${tasks[@]}"
    intact 4
    holds "$(grep -c '^load .* action=resume reason=turn' "$LOG") >= 8"
    holds "$(field 'load .* action=resume' waited | sort -n | tail -n 1) <= 4 * 20"
}

# bats test_tags=long
@test "local replacement shields a task from a thrashing neighbour, and global does not" {
    local alloc quiet
    for alloc in "${ALLOCATIONS[@]}"; do
        major_faults_beside "$alloc" "1 0 1000000"
        quiet=$faults
        major_faults_beside "$alloc" "25 100 15000"
        if [[ $alloc == global ]]; then holds "$faults > 5 * $quiet"; else holds "10 * $faults <= 11 * $quiet"; fi
    done
}

@test "ws and pff follow a working set as it grows and shrinks" {
    local alloc
    for alloc in ws pff; do
        # The phases use 32, 128, 256, 64 and 32 pages.
        boot --audit off --frames 400 --hz 1000 --sample 5 --alloc "$alloc" -- phases 512 1500000
        holds 'quota_grown > 200' 'quota_shrunk > 150'
        field usage resident | awk '
            stage == 0 && $1 < 64 || stage == 1 && $1 >= 256 && $1 < 400 || stage == 2 && $1 < 100 { stage++ }
            END { exit stage != 3 }' || fail "$alloc: $(field usage resident | paste -s)"
    done
}

@test "a turn that is shorter than one read still lets every task finish" {
    boot --frames 24 --load-control on --turn 1 --latency-us 50000 --sample 0 --timeout 60 \
        --task 'faultbench random 40 50 1' --task 'faultbench random 40 50 2' --task 'faultbench random 40 50 3'
    intact 3
    holds 'load_suspend > 10'
}
