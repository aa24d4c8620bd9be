#!/usr/bin/env bats
# Real static Linux programs give the output that Linux gives, in a fraction of their memory.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

# busybox_gives MD5 FRAMES ARG...
busybox_gives() {
    "$SECONDHAND" run --audit on --timeout 300 --log "$LOG" --frames "$2" --file "$ROWS" --file "$BUILD/i386/sum.awk" \
        -- "$BUSYBOX" "${@:3}" >"$BATS_TEST_TMPDIR/output"
    same "$(md5sum <"$BATS_TEST_TMPDIR/output")" "$1  -"
    ended_cleanly
    holds 'pswpin > 1000'
}

@test "busybox sort" {
    busybox_gives 74d0504c60ceabe634913580baf1c2ac 384 sort rows.txt
}

@test "busybox bzip2" {
    busybox_gives b879b990d0565cdeb602d2ab7a51bf14 768 bzip2 -c rows.txt
}

@test "busybox awk" {
    busybox_gives 93cd55e329705ad71e275df8ca71d1d2 640 awk -f sum.awk rows.txt
}

# bats test_tags=long
@test "a shell pipeline" {
    boot --frames 256 --file "$ROWS" -- "$BUSYBOX" sh -c 'sort rows.txt | gzip | gunzip | sha256sum'
    same "$output" "$(LC_ALL=C sort "$ROWS" | sha256sum)"
    holds 'pswpin > 1000'
}

@test "a shell's substitutions, redirections, background jobs and closed pipes" {
    # shellcheck disable=SC2016 # for the guest's shell
    boot -7 --frames 64 --file "$ROWS" -- "$BUSYBOX" sh -c \
        'echo $(yes | head -n 2); sleep 1 & wait $!; head -c 4 <rows.txt; cat missing 2>/dev/null || exit 7'
    same "$output" $'y y\n7919'
}

# bats test_tags=long
@test "a C program in 32 frames, with glibc, with musl and as a static PIE" {
    local program
    for program in numbers numbers-musl numbers-pie; do
        boot --frames 32 -- "$PROGRAMS/$program"
        same "$output" "$(qemu-i386 "$PROGRAMS/$program")"
        holds 'pswpin > 100'
    done
    (($(field start base) != 0))
}

@test "Lua fills large tables in 256 frames" {
    boot --frames 256 --file "$ROOT/tests/guest/tables.lua" -- "$PROGRAMS/lua" tables.lua
    same "$output" "$(qemu-i386 "$PROGRAMS/lua" "$ROOT/tests/guest/tables.lua")"
    holds 'pswpin > 500'
}

@test "eight tasks that run one program hold one copy of its text" {
    local reads frames
    boot --frames 1024 -- "$PROGRAMS/scenes" idle_a_while
    reads=$(counter pgfilein) frames=$(field sample file_frames | head -n 1)
    copies 8 "$PROGRAMS/scenes idle_a_while"
    boot --frames 1024 "${tasks[@]}"
    same "$(field sample file_frames | head -n 1)" "$frames"
    holds "$frames > 20" "pgfilein <= $reads + 7 * 8" # each may read its own few pages of data
}

@test "a fork of 64 MB copies no page until one is written" {
    local copies
    boot --audit off --frames 18000 --swap 0 -- "$PROGRAMS/scenes" large_fork_that_reads
    holds 'pgcopy < 16' 'pgalloc < 16384 + 200'
    copies=$(counter pgcopy)
    boot --audit off --frames 18000 --swap 0 -- "$PROGRAMS/scenes" large_fork_that_writes_1000_pages
    holds "pgcopy == $copies + 1000"
}

@test "a clean file page is dropped, not swapped" {
    boot --frames 32 --swap 0 --file "$ROWS" -- "$BUSYBOX" md5sum rows.txt
    same "$output" "$(md5sum <"$ROWS" | cut -c1-32)  rows.txt"
    holds 'pgsteal > 20' 'pswpout == 0'
}

@test "files=inplace maps text where it lies, outside the frames" {
    boot --frames 32 --files paged -- "$BUSYBOX" true
    holds 'pgfilein > 32'
    boot --frames 32 --files inplace -- "$BUSYBOX" true
    holds 'pgalloc < 32' 'pgsteal == 0'
}
