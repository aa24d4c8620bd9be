#!/usr/bin/env bats
# `secondhand sim --steps`: why each victim went, the textbook's variants, the files, and exercises.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers
load ../mock
load ../steps

REFS='1w 2 3 4 1 2w 5 1 2 3 4 5'

# refused TEXT ARG...: sim exits with 2, says TEXT, and prints nothing.
refused() {
    exits 2 sim "${@:2}"
    contains "$stderr" "$1"
    same "$output" ''
}

# steps FILTER ARG...: what jq makes of the steps.
steps() {
    "$SECONDHAND" sim --steps --json "${@:2}" | jq -c "$1"
}

@test "clock and esc take each step as a plain model does, from random starts, with load_accessed on and off" {
    for seed in {1..20}; do
        equals_model "$seed" on sim
        equals_model "$seed" off sim
    done
}

@test "second-chance clears the bits that clock clears, in the same order" {
    for seed in 1 2 3; do
        same "$(steps 'map([.steps[] | .victims, .cleared]) | [(.[0] | flatten | length > 100), .[0] == .[1]]' \
            --policy clock,second-chance --start '1(A) 2 >3(A) 4(AD) 5' --random 200 --pages 8 --seed $seed)" '[true,true]'
    done
}

@test "each textbook policy says why, from what it did" {
    while IFS='|' read -r policy line; do
        exits 0 sim --steps --policy "$policy" --frames 3 --tick-refs 3 --tau 1 --refs "$REFS 1w 3 2 6"
        contains "$output"$'\n' $'\n'"$line"$'\n'
    done <<'END'
clock|step 10: the hand cleared A on 1, 2 and 5, came round, and took 1
clock|step 11: the hand took 2, which had A clear
esc|step 6: round 1 took 3, the first page with A and D clear
esc|step 10: every page had A set; round 2 cleared A on 2, 1 and 5; the next round 1 took 5, the first clean page
second-chance|step 7: 4, 1 and 2 lost A and went to the tail; 4 was then the head, with A clear
fifo|step 10: 1 was loaded first, at step 5
lru|step 10: 5 was used least recently, at step 7
mru|step 7: 2 was used most recently, at step 6
opt|step 4: 3 is not used again until step 10, later than any other page
opt|step 14: 1 is never used again; it tied with 4 and 5, and was loaded first
nru|step 7: the lowest class was 0, and 4 was alone in it
idle|step 5: 2 had gone the most ticks without a reference, 0; it tied with 3, and was loaded first
nfu|step 10: 5 had the lowest count plus A, 1 + 0
aging|step 6: 3 had the lowest history, 10000000 with A=0
lfu|step 10: 5 had the fewest references, 1
lfu-decay|step 6: 3 had the lowest count, 0
mfu|step 10: 1 had the most references, 2; it tied with 2, and was loaded first
ws|step 6: no page was older than tau; 3 was the oldest with A clear
wsclock|step 6: no page was old and clean; the hand cleared A on 1 and 4, and took 3, the oldest clean page
END
    same "$(steps '.steps[0].why' --policy esc --start '>4(A) 0(D) 1(AD)' --refs 2)" \
        '"round 1 found no page with A and D clear; round 2 cleared A on 4, and took 0"'
    same "$(steps '.steps[0].why' --policy esc --start '4(AD) >0(AD)' --refs 2)" \
        '"every page had A and D set; round 2 cleared A on 0 and 4; the next round 2 took 0"'
    same "$(steps '.steps[-1].why' --policy wsclock --tick-refs 1 --tau 1 --start '1(D) 2(D) 3' --refs '3 3 4')" \
        '"no page was old and clean; the hand cleared A on 3, began to write 1 and 2, and took 1, the first to come clean"'
}

@test "under every policy a step has a reason just when it evicts, which names the victim, and no count changes" {
    options=(--frames 4 --tick-refs 5 --tau 1 --random 150 --pages 9 --writes 30)
    "$SECONDHAND" sim --steps --json --policy all "${options[@]}" >all.json
    same "$(jq -c '[.[].steps[] | .victims as $victims | select(if $victims == [] then has("why") or has("cleared")
        else .why | test("\\b\($victims[0])\\b") and (contains("{") | not) | not end)]' all.json)" '[]'
    for policy in $("$SECONDHAND" policies --names); do
        "$SECONDHAND" sim --json --policy "$policy" "${options[@]}" 2>/dev/null
    done | jq -c . | diff - <(jq -c '.[] | del(.steps)' all.json)
}

