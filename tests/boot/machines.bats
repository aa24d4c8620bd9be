#!/usr/bin/env bats
# Both images with no host command: plain QEMU, both loaders, other CPUs and memory sizes, and Bochs.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../machines

@test "make run gives a pipe the log of the ISO's default entry, with GRUB's menu first" {
    cd "$BATS_TEST_TMPDIR"
    ln -s "$BUILD/secondhand.iso" "$SECONDHAND" .
    "$ROOT/scripts/boot-iso" . | tee "$LOG" | "$SECONDHAND" check -
    cmp "$LOG" run.log
    grep -aiq 'second chance' "$LOG"
    sed -i 's/\r//g' "$LOG"
    output=$(written)
    swapped_intact 4
    same "$(field config policy)" clock
    # The lesson that it draws on a terminal: the walk by columns takes far more faults than the walk by rows.
    local by_rows by_columns
    by_rows=$(sed -n 's/^task id=1 .* pgfault=\([0-9]*\).*/\1/p' "$LOG")
    by_columns=$(sed -n 's/^task id=2 .* pgfault=\([0-9]*\).*/\1/p' "$LOG")
    holds "$by_columns > 50 * $by_rows"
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

# bats test_tags=long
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

@test "microvm, whose firmware leaves the timer's interrupt masked, runs" {
    plain 33 -M microvm -kernel "$KERNEL" -append "$SWAPPING latency_us=100"
    swapped_intact 2
}

@test "with no PIT, the log names the timer" {
    local board
    for board in pc microvm; do
        plain 37 -M "$board,pit=off" -kernel "$KERNEL"
        contains "$(field error reason)" 'timer (PIT)'
    done
}

@test "the TSC's rate comes out right though the host keeps stopping QEMU for 60 ms" {
    local rate machine running
    plain 33 -kernel "$KERNEL" -append 'task="recurse 1"'
    rate=$(field memory tsc_khz)
    for running in 0.003 0.012; do
        "${QEMU[@]}" -serial "file:$LOG" -kernel "$KERNEL" -append 'task="recurse 1"' </dev/null 3>&- &
        machine=$! SECONDS=0
        while ((SECONDS < 100)) && sleep "$running" && kill -STOP "$machine" 2>/dev/null; do
            sleep 0.06
            kill -CONT "$machine" 2>/dev/null || true
        done
        ((SECONDS < 100)) || kill -KILL "$machine"
        wait "$machine" || true
        holds "$(field memory tsc_khz) * 100 / $rate >= 95" "$(field memory tsc_khz) * 100 / $rate < 105"
    done
}

@test "the RAM disk may lie on both sides of a hole in RAM" {
    GRUB_COMMAND='cutmem 64M 65M' make_iso 'frames=256 swap=80M task="faultbench loop-write 20000 1"'
    plain 33 -m 128 -cdrom "$iso" -boot d
    swapped_intact 1
    holds "$(field memory ram_kb) < 127 * 1024" 'pswpout >= 19700'
    GRUB_COMMAND='cutmem 32M 33M; cutmem 64M 65M; cutmem 96M 97M' make_iso 'task="recurse 1"'
    plain 33 -m 128 -cdrom "$iso" -boot d
    holds "$(field memory capacity) * 4 > 105 * 1024"
}

@test "a selector in the LDT is not readable, and loading it raises SIGSEGV with no page fault" {
    boot -- "$PROGRAMS/selectors"
    same "$output" "$(printf 'readable=0 load=SIGSEGV\n%.0s' 1 2 3 4)"
    holds 'pgfault_invalid == 0'
}

@test "a virtio disk is found on the bus of an expander bridge" {
    local disk=$BATS_TEST_TMPDIR/disk bus
    sed -n 's/^#define SWAP_DISK_MARK "\(.*\)"/\1/p' "$ROOT/common/protocol.h" >"$disk"
    truncate -s 8M "$disk"
    for bus in 16 250; do
        plain 33 -device "pxb,id=far,bus_nr=$bus" -drive "if=none,id=swap,format=raw,file=$disk" \
            -device virtio-blk-pci,drive=swap,bus=far -kernel "$KERNEL" -append "store=virtio $SWAPPING"
        swapped_intact 2
    done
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

@test "nor is the queued end of a run, or a panic" {
    local ending
    for ending in '' crash=panic; do
        rm -f "$LOG.pipe" && mkfifo "$LOG.pipe"
        # A full pipe holds QEMU's UART up from the first byte on.
        { sleep 1 && cat; } <"$LOG.pipe" | tr -d '\0' >"$LOG" 3>&- &
        { head -c 65536 /dev/zero && qemu -serial stdio -kernel "$KERNEL" -append "$ending task=recurse"; } >"$LOG.pipe" || true
        wait $!
        same "$(field boot loader) $(field config crash) $(field end result)" \
            "qemu $([[ $ending ]] && echo panic panic || echo off ok)"
    done
}

@test "Bochs boots the ISO" {
    bochs_boot "$SWAPPING latency_us=100"
    swapped_intact 2
    same "$(field end result)" ok
}
