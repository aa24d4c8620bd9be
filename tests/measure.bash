# What the kernel's benchmarks share: running a job here and on Linux, and printing a figure beside its goal.
# shellcheck shell=bash disable=SC2034 # the benchmarks use these variables
set -euo pipefail
shopt -s inherit_errexit

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
BUILD=$(cd "$ROOT" && realpath -m "${BUILD:-build}")
WORK=$(mktemp -d)
trap 'rm -rf "$WORK"' EXIT
LOG=$WORK/serial.log
FAULTBENCH=$BUILD/tests/guest/faultbench
PATTERNS=(zero loop-read loop-write random hot-cold hot-scan)
BUSYBOX_JOBS=('512 sort rows.txt' '384 sort rows.txt' '1024 bzip2 -c rows.txt' '768 bzip2 -c rows.txt'
    '768 awk -f sum.awk rows.txt' '640 awk -f sum.awk rows.txt')

# shellcheck source=tests/log.bash
source "$ROOT/tests/log.bash"

# measure ARG...: `secondhand run ARG...`, with the log in $LOG and the tasks' output in $WORK/output.
measure() {
    "$BUILD/secondhand" run --timeout 1500 --log "$LOG" "$@" >"$WORK/output" 2>"$WORK/errors" ||
        { tail "$WORK/output" "$WORK/errors" >&2 && return 1; }
}

# per_touch PATTERN SCALE ARG...: faultbench's figure for SCALE times 4096 pages, 100,000 touches and 2048 frames.
per_touch() {
    local pattern=$1 scale=$2 frames=2048
    shift 2
    [[ $pattern == zero ]] && frames=4608
    measure --frames $((frames * scale)) --swap $((32 * scale))M "$@" -- \
        "$FAULTBENCH" "$pattern" $((4096 * scale)) $((100000 * scale))
    field faultbench per_touch "$WORK/output"
}

# linux_with FILES icount|realtime JOB...: prints the records of scripts/linux-run. Counted runs repeat, so they are cached.
linux_with() {
    local files=$1 clock=$2 cache
    shift 2
    mkdir -p "$BUILD/bench"
    cache=$BUILD/bench/linux-$({ echo "$@" && cat "$ROOT/scripts/linux-run" &&
        find "$files" -type f -print0 | sort -z | xargs -0 cat; } | md5sum | cut -c1-12)
    if [[ $clock == icount && -e $cache ]]; then
        cat "$cache"
        return
    fi
    echo "Running $# jobs on Linux, twice each. This takes minutes." >&2
    "$ROOT/scripts/linux-run" "$BUILD/i386" "$clock" "$files" "$@" >"$WORK/records"
    [[ $clock == realtime ]] || cp "$WORK/records" "$cache"
    cat "$WORK/records"
}

# linux icount|realtime JOB...: the same for jobs of faultbench and busybox, all of which must succeed.
linux() {
    mkdir -p "$WORK/files"
    cp "$FAULTBENCH" "$BUILD"/i386/{rows.txt,sum.awk} "$WORK/files"
    linux_with "$WORK/files" "$@" >"$WORK/results"
    if grep -v ' status=0 ' "$WORK/results" >&2; then
        return 1
    fi
    cat "$WORK/results"
}

# linux_faultbench icount|realtime: runs each of PATTERNS on Linux, for linux_best.
linux_faultbench() {
    local pattern jobs=()
    for pattern in "${PATTERNS[@]}"; do
        jobs+=("$([[ $pattern == zero ]] && echo max || echo 2048) faultbench $pattern 4096 100000")
    done
    linux "$1" "${jobs[@]}" >"$WORK/linux"
}

# linux_busybox: runs each of BUSYBOX_JOBS on Linux, for linux_best.
linux_busybox() {
    linux icount "${BUSYBOX_JOBS[@]}" >"$WORK/linux"
}

# linux_best INDEX KEY: the lower of the two figures, for the two-list LRU and MGLRU, of the job at INDEX.
linux_best() {
    field "linux job=$(($1 + 1))" "$2" "$WORK/linux" | sort -n | sed -n 1p
}

# ratio A B: A / B to two places.
ratio() {
    awk -v a="$1" -v b="$2" 'BEGIN { if (b == 0) print "-"; else printf "%.2f\n", a / b }'
}

# mean_ratio <PAIRS: the geometric mean of A / B over lines of "A B". A count of 0 is taken as 1.
mean_ratio() {
    awk '{ sum += log(($1 ? $1 : 1) / ($2 ? $2 : 1)) } END { printf "%.4f\n", exp(sum / NR) }'
}

# goal A B most|least BOUND: says whether A / B, unrounded, is within the bound. Prints nothing for an empty bound.
goal() {
    [[ -z $4 ]] || awk -v a="$1" -v b="$2" -v side="$3" -v bound="$4" 'BEGIN {
        met = side == "most" ? a <= bound * b : a >= bound * b
        print "at " side " " bound ": " (met ? "met" : "MISSED") }'
}

# row LABEL CELL... GOAL: one line of a table.
row() {
    printf '%-34s' "$1"
    printf ' %11s' "${@:2:$#-2}"
    printf '%s\n' "${!#:+  ${!#}}"
}
