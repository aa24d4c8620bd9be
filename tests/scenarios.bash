# Scenarios that `make test` runs briefly and `make soak` runs at length. Load it after helpers.
# shellcheck shell=bash disable=SC2034,SC2154 # the tests use these variables, and bats sets $status and $output

PATTERNS=(zero loop-read loop-write random hot-cold hot-scan)
ALLOCATIONS=(global equal proportional ws pff)

# The soak's lengths are multiplied by this.
SOAK=${SOAK:-1}

# progress TEXT...: shows a line at once, though the test has not ended.
progress() {
    echo "# $*" >&3
}

# Every policy that can page a task.
task_policies() {
    "$SECONDHAND" policies --names | grep -vx opt
}

# cases 'PROGRAM ARG...' OPTION...: runs a program of tests/guest/cases, which must pass.
cases() {
    local command
    read -ra command <<<"$1"
    shift
    boot --frames 512 --file "$ROWS" --file "$BUSYBOX" "$@" -- "$PROGRAMS/${command[0]}" "${command[@]:1}"
    same "${lines[-1]}" passed
}

# mixer_matches_linux FIRST LAST OPTION...
mixer_matches_linux() {
    boot --frames 24 --file "$ROWS" "${@:3}" -- "$PROGRAMS/mixer" "$1" "$2"
    same "$output" "$(sed -n "$1,$2p" "$ROOT/tests/guest/mixer.expected")"
    holds 'pswpin > 0' 'pgcopy > 0'
}

# wild_calls SEED CALLS OPTION...: a bystander runs beside the wild calls.
wild_calls() {
    boot --frames 64 --raw 256K --file "$ROWS" "${@:3}" --task 'think 32 200 10 5000' -- "$PROGRAMS/wild" "$1" "$2"
    intact 1
    holds "syscalls >= $2"
}

# survives OPTION...: whatever fails or is killed in tests/guest/survivor.c, nothing panics, leaks or is damaged.
survives() {
    run --separate-stderr "$SECONDHAND" run --audit on --timeout 60 --log "$LOG" --frames 16 --swap 1M "$@" -- \
        "$PROGRAMS/survivor"
    ended_cleanly || fail "with $*"
    if grep -E 'damaged(\\n|=[1-9])|^task .* (status=1|signal=(4|8)) ' "$LOG"; then
        fail "wrong data with $*"
    fi
}

# inject KIND STRIDE OPTION...: fails the Nth alloc, read or write of the survivor's run, for N = 1, 1 + STRIDE, ...
inject() {
    local kind=$1 stride=$2 total n unfinished=0
    local -A events=([alloc]=allocations [read]=swap_reads [write]=swap_writes)
    shift 2
    survives "$@"
    same "$status" 0
    total=$(counter "${events[$kind]}")
    ((total >= 20)) || fail "only $total ${events[$kind]}"
    for ((n = 1; n <= total; n += stride)); do
        survives "--fail-$kind" "$n" "$@"
        ((status == 0)) || unfinished=$((unfinished + 1))
        case $kind in
        read) holds 'swap_read_errors == 1' && [[ $status =~ ^(0|3|135)$ ]] ;;
        write) holds 'swap_write_errors == 1' 'slots_retired >= 1' && ((status == 0)) ;;
        esac || fail "fail_$kind=$n: status $status"$'\n'"$stderr"
    done
    [[ $kind == write ]] || ((unfinished > 0)) || fail "no injected failure was noticed"
}

# copies COUNT TASK: sets the array `tasks` to that many --task options. SEED in TASK becomes 1, 2 and so on.
copies() {
    local seed
    tasks=()
    for ((seed = 1; seed <= $1; seed++)); do tasks+=(--task "${2//SEED/$seed}"); done
}
