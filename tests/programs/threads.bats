#!/usr/bin/env bats
# Programs that need threads, futexes and timers.
# shellcheck disable=SC2154,SC2016 # bats and the helpers set these variables; the dollars are the guest's
load debian

@test "zstd with its default threads" {
    local expected
    expected=$(on_linux /usr/bin/zstd -c "$ROWS" | md5sum)
    debian --frames 256 --file "$ROWS" -- sh -c 'zstd -c rows.txt | md5sum'
    same "$output" "$expected"
    holds 'pswpin > 100'
}

@test "python3's asyncio and multiprocessing" {
    debian --frames 2048 --audit off -- python3 -c 'import asyncio, multiprocessing
here, there = multiprocessing.Pipe()
multiprocessing.Process(target=there.send, args=("from a child",)).start()
print(asyncio.run(asyncio.to_thread(here.recv)))'
    same "$output" 'from a child'
}

@test "timeout 1 sleep 5" {
    debian -124 --frames 24 -- timeout 1 sleep 5
    holds 'pswpin > 100' 'elapsed_ns >= 1000000000' 'elapsed_ns < 1500000000'
}

@test "a static C++ program with streams, exceptions and threads" {
    boot --frames 96 -- "$BUILD/tests/programs/streams"
    same "$output" "$(qemu-i386 "$BUILD/tests/programs/streams")"
    holds 'pswpin > 100'
}

# Go programs fail under qemu-i386, so coreutils work out what it must print.
@test "a Go program that sleeps and reads a file, twice to the byte" {
    local part expected='slept: true'
    for part in 0 1 2 3; do
        expected+=$'\n'$({ cat "$ROWS" && echo; } | sed -n "$((part * 60001 / 4 + 1)),$(((part + 1) * 60001 / 4))p" |
            LC_ALL=C sort | head -c -1 | sha256sum | sed "s/^\(\w*\).*/$((15000 + part / 3)) lines \1/")
    done
    expected+=$'\nrecovered: runtime error: invalid memory address or nil pointer dereference'
    boot --frames 512 --latency-us 20 --file "$ROWS" -- "$BUILD/tests/programs/rows" rows.txt
    same "$output" "$expected"
    holds 'pswpin > 100'
    mv "$LOG" "$LOG.first"
    boot --frames 512 --latency-us 20 --file "$ROWS" -- "$BUILD/tests/programs/rows" rows.txt
    cmp "$LOG" "$LOG.first"
}
