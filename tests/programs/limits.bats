#!/usr/bin/env bats
# The runs with files that are too long for `make test`.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load debian

@test "100 seeds of changes to one file, in 32 frames, print what they print on Linux" {
    BOOT_TIMEOUT=600 boot --frames 32 -- "$PROGRAMS/file_mixer" 1 100
    same "$output" "$(<"$ROOT/tests/guest/file_mixer.expected")"
}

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
