#!/usr/bin/env bats
# `secondhand report`, on a real log of format 1 and on logs made from it.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$ROOT/tests/samples/format-1.log" run.log
}

# query FILTER ARG...: a jq filter on the first run of the JSON report.
query() {
    "$SECONDHAND" report --json "${@:2}" | jq -c ".runs[0] | $1"
}

# page XPATH: a query of out.html, which is also well-formed XML.
page() {
    xmllint --xpath "$1" out.html
}

# with_faults NAME BASE COUNT:ADDRESS:EIP...: prints a log in which one task of this name takes these faults.
with_faults() {
    local group count address eip time=0
    sed 3q run.log
    echo "start id=1 parent=0 name=\"$1\" base=$2"
    for group in "${@:3}"; do
        IFS=: read -r count address eip <<<"$group"
        while ((count--)); do
            echo "fault time_ns=$((time += 100)) task=1 address=$(($2 + address)) eip=$(($2 + eip)) cause=swap write=1 service_ns=10"
        done
    done
    tail -n 2 run.log
}

address_of() {
    echo "0x$(nm "$BUILD/user/matrix" | awk -v name="$1" '$3 == name { print $1 }')"
}

@test "the sample of format 1 opens whole" {
    same "$(query '[.result, .problem, .version, .config.frames, .config.policy]' run.log)" '["ok",null,"0.1.0",96,"clock"]'
    same "$(query '.counters | to_entries | map("\(.key)=\(.value)") | "stats " + join(" ")' run.log | tr -d '"')" \
        "$(grep '^stats ' run.log)"
    same "$(query '[.tasks[] | [.id, .parent, .name, .status, .counters.pgfault]]' run.log)" \
        '[[1,0,"phases",0,941],[2,0,"forks",0,93],[3,0,"matrix",0,36],[4,2,"forks",0,63],[5,4,"forks",0,56]]'
    same "$(query '.samples.pswpout[]' run.log)" "$(field sample pswpout run.log)"
    same "$(query '.tasks[0].usage.resident[]' run.log)" "$(field 'usage tick=[0-9]+ task=1' resident run.log)"
    same "$(query '[.service_times[].count] | add' run.log)" 1189
    same "$(query '[.programs[].faults] | add' run.log)" 29
    same "$(query .output run.log | jq -j .)" "$(written run.log)"
}

@test "the page has each chart, and fetches and runs nothing" {
    "$SECONDHAND" report run.log -o out.html
    local title
    for title in 'Faults by cause' 'Swap traffic' 'Resident sets' 'Working sets' 'CPU utilisation' 'Service times'; do
        (($(page "count(//section[h2='$title']//path)") > 0)) || fail "no chart of $title"
    done
    (($(page 'count(//div[@class="plot map"]//path)') > 0))
    same "$(page 'string(//tr[th="pages swapped in"]/td)')" 888
    same "$(page 'count(//script | //link | //@src | //@href)')" 0
    run ! grep -E 'url\(|@import|https?:|[^a-z](nan|inf)[^a-z]' out.html
}

@test "a chart shows the rate between two samples" {
    {
        sed 3q run.log
        echo 'sample tick=1 elapsed_ns=1000000 pswpin=10 pswpout=0'
        echo 'sample tick=2 elapsed_ns=2000000 pswpin=50 pswpout=0'
        tail -n 2 run.log
    } >two.log
    "$SECONDHAND" report two.log -o out.html
    same "$(page 'string(//section[h2="Swap traffic"]//rect[2]/title)')" $'1 ms to 2 ms\nread in: 40k'
    same "$(page 'string(//section[h2="Swap traffic"]//path/@d)')" 'M0 1000V750H500V0H1000V1000H500V1000H0Z'
}

