#!/usr/bin/env bats
# Two million faults (or a 25th of SOAK_FAULTS) on a compressed store that is too small for the tasks' pages.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

export BOOT_TIMEOUT=3000

@test "noise and text survive a compressed store that is often full" {
    local policies=(clock adaptive esc s3-fifo) faults=0 round=${SOAK_SEED:-0} sorted
    head -n 20000 "$ROWS" >"$BATS_TEST_TMPDIR/rows"
    sorted=$(LC_ALL=C sort "$BATS_TEST_TMPDIR/rows" | md5sum)
    while ((faults < ${SOAK_FAULTS:-50000000} / 25)); do
        boot --store compressed --swap-ram 2100K --files inplace --audit off --policy "${policies[round % 4]}" \
            --alloc "${ALLOCATIONS[round % 5]}" --frames $((160 + round * 37 % 100)) --hz $((100 + round * 997 % 5000)) \
            --seed "$round" --sample 0 --file "$BATS_TEST_TMPDIR/rows" \
            --task "faultbench random 300 60000 $round" --task "faultbench hot-scan 200 60000 $round" \
            -- "$BUSYBOX" sh -c 'sort rows | md5sum'
        intact 2
        contains "$output" "$sorted"
        holds 'store_peak_bytes == 2100 * 1024' 'slots_reclaimed > 100' 'slots_retired == 0' 'store_bytes == 0'
        faults=$((faults + $(counter pgfault))) round=$((round + 1))
        echo "# $faults faults by round $round" >&3
    done
}
