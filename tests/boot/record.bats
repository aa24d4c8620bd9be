#!/usr/bin/env bats
# `secondhand record`: the trace of a real run predicts that run's paging.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers
load ../replay

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

record() {
    "$SECONDHAND" record --timeout 200 "$@"
}

# written_pages TRACE: how many distinct pages it writes.
written_pages() {
    grep -x '[0-9]*w' "$1" | sort -u | wc -l
}

# bats test_tags=long
@test "fifo on the trace of busybox sort is within 5% of a booted run" {
    head -n 12000 "$ROWS" >rows.txt
    record -o trace.zst --file rows.txt -- "$BUSYBOX" sort rows.txt | cmp - <(LC_ALL=C sort rows.txt)
    boot --audit off --policy fifo --frames 96 --pool 0 --readahead 0 --file rows.txt -- "$BUSYBOX" sort rows.txt
    read -r faults _ < <(counts sim --policy fifo --frames 96 trace.zst)
    holds 'pswpin > 0' "pgalloc * 95 <= $faults * 100" "pgalloc * 105 >= $faults * 100"
}

@test "a trace does not depend on the frames that it was recorded in, and replays" {
    record -o roomy -- faultbench loop-write 100 300
    record -o tight --frames 32 --pool 0 --readahead 0 --audit on -- faultbench loop-write 100 300
    read -r faults _ < <(counts sim --policy lru --frames 50 roomy)
    ((faults >= 500 && faults < 550)) # filled, touched three times and checked, and the program's own few pages
    same "$(counts sim --policy lru --frames 50 tight)" "$(counts sim --policy lru --frames 50 roomy)"
    replay_equals_sim --policy opt --frames 50 roomy
}

@test "the kernel's stores into a task's buffer are recorded" {
    record -o small -- "$BUSYBOX" dd if=/dev/zero of=/dev/null bs=400K count=1
    record -o large -- "$BUSYBOX" dd if=/dev/zero of=/dev/null bs=800K count=1
    same "$(($(written_pages large) - $(written_pages small)))" 100
}

@test "the pages that a task gives back are freed in the trace" {
    record -o trace -- "$BUSYBOX" sh -c 'dd if=/dev/zero of=/dev/null bs=400K count=1; echo'
    (($(grep -c '^#free ' trace) >= 100))
}

@test "a recording that does not fit says how much it needs, and that is enough" {
    run -1 --separate-stderr record -o trace --record 4K -- faultbench random 100 5000
    [[ ! -e trace && $stderr =~ give\ --record\ ([0-9]+M) ]]
    record -o trace --record "${BASH_REMATCH[1]}" -- faultbench random 100 5000
    (($(wc -l <trace) > 4000))
}
