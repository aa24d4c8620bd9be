#!/usr/bin/env bats
# The faults of the modern policies on the public traces. No two implementations agree exactly, so these are bounds.
load ../helpers
load ../quality

setup_file() {
    [[ -z $TRACES ]] || sweep_core_rows sieve,s3-fifo,car,clock-pro,adaptive >"$BATS_FILE_TMPDIR/runs"
}

setup() {
    [[ $TRACES ]] || skip 'no TRACES'
}

# at_most LABEL VALUE BOUND
at_most() {
    awk "BEGIN { exit !($2 <= $3) }" || fail "$1 is $2, which is above $3"
}

@test "each policy from a paper is within 3% of an outside simulator" {
    for policy in sieve s3-fifo car clock-pro; do
        read -r rows mean _ < <(score "$policy" <"$BATS_FILE_TMPDIR/runs")
        same "$rows" 52
        at_most "the mean of $policy" "$mean" "1.03 * $(published_mean "$policy")"
    done
}

@test "adaptive is within 1.25 of opt on average, and within 1.10 of clock on every row" {
    read -r rows mean worst < <(score adaptive <"$BATS_FILE_TMPDIR/runs")
    same "$rows" 52
    at_most 'the mean' "$mean" 1.25
    at_most 'the worst row' "$worst" 1.10
}
