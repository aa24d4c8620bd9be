#!/usr/bin/env bats
# `secondhand sim`: exact counts, the forms of a trace, bad input, and the table of steps.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers
load ../mock

CASES=$ROOT/tests/cases
BELADY='1 2 3 4 1 2 5 1 2 3 4 5'

# counts ARG...: the references, faults and writes of a simulation.
counts() {
    local pattern='"refs": ([0-9]+).*"faults": ([0-9]+).*"writes": ([0-9]+)'
    [[ $("$SECONDHAND" sim --json "$@" 2>/dev/null) =~ $pattern ]] && echo "${BASH_REMATCH[*]:1}"
}

# refused TEXT ARG...: sim exits with 2, says TEXT, and prints no result.
refused() {
    exits 2 sim "${@:2}"
    contains "$stderr" "$1"
    same "$output" ''
}

@test "every reference string has its exact counts" {
    rows=0
    while IFS=$'\t' read -r policy frames ticks faults writes refs; do
        read -r _ got_faults got_writes < <(counts --policy "$policy" --frames "$frames" --audit on \
            --tick-refs "${ticks/-/100}" --refs "$refs")
        same "$policy $frames $refs: $got_faults $got_writes" "$policy $frames $refs: $faults ${writes/-/$got_writes}"
        rows=$((rows + 1))
    done < <(tail -n +2 "$CASES/strings.tsv")
    ((rows > 100))
}

@test "the public traces have the faults of an outside simulator" {
    [[ $TRACES ]] || skip 'no TRACES'
    while IFS=$'\t' read -r trace frames _ fifo lru opt clock _; do
        actual=$(for policy in fifo lru opt clock; do
            counts --policy "$policy" --frames "$frames" "$TRACES/$trace.trace.gz"
        done | cut -d' ' -f2 | xargs)
        same "$trace $frames: $actual" "$trace $frames: $fifo $lru $opt $clock"
    done < <(tail -n +2 "$TRACES/faults.tsv")
    [[ $actual ]]
}

@test "the public traces have their published writes" {
    [[ $TRACES ]] || skip 'no TRACES'
    while IFS=$'\t' read -r trace frames policy faults writes; do
        actual=$(counts --policy "$policy" --frames "$frames" "$TRACES/$trace.trace.gz")
        same "$trace $frames $policy: ${actual#* }" "$trace $frames $policy: $faults $writes"
    done < <(tail -n +2 "$TRACES/writes.tsv")
    [[ $actual ]]
}

