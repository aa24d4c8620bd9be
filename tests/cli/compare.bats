#!/usr/bin/env bats
# `secondhand compare` on traces: the grid, the anomaly, each output, and jobs for GNU parallel.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers
load ../mock

BELADY='1 2 3 4 1 2 5 1 2 3 4 5'

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    awk 'BEGIN { for (i = 0; i < 3000; i++) { x = (x * 75 + 74) % 65537; print int(x * x / 2.2e7) (x % 5 ? "" : "w") } }' \
        >trace
}

# query FILTER ARG...: a jq filter on the JSON of a comparison.
query() {
    "$SECONDHAND" compare --json "${@:2}" 2>/dev/null | jq -c "$1"
}

# refused TEXT ARG...: compare exits with 2, says TEXT, and prints no result.
refused() {
    exits 2 compare "${@:2}"
    contains "$stderr" "$1"
    same "$output" ''
}

@test "with no options it names Belady's anomaly, and only where it occurs" {
    exits 0 compare --refs "$BELADY"
    contains "$output" "Belady's anomaly"
    contains "$output" 'fifo has 9 faults in 3 frames and 10 in 4'
    same "$(awk '$1 == "frames" || $1 == 3 || $1 == 4 { print $2 }' <<<"$output" | xargs)" 'fifo 9 10!'
    same "$(query '.anomalies' --policy fifo,lru,opt --refs "$BELADY")" '[{"policy":"fifo","frames":[3,4],"faults":[9,10]}]'
    exits 0 compare --policy lru,opt --refs "$BELADY"
    [[ $output != *anomaly* ]]
}

@test "each cell equals a run of sim, whatever ran before it in the same worker" {
    "$SECONDHAND" compare --csv -j 1 --policy all --frames 7,40 --tick-refs 9 --seed 5 trace >one.csv
    while IFS=, read -r policy frames faults writes _; do
        contains "$policy $("$SECONDHAND" sim --json --policy "$policy" --frames "$frames" --tick-refs 9 --seed 5 trace)" \
            "\"faults\": $faults, \"hits\": $((3000 - faults)), \"writes\": $writes,"
    done < <(tail -n +2 one.csv)
    same "$(wc -l <one.csv)" $((1 + 2 * $("$SECONDHAND" policies --names | wc -l)))
    "$SECONDHAND" compare --csv -j 5 --policy all --frames 7,40 --tick-refs 9 --seed 5 - <trace | cut -d, -f1-7 >five.csv
    same "$(<five.csv)" "$(cut -d, -f1-7 one.csv)"
}

@test "frame counts come from lists and ranges, or from the trace" {
    same "$(query .frames --frames 9,2-4,3 --frames 10..30:10,32-200x2 --refs 1)" '[2,3,4,9,10,20,30,32,64,128]'
    same "$(query .frames --refs 7)" '[1]'
    same "$(query .frames --policy fifo trace)" '[2,3,4,6,8,12,16,24,32,48,64,96,128,192]'
    same "$(seq 5000 | query .frames --policy fifo -)" '[8,16,32,64,128,256,512,1024,2048,4096]'
    for list in 0 5-3 1-9:0 1-9x1 3x2 many 4194305 1-5000 ''; do
        refused frame --frames "$list" trace
    done
    refused "did you mean 'fifo'" --policy lru,fifi trace
}

@test "--fault-rate finds the fewest frames, between the counts too" {
    same "$(query .goal.frames --policy fifo,lru,opt --fault-rate 75% --refs "$BELADY")" '{"fifo":3,"lru":4,"opt":2}'
    fewest=$(query 'first(.results[] | select(.faults <= 900)).frames' --policy lru --frames 1-200 trace)
    ((fewest > 32))
    for frames in 2,190 2 190; do
        same "$(query .goal.frames.lru --policy lru --frames "$frames" --fault-rate 0.3 trace)" "$fewest"
    done
    exits 0 compare --policy lru --fault-rate 10% --refs "$BELADY"
    contains "$output" 'not reached'
    contains "$output" '41.7%'
    refused 'a percentage' --fault-rate 5 trace
}

@test "one run writes every kind of file, and a plot has opt as its bound" {
    exits 0 compare --policy fifo --refs "$BELADY" -o a.csv -o a.json -o a.txt -o a.png --plot a.svg
    same "$(<a.txt)" "$output"
    contains "$(<a.csv)" 'fifo,4,10,0,12,0.833333333,1,'
    same "$(jq -c .policies a.json)" '["fifo","opt"]'
    same "$(head -c 4 a.png | tail -c 3)" PNG
    text=$(xmllint --xpath 'string(/*)' a.svg)
    contains "$text" 'opt (bound)'
    contains "$text" "Belady's anomaly"
    exits 0 compare --refs 1 --plot one-point.svg
    [[ $stderr != *arning* ]]
}

