#!/usr/bin/env bats
# A failure at every fifth point of one scenario, and with SOAK=5 at every point.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

STRIDE=$(((SOAK + 4) / SOAK))

@test "allocations can fail" {
    inject alloc "$STRIDE"
    progress "allocations: half done"
    inject alloc "$STRIDE" --latency-us 100 --alloc ws --policy clock-pro --direct off
}

@test "reads can fail" {
    inject read "$STRIDE"
    inject read "$STRIDE" --latency-us 100 --store compressed
}

@test "writes can fail" {
    inject write "$STRIDE" --store compressed
    inject write "$STRIDE" --latency-us 100 --direct off
}
