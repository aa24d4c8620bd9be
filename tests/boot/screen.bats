#!/usr/bin/env bats
# The live screen, read through QEMU's monitor.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../machines

# With this tau the working set is never measured, which would move accessed bits out of the page tables.
LESSON='screen=slow tau=1000000 pool=0 readahead=0 cluster=0 task="faultbench hot-cold 28 100000"'

# start BOOT_LINE: boots a machine that stays when it has turned itself off, and takes commands from monitor().
start() {
    cd "$BATS_TEST_TMPDIR" || return
    mkfifo commands
    timeout -k 5 100 qemu-system-i386 -nic none -display none -no-shutdown -monitor stdio -serial "file:$LOG" \
        -kernel "$KERNEL" -append "$1" <commands >answers 3>&- &
    machine=$!
    exec {commands}>commands
}

teardown() {
    [[ -z ${machine:-} ]] || { kill "$machine" && wait "$machine"; } || true
}

# monitor COMMAND: runs it, and then saves the screen in the files `cells` and, with @ for the hand, `text`.
monitor() {
    rm -f cells
    printf '%s\n' "$1" 'pmemsave 0xb8000 4000 cells' >&"$commands"
    until [[ $(stat -c %s cells 2>/dev/null) == 4000 ]]; do kill -0 "$machine" && sleep 0.01 || return; done
    od -An -v -tu1 -w160 cells | awk '{
        for (i = 1; i < NF; i += 2) printf "%c", ($i == 16 ? 64 : $i < 32 || $i > 126 ? 32 : $i)
        print ""
    }' >text
}

# await PATTERN: waits until the screen shows it.
await() {
    until monitor '' && grep -qE "$1" text; do kill -0 "$machine" && sleep 0.1 || fail "never saw $1 in:"$'\n'"$(<text)" || return; done
}

# step_to PATTERN: presses enter until the caption has it.
step_to() {
    local caption
    while :; do
        caption=$(sed -n 22p text)
        monitor 'sendkey ret 1'
        while [[ $(sed -n 22p text) == "$caption" ]]; do monitor '' || return; done
        await paused
        sed -n 22p text | grep -q "$1" && return
    done
}

# run_into_swap: runs at full speed until pages come back from swap, and pauses.
run_into_swap() {
    await 'page fault'
    for _ in {1..6}; do monitor 'sendkey equal 1'; done
    await '^.{52} +[0-9]+ +[1-9][0-9]* +[1-9][0-9]* $'
    monitor 'sendkey spc 1'
    await paused
}

# The cells in the order of their place on the screen, as "PAGE BITS", with " @" at the hand.
cells_on_screen() {
    awk 'NR >= 3 && NR <= 18 { row[NR] = substr($0, 1, 50) }
        END {
            for (r = 3; r < 18; r++) for (c = 3; c < 47; c++)
                if (substr(row[r], c, 5) ~ /^[0-9a-f]+$/ && substr(row[r + 1], c, 2) ~ /^[A-][D-]$/)
                    print substr(row[r], c, 5), substr(row[r + 1], c, 2) (substr(row[r], c - 2, 2) ~ /@/ ? " @" : "")
        }' text
}

# The task's pages as the MMU has them, in the same form.
pages_in_tables() {
    local before
    before=$(stat -c %s answers)
    monitor 'info tlb'
    tail -c "+$((before + 1))" answers |
        awk '/^00000000[0-9ab].*: .*U/ { print substr($1, 9, 5), substr($3, 5, 1) substr($3, 4, 1) }'
}

@test "the cells have the page tables' bits, and the hand's next victim is the one that they foretell" {
    start "frames=16 $LESSON"
    run_into_swap
    local cells foretold kinds=
    for _ in {1..4}; do
        step_to 'a page fault'
        cells=$(cells_on_screen)
        same "$(wc -l <<<"$cells") $(grep -c @ <<<"$cells")" '16 1'
        same "$(cut -d' ' -f1,2 <<<"$cells" | sort)" "$(pages_in_tables)"
        kinds+=$(cut -d' ' -f2 <<<"$cells")$'\n'
        # From the hand on, the first page with A clear; after a whole round, the one at the hand.
        foretold=$(printf '%s\n' "$cells" "$cells" "${cells//A/-}" | awk '/@/ { on = 1 } on && / -/ && (NR <= 32 || /@/) { print $1; exit }')
        step_to victim
        contains "$(sed -n 22p text)" "Page $foretold has A clear"
        same "$(cells_on_screen | awk '/@/ { print $1 }')" "$foretold"
    done
    holds "$(sort -u <<<"$kinds" | grep -c .) >= 3"
}

@test "twelve frames stand round a face; a pause holds the machine still, and q ends the run" {
    start "frames=12 direct=off $LESSON"
    run_into_swap
    step_to 'a page fault'
    same "$(cells_on_screen | cut -d' ' -f1,2 | sort)" "$(pages_in_tables)"
    cp cells before
    sleep 0.3
    monitor ''
    cmp cells before
    monitor 'sendkey q 1'
    until grep -q '^end ' "$LOG"; do kill -0 "$machine" && sleep 0.02; done
    ended_cleanly
    same "$(field task reason)" 'stopped from the keyboard'
}

@test "the last picture has the log's counts and each task's result, and many frames share a cell" {
    start 'screen=on frames=3000 task="faultbench random 4000 3000" task="recurse 40000"'
    await 'result: failed'
    local numbers
    numbers=$(cut -c53- text | tr -d , | tr -s ' ')
    contains "$numbers" "1 faultbench ok "$'\n'" $(field 'task id=1' pgfault) $(field 'task id=1' pswpin) $(field 'task id=1' pswpout) "
    contains "$numbers" '2 recurse signal 11'
    contains "$numbers" "evictions $(counter pgsteal) "
    contains "$numbers" '4 frames a cell'
}

@test "drawing changes no count, and with no VGA there is only a warning" {
    local job='frames=64 task="faultbench hot-cold 256 60000"' counts screen
    plain 33 -icount shift=0,sleep=off -kernel "$KERNEL" -append "hz=1 pool=0 $job"
    counts="$(counter pgfault) $(counter pswpout) $(counter pgscan)"
    plain 33 -icount shift=0,sleep=off -kernel "$KERNEL" -append "hz=1 pool=0 screen=on $job"
    same "$(counter pgfault) $(counter pswpout) $(counter pgscan)" "$counts"
    for screen in on slow; do
        plain 33 -vga none -kernel "$KERNEL" -append "screen=$screen task=recurse"
        contains "$(field warning reason)" 'no VGA'
    done
}
