#!/usr/bin/env bats
# The pager as other kernels build it: for size, and with larger pages. `make riscv` checks the size for rv32.
load ../helpers

@test "the smallest link for i386 has at most 24 KB of code" {
    "$ROOT/tests/size/check" "$BUILD/library/i386-small/sizes"
}

@test "the check of that size fails at one byte more" {
    run -1 "$ROOT/tests/size/check" <(echo 'size link=smallest code=24577 constants=0')
    contains "$output" 'has 24577 bytes'
}

@test "the model test holds with pages of 16 KB" {
    run -0 "$BUILD/large-pages/model" --jobs 1
    [[ $output =~ Passing:\ [1-9][0-9]*\ \|\ Failing:\ 0 ]]
}
