#!/usr/bin/env bats
# `secondhand replay`: on the real MMU the counts equal the reference counts, and those of `sim`.
load ../helpers
load ../replay
load ../steps

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# bats test_tags=sampled
@test "reference strings give their exact counts" {
    rows=0
    while IFS=$'\t' read -r policy frames tick_refs faults writes refs; do
        replay_gives "$faults" "$writes" --audit on --policy "$policy" --frames "$frames" --tick-refs "${tick_refs/-/100}" \
            --refs "$refs"
        rows=$((rows + 1))
    done < <(tail -n +2 "$ROOT/tests/cases/strings.tsv" | every 4)
    ((rows > 30))
}

@test "every policy gives the counts of sim on a random trace" {
    seed=0
    for policy in $("$SECONDHAND" policies --names); do
        random_trace $((++seed)) 3000 60 >trace
        replay_equals_sim --audit on --policy "$policy" --frames $((5 + seed)) --tick-refs 17 --tau 2 --seed "$seed" trace
    done
    ((seed > 20))
}

@test "the table of steps and the result are those of sim" {
    for options in '--policy esc' '--policy opt --json' '--policy aging --tick-refs 4'; do
        read -ra arguments <<<"$options --steps $ROOT/tests/cases/forms/rw.trace.gz"
        "$SECONDHAND" replay --timeout 60 "${arguments[@]}" >replayed
        "$SECONDHAND" sim "${arguments[@]}" | cmp - replayed
    done
}

@test "clock and esc take each step as a plain model does, from random starts, with load_accessed on and off" {
    for seed in 1 2 3 5; do
        equals_model "$seed" on replay --timeout 60
        equals_model $((seed + 5)) off replay --timeout 60
    done
}

@test "every policy gives the reasons of sim, from a start and with load_accessed off" {
    arguments=(--policy all --steps --start '7(A) - 0(AD) 1' --load-accessed off --tick-refs 5 --tau 1 --random 60 --pages 9 --writes 40)
    "$SECONDHAND" replay --timeout 60 "${arguments[@]}" >replayed
    "$SECONDHAND" sim "${arguments[@]}" | cmp - replayed
    (($(grep -c '^step [0-9]*:' replayed) > 500))
    replay_equals_sim --policy aging --start '7(A) >0(AD) 1' --tick-refs 7 --random 3000 --writes 30
}

@test "watching the steps changes none of the pager's counters" {
    for steps in '' --steps; do
        "$SECONDHAND" replay --timeout 60 --policy nfu --frames 4 --tick-refs 5 --random 50 --log "log$steps" $steps >/dev/null
    done
    same "$(grep -o ' pgscan=[0-9]*' log--steps)" "$(grep -o ' pgscan=[1-9][0-9]*' log)"
}

# bats test_tags=long
@test "counts do not change with a slow disk, virtio, the timer or the loader" {
    random_trace 1 2000 60 >trace
    for policy in esc wsclock; do
        read -r faults writes < <(counts sim --policy $policy --frames 16 --tau 1 trace)
        for options in --latency-us=1000 --store=virtio --hz=10000; do
            replay_gives "$faults" "$writes" --audit on --policy $policy --frames 16 --tau 1 "$options" trace
        done
    done
    replay_gives "$faults" "$writes" --policy wsclock --frames 16 --tau 1 --boot grub trace
}

@test "a freed page gives up its frame with no write, and is no reference" {
    printf '1 2w 3\n#free 2\n#free 1 is a comment\n4 1 3 2\n#free 2\n' >trace
    same "$("$SECONDHAND" sim --policy fifo --frames 3 --steps --json trace |
        jq -c '[.refs, .faults, .writes, [.steps[].victims[]]]')" '[7,5,0,["1"]]'
    random_trace 5 1500 20 | awk '{ print } NR % 9 == 0 { print "#free", NR % 20 }' >>trace
    for policy in esc opt aging; do
        arguments=(--audit on --policy "$policy" --frames 6 --tick-refs 7 trace)
        replay_equals_sim "${arguments[@]}"
    done
    "$SECONDHAND" replay --timeout 60 --steps "${arguments[@]}" | cmp - <("$SECONDHAND" sim --steps "${arguments[@]}")
}

@test "with a pool and read-ahead, too, the counts are those of sim" {
    { seq -f %.0fw 200 && seq 200 && random_trace 2 2000 200; } >trace
    replay_equals_sim --audit on --frames 32 --pool 4 --readahead 4 trace
}

@test "each fault that a replay counts is one that the CPU delivered" {
    read -r faults _ < <(random_trace 3 500 20 |
        "$SECONDHAND" replay --timeout 60 --frames 5 --json --qemu-arg={-d,int,-D,int.log} - | jq .faults)
    same "$(grep -c ' v=0e ' int.log)" "$faults"
}

@test "a policy that needs ticks warns when it saw none, and the timer can supply them" {
    run -0 "$SECONDHAND" replay --timeout 60 --policy aging --refs '1 2 3 4'
    contains "$output" 'aging needs ticks and saw none'
    random_trace 4 2000 60 >trace
    (($("$SECONDHAND" replay --timeout 60 --policy aging --tick-refs 0 --hz 10000 --json trace | jq .ticks) > 0))
}

# bats test_tags=sampled
@test "rows of the public traces are exact" {
    needs_traces
    policies=(fifo lru opt clock)
    turn=0
    while read -r trace frames _ fifo lru opt clock _; do
        exact=("$fifo" "$lru" "$opt" "$clock")
        replay_gives "${exact[turn % 4]}" - --policy "${policies[turn % 4]}" --frames "$frames" "$TRACES/$trace.trace.gz"
        turn=$((turn + 1))
    done < <(tail -n +2 "$TRACES/faults.tsv" | tac | sort -suk1,1 | every 3)
    same "$turn" "$(find "$TRACES/" -name '*.trace.gz' | every 3 | wc -l)"
}

# bats test_tags=long
@test "every policy gives the counts of sim on a public trace" {
    needs_traces
    for policy in $("$SECONDHAND" policies --names); do
        replay_equals_sim --policy "$policy" --frames 100 --tick-refs 50 "$TRACES/cpp.trace.gz"
    done
}
