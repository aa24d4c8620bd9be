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

@test "fifo on the trace of the whole sort job is within 5% of a booted run" {
    job=(--file "$ROWS" -- "$BUSYBOX" sort rows.txt)
    "$SECONDHAND" record --timeout 900 -o "$BATS_TEST_TMPDIR/trace" "${job[@]}" >/dev/null
    for frames in 384 512; do
        boot --audit off --policy fifo --frames $frames --pool 0 --readahead 0 "${job[@]}"
        predicted=$(counts sim --policy fifo --frames $frames "$BATS_TEST_TMPDIR/trace")
        holds "pgalloc * 95 <= ${predicted% *} * 100" "pgalloc * 105 >= ${predicted% *} * 100"
    done
}