@test "--plot-writes draws the writes, with no bound and no anomaly" {
    exits 0 compare --policy fifo,lru --frames 3,4 --refs "${BELADY// /w }" --plot-writes w.svg --plot-writes w.png
    text=$(xmllint --xpath 'string(/*)' w.svg)
    contains "$text" writes
    [[ $text != *faults* && $text != *opt* && $text != *anomaly* ]]
    same "$(head -c 4 w.png | tail -c 3)" PNG
    exits 0 compare --policy fifo,lru --refs "$BELADY" --plot-writes none.svg
    contains "$(xmllint --xpath 'string(/*)' none.svg)" 'fifo, lru'
    [[ $stderr != *arning* ]]
}

@test "a name stays text in CSV, JSON and plots" {
    # shellcheck disable=SC2016 # nothing may expand it
    name='=1+1,"<b>&x_1^2 `touch ran` @m \n é'"'"
    cp trace "$name"
    exits 0 compare --policy fifo --frames 4,8 "$name" -o a.csv -o a.json -o a.svg
    contains "$(<a.csv)" ",\"'${name//\"/\"\"}\""
    same "$(jq -r .name a.json)" "$name"
    contains "$(xmllint --xpath 'string(/*)' a.svg)" "$name"
    [[ ! -e ran ]]
    cp trace $'a\nb\xff'
    same "$(query .name --frames 4 $'a\nb\xff')" '"a\\x0ab\\xff"'
}

@test "an output replaces its file only when complete, and is never an input" {
    echo old | tee a.csv >a.svg
    refused 'expected a page' --refs '1 2 ?' -o a.csv
    run -1 env PATH=/nonexistent "$SECONDHAND" compare trace --plot a.svg
    contains "$output" 'install gnuplot'
    exits 1 compare --frames 2 --swap 4K trace -o a.csv
    contains "$stderr" 'swap are full'
    same "$(cat a.csv a.svg)" $'old\nold'
    same "$(find . -name '.secondhand*')" ''
    ln -s trace link.csv
    refused 'also an input' trace -o link.csv
    refused 'two outputs' trace -o b.svg --plot ./b.svg
    refused '.svg or .png' trace --plot a.pdf
}

@test "options that would not act are refused" {
    refused '--live does not apply to a trace' --live trace
    refused '--timeout does not apply to a trace' --timeout 5 trace
    refused '--hz does not apply to a trace' --hz 5 trace
    refused '--page-size does not apply to a program' --page-size 1K -- sort
    refused '--frames does not apply to --merge' --merge --frames 3 trace
    refused '--plot does not apply to jobs' --print-jobs --plot a.svg trace
    refused 'needs a file' --print-jobs - <trace
    refused 'no timer' --tick-refs 0 trace
    refused 'not both' --csv --json trace
    refused 'K/N' --part 3/2 trace
}

@test "jobs that GNU parallel runs merge into the same result" {
    mv trace "it's a trace"
    options=(--policy 'fifo,random,opt' --frames '5,50' --seed 9 "it's a trace")
    "$SECONDHAND" compare --print-jobs "${options[@]}" >jobs.txt
    same "$(wc -l <jobs.txt)" 6
    parallel --will-cite -j 2 <jobs.txt >results 2>/dev/null
    same "$(sort -r results | "$SECONDHAND" compare --merge -)" "$("$SECONDHAND" compare "${options[@]}")"
    same "$(query .goal.frames --merge results --fault-rate 60%)" '{"fifo":null,"random":null,"opt":50}'
}

@test "a merge refuses parts that are lost, cut, foreign or at odds" {
    for part in 1 2; do
        "$SECONDHAND" compare --policy fifo,lru --frames 5,50 --part "$part/2" trace >"part$part"
    done
    exits 0 compare --merge part1 part2 part1
    refused '2 of 4 results are missing; the first is lru in 5 frames' --merge part1
    head -c -9 part2 >short
    refused 'short, object 1: expected the JSON' --merge part1 short
    tac trace | "$SECONDHAND" compare --policy lru --frames 5,50 --json - >foreign
    refused 'another trace' --merge part1 foreign
    "$SECONDHAND" compare --policy lru --frames 5,50 --seed 2 --json trace >seeded
    refused "the options 'seed=2'" --merge part1 seeded
    jq -c '.results[0].faults += 1' part2 >changed
    refused disagree --merge part1 part2 changed
    refused 'expected the JSON' --merge /dev/zero
    refused 'no results' --merge /dev/null
}
