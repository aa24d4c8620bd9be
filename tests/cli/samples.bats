#!/usr/bin/env bats
# What earlier releases recorded still opens whole. The counts come from a separate model of FIFO.
load ../helpers

@test "a recording of version 0.1.0 gives its counts, with its freed pages" {
    run -0 --separate-stderr "$SECONDHAND" sim --json --policy fifo --frames 20 "$ROOT/tests/samples/recording-1.trace"
    same "$(jq -r '"\(.refs) \(.faults) \(.writes)"' <<<"$output")" '111 63 29'
}

@test "the results of compare from version 0.1.0 merge, however they were saved" {
    cd "$BATS_TEST_TMPDIR"
    cp "$ROOT/tests/samples/results-1.json" plain
    for part in 1 2; do sed -n "${part}p" plain | iconv -f UTF-8 -t UTF-16; done >utf-16
    sed 's/^/\xef\xbb\xbf/; s/$/\r/' plain >marked
    iconv -f UTF-8 -t UTF-32BE plain >utf-32
    iconv -f UTF-8 -t CP1252 plain >code-page
    { head -n 1 plain && tail -n 1 plain | iconv -f UTF-8 -t UTF-16LE; } >appended
    xz <utf-16 >packed
    for file in plain utf-16 marked utf-32 code-page appended packed; do
        run -0 --separate-stderr "$SECONDHAND" compare --merge --json - <"$file"
        same "$file $(jq -c '[.refs, .pages, [.results[] | [.policy, .frames, .faults]]]' <<<"$output")" \
            "$file "'[12,5,[["fifo",3,9],["fifo",4,10],["lru",3,10],["lru",4,8]]]'
    done
    head -c -9 utf-16 >cut-short
    run -2 "$SECONDHAND" compare --merge cut-short
}
