#!/usr/bin/env bats
# Long replays on the real MMU.
load ../helpers
load ../replay

export BOOT_TIMEOUT=900

@test "every clock row of the public traces' faults is exact" {
    needs_traces
    rows=0
    while read -r trace frames _ _ _ _ clock _; do
        replay_gives "$clock" - --frames "$frames" "$TRACES/$trace.trace.gz"
        rows=$((rows + 1))
    done < <(tail -n +2 "$TRACES/faults.tsv")
    ((rows > 0))
}

@test "every clock and esc row of the public traces' writes is exact" {
    needs_traces
    rows=0
    while read -r trace frames policy faults writes; do
        replay_gives "$faults" "$writes" --policy "$policy" --frames "$frames" "$TRACES/$trace.trace.gz"
        rows=$((rows + 1))
    done < <(grep -wE 'clock|esc' "$TRACES/writes.tsv")
    ((rows > 0))
}

@test "every policy gives the counts of sim on many random traces" {
    for policy in $("$SECONDHAND" policies --names); do
        for frames in 1 2 7 64 500; do
            random_trace "$frames" 10000 $((frames * 4)) >"$BATS_TEST_TMPDIR/trace"
            replay_equals_sim --policy "$policy" --frames "$frames" --tick-refs $((frames + 3)) --tau 3 \
                "$BATS_TEST_TMPDIR/trace"
        done
    done
}

@test "the default RAM is enough for the most pages that a trace may have" {
    seq 700000 >"$BATS_TEST_TMPDIR/trace"
    replay_gives 700000 0 --frames 1000 "$BATS_TEST_TMPDIR/trace"
}
