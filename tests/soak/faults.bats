#!/usr/bin/env bats
# Fifty million faults (or SOAK_FAULTS) across policies, stores and allocation schemes, with nothing lost.
# SOAK_SEED starts elsewhere in the series of settings and seeds.
# shellcheck disable=SC2154 # bats and the helpers set these variables
load ../helpers
load ../scenarios

export BOOT_TIMEOUT=3000

@test "a soak of faults loses nothing" {
    local policies faults=0 first=${SOAK_SEED:-0} round store touches audit control=(off on)
    # The long rounds keep their text in place, because QEMU translates text again each time that it is reloaded.
    local stores=('--files inplace' '--latency-us 20' '--files inplace --pool 0 --readahead 0' '--store virtio')
    local lengths=(400000 10000 400000 3000) # slow requests, like audits, cost far more real time
    mapfile -t policies < <(task_policies)
    round=$first
    while ((faults < ${SOAK_FAULTS:-50000000})); do
        read -ra store <<<"${stores[round % 4]}"
        audit=$((round % 7 == 6))
        touches=$((lengths[round % 4] / (audit ? 10 : 1)))
        boot "${store[@]}" --policy "${policies[round % ${#policies[@]}]}" --alloc "${ALLOCATIONS[round % 5]}" \
            --load-control "${control[round % 11 == 10]}" --audit "${control[audit]}" --seed "$round" \
            --frames $((40 + round * 37 % 200)) --hz $((100 + round * 997 % 5000)) --sample 0 \
            --task "faultbench random 700 $touches $round" --task "faultbench hot-scan 500 $touches $round" \
            --task "faultbench loop-write 300 $touches" --task "forks 200 3 $((touches / 50000 + 1))"
        intact 4
        faults=$((faults + $(counter pgfault))) round=$((round + 1))
        echo "# $faults faults in $((round - first)) boots" >&3
    done
}
