# For the tests that replay traces on the real MMU.
# shellcheck shell=bash

# counts COMMAND ARG...: the faults and writes that `secondhand sim` or `replay` prints.
counts() {
    local json
    [[ $1 == replay ]] && set -- replay --timeout "${BOOT_TIMEOUT:-120}" "${@:2}"
    json=$("$SECONDHAND" "$@" --json </dev/null) && jq -r '"\(.faults) \(.writes)"' <<<"$json"
}

# replay_gives FAULTS WRITES ARG...: fails unless the replay gives these counts. WRITES may be - for any.
replay_gives() {
    local actual
    actual=$(counts replay "${@:3}") || return
    [[ $2 == - ]] && actual="${actual% *} -"
    same "${*:3}: $actual" "${*:3}: $1 $2"
}

# replay_equals_sim ARG...
replay_equals_sim() {
    local expected
    expected=$(counts sim "$@") && replay_gives "${expected% *}" "${expected#* }" "$@"
}

# random_trace SEED REFS PAGES: references that favour low pages, a third of them writes.
random_trace() {
    awk -v seed="$1" -v refs="$2" -v pages="$3" \
        'BEGIN { srand(seed); while (refs--) print int(rand() * rand() * pages) (rand() < 0.33 ? "w" : "") }'
}

needs_traces() {
    [[ $TRACES ]] || skip 'needs the public traces: make test TRACES=DIR'
}
