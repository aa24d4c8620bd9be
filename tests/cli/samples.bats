#!/usr/bin/env bats
# What earlier releases recorded still opens whole. The counts come from a separate model of FIFO.
load ../helpers

@test "a recording of version 0.1.0 gives its counts, with its freed pages" {
    run -0 --separate-stderr "$SECONDHAND" sim --json --policy fifo --frames 20 "$ROOT/tests/samples/recording-1.trace"
    same "$(jq -r '"\(.refs) \(.faults) \(.writes)"' <<<"$output")" '111 63 29'
}