@test "every form gives the same counts, from a file and from a pipe" {
    for file in "$CASES"/forms/*; do
        same "$file $(counts --frames 3 "$file")" "$file 20 14 4"
        same "$file $(counts - < <(cat "$file"))" "$file 20 14 4"
    done
}

@test "the form that was detected goes to standard error" {
    for pair in address.csv=csv dinero.din=dinero lackey.trace=lackey letters.txt=pages load-store.trace=load-store \
        pinatrace.out=pin rw.trace.gz=rw; do
        exits 0 sim --frames 3 "$CASES/forms/${pair%=*}"
        contains "$stderr" "(--format ${pair#*=})"
        same "$(counts --frames 3 --format "${pair#*=}" "$CASES/forms/${pair%=*}")" '20 14 4'
    done
}

@test "--page-size makes the numbers of a string decimal addresses" {
    addresses='0100, 0432, 0101, 0612, 0102, 0103, 0104, 0101, 0611, 0102, 0103, 0104, 0101, 0610, 0102, 0103, 0104,
        0101, 0609, 0102, 0105'
    same "$(counts --page-size 100 --frames 3 --refs "$addresses")" '21 3 0'
    same "$(counts --page-size 100 --frames 1 --refs "$addresses")" '21 11 0'
}

@test "each compression is read, joined files too, and a cut or damaged one is refused" {
    cd "$BATS_TEST_TMPDIR"
    seq 60000 >long
    for packer in gzip xz zstd bzip2; do
        "$packer" -c <"$CASES/forms/powershell-utf16.txt" >packed
        same "$packer $(counts --frames 3 packed)" "$packer 20 14 4"
        "$packer" -c </dev/null >packed
        refused 'the trace is empty' packed
        "$packer" -1 -c <long >packed
        same "$packer $(cat packed packed | counts --frames 3 -)" "$packer 120000 120000 0"
        for kept in 7 1000 -1; do
            head -c "$kept" packed >short
            refused "short: the $packer data is cut short or damaged" --frames 3 short
        done
        { cat packed && head -c 3 packed; } >short
        refused "short: the $packer data is cut short or damaged" --frames 3 short
    done
    gzip -c <long >packed
    { head -c -8 packed && printf 'CRC!' && tail -c 4 packed; } >damaged
    refused 'incorrect data check' --frames 3 damaged
}

@test "what is no trace is refused with its cause" {
    cd "$BATS_TEST_TMPDIR"
    printf '# only this\n\n' >comment
    printf '0041f7a0 R\n\n0041f7a4 Q\n' >typo
    tar cf traces.tar typo
    refused 'missing: No such file' missing
    refused '.: Is a directory' .
    refused 'the trace is empty' /dev/null
    refused 'comment: the trace is empty' comment
    refused '--refs: the trace is empty' --refs ''
    refused 'binary data' /dev/zero
    refused 'secondhand record' "$SECONDHAND"
    refused 'tar archive' traces.tar
    refused "typo:3: expected R or W, but found 'Q'" --frames 3 typo
    refused "typo:3: expected R or W, but found 'Q'" --steps typo
    refused '--format' --refs $'7 R\n2 W'
}

@test "options that cannot act are refused" {
    refused 'no timer' --tick-refs 0 --refs 1
    refused '--latency-us does not apply' --latency-us 5 --refs 1
    refused 'pool must be less than frames' --pool 3 --refs 1
    refused 'at most 64 frames' --steps --frames 65 --refs 1
    refused 'allowed: pages, addresses' --format text --refs 1
    refused '--page-size cannot be' --page-size 0 --refs 1
    refused 'one string in quotes' --refs 7 0 1
    refused 'give a TRACE'
    exits 1 sim --frames 2 --swap 4K --refs '1w 2w 3w 4w 5w'
    contains "$stderr" 'swap are full'
}

@test "input past a limit is refused at once in little memory, and a long stream is not" {
    ulimit -v 150000
    run -2 timeout 60 "$SECONDHAND" sim --frames 8 - < <(seq 1 inf)
    [[ $output =~ (more\ than|out\ of\ memory\ after)\ [0-9]{6,7}\ distinct\ pages ]] || fail "$output"
    run -2 timeout 60 "$SECONDHAND" sim --policy opt - < <(yes '1 2 3 4 5 6 7 8 9')
    contains "$output" 'out of memory after'
    run -2 timeout 60 "$SECONDHAND" sim - < <(yes 1 | tr -d '\n')
    contains "$output" 'longer than 262144 bytes'
    same "$(yes '1 2 3 4 5' | head -n 8000000 | tr '\n' ' ' | counts --frames 5 -)" '40000000 5 0'
}

@test "a policy that needs ticks warns when it saw none" {
    exits 0 sim --policy aging --refs "$BELADY"
    contains "$stderr" 'aging needs ticks and saw none'
    exits 0 sim --policy aging --tick-refs 12 --refs "$BELADY"
    [[ $stderr != *warning* ]]
    contains "$output" 'ticks   1'
}

@test "a Pin trace without its end, and addresses that share one page, get a warning" {
    exits 0 sim "$CASES/forms/pinatrace.out"
    [[ $stderr != *warning* ]] || fail "$stderr"
    exits 0 sim - < <(head -n 9 "$CASES/forms/pinatrace.out")
    contains "$stderr" 'may be cut short'
    exits 0 sim --refs '0x1 0x2 0x3'
    contains "$stderr" 'lie in one page'
}

@test "--steps is the textbook's table" {
    exits 0 sim --steps --frames 2 --refs '7w 0 7 1 0 2'
    same "$(head -n 7 <<<"$output")" "\
step      1       2      3      4      5     6
page      7w      0      7      1      0     2
frame 0  >7*(AD) >7(AD) >7(AD)  1*(A)  1(A) >1
frame 1   -       0*(A)  0(A)  >0     >0(A)  2*(A)
fault     F       F      .      F      .     F
victim    .       .      .      7      .     0
write     .       .      .      W      .     ."
}

@test "--steps --json has each step, with the trace's own names for pages" {
    exits 0 sim --steps --json --policy lfu --frames 2 --refs 'Xw Y Y Z'
    same "$(jq -c '[.faults, (.steps[3] | .page, .victims, .written, [.frames[] | .page + .note])]' <<<"$output")" \
        '[3,"Z",["X"],1,["Z1","Y2"]]'
}

@test "--steps shows the same faults as the count, for every policy" {
    for policy in $("$SECONDHAND" policies --names); do
        exits 0 sim --steps --policy "$policy" --tick-refs 3 --frames 3 "$CASES/forms/lackey.trace"
        contains "$output" "faults  $(grep '^fault ' <<<"$output" | grep -o F | wc -l) "
        same "$(grep -cE $'\033| $|.{121}' <<<"$output")" 0
    done
}

@test "--steps wraps to the terminal, in colour unless NO_COLOR is set" {
    command="$(printf %q "$SECONDHAND") sim --steps --policy ws --tick-refs 2 --refs '$BELADY' 2>/dev/null"
    table=$(TERM=xterm COLUMNS=50 NO_COLOR=1 script -qec "$command" /dev/null </dev/null | tr -d '\r')
    same "$(grep -cE $'\033|.{51}' <<<"$table")" 0
    same "$(sed -n 's/^page  //p' <<<"$table" | xargs)" "$BELADY"
    contains "$(TERM=xterm NO_COLOR='' script -qec "$command" /dev/null </dev/null)" $'\033[31m'
}
