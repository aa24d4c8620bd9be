#!/usr/bin/env bats
# Random mixes of the memory calls print what they print on Linux.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

# bats test_tags=sampled
@test "many seeds in 24 frames" {
    mixer_matches_linux 1 "$(seq 100 | every 5 | wc -l)"
}

@test "with pages in flight and local replacement" {
    mixer_matches_linux 1 4 --latency-us 200 --alloc pff --load-control on --hz 1000
}
