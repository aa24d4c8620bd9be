#!/usr/bin/env bats
# Both images with no host command: plain QEMU, both loaders, other CPUs and memory sizes, and Bochs.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers

KERNEL=$BUILD/secondhand.elf
SWAPPING='frames=64 audit=on task="faultbench random 256 2000" task="forks 40 2 1"'

qemu() {
    timeout -k 5 120 qemu-system-i386 -nic none -display none -monitor none -no-reboot \
        -device isa-debug-exit,iobase=0xf4 "$@" </dev/null
}

# plain STATUS ARG...: boots QEMU, which must exit with STATUS.
plain() {
    run qemu -serial "file:$LOG" "${@:2}"
    sed -i 's/\r//g; s/^.*\(boot version=\)/\1/' "$LOG" # GRUB's screen comes first
    same "$status" "$1" || fail "$output"$'\n'"$(tail -n 5 "$LOG")"
    output=$(written 2>/dev/null)
}

# make_iso BOOT_LINE [FILE]: sets $iso to an image whose GRUB boots the kernel at once, with FILE as a module.
make_iso() {
    local tree=$BATS_TEST_TMPDIR/tree
    iso=$BATS_TEST_TMPDIR/test.iso
    mkdir -p "$tree/boot/grub"
    cp "$KERNEL" "${@:2}" "$tree"
    printf '%s\n' "multiboot /secondhand.elf $1" "${2:+module /${2##*/} ${2##*/}}" boot >"$tree/boot/grub/grub.cfg"
    grub-mkrescue -d /usr/lib/grub/i386-pc --install-modules='normal multiboot' --fonts= --locales= --themes= \
        -o "$iso" "$tree" 2>/dev/null
}

swapped_intact() {
    ended_cleanly
    intact "$1"
    holds 'pswpin > 1000'
}

@test "the ISO boots its default entry and swaps, with its menu on the serial port" {
    plain 33 -cdrom "$BUILD/secondhand.iso" -boot d
    swapped_intact "$(field start id | wc -l)"
    same "$(field config policy)" clock
    grep -aiq 'second chance' "$LOG"
}

@test "the kernel takes its options and tasks from the boot line" {
    plain 33 -kernel "$KERNEL" -append "policy=esc $SWAPPING"
    swapped_intact 2
    same "$(field config policy) $(field config frames)" 'esc 64'
}

@test "with no exit device, the kernel turns the machine off" {
    timeout -k 5 60 qemu-system-i386 -nic none -display none -serial "file:$LOG" -kernel "$KERNEL" \
        -append 'task=recurse' </dev/null
    same "$(field end result)" ok
}

@test "a single option is not dropped by either loader" {
    plain 33 -kernel "$KERNEL" -append task=recurse
    same "$(field start name)" recurse
    make_iso task=recurse
    plain 33 -cdrom "$iso" -boot d
    same "$(field start name)" recurse
}

@test "a bad option on the boot line names itself and what is allowed" {
    local line words word
    while read -r line words; do
        plain 37 -kernel "$KERNEL" -append "$line"
        same "$(field end result)" error
        for word in $words; do contains "$(field error reason)" "$word"; done
    done <<'END'
fraems=8 fraems frames
hz=10001 hz 10000
policy=best best clock esc
audit=yes audit on off
frames=4000000 frames
swap=60000M swap
task=missing missing
END
}

@test "using every free frame leaves the modules as they were" {
    local options='audit=on task="busybox sh /check.sh"' capacity archive=$BATS_TEST_TMPDIR/files.cpio loader
    cd "$BATS_TEST_TMPDIR"
    cp "$BUSYBOX" "$ROWS" .
    # The first job grows until it is killed, so it writes every frame and slot that there is.
    echo '/faultbench loop-write 100000 1; md5sum busybox rows.txt' >check.sh
    printf '%s\n' busybox rows.txt check.sh | cpio --quiet -o -H newc >"$archive"
    make_iso "$options" "$archive"
    for loader in direct grub; do
        case $loader in
        direct) plain 33 -m 24 -kernel "$KERNEL" -initrd "$archive" -append "$options" ;;
        grub) plain 33 -m 24 -cdrom "$iso" -boot d ;;
        esac
        contains "$output" "$(md5sum busybox rows.txt)"
        capacity=$(field memory capacity)
        holds 'oom_kill == 1' "pgfault_zero >= $capacity" "$capacity > 2000"
    done
}

@test "other CPUs and boards, from 16 MB to 4 GB" {
    local machine
    make_iso "$SWAPPING"
    while read -ra machine; do
        plain 33 -cdrom "$iso" -boot d "${machine[@]}"
        swapped_intact 2
    done <<'END'
-cpu pentium2 -m 16
-cpu max -m 1024
-M q35 -m 3072
-m 4096
END
    holds "$(field memory unused_kb) > 3000 * 1024"
}

@test "virtio works on q35" {
    boot --qemu-arg=-M --qemu-arg=q35 --store virtio --frames 64 -- faultbench random 256 2000
    swapped_intact 1
}

@test "glibc runs on a CPU without SSE" {
    boot --qemu-arg=-cpu --qemu-arg=pentium2 --frames 128 -- "$PROGRAMS/numbers"
    same "$output" "$(qemu-i386 "$PROGRAMS/numbers")"
}

@test "on too old a CPU the log names what is missing" {
    local cpu
    for cpu in 486 pentium; do
        plain 37 -cpu "$cpu" -kernel "$KERNEL"
        contains "$(field error reason | tr '[:upper:]' '[:lower:]')" cmov
    done
}

@test "no line is lost on its way into a slow pipe" {
    qemu -serial stdio -kernel "$KERNEL" -initrd "$BUSYBOX" -append 'task="busybox seq 40000"' |
        { sleep 1 && dd bs=64 status=none; } >"$LOG"
    same "$(written | md5sum)" "$(seq 40000 | md5sum)"
    same "$(field end result)" ok
}

@test "Bochs boots the ISO" {
    make_iso "$SWAPPING latency_us=100"
    cd "$BATS_TEST_TMPDIR"
    cat >bochsrc <<END
megs: 32
display_library: term
ata0-master: type=cdrom, path=$iso, status=inserted
boot: cdrom
com1: enabled=1, mode=file, dev=$LOG
cpu: ips=100000000, reset_on_triple_fault=0
clock: sync=none
speaker: enabled=0
log: bochs.log
END
    echo c >commands # Debian's build starts in its debugger
    TERM=vt100 script -qec 'timeout -k 5 120 bochs -q -f bochsrc -rc commands' /dev/null </dev/null >screen || true
    output=$(written)
    swapped_intact 2
    same "$(field end result)" ok
}
