#!/usr/bin/env bats
# The boot tests that `make test` runs on a sample of their cases, here on all of them.
load ../helpers

@test "the sampled boot tests hold in every case" {
    WHOLE=1 run -0 bats --formatter tap --filter-tags sampled "$ROOT/tests/boot"
    (($(grep -c '^ok ' <<<"$output") >= 6))
}
