#!/usr/bin/env bats
# The timer drives replacement: the daemon keeps the pool full, and with direct=off nothing else evicts.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers

@test "by default the daemon makes most of a real program's evictions" {
    boot --audit off --frames 640 --file "$ROWS" --file "$BUILD/i386/sum.awk" -- "$BUSYBOX" awk -f sum.awk rows.txt
    holds 'pgsteal > 10000' 'pgsteal_daemon * 100 >= pgsteal * 80'
}

@test "the daemon's pace follows the rate at which frames are taken, and it rests when none are" {
    boot --audit off --frames 256 -- faultbench random 1024 8000
    holds 'pgsteal > 6000' 'daemon_runs * 8 < pgsteal' 'daemon_runs * 32 > pgsteal' 'daemon_runs * 20000 < elapsed_ns'
    boot --audit off --frames 256 -- think 100 20 100 20000
    holds 'daemon_runs == 0'
}

@test "with direct=off only the daemon evicts, under every alloc" {
    local alloc
    for alloc in global equal proportional ws pff; do
        boot --direct off --frames 64 --alloc "$alloc" --latency-us 50 --task 'faultbench random 128 1000' \
            --task 'faultbench loop-write 100 1000'
        intact 2
        holds 'pgsteal > 1000' 'pgsteal_daemon == pgsteal'
    done
}

@test "with direct=off exhaustion ends the largest task, and the stated capacity works" {
    local capacity own=3 # faultbench's stack, bss and table of stores
    boot -137 --direct off --frames 64 --swap 1M --task 'faultbench loop-write 2000 10' --task 'faultbench random 16 300000'
    intact 1
    holds 'oom_kill == 1'
    capacity=$(field memory capacity)
    boot --direct off --frames 64 --swap 1M -- faultbench random $((capacity - own)) 2000
    intact 1
    boot -137 --direct off --frames 64 --swap 1M -- faultbench random $((capacity - own + 1)) 2000
}
