#!/usr/bin/env bats
# How the host command reads a run: exit statuses, messages, logs that cannot be trusted, and being stopped.
# shellcheck disable=SC2154,SC2016 # bats sets $stderr; some strings are for another shell
load ../helpers
load ../mock

# broken MESSAGE: run must fail with this cause, the QEMU command and no summary.
broken() {
    exits 125 run
    contains "$stderr" "$1"
    contains "$stderr" "mock-qemu -nodefaults"
    [[ $stderr != *'secondhand: ok'* ]]
}

@test "the tasks' output passes byte for byte, each stream to its own" {
    mock 33 'out task=1 fd=1 text="a\x00\xff\"\\\r"' 'out task=1 fd=2 text="oops"' 'news a=1' "$STATS" 'end result=ok'
    "$SECONDHAND" run --quiet >out 2>err
    cmp out <(printf 'a\0\377"\\\r')
    cmp err <(printf oops)
    exits 0 run
    contains "$stderr" $'oops\nsecondhand: ok'
}

@test "the summary gives the log's figures" {
    mock 33 'config policy=esc frames=128 swap=4M' 'task id=1 parent=0 name="a\x1bb" status=0 pgfault=1 elapsed_ns=2500000' \
        'stats pgfault=1234567 pgfault_zero=567 pgfault_swap=1234000 pswpin=1000 swap_reads=1 elapsed_ns=400 user_ns=100' \
        'end result=ok'
    exits 0 run
    contains "$stderr" 'ok: esc in 128 frames, 4M of swap'
    contains "$stderr" 'a?b: exited with 0 after 2.5 ms, 1 fault,'
    contains "$stderr" '1,234,567: 567 zero-filled, 1,234,000 from swap'
    contains "$stderr" '1,000 pages in (1 read)'
    contains "$stderr" '400 ns: 25% user'
}

@test "the summary gives a compressed store's peak and ratio" {
    mock 33 'config store=compressed swap=4M' 'stats store_peak_pages=1000 store_peak_bytes=1638400' 'end result=ok'
    exits 0 run
    contains "$stderr" '4M of swap on a compressed RAM disk'
    contains "$stderr" '1,000 pages in 1,600 KiB of RAM at its peak, a ratio of 2.50'
}

@test "the first named task to fail gives the status, and a child's does not" {
    mock 35 'task id=4 parent=1 name=a status=9' 'task id=1 parent=0 name=a status=0' 'task id=3 parent=0 name=c status=7' \
        'task id=2 parent=0 name=b signal=11 reason="bad address"' "$STATS" 'end result=failed'
    exits 7 run
    contains "$stderr" 'task 2 (b) was killed by signal 11 (SIGSEGV): bad address'
    mock 35 'task id=1 parent=0 name=a signal=9 reason=full' "$STATS" 'end result=failed'
    exits 137 run
    mock 33 'task id=2 parent=1 name=a signal=9 reason=full' "$STATS" 'end result=ok'
    exits 0 run
    contains "$stderr" 'killed by signal 9 (SIGKILL): full'
}

@test "a child that its parent kills is no news, but one that another task kills is" {
    mock 33 'task id=2 parent=1 name=a signal=15 reason=sent by=1' 'task id=3 parent=1 name=b signal=15 reason=sent by=4' \
        "$STATS" 'end result=ok'
    exits 0 run --quiet
    same "$stderr" 'secondhand: task 3 (b) was killed by signal 15 (SIGTERM): sent'
}

@test "unsupported calls are named when a task then fails, or on request" {
    local calls=('unsupported task=2 syscall=386 name=rseq' 'unsupported task=2 syscall=102 name=socketcall'
        'unsupported task=3 syscall=240 name=futex flag="operation 6"' 'unsupported task=3 syscall=999')
    mock 33 'task id=2 parent=1 status=1' "${calls[@]}" 'task id=4 parent=1 status=1' "$STATS" 'end result=ok'
    exits 0 run
    [[ $stderr != *unsupported* ]]
    exits 0 run --quiet --unsupported
    same "$stderr" 'secondhand: unsupported system calls: rseq, socketcall, futex (operation 6), number 999'
    mock 33 "${calls[@]}" 'task id=2 parent=1 status=1' "$STATS" 'end result=ok'
    exits 0 run
    contains "$stderr" $'which may be the cause: socketcall\n'
    mock 35 "${calls[@]}" 'task id=1 parent=0 status=1' "$STATS" 'end result=failed'
    exits 1 run
    contains "$stderr" $'which may be the cause: socketcall, futex (operation 6), number 999\n'
    mock hang "${calls[1]}"
    exits 124 run --timeout 0.5
    contains "$stderr" 'which may be the cause: socketcall'
}