@test "several logs stand side by side, with the options that differ and the change in each counter" {
    sed '/^stats / s/pswpin=888/pswpin=444/; s/readahead=[0-9]*/readahead=1/' run.log >other.log
    "$SECONDHAND" report run.log other.log -o out.html
    same "$(page 'count(//section[h2="Swap traffic"]//figure)')" 2
    same "$(page 'string(//tr[th="pages swapped in"]/td[2])')" '444−50.0%'
    same "$(page 'string((//table)[1]/tr[th="readahead"]/td[2])')" 1
    same "$(page 'count((//table)[1]/tr[th="seed"])')" 0
}

@test "a compressed store's peak and ratio are in the summary" {
    sed '/^stats / s/$/ store_peak_bytes=1638400 store_peak_pages=1000/' run.log >packed.log
    "$SECONDHAND" report packed.log run.log -o out.html
    same "$(page 'string(//tr[th="peak of the store, in bytes"]/td)')" 1,638,400
    same "$(page '//tr[th="compression ratio"]/td/text()' | xargs)" '2.50 –'
    "$SECONDHAND" report run.log -o out.html
    same "$(page 'count(//tr[th="compression ratio"])')" 0
}

@test "no hint names an option that the run had" {
    local pair
    for pair in 'sample=10 hz=100:--sample 1 and perhaps --hz 1000' 'sample=1 hz=100:--hz 1000' \
        'sample=10 hz=1000:--sample 1' 'sample=1 hz=1000:a higher --hz' 'sample=1 hz=10000:'; do
        { sed 1q run.log && echo "config policy=clock frames=9 events=1 ${pair%:*}" && grep -m1 '^sample ' run.log &&
            tail -n 2 run.log; } >few.log
        "$SECONDHAND" report few.log -o out.html
        same "$(grep -oiP 'run with \K[^.<]*' out.html | sort -u)" "${pair#*:}"
    done
}

@test "names, output and titles stay text" {
    local evil='</title></pre><script>alert(\\"\&\\")<\/script>\\x00\\xff\\x1b'
    local shown='</title></pre><script>alert("&")</script>\x00\xff\x1b'
    sed "s|\"phases\"|\"$evil\"|; s|text=\"phases|text=\"$evil|; /^stats /i warning reason=\"$evil\"" run.log >'<b>.log'
    "$SECONDHAND" report '<b>.log' run.log --title '<script>' -o out.html
    same "$(page 'count(//script | //b)')" 0
    contains "$(page 'string(//pre)')" "$shown"
    same "$(query '.tasks[0].name' '<b>.log' | jq -r .)" "$shown"
}

@test "the hottest pages are named from a built-in task's ELF file" {
    local code data
    code=$(address_of task_main) data=$(address_of task_usage)
    with_faults matrix 0 "3:$data + 1:$code + 1" "5:0x70000123:$(address_of _start)" "1:0x70000fff:$code" >faults.log
    same "$(query '.programs[0].pages | map([.address, .symbol, .faults, .service_ns])' faults.log)" \
        "[[$((0x70000000)),null,6,60],[$((data & ~4095)),\"task_usage\",3,30]]"
    same "$(query '.programs[0].functions[1] | [.function, .symbol, .faults]' faults.log)" '["task_main","task_usage",4]'
}

@test "--elf names the symbols of another program, wherever it was loaded" {
    with_faults /mine 0x40000000 "2:$(address_of task_usage):$(address_of task_main)" >faults.log
    same "$(query '.programs[0].pages[0].symbol' faults.log)" null
    cp "$BUILD/user/matrix" mine
    same "$(query '.programs[0].pages[0].symbol' faults.log --elf mine)" '"task_usage"'
    same "$(query '.programs[0].pages[0].symbol' faults.log --elf "mine=$BUILD/user/matrix")" '"task_usage"'
}

