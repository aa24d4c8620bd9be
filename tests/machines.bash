# What the tests that boot with no host command share: plain QEMU, an ISO of their own, and Bochs.
# shellcheck shell=bash disable=SC2034,SC2154 # the tests use these variables, and bats sets $status and $output
KERNEL=$BUILD/secondhand.elf
SWAPPING='frames=64 audit=on task="faultbench random 256 2000" task="forks 40 2 1"'
QEMU=(qemu-system-i386 -nic none -display none -monitor none -no-reboot -device 'isa-debug-exit,iobase=0xf4')

qemu() {
    timeout -k 5 120 "${QEMU[@]}" "$@" </dev/null
}

# plain STATUS ARG...: boots QEMU, which must exit with STATUS.
plain() {
    run qemu -serial "file:$LOG" "${@:2}"
    sed -i 's/\r//g; s/^.*\(boot version=\)/\1/' "$LOG" # GRUB's screen comes first
    same "$status" "$1" || fail "$output"$'\n'"$(tail -n 5 "$LOG")"
    output=$(written 2>/dev/null)
}

# make_iso BOOT_LINE [FILE]: sets $iso to an image whose GRUB runs $GRUB_COMMAND, if there is one, and then boots
# the kernel at once, with FILE as a module.
make_iso() {
    local tree=$BATS_TEST_TMPDIR/tree
    iso=$BATS_TEST_TMPDIR/test.iso
    mkdir -p "$tree/boot/grub"
    cp "$KERNEL" "${@:2}" "$tree"
    printf '%s\n' "${GRUB_COMMAND:-}" "multiboot /secondhand.elf $1" "${2:+module /${2##*/} ${2##*/}}" boot \
        >"$tree/boot/grub/grub.cfg"
    "$ROOT/scripts/make-iso" "$tree" "$iso"
}

# bochs_boot BOOT_LINE [FILE]: as make_iso, and boots that in Bochs. Sets $output.
bochs_boot() {
    make_iso "$@"
    cd "$BATS_TEST_TMPDIR" || return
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
    rm -f "$LOG"
    TERM=vt100 script -qec 'timeout -k 5 300 bochs -q -f bochsrc -rc commands' /dev/null </dev/null >screen || true
    output=$(written 2>/dev/null) || true
}

swapped_intact() {
    ended_cleanly
    intact "$1"
    holds 'pswpin > 1000'
}