@test "warnings reach the user, up to a point" {
    mock 33 'warning reason='{1..100} "$STATS" 'end result=ok'
    exits 0 run
    contains "$stderr" $'warning: 40\nsecondhand: further messages are left out'
}

@test "a refusal gives the kernel's reason and the nearest task" {
    mock 37 'error reason="no such task"' 'end result=error'
    exits 125 run faultbnech
    contains "$stderr" $'secondhand: no such task\n'
    contains "$stderr" "did you mean 'faultbench'?"
    exits 2 replay --format pages --refs 1
    same "$stderr" 'secondhand: no such task'
}

@test "a pass needs both QEMU's status and the end record" {
    for status in 0 1 35; do
        mock "$status" "$STATS" 'end result=ok'
        broken "result=ok, but QEMU exited with status $status"
    done
    mock 33 "$STATS"
    broken 'the log is cut'
    mock 33 'out task=1 fd=1 text="\nend result=ok\n"' "$STATS"
    broken 'the log is cut'
    mock 0
    broken 'triple fault'
    : >"$MOCK/log"
    broken 'the kernel never started'
}

@test "a log cut at any byte of its end is no pass" {
    exits 0 run
    for _ in {1..16}; do
        truncate -s -1 "$MOCK/log"
        exits 125 run
    done
}

@test "a damaged or contradictory log is no pass" {
    mock 33 'out task=1 fd=1 text="lost' "$STATS" 'end result=ok'
    broken 'damaged at line 2'
    mock 33 "out task=1 fd=1 text=$(printf '%01100000d' 0)" "$STATS" 'end result=ok'
    broken 'damaged at line 2'
    mock 33 "$STATS" 'end result=ok' 'boot log=1'
    broken 'damaged at line 4'
    mock 33 'end result=ok'
    broken 'no stats record'
    mock 33 'panic reason=oops' "$STATS" 'end result=ok'
    broken 'the kernel panicked: oops'
    mock 35 'stats leaked_slots=3' 'end result=failed'
    broken 'leaked 0 frames, 3 slots'
    mock 35 "$STATS" 'end result=failed'
    broken 'task records do not bear out'
    sed -i s/log=1/log=2/ "$MOCK/log"
    broken 'log format 2'
}

@test "a replay that skips references is no pass" {
    mock 33 'replay refs=2 faults=2 writes=0' "$STATS" 'end result=ok'
    exits 1 replay --json --refs '1 2 3'
    same "$output" ''
}

@test "--log keeps the raw bytes, through a link, with the old file's mode" {
    mock 0 $'junk\r' 'out task=1 fd=1 text="hello"'
    install -m 600 /dev/null old
    ln -s old link
    exits 125 run --log link
    cmp old "$MOCK/log"
    same "$(stat -c %a old)" 600
    for name in - /dev/stdout; do
        exits 125 run --log "$name"
        same "$output" "$(<"$MOCK/log")"
    done
}

@test "a time-out exits 124, keeps the log and leaves nothing" {
    mock hang 'sample tick=7'
    exits 124 run --timeout 1 --store virtio --log log
    contains "$stderr" $'  sample tick=7\nsecondhand: timed out after 1 s'
    cmp log "$MOCK/log"
    left_nothing
    exits 1 replay --timeout 0.1 --refs 1
}

@test "a signal ends the command by that signal, and leaves nothing" {
    mock hang 'out task=1 fd=1 text="up"'
    : >"$MOCK/ram"
    for signal in INT TERM HUP; do
        echo old >trace
        rm -f out
        env --default-signal "$SECONDHAND" record -o trace --log log --store virtio sort >out 3>&- &
        eventually test -s out
        kill -s "$signal" $!
        wait $! || same "$(kill -l $?)" "$signal"
        same "$(<trace)" old
        cmp log "$MOCK/log"
        left_nothing
    done
}