@test "the pages of a start are loaded and used in order from the hand, and are no faults" {
    same "$(steps 'map([.faults, .refs, .steps[].victims[]])' --policy fifo,lru,mru,lfu,opt --start '7 >0 1' --refs '2 3 1')" \
        '[[3,3,"0","1","7"],[3,3,"0","1","7"],[2,3,"7","2"],[3,3,"0","1","7"],[2,3,"0","7"]]'
    same "$("$SECONDHAND" sim --json --start 'a(D) b' --refs 'B C A' | jq -c '[.frames, .faults, .writes]')" '[2,2,1]'
    same "$(steps '[.steps[].frames[1].note]' --policy aging --aging-bits 2 --tick-refs 2 --start '1 2(A)' --refs '1 1')" \
        '["00","10"]'
}

@test "a column of the table is a start from which the table goes on" {
    for policy in clock esc fifo lru second-chance; do
        "$SECONDHAND" sim --steps --csv --policy $policy --frames 3 --refs "$REFS" >table.csv
        start=$(sed -n 8p table.csv | grep -o '"[^"]*"' | sed -n '3,5p' | xargs)
        same "$(steps '[.steps[] | .victims, .written]' --policy $policy --start "$start" --refs '1 2 3 4 5')" \
            "$(steps '[.steps[7:][] | .victims, .written]' --policy $policy --frames 3 --refs "$REFS")"
    done
}

@test "with load_accessed off, only a second reference sets A, whatever the policy" {
    same "$(steps 'map([.steps[] | .frames[0] | .accessed, .dirty]) | unique' --policy all --load-accessed off \
        --frames 3 --refs '1w 1 2')" '[[false,true,true,true,true,true]]'
    same "$(steps 'map(.steps[-1].victims) | unique' --policy clock,esc,nru,idle,nfu,aging,ws,sieve --load-accessed off \
        --frames 3 --refs '1 2 3 1 3 4')" '[["2"]]'
}

@test "a bad start is refused with its cause" {
    refused 'too many pages: it names 3 frames, and --frames is 2' --frames 2 --start '1 2 3' --refs 1
    refused 'too many pages' --start "$(seq 65)" --refs 1
    refused 'page 7 twice' --start '7(A) 1 >07' --refs 1
    refused 'two hands' --start '>1 >2' --refs 1
    refused 'hand at an empty frame' --start '1 >-' --refs 1
    refused '--start is empty' --start ' ' --refs 1
    for word in '1(A' '(A)' '>' '1w' '1(A)x' '-(A)'; do
        refused "--start cannot have '$word'" --start "2 $word" --refs 1
    done
    refused 'clock cannot honour 1(X)' --start '1(X) 2' --refs 1
    refused 'nfu cannot honour 1(A,5)' --policy nfu --start '1(A,5) 2' --refs 1
    refused 'sieve cannot honour' --policy sieve --start '1 2(A)' --refs 1
    refused '--pool' --pool 1 --start '1 2 3' --refs 1
    refused 'at most 64 frames' --frames 65 --start 1 --refs 1
}

@test "-o writes the steps to each file, and leaves the counts on standard output" {
    exits 0 sim --policy clock,esc --frames 2 --steps --refs '1w 2 3' -o s.csv -o s.json -o s.txt -o s.html
    same "$(grep -c '^policy' <<<"$output") $(grep -c '^step' <<<"$output")" '2 0'
    "$SECONDHAND" sim --policy clock,esc --frames 2 --steps --refs '1w 2 3' | cmp - s.txt
    "$SECONDHAND" sim --policy clock,esc --frames 2 --steps --refs '1w 2 3' --json | cmp - s.json
    same "$(sed -n '1,2p;4p' s.csv)" 'policy,step,page,write,fault,victims,written,faults,writes,frame_0,frame_1,cleared,why
clock,1,"1",1,1,,0,1,0,">1*(AD)",,,
clock,3,"3",0,1,"1",1,3,1,"3*(A)",">2","1 2","the hand cleared A on 1 and 2, came round, and took 1"'
    same "$(wc -l <s.csv) $(grep -c 'class="run"' s.html)" '7 2'
}

