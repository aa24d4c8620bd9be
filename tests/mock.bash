# For tests of the host command that need no kernel: tests/cli/mock-qemu plays back a log of the test's choosing.
# shellcheck shell=bash disable=SC2154 # bats and helpers.bash set the variables

STATS='stats pgfault=0'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    export MOCK=$BATS_TEST_TMPDIR/mock TMPDIR=$BATS_TEST_TMPDIR/tmp
    export SECONDHAND_QEMU=$ROOT/tests/cli/mock-qemu SECONDHAND_KERNEL=$MOCK/secondhand.elf
    mkdir "$MOCK" "$TMPDIR"
    printf '\x02\xb0\xad\x1b\0\0\0\0\xfe\x4f\x52\xe4' >"$SECONDHAND_KERNEL" # a Multiboot header
    mock 33 "$STATS" 'end result=ok'
}

# mock STATUS RECORD...: the next run logs a boot record and these, and then QEMU exits with STATUS, or hangs.
mock() {
    echo "$1" >"$MOCK/status"
    printf '%s\n' 'boot version=0 log=1 loader=mock' "${@:2}" >"$MOCK/log"
}

# exits STATUS ARG...: fails unless `secondhand ARG...` exits with STATUS. Sets $output and $stderr.
exits() {
    run --separate-stderr "$SECONDHAND" "${@:2}"
    ((status == $1)) || fail "${*:2} exited with $status, not $1"$'\n'"$stderr"
}

# refuses STATUS MESSAGE ARG...: the same, and it must say MESSAGE without starting QEMU.
refuses() {
    rm -f "$MOCK/pid"
    exits "$1" "${@:3}" && contains "$stderr" "$2" && [[ ! -e $MOCK/pid ]]
}

# given OPTION: the value that QEMU got for this option.
given() {
    grep -A1 -x -e "$1" "$MOCK/arguments" | tail -n 1
}

# member NAME: one member of the archive that QEMU got, with | for each NUL.
member() {
    cpio --quiet -i --to-stdout "$1" <"$MOCK/archive" | tr '\0' '|'
}

# eventually COMMAND...: fails unless COMMAND succeeds within 20 seconds.
eventually() {
    local tries
    for ((tries = 0; tries < 400; tries++)); do
        "$@" && return
        sleep 0.05
    done
    fail "never came true: $*"
}

qemu_is_gone() {
    ! grep -qs '^State:.[^Z]' "/proc/$(<"$MOCK/pid")/status"
}

# left_nothing: fails if QEMU still runs, or a temporary file or a draft remains.
left_nothing() {
    eventually qemu_is_gone && same "$(find "$BATS_TEST_TMPDIR" -path "$TMPDIR/*" -o -name '.secondhand-*')" ''
}
