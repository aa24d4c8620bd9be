#!/usr/bin/env bats
# What adaptive risks, and what it gains, on pages that a program has written.
load ../helpers

# passes FIRST LAST MARK [COUNT]: prints the pages from FIRST to LAST, each followed by MARK, COUNT times over.
passes() {
    for ((pass = 0; pass < ${4:-1}; pass++)); do seq -f "%g$3" "$1" "$2"; done
}

# refaults POLICY FRAMES: the faults on the file `trace`, first references aside.
refaults() {
    "$BUILD/secondhand" sim --json --policy "$1" --frames "$2" "$BATS_TEST_TMPDIR/trace" 2>/dev/null | jq '.faults - .pages'
}

@test "adaptive keeps a structure that was just built, and evicts the garbage before it" {
    { passes 1 1000 w && passes 251 1000 ''; } >"$BATS_TEST_TMPDIR/trace"
    same "$(refaults adaptive 800)" 0
}

@test "adaptive stays within an eighth of lru, and 40 faults, when every bet on a refaulted page loses" {
    # Each block comes back once after lru has dropped it, and again while lru still has it.
    {
        passes 0 1199 w
        for ((block = 0; block < 40; block++)); do passes $((block % 6 * 200)) $((block % 6 * 200 + 199)) w 2; done
    } >"$BATS_TEST_TMPDIR/trace"
    same "$(refaults lru 400)" 8000
    (($(refaults adaptive 400) <= 8000 * 9 / 8 + 40))
}

@test "adaptive earns enough within a few passes to keep half of a loop of writes" {
    passes 1 800 w 25 >"$BATS_TEST_TMPDIR/trace"
    same "$(refaults clock 400)" 19200
    (($(refaults adaptive 400) <= 19200 * 56 / 100))
}

@test "adaptive keeps its trials short while the frames serve a loop better" {
    # A loop in which every fourth page or so is used once more, 300 pages later.
    awk 'BEGIN { for (at = 0; at < 20000; at++) { print at % 800; if (at >= 300 && at * 7919 % 101 % 4 == 0) print (at - 300) % 800 } }' \
        >"$BATS_TEST_TMPDIR/trace"
    same "$(refaults lru 400)" 19200
    (($(refaults adaptive 400) <= 19200 * 85 / 100))
}

@test "adaptive gives up the pages of a loop when the program moves on" {
    passes 1 800 w 25 >"$BATS_TEST_TMPDIR/trace"
    before=$(refaults adaptive 400)
    for ((block = 1; block <= 20; block++)); do passes $((block * 1000)) $((block * 1000 + 199)) w 3; done >>"$BATS_TEST_TMPDIR/trace"
    (($(refaults adaptive 400) - before <= 400 + 40))
}

@test "the table of steps tells a failed trial from an idle page and from an empty purse" {
    run -0 "$BUILD/secondhand" sim --policy adaptive --frames 3 --steps --refs '1w 2w 3w 4w 1 2'
    contains "$output" 'step 4: 1 was the idlest page'
    contains "$output" 'step 6: 1 was on trial'
    {
        passes 0 119 w
        for ((block = 0; block < 12; block++)); do passes $((block % 6 * 20)) $((block % 6 * 20 + 19)) w 2; done
    } >"$BATS_TEST_TMPDIR/trace"
    "$BUILD/secondhand" sim --policy adaptive --frames 40 --steps "$BATS_TEST_TMPDIR/trace" >"$BATS_TEST_TMPDIR/steps"
    grep -q 'the purse could not cover a bet' "$BATS_TEST_TMPDIR/steps"
}
