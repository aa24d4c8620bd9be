#!/usr/bin/env bats
# The check of the layers, on a small tree in which each test plants one breach.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers

# write FILE FUNCTION [CALLED...]: adds a function that calls some others.
write() {
    local called
    mkdir -p "$(dirname "$1")"
    {
        for called in "${@:3}"; do echo "void $called(void);"; done
        echo "void $2(void) {"
        for called in "${@:3}"; do echo "$called();"; done
        echo '}'
    } >>"$1"
    compile "$1"
}

compile() {
    mkdir -p "objects/$(dirname "$1")"
    cc -w -I. -fno-pie -ffreestanding -c "$1" -o "objects/$1.o"
}

setup_file() {
    mkdir "$BATS_FILE_TMPDIR/tree" && cd "$BATS_FILE_TMPDIR/tree" || return
    mkdir -p boot drivers mm/include/secondhand
    echo 'void mm_test(void);' >mm/include/secondhand/policy.h
    write mm/records/frame.c mm_test mm_port_test memset __udivdi3
    write mm/records/frame.c frame_free
    write mm/io/queue.c queue_add frame_free
    write mm/reclaim/evict.c evict queue_add
    write mm/policy/clock.c clock_pick mm_test
    write mm/fault.c mm_fault evict clock_pick
    write kernel/x86/port.c mm_port_test schedule
    write kernel/schedule.c schedule task_end linux_exit
    write kernel/task.c task_end mm_port_test mm_fault
    write kernel/linux/exit.c linux_exit task_end
    write kernel/linux/exit.c close_files
    echo 'void linux_exit(void);' >kernel/hooks.h
}

setup() {
    cp -r "$BATS_FILE_TMPDIR/tree" "$BATS_TEST_TMPDIR" && cd "$BATS_TEST_TMPDIR/tree" || return
}

finds() {
    run -1 --separate-stderr "$ROOT/scripts/check-layers" objects
    [[ $stderr == *"$1"* ]] || fail "no '$1' in: $stderr"
}

@test "layers: the port, a hook and a circle of three kernel files pass" {
    "$ROOT/scripts/check-layers" objects
}

@test "layers: a circle of two files in mm/, or of four in the kernel" {
    write mm/daemon.c daemon mm_fault
    write mm/fault.c wake daemon
    finds 'in a circle of 2 files, mm/daemon.c uses mm/fault.c (mm_fault)'
    write kernel/timer.c tick schedule
    write kernel/task.c task_sleep tick
    finds 'in a circle of 4 files, kernel/timer.c uses kernel/schedule.c (schedule)'
}

@test "layers: a function or variable of kernel/linux/ that is no hook" {
    write drivers/uart.c uart_close close_files
    finds 'drivers/uart.c calls close_files of kernel/linux/exit.c, which is no linux_* hook'
    echo 'int linux_umask = 1;' >kernel/linux/data.c
    echo 'extern int linux_umask; int mask(void) { return linux_umask; }' >kernel/mask.c
    compile kernel/linux/data.c
    compile kernel/mask.c
    finds 'kernel/mask.c uses the variable linux_umask'
}

@test "layers: a hook in no header, in a second header, or beyond the twelfth" {
    write kernel/linux/fork.c linux_fork
    write kernel/start.c start linux_fork
    finds 'no header declares the hook linux_fork'
    echo 'void linux_fork(void);' | tee kernel/linux/fork.h >>kernel/hooks.h
    finds 'declared in more than one header'
    rm kernel/linux/fork.h
    printf 'void linux_%s(void);\n' {a..k} >>kernel/hooks.h
    printf 'void linux_%s(void) {}\n' {a..k} >kernel/linux/many.c
    compile kernel/linux/many.c
    write kernel/start.c twelve linux_{a..j}
    "$ROOT/scripts/check-layers" objects
    write kernel/start.c thirteen linux_k
    finds 'takes 13 functions from kernel/linux/'
}

@test "layers: mm/ using the kernel or the C library" {
    write mm/fault.c yield schedule strlen
    finds 'mm/fault.c uses schedule, which is outside mm/'
    finds 'mm/fault.c uses strlen, which is outside mm/'
}

@test "layers: a call upward in mm/, and a folder with no place" {
    write mm/reclaim/pool.c pool_take
    write mm/io/queue.c queue_finish pool_take
    finds 'mm/io/queue.c uses pool_take of mm/reclaim/pool.c, which is in a higher layer'
    write mm/extra/extra.c extra
    finds 'mm/extra/extra.c is in a folder that has no place'
}

@test "layers: a policy or store that looks inside, or that a lower layer names" {
    write mm/store/packed.c packed_write frame_free
    finds 'mm/store/packed.c uses frame_free, which no public header declares'
    touch mm/records/frame.h
    echo '#include "mm/records/frame.h"' >>mm/policy/clock.c
    finds 'mm/policy/clock.c includes mm/records/frame.h, which is no public header'
    write mm/reclaim/evict.c pick clock_pick
    finds 'mm/reclaim/evict.c uses clock_pick of mm/policy/clock.c'
}

@test "layers: a source without an object is not passed over" {
    touch kernel/new.c
    finds 'kernel/new.c.o is missing'
}
