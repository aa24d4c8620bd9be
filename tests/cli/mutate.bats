#!/usr/bin/env bats
# The list of bugs for `make mutate` must follow the code.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers

@test "mutate: every planted bug still applies to its file" {
    "$ROOT/tests/mutate/run" --check
}

@test "mutate: a bug whose text is gone, or occurs twice, is named" {
    mkdir -p "$BATS_TEST_TMPDIR/tests/mutate"
    cd "$BATS_TEST_TMPDIR"
    cp "$ROOT/tests/mutate/run" tests/mutate
    echo 'once twice twice' >code.c
    printf 'code.c: a bug\n- %s\n+\n' once twice never >tests/mutate/bugs
    run -2 --separate-stderr tests/mutate/run --check
    same "$(grep -o 'bug [0-9]*' <<<"$stderr" | xargs)" 'bug 2 bug 3'
}
