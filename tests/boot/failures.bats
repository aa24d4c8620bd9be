#!/usr/bin/env bats
# Injected failures, and swap disks that are wrong or break. The soak injects at every point.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

setup() {
    DISK=$BATS_TEST_TMPDIR/disk.img
    printf SECONDHAND-SWAP1 >"$DISK"
    truncate -s 4M "$DISK"
}

# refused WORD OPTION...: the kernel refuses to start, with WORD in its reason, and leaves the disk as it was.
refused() {
    cp "$DISK" "$DISK.before"
    run -125 "$SECONDHAND" run --timeout 60 --log "$LOG" --frames 32 --store virtio "${@:2}" -- faultbench zero 128 0
    same "$(field end result)" error
    contains "$(field error reason)" "$1"
    cmp "$DISK" "$DISK.before"
}

# faulty EVENT SECTOR ONCE: the disk as QEMU's blkdebug, which fails requests of that kind at that sector.
faulty() {
    printf '[inject-error]\nevent = "%s_aio"\niotype = "%s"\nerrno = "5"\nsector = "%s"\nonce = "%s"\n' "$1" "$@" \
        >"$DISK.conf"
    echo "blkdebug:$DISK.conf:$DISK"
}

@test "a failed allocation gives no panic, leak or wrong data" {
    inject alloc 11
}

@test "a failed read ends at most the tasks that need the page" {
    inject read 17 --latency-us 100
}

@test "a failed write loses nothing" {
    inject write 29 --latency-us 100
}

@test "a missing disk is named" {
    refused missing --disk none
}

@test "a stranger's disk is refused and left alone" {
    seq 100000 >"$DISK"
    refused mark --disk "$DISK"
}

@test "a disk that is too small is named" {
    refused small --disk "$DISK" --swap 8M
    truncate -s 4096 "$DISK"
    refused small --disk "$DISK"
}

@test "a read-only disk is named" {
    chmod a-w "$DISK"
    refused read-only --disk "$DISK"
}

@test "a marked disk takes pages, and keeps its mark and all beyond the swap area" {
    boot --frames 32 --disk "$DISK" --swap 1M -- faultbench random 200 1000
    intact 1
    cmp -n 4096 "$DISK" <(printf SECONDHAND-SWAP1 && head -c 4096 /dev/zero)
    run -1 cmp -i 4096 -n 1M "$DISK" /dev/zero
    cmp -i $((257 * 4096)) -n 2M "$DISK" /dev/zero
}

@test "a sector that cannot be written is retired, and nothing is lost" {
    boot --frames 32 --swap 1M --disk "$(faulty write 1200 off)" -- faultbench loop-write 270 2000
    intact 1
    holds 'swap_write_errors == 1' 'slots_retired >= 1'
}

@test "a sector that cannot be read kills the task that needs it, and no other" {
    boot -135 --frames 64 --swap 1M --disk "$(faulty read 1200 off)" --task 'faultbench loop-read 290 2000' \
        --task 'think 4 20 0 50000'
    intact 1
    holds 'swap_read_errors >= 1'
    contains "$(field 'task id=1' reason)" read
}

@test "a disk that takes no write at all ends the task, not the kernel" {
    boot -137 --frames 32 --swap 1M --disk "$(faulty write -1 off)" -- faultbench loop-write 200 2000
    holds 'pswpout == 0' 'oom_kill == 1'
}
