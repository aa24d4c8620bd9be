#!/usr/bin/env bats
# Three million faults for each SOAK (or SOAK_FAULTS) across policies, stores and allocation schemes, with nothing lost.
# SOAK_SEED starts elsewhere in the series of settings and seeds.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

export BOOT_TIMEOUT=3000

# Touches for each task, and options. Slow requests, like audits, cost far more real time, so those rounds are short.
# The long ones keep their text in place, because QEMU translates text again each time that it is reloaded.
ROUNDS=('150000 --files inplace' '4000 --latency-us 20' '150000 --files inplace --pool 0 --readahead 0'
    '2000 --store virtio' '20000 --files inplace --direct off' '40000 --files inplace --store compressed'
    '2000 --file-latency-us 50 --latency-us 20 --direct off' '150000 --files inplace --clean off')

@test "a soak of faults loses nothing" {
    local policies faults=0 goal=${SOAK_FAULTS:-$((SOAK * 3000000))} first=${SOAK_SEED:-0} control=(off on)
    local round settings touches audit
    mapfile -t policies < <(task_policies)
    for ((round = first; faults < goal; round++)); do
        read -ra settings <<<"${ROUNDS[round % ${#ROUNDS[@]}]}"
        audit=$((round % 7 == 6))
        touches=$((settings[0] / (audit ? 10 : 1)))
        boot "${settings[@]:1}" --policy "${policies[round % ${#policies[@]}]}" --alloc "${ALLOCATIONS[round % 5]}" \
            --load-control "${control[round % 11 == 10]}" --audit "${control[audit]}" --seed "$round" \
            --frames $((40 + round * 37 % 200)) --hz $((100 + round * 997 % 5000)) --sample 0 \
            --task "faultbench random 700 $touches $round" --task "faultbench hot-scan 500 $touches $round" \
            --task "faultbench loop-write 300 $touches" --task "forks 200 3 $((touches / 50000 + 1))"
        intact 4
        faults=$((faults + $(counter pgfault)))
        progress "$faults of $goal faults in $((round + 1 - first)) boots and $SECONDS s"
    done
}