@test "even SIGKILL takes QEMU along" {
    mock hang 'out task=1 fd=1 text="up"'
    "$SECONDHAND" run --store virtio >out 3>&- &
    eventually test -s out
    kill -s KILL $!
    left_nothing
}

@test "a signal while the ISO is being made leaves nothing" {
    mkdir bin
    touch cdboot.img
    printf '#!/bin/sh\nmktemp -d\nsleep 60 &\necho $! >"$MOCK/pid"\nwait\n' >bin/grub-mkrescue
    chmod +x bin/grub-mkrescue
    SECONDHAND_GRUB=$PWD PATH=$PWD/bin:$PATH "$SECONDHAND" run --boot grub --log log 3>&- &
    eventually test -s "$MOCK/pid"
    kill $!
    wait $! || same $? 143
    left_nothing
}

@test "output that is closed, full or stuck stops QEMU" {
    mock hang
    yes "out task=1 fd=1 text=$(printf '%0999d' 0)" | head -n 300 >>"$MOCK/log"
    run -141 bash -o pipefail -c 'env --default-signal "$0" run --log log | head -c 1' "$SECONDHAND"
    left_nothing
    run -125 bash -c '"$0" run >/dev/full' "$SECONDHAND"
    contains "$output" 'No space left'
    left_nothing
    mkfifo pipe
    "$SECONDHAND" run --log log >pipe 3>&- &
    {
        read -rn 1
        kill $!
        wait $! || same $? 143
    } <pipe
    left_nothing
}

@test "progress and colour are for terminals only" {
    export TERM=xterm SECONDHAND
    exits 0 run
    [[ $stderr != *$'\e'* ]]
    contains "$(NO_COLOR='' script -qec '"$SECONDHAND" run' /dev/null </dev/null)" $'\e[32mok'
    contains "$(NO_COLOR=1 script -qec '"$SECONDHAND" run' /dev/null </dev/null)" 'secondhand: ok'
    mock hang 'sample pgfault=42'
    run -124 script -qec '"$SECONDHAND" run --timeout 1' /dev/null </dev/null
    contains "$output" ' s: 42 page faults'
    exits 124 run --timeout 0.5
    [[ $stderr != *'page faults'* ]]
}

@test "record renumbers pages, and compresses by the extension" {
    printf 'junk\x0e\0\0\0\x05\0\1\0\x0f\0\0\0' >"$MOCK/ram"
    mock 33 'recording address=0x4 refs=3 lost=0 window=9' "$STATS" 'end result=ok'
    exits 0 record -o trace sort
    same "$(grep -v '^#' trace | xargs)" '0 1w 0w'
    contains "$(<trace)" '# window=9'
    for kind in gz:gzip xz:xz zst:zstd bz2:bzip2; do
        exits 0 record -o "trace.${kind%:*}" sort
        "${kind#*:}" -dc "trace.${kind%:*}" | cmp - trace
    done
    "$SECONDHAND" record -o - sort | cmp - trace
}

@test "record keeps the old trace unless the new one is whole" {
    echo old >trace
    printf '\2\0\0\0' >"$MOCK/ram"
    mock 33 'recording address=0 refs=1 lost=600000' "$STATS" 'end result=ok'
    exits 1 record -o trace sort
    contains "$stderr" 'give --record 4M'
    mock 33 'recording address=0 refs=2 lost=0' "$STATS" 'end result=ok'
    exits 1 record -o trace sort
    mock 35 'task id=1 parent=0 signal=9' 'recording address=0 refs=1 lost=0' "$STATS" 'end result=failed'
    exits 1 record -o trace sort
    same "$(<trace)" old
    mock 35 'task id=1 parent=0 status=3' 'recording address=0 refs=1 lost=0' "$STATS" 'end result=failed'
    exits 1 record -o trace sort
    same "$(tail -n 1 trace)" 0
    left_nothing
}
