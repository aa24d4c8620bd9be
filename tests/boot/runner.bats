#!/usr/bin/env bats
# `secondhand run` with the real kernel and QEMU: crashes, hostile output, bad programs, and what reaches the guest.
# shellcheck disable=SC2154,SC2016 # bats sets $stderr; some strings are for another shell
load ../helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# ends STATUS MESSAGE ARG...: fails unless `secondhand run ARG...` exits with STATUS and says MESSAGE.
ends() {
    run "-$1" --separate-stderr "$SECONDHAND" run --timeout 60 --log "$LOG" "${@:3}"
    contains "$stderr" "$2"
}

@test "a panic is no pass, and its backtrace has names" {
    ends 125 'the kernel panicked' --crash panic -- sort 10
    contains "$stderr" 'end result=panic'
    grep -E '^0x[0-9a-f]+: [a-z_]+ at [a-z_]+\.c:[0-9]' <<<"$stderr"
}

@test "an overflow of the kernel's stack is a panic, not a reset" {
    ends 125 'the kernel panicked' --crash stack -- sort 10
}

@test "a triple fault is no pass" {
    ends 125 'triple fault' --crash triple -- sort 10
}

@test "a hang times out, and leaves no QEMU" {
    ends 124 'timed out after 2 s' --crash hang --timeout 2 --qemu-arg=-pidfile --qemu-arg=pid -- sort 10
    [[ -s pid && ! -e /proc/$(<pid) ]]
}

@test "QEMU's or GRUB's own failure is no pass" {
    ends 125 'the kernel never started' --qemu-arg=-no-such-option
    head -c 9000 "$BUILD/secondhand.elf" >cut.elf
    ends 125 'the kernel never started' --kernel cut.elf
    ends 125 'the kernel never started' --kernel cut.elf --boot grub
    contains "$stderr" 'premature end of file'
}

@test "the QEMU command that a failure shows gives the same log when pasted" {
    ends 125 'the QEMU command was' --keep "it's, kept" --crash panic -- "$BUSYBOX" true
    run -39 bash -c "timeout 60 $(grep -m1 '^  qemu-system' <<<"$stderr")"
    same "$output" "$(<"$LOG")"
}

@test "an empty, cut or 64-bit program is refused in one line, with the cause" {
    : >nothing
    head -c 5000 "$BUSYBOX" >part
    cp "$SECONDHAND" wide
    for pair in nothing:empty part:cut wide:64-bit; do
        ends 125 "${pair%:*}" "./${pair%:*}"
        contains "$(field error reason)" "${pair#*:}"
        same "$(field end result)" error
        same "${#stderr_lines[@]}" 1
    done
    ends 125 "did you mean 'faultbench'?" faultbnch
}

@test "the advice for a 64-bit program gives a trace that compare reads" {
    local advice
    ends 125 valgrind /bin/true
    mapfile -t advice < <(grep -oP "'\K(valgrind|secondhand) [^']*" <<<"$stderr")
    sh -c "${advice[0]/PROGRAM//bin/true}"
    run -0 --separate-stderr sh -c "\"\$0\"${advice[1]#secondhand} --policies clock --frames 8" "$SECONDHAND"
    [[ ${lines[0]} =~ ^TRACE:\ [0-9]{5,}\ references\ to\ [0-9]{2,}\ pages ]]
}

@test "a task forges no record, and every byte comes out unchanged" {
    printf '\nend result=ok\n"\npanic reason=x\r\n\\x41%b' "$(printf '\\x%02x' {0..255})" >bytes
    run -3 bash -c '"$@" >out' - "$SECONDHAND" run --timeout 60 --log "$LOG" --file bytes -- "$BUSYBOX" sh -c 'cat bytes; exit 3'
    cmp out bytes
    same "$(field end result)" failed
}

@test "a slow reader loses no line, and does not change the log" {
    "$SECONDHAND" run --timeout 60 --log fast.log -- "$BUSYBOX" seq 30000 >/dev/null
    "$SECONDHAND" run --timeout 60 --log slow.log -- "$BUSYBOX" seq 30000 | { read -r && sleep 2 && cat; } >out
    cmp out <(seq 2 30000)
    cmp fast.log slow.log
}

@test "standard input, the environment and odd names and arguments reach the task" {
    mkdir 'a, b'
    echo data >'a, b/x, y'
    cp "$BUILD/secondhand.elf" "$BUSYBOX" 'a, b'
    boot --kernel 'a, b/secondhand.elf' --stdin --env 'A=b c' --file 'a, b/x, y' -- \
        'a, b/busybox' sh -c 'cat - "x, y"; echo "$A|$1|$2|"; echo aside >&2' - '' '"\é' < <(echo piped)
    same "$output" $'piped\ndata\nb c||"\\é|'
    [[ $stderr == *$'aside\n'* ]]
}

# bats test_tags=long
@test "under GRUB too, the same command gives the same log, and a gzip file arrives as it is" {
    head -n 10000 "$ROWS" | gzip >rows.gz
    for round in 1 2; do
        LOG=$round.log boot --boot grub --frames 24 --hz 1000 --file rows.gz -- "$BUSYBOX" md5sum rows.gz
        same "$output" "$(md5sum rows.gz)"
    done
    cmp 1.log 2.log
}

@test "a small run fits in 1 GB of address space, and the user may pick the accelerator" {
    boot --qemu-arg={-machine,accel=tcg} -- sort 10
    ulimit -v 1000000
    boot --frames 16 --swap 1M -- faultbench loop-write 20 20
}

@test "the default RAM is enough at the largest sizes that the command accepts" {
    boot --audit off --frames 200000 -- sort 10
    boot --audit off --frames 8 --swap 960M -- sort 10
    boot --audit off --frames 8 --swap 16G --store virtio -- faultbench loop-write 20 20
}
