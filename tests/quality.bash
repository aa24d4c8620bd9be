# How good the policies' victims are: what the test and the benchmarks of that share.
# shellcheck shell=bash

# sweep NAME TRACE FRAMES POLICIES: a line NAME FRAMES POLICY FAULTS WRITES REFS for each run, opt's and clock's too.
sweep() {
    local policies
    policies=$(tr , '\n' <<<"opt,clock,$4" | awk '!seen[$0]++' | paste -sd,)
    "$BUILD/secondhand" compare --csv --frames "$3" --policy "$policies" "$2" 2>/dev/null |
        awk -F, -v name="$1" 'NR > 1 { print name, $2, $1, $3, $4, $5 }'
}

# sweep_core_rows POLICIES: the same for the core rows of $TRACES/faults.tsv.
sweep_core_rows() {
    local name frames
    awk '$3 == "core" { frames[$1] = frames[$1] "," $2 } END { for (name in frames) print name, substr(frames[name], 2) }' \
        "$TRACES/faults.tsv" | sort | while read -r name frames; do
        sweep "$name" "$TRACES/$name.trace.gz" "$frames" "$1"
    done
}

# score POLICY <RUNS: the number of rows, the geometric mean of its faults over opt's, and its worst row over clock's.
score() {
    awk -v policy="$1" '{ faults[$1 " " $2, $3] = $4; rows[$1 " " $2] }
        END {
            for (row in rows) {
                count++
                sum += log(faults[row, policy] / faults[row, "opt"])
                ratio = faults[row, policy] / faults[row, "clock"]
                worst = ratio > worst ? ratio : worst
            }
            printf "%d %.4f %.4f\n", count, exp(sum / count), worst
        }'
}

# published_mean POLICY: that mean for the policy's own column of faults.tsv, which an outside simulator made.
published_mean() {
    awk -v policy="$1" 'NR == 1 { for (field = 1; field <= NF; field++) column[$field] = field }
        $3 == "core" && policy in column { sum += log($column[policy] / $column["opt"]); count++ }
        END { if (count) printf "%.4f\n", exp(sum / count) }' "$TRACES/faults.tsv"
}
