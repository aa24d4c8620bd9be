#!/usr/bin/env bats
# The boot tests of progress and fairness under other policies. The limits on cost in that file are for clock alone.
# shellcheck disable=SC2154 # bats sets $output
load ../helpers

holds_under() {
    PRESSURE_POLICY=$1 run -0 bats --tap --filter-tags '!cost' "$ROOT/tests/boot/pressure.bats"
    (($(grep -c '^ok' <<<"$output") >= 6)) || fail "$output"
}

@test "the promises under pressure hold for esc" {
    holds_under esc
}

@test "the promises under pressure hold for adaptive" {
    holds_under adaptive
}
