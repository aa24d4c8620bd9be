# The seeded test of threads, for the quick tests and the soak.
# shellcheck shell=bash disable=SC2154 # bats and the helpers set these variables

# thread_mixer_matches_linux FIRST LAST OPTION...
thread_mixer_matches_linux() {
    boot --frames 32 "${@:3}" -- "$PROGRAMS/thread_mixer" "$1" "$2"
    same "$output" "$(sed -n "$1,$2p" "$ROOT/tests/guest/thread_mixer.expected")"
    holds "pswpin >= 500 * ($2 - $1 + 1)" 'pgcopy > 0'
}
