# Debian's i386 programs, as `make test-debian` unpacks them. Load it in place of helpers.
# shellcheck shell=bash disable=SC2034,SC2154 # the tests use these variables, and bats sets $output
# shellcheck source=tests/helpers.bash
source "$(dirname "${BASH_SOURCE[0]}")/../helpers.bash"

DEBIAN=$BUILD/i386/debian/root

# debian [-STATUS] ARG...: `boot`, in that tree.
debian() {
    local expected=-0
    [[ $1 =~ ^-[0-9]+$ ]] && expected=$1 && shift
    BOOT_TIMEOUT=${BOOT_TIMEOUT:-600} boot "$expected" --root "$DEBIAN" "$@"
}

# on_linux PATH ARG...: what the tree's program prints on this host's Linux, in the test's own folder.
on_linux() {
    (cd "$BATS_TEST_TMPDIR" && env -i PYTHONHOME="$DEBIAN/usr" PYTHONDONTWRITEBYTECODE=1 "$(command -v qemu-i386)" \
        "$DEBIAN/lib/i386-linux-gnu/ld-linux.so.2" --library-path "$DEBIAN/lib/i386-linux-gnu:$DEBIAN/usr/lib/i386-linux-gnu" \
        "$DEBIAN$1" "${@:2}")
}

# agrees FRAMES PATH ARG...: the program swaps in so few frames, and prints what it prints on Linux.
agrees() {
    local expected
    ln -sf "$ROWS" "$BATS_TEST_TMPDIR"
    expected=$(on_linux "${@:2}")
    debian --frames "$1" --file "$ROWS" -- "${@:2}"
    [[ $expected && $output == "$expected" ]] || fail "$(diff <(echo "$expected") <(echo "$output") | head)" || return
    holds 'pswpin > 100'
}
