#!/usr/bin/env bats
# The run with the most files, which is too long for `make test`.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load debian

@test "a look-up costs the same among 65,536 files as among 100, and one file more is refused" {
    local few
    cd "$BATS_TEST_TMPDIR"
    mkdir -p tree/many
    (cd tree/many && seq 100 | xargs touch)
    boot --root tree -- "$PROGRAMS/file_scenes" time_of_look_ups
    few=${lines[0]}
    (cd tree/many && seq 65536 | xargs touch)
    boot --root tree --files inplace --task "$BUSYBOX sh -c 'sleep 1; ls many | wc -l'" -- "$PROGRAMS/file_scenes" time_of_look_ups
    holds "${lines[0]} * 10 < $few * 12" "${lines[2]} == 65536"
    touch tree/one-more
    run -125 "$SECONDHAND" run --root tree sort
    contains "$output" 'too many files: the guest takes at most 65536'
}
