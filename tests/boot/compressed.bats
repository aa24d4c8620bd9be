#!/usr/bin/env bats
# The compressed RAM disk in the kernel: real programs, a store that fills, and the pager's other features on top of it.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers

@test "sort runs in less RAM than it has pages, and the summary gives the ratio" {
    head -n 20000 "$ROWS" >"$BATS_TEST_TMPDIR/rows"
    boot --store compressed --swap-ram 320K --frames 96 --files inplace --file "$BATS_TEST_TMPDIR/rows" -- \
        "$BUSYBOX" sort rows
    same "$output" "$(LC_ALL=C sort "$BATS_TEST_TMPDIR/rows")"
    holds 'pgfault_zero > 96 + 80' 'store_peak_bytes <= 320 * 1024' 'store_peak_pages * 4096 > 2 * store_peak_bytes' \
        'store_bytes == 0'
    [[ $stderr =~ store\ +[0-9]+\ pages\ in\ [0-9]+\ KiB\ of\ RAM\ at\ its\ peak,\ a\ ratio\ of\ [2-9]\.[0-9]{2} ]]
}

@test "by default the store has room for all its slots, even for noise" {
    boot --store compressed --swap 4M --frames 64 --latency-us 50 -- faultbench loop-write 1024 2000
    intact 1
    holds 'swap_refused == 0' 'store_peak_bytes > store_peak_pages * 4096' \
        'store_peak_bytes <= (store_peak_pages * 32 / 31 + 2) * 4096'
}

@test "a task that memory and store cannot hold is killed with that reason, and the other goes on" {
    boot -137 --audit off --store compressed --swap-ram 2M --frames 64 --task 'faultbench loop-write 2000 10' \
        --task 'faultbench random 16 3000000'
    intact 1
    contains "$output" pattern=random
    contains "$(field 'task id=1' reason)" store
    holds 'oom_kill == 1' 'slots_retired == 0' 'swap_write_errors == 0' 'store_peak_bytes == 2 * 1024 * 1024'
}

@test "clean pages keep their copies while there is room, and give them up when there is not" {
    boot --store compressed --frames 128 -- faultbench loop-read 256 3000
    intact 1
    holds 'pswpout <= 256 + 16' 'swap_refused == 0'
    boot --store compressed --swap-ram 720K --frames 128 -- faultbench loop-read 256 3000
    intact 1
    holds 'pswpout > 1000' 'slots_reclaimed > 1000' 'store_peak_bytes == 720 * 1024' 'slots_retired == 0'
}

@test "a failed read of the store kills its task, and a failed write loses nothing" {
    boot -135 --store compressed --frames 32 --readahead 0 --fail-read 5 -- faultbench loop-read 100 300
    boot --store compressed --frames 32 --fail-write 5 -- faultbench loop-write 100 300
    intact 1
    holds 'swap_write_errors == 1'
}

@test "with --mem the kernel sizes the store itself, and refuses a swap_ram that the machine lacks" {
    boot --store compressed --mem 24M --frames 256 -- faultbench loop-write 3000 3000
    intact 1
    run -125 "$SECONDHAND" run --timeout 60 --store compressed --mem 24M --swap-ram 30M
    contains "$output" 'swap_ram needs 30720 KB'
}
