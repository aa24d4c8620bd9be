#!/usr/bin/env bats
# The commands of docs/labs.md and docs/steps.md, and what those pages say of them.
load ../helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    PATH=$BUILD:$PATH
}

# lab NUMBER: runs its commands.
lab() {
    run timeout 200 bash -e <(awk -v heading="## $1." '/^## / { here = index($0, heading) == 1 }
        /^```/ { inside = $0 == "```sh"; next } here && inside' "$ROOT/docs/labs.md") </dev/null
    ((status == 0)) || fail "$output"
}

@test "lab 1 has a quick fault, one that waits for a write, and one that waits for a read" {
    lab 1
    same "$(grep -o 'cause=[a-z]*' <<<"$output" | xargs)" 'cause=zero cause=zero cause=swap'
    mapfile -t times < <(sed -n 's/^fault .*service_ns=//p' <<<"$output")
    ((times[1] > 200 * times[0] && times[1] >= 1000000 && times[2] >= 1000000))
}

@test "in lab 2, esc saves faults and writes" {
    lab 2
    same "$(awk '/^(faults|writes) / { print $2 }' <<<"$output" | xargs)" '____ ____ 9 1 8 0'
    contains "$(<hand.html)" 'the hand cleared A on 1, 2 and 3, came round, and took 1'
}

@test "lab 3 shows Belady's anomaly, and a walk by columns that faults fifty times as often" {
    lab 3
    contains "$output" 'fifo has 9 faults in 3 frames and 10 in 4'
    mapfile -t faults < <(sed -n 's/^  faults  *\([0-9,]*\).*/\1/p' <<<"$output" | tr -d ,)
    ((faults[0] >= 128 && faults[1] > 50 * faults[0]))
}

# bats test_tags=long
@test "in lab 4, eight tasks thrash, and load control cures it" {
    lab 4
    two=$(LOG=two.log counter elapsed_ns) eight=$(LOG=eight.log counter elapsed_ns)
    controlled=$(LOG=controlled.log counter elapsed_ns)
    ((eight > 20 * two && eight > 4 * controlled)) || fail "$two $eight $controlled"
    grep -q '^load .*action=suspend' controlled.log
    [[ -s thrashing.html ]]
}

@test "the examples of docs/steps.md print what it shows" {
    awk '/^```/ { inside = $0 == "```console"; next } inside' "$ROOT/docs/steps.md" >shown
    sed -n 's/^\$ //p' shown | while read -r command; do
        echo "\$ $command"
        bash -c "$command"
    done | diff shown -
    same "$(grep -c '^\$' shown)" 2
}