@test "the names of pages stay text in CSV and HTML" {
    printf '%s\n' name '=1+1' '"a,""b"""' '</script>' >trace.csv
    exits 0 sim --policy fifo --frames 1 --steps --columns page=name trace.csv -o s.csv -o s.html
    contains "$(<s.csv)" "fifo,2,\"a,\"\"b\"\"\",0,1,\"'=1+1\","
    same "$(grep -c ',"=' s.csv) $(grep -c '</script>' s.html)" '0 2'
}

@test "outputs that cannot be made are refused, and what was there stays" {
    echo old | tee s.html >s.csv
    refused 'the limit for a player is 10000' --steps -o s.csv -o s.html --random 10001
    refused 'the limit for a player is 3906' --steps -o s.html --policy clock,esc --frames 64 --random 5000
    refused 'cannot tell what to write' --steps -o s.pdf --refs 1
    refused 'needs --steps' -o s.html --refs 1
    refused 'only with --steps' --policy clock,esc --refs 1
    refused 'would hold the answers' --blank -o s.html --refs 1
    refused 'two outputs' --steps -o s.csv -o ./s.csv --refs 1
    same "$(cat s.html s.csv)" $'old\nold'
    echo 1 2 >trace.txt
    refused 'also an input' --steps -o trace.txt trace.txt
    same "$(find . -name '.secondhand-*')" ''
}

@test "a random string has the length, pages and writes asked for, and depends on the seed alone" {
    for seed in 1 2 3 4; do
        same "$(steps '[.refs, .pages, (.steps | map(select(.write)) | length)]' --random 12 --pages 10 --writes 25 --seed $seed)" \
            '[12,10,3]'
    done
    same "$(steps '.steps | map(.page) | join(" ")' --random 12 --pages 5 --seed 7)" '"1 2 1 2 0 2 0 3 1 3 1 4"'
    same "$(for seed in {1..9}; do steps '[.steps[].page]' --random 8 --seed "$seed"; done | sort -u | wc -l)" 9
    refused 'cannot have 5 pages' --random 4 --pages 5
    refused 'need --random' --pages 5 --refs 1
    refused 'cannot go with --refs' --random 4 --refs 1
}

@test "a blank table shows the question and nothing of the answer" {
    exits 0 sim --blank --policy clock --start '>1(A) 2' --refs '3w 1'
    same "$(head -n 7 <<<"$output")" "\
step      start  1     2
page      .      3w    1
frame 0  >1(A)   ____  ____
frame 1   2      ____  ____
fault     .      ____  ____
victim    .      ____  ____
write     .      ____  ____"
    same "$(tail -n +8 <<<"$output" | grep '[0-9]')" 'frames  2'
    same "$("$SECONDHAND" sim --blank --csv --frames 2 --refs '3w' | tail -n 1)" 'clock,1,"3",1,,,,,,,,,'
}

@test "policies have their long names, in any letter case" {
    for pair in LRU=lru optimal=opt MIN=opt Belady=opt Enhanced-Second-Chance=esc second_chance=second-chance S3FIFO=s3-fifo; do
        same "$("$SECONDHAND" sim --json --policy "${pair%=*}" --refs 1 | jq -r .policy)" "${pair#*=}"
    done
}

@test "several policies that lack ticks get one warning, and a plain string no remark" {
    for command in 'sim --steps' compare; do
        # shellcheck disable=SC2086 # it is two words
        exits 0 $command --policy all --refs "$REFS"
        same "$(wc -l <<<"$stderr")" 1
        contains "$stderr" 'nru, idle, nfu, aging, lfu-decay, ws, wsclock need ticks'
    done
}

@test "the lists of policies fit a terminal of 80 columns" {
    for command in policies "compare --policy all --tick-refs 5 --refs '$REFS $REFS $REFS'"; do
        shown=$(TERM=xterm COLUMNS=80 NO_COLOR=1 script -qec "$(printf %q "$SECONDHAND") $command" /dev/null </dev/null | tr -d '\r')
        same "$(grep -E '.{81}' <<<"$shown")" ''
        contains "$shown" adaptive
    done
}

@test "with direct off only the daemon evicts, and it refills the pool when a fault waits" {
    options=(--policy fifo --frames 3 --refs '1 2 3 4 5 6')
    same "$(steps '[.steps[].victims | length]' --direct off "${options[@]}")" '[0,0,0,1,1,1]'
    same "$(steps '[.steps[].victims | length]' --direct off --pool 1 "${options[@]}")" '[0,0,0,2,0,2]'
    exits 1 sim --direct off --swap 0 --frames 2 --refs '1w 2w 3w'
    contains "$stderr" 'frames and swap are full'
}
