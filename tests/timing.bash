# What the benchmarks of sim and compare share: generated traces, and the best of several timed runs.
# shellcheck shell=bash disable=SC2034 # the benchmarks use these variables
# shellcheck source=tests/measure.bash
source "$(dirname "${BASH_SOURCE[0]}")/measure.bash"

# local_trace REFS: ADDRESS R|W lines with a program's locality. Seven references in ten go back to one of
# the last three pages; the others follow Zipf's law over 4,000 pages. One in eight is a write.
local_trace() {
    awk -v refs="$1" 'BEGIN {
        srand(1)
        for (i = 0; i < refs; i++) {
            page = rand() < 0.7 ? recent[int(rand() * 3)] : (recent[n++ % 3] = int(exp(rand() * log(4000))))
            printf "%05x%03x %s\n", page * 7 + 4096, int(rand() * 1024) * 4, rand() < 0.125 ? "W" : "R"
        } }'
}

# uniform_trace REFS PAGES: the same form with no locality at all.
uniform_trace() {
    awk -v refs="$1" -v pages="$2" 'BEGIN {
        srand(1)
        for (i = 0; i < refs; i++)
            printf "%05x000 %s\n", int(rand() * pages) + 4096, rand() < 0.125 ? "W" : "R" }'
}

# timed ARG...: runs `secondhand ARG...` five times, with its output in $WORK/output. Sets $real and $cpu to
# the fewest milliseconds of real and of processor time.
timed() {
    local TIMEFORMAT='%3R %3U %3S'
    for _ in 1 2 3 4 5; do
        { time "$BUILD/secondhand" "$@" >"$WORK/output" 2>"$WORK/errors"; } 2>&1 || { cat "$WORK/errors" >&2 && return 1; }
    done >"$WORK/times"
    real=$(awk '{ print int(1000 * $1) }' "$WORK/times" | sort -n | sed -n 1p)
    cpu=$(awk '{ print int(1000 * ($2 + $3)) }' "$WORK/times" | sort -n | sed -n 1p)
}
