# What the bats files share: where things are, reading a serial log, and booting with the usual checks.
# shellcheck shell=bash disable=SC2034,SC2154 # the tests use these variables, and bats sets $status and $output
bats_require_minimum_version 1.5.0

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$(cd "$ROOT" && realpath -m "${BUILD:-build}")
SECONDHAND=$BUILD/secondhand
PATH=$PATH:$ROOT/scripts/multilib # for a machine with gcc-multilib in place of the cross compiler
TRACES=${TRACES:-}
PROGRAMS=$BUILD/tests/guest # built from tests/guest/
BUSYBOX=$BUILD/i386/busybox
ROWS=$BUILD/i386/rows.txt
LOG=${BATS_TEST_TMPDIR:-${BATS_FILE_TMPDIR:-}}/serial.log

# shellcheck source=tests/log.bash
source "$ROOT/tests/log.bash"

# fail MESSAGE...: fails the test.
fail() {
    printf '%s\n' "$*" >&2
    return 1
}

# same ACTUAL EXPECTED: fails, showing both, unless the strings are equal.
same() {
    [[ $1 == "$2" ]] || fail "expected: $2"$'\n'"  actual: $1"
}

# contains TEXT PART: fails, showing both, unless TEXT has PART in it.
contains() {
    [[ $1 == *"$2"* ]] || fail "expected to find: $2"$'\n'"in: $1"
}

# holds CONDITION...: fails unless each is true. A condition is shell arithmetic, in which a name stands for
# that counter of the `stats` record in $LOG, as in: holds 'pswpin > 0' 'pgcopy == 2 * 64'
holds() {
    local condition rest numbers value
    for condition; do
        rest=$condition numbers=
        while [[ $rest =~ ^([^a-z]*)([a-z_]+)(.*)$ ]]; do
            numbers+=${BASH_REMATCH[1]} rest=${BASH_REMATCH[3]}
            value=$(counter "${BASH_REMATCH[2]}") || return
            numbers+=$value
        done
        (("$numbers$rest")) || fail "does not hold: $condition, which is $numbers$rest" || return
    done
}

# ended_cleanly: fails unless $LOG ends with no panic, no refusal and no leak.
ended_cleanly() {
    [[ $(field end result) =~ ^(ok|failed)$ ]] || fail "the log ends with:"$'\n'"$(tail -n 5 "$LOG")" || return
    holds 'leaked_frames == 0' 'leaked_slots == 0' 'leaked_bytes == 0'
}

# boot [-STATUS] ARG...: `secondhand run ARG...` with audits and a time-out, which later arguments override.
# Fails unless it exits with STATUS (0 if none is given) and ends cleanly. Sets $output, $lines and $stderr.
boot() {
    local expected=0
    [[ $1 =~ ^-[0-9]+$ ]] && expected=${1#-} && shift
    run --separate-stderr "$SECONDHAND" run --audit on --timeout "${BOOT_TIMEOUT:-120}" --log "$LOG" "$@"
    ((status == expected)) ||
        fail "run $* exited with $status, not $expected"$'\n'"$(tail -n 20 <<<"$output")"$'\n'"$stderr" || return
    ended_cleanly
}

# every N: every Nth line of its input. The soak runs the tests that are tagged "sampled" again, on all lines.
every() {
    sed -n "1~$((${WHOLE:-0} ? 1 : $1))p"
}

# intact COUNT: fails unless exactly COUNT lines of $output end in damaged=0.
intact() {
    (($(grep -c ' damaged=0$' <<<"$output") == $1)) || fail "expected $1 lines with damaged=0 in:"$'\n'"$output"
}
