#!/usr/bin/env bats
# Tables and notations in the shapes that people bring. Each row of tests/cases/inputs/index.tsv is a test.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers

INPUTS=$ROOT/tests/cases/inputs

counts() {
    "$SECONDHAND" sim --json --policy lru --frames 3 "$@" | jq -r '"\(.refs) \(.faults) \(.writes)"'
}

# The options, counts and refusal of the row of index.tsv that has this file and these options.
row_of() {
    awk -F '\t' -v file="$1" -v options="$2" '$1 == file && ($2 == options || !options && $2 != "-") {
        print $2, $3, $4, $5, $6 }' "$INPUTS/index.tsv"
}

# holds_for FILE OPTIONS: the counts are right and there is no doubt of them, or the refusal's advice gives them.
holds_for() {
    local options refs faults writes refusal
    read -r options refs faults writes refusal < <(row_of "$1" "$2")
    [[ $options == - ]] && options=
    run --separate-stderr "$SECONDHAND" sim --json --policy lru --frames 3 ${options:+"$options"} "$INPUTS/$1"
    if [[ $refusal != - ]]; then
        same "$status $output" '2 '
        contains "$stderr" "$refusal"
        [[ $stderr =~ (--columns|--format)\ ([-a-z,]*[-a-z]) ]] || fail "no advice in: $stderr"
        read -r _ refs faults writes _ < <(row_of "$1" '')
        run --separate-stderr "$SECONDHAND" sim --json --policy lru --frames 3 "${BASH_REMATCH[@]:1}" "$INPUTS/$1"
    fi
    same "$(jq -r '"\(.refs) \(.faults) \(.writes)"' <<<"$output")" "$refs $faults $writes"
    [[ $stderr != *warning* || $1 == pin-* ]] || fail "$stderr"
}

@test "each table and notation gives its counts, or a refusal whose advice gives them" {
    local rows=0
    while IFS=$'\t' read -r file options _; do
        echo "$file $options"
        holds_for "$file" "$options"
        rows=$((rows + 1))
    done < <(tail -n +2 "$INPUTS/index.tsv")
    same "$rows" 29
}

@test "a table's refusal shows its first rows, with the columns numbered" {
    run -2 --separate-stderr "$SECONDHAND" sim - <"$INPUTS/header-in-comment.csv"
    same "$(head -n 8 <<<"$stderr")" "\
secondhand: standard input:2: this is a table and not a reference string, since its columns differ in kind
  column     1       2     3
          time  object  size
             0    9350   250
             0    9350   250
             1    9007   700
             1    9350   250
Say what each column holds. The best guess is: --columns -,page,-"
}

@test "a column of flags makes a table, even beside pages that are mostly 0 and 1" {
    run -2 "$SECONDHAND" sim - < <(awk 'BEGIN { for (row = 1; row <= 200; row++) print row % 4 ? row * row % 7 % 2 : 2 + row % 7, row % 11 % 3 == 0 }')
    contains "$output" 'this is a table'
}

@test "where the evidence is thin a string is read, with a warning" {
    run -0 --separate-stderr "$SECONDHAND" sim --json - < <(head -n 4 "$INPUTS/time-id-size.txt")
    same "$(jq .refs <<<"$output")" 12
    contains "$stderr" 'may be a table; if so, give --columns -,page,-'
    run -0 --separate-stderr "$SECONDHAND" sim --format pages - < <(head -n 4 "$INPUTS/time-id-size.txt")
    [[ $stderr != *warning* ]] || fail "$stderr"
    for doubt in $'1 2 3 4 5 6\n7 0 1 2 0 3=times or flags' $'7 0 1 2 5 3\n0 1 0 0 1 0=times or flags' \
        $'3\n7 0 1 2 0 3=short first line' '0100 0432 0101=give --page-size' '70120304 23032120=--format joined' \
        'R4 W4 X4=two pages' $'pid,page\n1,7\n2,7=--columns page=2,task=1'; do
        run -0 --separate-stderr "$SECONDHAND" sim --refs "${doubt%%=*}"
        contains "$stderr" "${doubt#*=}"
    done
    run -0 --separate-stderr "$SECONDHAND" sim --refs '7 0 1'
    same "$stderr" ''
}

@test "compare reads what sim reads, and binary records may be compressed" {
    run -0 --separate-stderr "$SECONDHAND" compare --json --policy lru --frames 3 --columns page,count "$INPUTS/block-runs.lis"
    same "$(jq -c '[.refs, .results[0].faults]' <<<"$output")" '[74,51]'
    same "$(zstd <"$INPUTS/oracle-general.bin" | counts --format oracle-general -)" '40 15 0'
    run -2 "$SECONDHAND" sim --format oracle-general - < <(head -c -1 "$INPUTS/oracle-general.bin")
    contains "$output" 'the last record has 23 of its 24 bytes'
    run -2 "$SECONDHAND" sim --format oracle-general - < <(head -c 240 "$INPUTS/time-id-size.txt")
    contains "$output" 'record 1 is not of --format oracle-general'
}

@test "sim and compare take more pages than replay can" {
    same "$(counts --columns page,count --refs $'0 500000\n400000 400000')" '900000 900000 0'
    run -0 --separate-stderr "$SECONDHAND" compare --json --policy fifo --frames 9 --columns page,count --refs '0 800000'
    same "$(jq -c '[.pages, .results[0].faults]' <<<"$output")" '[800000,800000]'
}
