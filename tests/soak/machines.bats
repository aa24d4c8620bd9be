#!/usr/bin/env bats
# What is slow to try: Bochs, whose UART has a real speed and whose CPU checks more than QEMU's; UEFI; 500 sleepers.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../machines

@test "on Bochs the default samples take under 5% of the run" {
    local job='frames=256 task="faultbench random 1024 60000"' without
    bochs_boot "sample=0 $job"
    without=$(counter elapsed_ns)
    bochs_boot "$job"
    swapped_intact 1
    holds "$(field sample tick | wc -l) >= 10" "elapsed_ns * 100 < $without * 105"
}

@test "on Bochs no byte is lost when the tasks write more than the queue holds" {
    bochs_boot 'task="busybox seq 12000"' "$BUSYBOX"
    same "$output" "$(seq 12000)"
    same "$(field end result)" ok
}

@test "on Bochs a panic gets out whole" {
    bochs_boot 'crash=stack'
    contains "$(field panic reason)" overflowed
    same "$(field end result)" panic
}

@test "on Bochs an enter that needs seven pages runs in 7 frames, and in 6 the message says that 7 do" {
    local program=$BATS_TEST_TMPDIR/seven-pages
    i686-linux-gnu-gcc -static -nostdlib "$ROOT/tests/guest/seven-pages.S" -o "$program"
    bochs_boot 'frames=7 task=seven-pages' "$program"
    same "$(field task status) $(field end result)" '0 ok'
    bochs_boot 'frames=6 task=seven-pages' "$program"
    contains "$(field task reason)" '7 unlocked ones always do'
}

@test "the ISO boots under OVMF, where there is no text screen, and turns the machine off" {
    local board
    for board in pc q35; do
        timeout -k 5 300 qemu-system-x86_64 -M "$board" -m 128 -bios /usr/share/ovmf/OVMF.fd -nic none -display none \
            -cdrom "$BUILD/secondhand.iso" -serial "file:$LOG" </dev/null
        sed -i 's/\r//g' "$LOG"
        output=$(written)
        swapped_intact 4
        same "$(field end result)" ok
    done
}

# sleep_cost TASKS: the kernel's instructions for one sleep among so many tasks that sleep for different times.
sleep_cost() {
    local rounds task tasks costs=()
    for rounds in 2 12; do
        tasks=()
        for ((task = 0; task < $1; task++)); do tasks+=(--task "think 1 $rounds 0 $((200000 + task * 7919 % 1000 * 97))"); done
        "$SECONDHAND" run -q --timeout 300 --log "$LOG" --sample 0 --hz 1 --files inplace "${tasks[@]}" >/dev/null || return
        costs+=("$(counter kernel_ns)")
    done
    echo $(((costs[1] - costs[0]) / 10 / $1))
}

@test "a sleep costs about the same among 500 sleepers as among 5" {
    local few many
    few=$(sleep_cost 5)
    many=$(sleep_cost 500)
    holds "$few > 300" "$many * 10 <= $few * 13"
}
