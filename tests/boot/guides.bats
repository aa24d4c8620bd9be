#!/usr/bin/env bats
# The guides' own commands, and the names that they give.
load ../helpers

# blocks FILE LANGUAGE: the lines of the file's code blocks in that language.
blocks() {
    awk -v start="\`\`\`$2" '/^```/ { inside = $0 == start; next } inside' "$ROOT/docs/$1"
}

@test "the guide to a fault's path shows a quick fault, a slow one, and the daemon's evictions" {
    cd "$BATS_TEST_TMPDIR"
    ln -s "$BUILD" build
    run -0 --separate-stderr timeout 100 bash -e <(blocks fault-path.md sh)
    mapfile -t times < <(sed -n 's/^fault .*cause=swap .*service_ns=//p' <<<"$output")
    same "${#times[@]}" 2
    ((times[0] < 10000))
    ((times[1] >= 1000000))
    ((${lines[-2]#pgsteal=} > 1000))
    same "${lines[-1]}" "pgsteal_daemon=${lines[-2]#pgsteal=}"
}

@test "every function in the guide to a fault's path is where the guide says" {
    # shellcheck disable=SC2016 # the back quotes are Markdown's
    mapfile -t places < <(grep -oE '`[a-z_]+` in [a-z0-9/]+\.[cS]' "$ROOT/docs/fault-path.md" | tr -d '`')
    ((${#places[@]} > 25))
    for place in "${places[@]}"; do
        grep -qE "^([A-Za-z_].*[ *])?${place%% *}[(:]" "$ROOT/${place##* }" || fail "there is no $place"
    done
}

# bats test_tags=long
@test "the guide to gdb shows the tasks, a page table, the frames and the hand" {
    blocks debugging.md gdb >"$BATS_TEST_TMPDIR/session"
    cd "$ROOT"
    run -0 env -u MAKEFLAGS GDB_FLAGS="-batch -x $BATS_TEST_TMPDIR/session -ex kill" INSTALL_DEPS=no \
        timeout 280 bash -e <(blocks debugging.md sh) </dev/null
    contains "$output" 'mm_evict_some ('
    [[ $output =~ \*\ +1\ +faultbench\ +TASK_RUNNING ]]
    same "$(grep -c 'MM_FRAME_' <<<"$output")" 8
    [[ $output =~ clock:\ the\ hand\ is\ at\ seat\ [0-7] ]]
    # The page table and the frame table must agree on every mapping.
    mapfile -t mappings < <(grep -E '^0x[0-9a-f]{8} +[0-7]  [W-][A-][D-]$' <<<"$output")
    ((${#mappings[@]} >= 5))
    for mapping in "${mappings[@]}"; do
        read -r address frame _ <<<"$mapping"
        grep -qE "^ +$frame  $address " <<<"$output" || fail "frame $frame does not hold $address"
    done
}