# with_library: builds root/lib/libmine.so.1.2 and root/bin/mine, and prints a log in which task 1 maps the library,
# its child 2 faults in it, and then faults at the same place in another program.
with_library() {
    local library=root/lib/libmine.so.1.2 bias=0x50000000 offset address size data code
    mkdir -p root/lib root/bin
    i686-linux-gnu-gcc -shared -fPIC -nostdlib -s -x c - -o "$library" <<<'char table[9000]; void poke(int i) { table[i]++; }'
    ln -s /lib/libmine.so.1.2 root/lib/libmine.so.1
    cp "$BUILD/user/matrix" root/bin/mine
    read -r offset address size < <(readelf -lW "$library" | awk '/LOAD.*R E/ { print $2, $3, $5 }')
    read -r code data < <(nm -D "$library" | awk '$3 ~ /poke|table/ { printf "0x%s ", $1 } END { print "" }')
    local fault="task=2 address=$((bias + data + 8500)) eip=$((bias + code + 1)) cause=swap write=1 service_ns=10"
    with_faults mine 0 "1:0x1000:$(address_of task_main)" | head -n -2
    echo "map task=1 path=\"/lib/libmine.so.1\" address=$((bias + address)) bytes=$(((size + 4095) & ~4095)) offset=$((offset))"
    printf '%s\n' 'start id=2 parent=1 name="mine" base=0' "fault time_ns="{200,300}" $fault" \
        'start id=2 parent=1 name="other" base=0' "fault time_ns=400 $fault"
    tail -n 2 run.log
}

@test "a library's symbols are named from --elf or --root, for a child too, until it executes a program" {
    with_library >faults.log
    local spot='.pages[0] | [.symbol, .symbol_library, .function, .function_library, .faults]'
    local named='["table","/lib/libmine.so.1","poke","/lib/libmine.so.1",2]'
    same "$(query ".programs[0] | $spot" faults.log)" '[null,null,null,"/lib/libmine.so.1",2]'
    same "$(query ".programs[0] | $spot" faults.log --elf root/lib/libmine.so.1.2)" "$named"
    same "$(query ".programs[0] | $spot" faults.log --root root)" "$named"
    same "$(query ".programs[1] | $spot" faults.log --root root)" '[null,null,null,null,1]'
    same "$(query '.programs[0].functions | map(.function)' faults.log --root root)" '["poke","task_main"]'
    "$SECONDHAND" report faults.log --root root -o out.html
    same "$(page 'string((//td[text()="poke"])[1]/small)')" libmine.so.1
    sed -i '/^map /s/bytes=4096/bytes=8192/' faults.log
    run -2 "$SECONDHAND" report --json faults.log --elf root/lib/libmine.so.1.2
    contains "$output" 'is it the file that ran?'
}

@test "an ELF file that is cut, unused or another program's is refused" {
    with_faults mine 0 2:0x1000:0x2000 >faults.log
    head -c 2000 "$BUILD/user/matrix" >cut.elf
    local choice
    for choice in "mine=$BUILD/user/matrix" mine=cut.elf mine=run.log mine=missing "mine=$SECONDHAND" cut.elf; do
        run -2 "$SECONDHAND" report --json faults.log --elf "$choice"
    done
}

@test "a cut log is drawn as far as it goes, and says so" {
    head -n -2 run.log >cut.log
    run -0 --separate-stderr "$SECONDHAND" report cut.log -o out.html
    contains "$stderr" 'no end record'
    contains "$(page 'string(//p[@class="notice bad"])')" 'the log is cut'
    same "$(page 'count(//*[@class="good"])')" 0
}

@test "an output is replaced only by a whole report, and never an input" {
    echo earlier >out.html
    echo 'no records here' >notes.txt
    run -2 "$SECONDHAND" report run.log notes.txt -o out.html
    run -2 "$SECONDHAND" report run.log missing.log -o out.html
    run -2 "$SECONDHAND" report run.log --json -o out.html
    run -2 "$SECONDHAND" report run.log -o ./run.log
    run -1 "$SECONDHAND" report run.log -o /dev/full
    same "$(cat out.html)" earlier
    cmp run.log "$ROOT/tests/samples/format-1.log"
    same "$(find . -name '.secondhand*')" ''
}
