#!/usr/bin/env bats
# `secondhand check`, on a real log of format 1 in which pswpin is 888 and pswpout is 725.
# shellcheck disable=SC2154 # bats sets $stderr
load ../helpers

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    cp "$ROOT/tests/samples/format-1.log" run.log
}

# check STATUS ARG...: fails unless the command exits with STATUS.
check() {
    run "-$1" --separate-stderr "$SECONDHAND" check "${@:2}"
}

# with NAME VALUE: prints the log with one counter of `stats` changed.
with() {
    sed -E "/^stats / s/ $1=[0-9]+/ $1=$2/" run.log
}

@test "a condition that holds passes, and one that does not shows the actual value" {
    check 0 run.log 'pswpin>0'
    check 1 run.log 'pswpin>0' 'pswpin<=10'
    contains "$output" 'FAIL  pswpin<=10: pswpin is 888'
    contains "$output" '2 passed, 1 failed'
}

@test "each relation is exact at its boundary" {
    check 0 run.log 'pswpin<889' 'pswpin<=888' 'pswpin>887' 'pswpin>=888' 'pswpin==888' pswpin=888 'pswpin!=887' \
        ' pswpin > pswpout ' '900>pswpin' 'pswpin==0x378' 'pswpin==0888'
    check 1 run.log 'pswpin<888' 'pswpin<=887' 'pswpin>888' 'pswpin>=889' 'pswpin==887' 'pswpin!=888' 'pswpin<pswpout'
    contains "$output" '1 passed, 7 failed'
    with pswpin 18446744073709551615 >huge.log
    check 0 huge.log 'pswpin>18446744073709551614'
}

@test "a condition that cannot be judged is an error, never a pass" {
    check 2 run.log 'pswpinn>0'
    contains "$stderr" "unknown counter 'pswpinn'; did you mean 'pswpin'?"
    check 2 run.log pswpin
    contains "$stderr" 'Put it in quotes'
    local condition
    for condition in '' 'pswpin<' '<5' 'pswpin=>5' 'pswpin>-1' 'pswpin<1.5' 'pswpin<1,000' 'pswpin<1k' '1<2' \
        '0<pswpin<9' 'pswpin<18446744073709551616' 'faults<5'; do
        check 2 run.log "$condition"
    done
    check 2 missing.log
    check 2 .
    check 2 /dev/zero
    check 2
}

@test "a log that is cut, has a panic or lacks its end fails, whatever is asked" {
    head -n -1 run.log >no-end.log
    head -c 6000 run.log >cut.log
    tail -n +2 run.log >headless.log
    cut -c 1-170 run.log >shortened.log
    sed -E '/^stats / s/( pswpin=8).*/\1/' run.log >half-a-number.log
    fold -w 80 run.log >wrapped.log
    sed '/^stats /i panic reason="oops" eip=0xc0100000' run.log >panic.log
    : >empty.log
    local log
    for log in no-end cut headless shortened half-a-number wrapped empty panic; do
        check 1 "$log.log" --allow-failed --baseline run.log
        check 1 "$log.log" 'pswpin<1000'
    done
    contains "$output" 'the kernel panicked: oops'
}

@test "a failed task fails the check unless that is allowed, and a leak always does" {
    sed 's/"matrix" status=0/"matrix" signal=9 reason="out of memory"/; s/result=ok/result=failed/' run.log >killed.log
    check 1 killed.log
    contains "$output" 'task 3 (matrix) was killed by signal 9: out of memory'
    check 0 killed.log --allow-failed
    with leaked_slots 2 >leak.log
    check 1 leak.log --allow-failed
    contains "$output" 'leaked_slots is 2'
}

@test "records are found in a log as CI services, terminals and Windows save it" {
    sed 's/^/2026-03-01T10:20:30.1234567Z /; s/$/\r/; 1s/^/\xef\xbb\xbf/' run.log >actions.log
    sed 's/^/test\tRun "make" step\t2026-03-01T10:20:30Z /' run.log >quoted-step.log
    sed 's/^/\x1b[32;1m[   12.345] qemu_1  |\x1b[0m /; s/pswpin/\x1b[01;31m\x1b[K&\x1b[m\x1b[K/' run.log >colour.log
    sed 's/^/[10:20:30]/; s/$/  /' run.log >padded.log
    { printf '\033c\033[?7l\033[2J  Booting `clock'\''\n\r\033]0;title\a"menu"\033[1;1H' && cat run.log && echo 'done'; } >grub.log
    sed 's/^/• /' run.log | iconv -f UTF-8 -t UTF-16 >powershell.log
    iconv -t UTF-16BE run.log >unmarked.log
    tr '\n' '\r' <run.log >cr.log
    gzip <actions.log >zipped.log
    local log
    for log in actions quoted-step colour padded grub powershell unmarked cr zipped; do
        check 0 "$log.log" 'pswpin==888' 'pswpout==725'
    done
    check 0 - 'pswpin==888' <actions.log
}

@test "every run in a job's output must pass" {
    { cat run.log && echo 'next step' && with pswpin 5; } >job.log
    check 0 job.log 'pswpin>0' --baseline job.log
    check 1 job.log 'pswpin>5' --quiet
    same "${lines[0]}" 'job.log (run 2):'
    check 2 job.log --baseline run.log
    { head -n 9 run.log && cat run.log; } >first-cut.log
    check 1 first-cut.log
}

@test "other programs' lines start no run, and a run that lost its start still fails" {
    printf '%s\n' 'cache: upload error reason=timeout' 'job end result=failed' 'warning reason=slow' 'start id=4' \
        'task id=4 status=1' 'app boot version=2.1' 'go: panic reason=none' 'error reason="left open' \
        'echo text="left open' >chatter
    while read -r line; do
        { echo "$line" && cat run.log && echo "$line" && cat run.log && echo "$line"; } >job.log
        check 0 job.log 'pswpin==888'
        contains "$output" '4 passed, 0 failed'
    done <chatter
    cat chatter run.log chatter >job.log
    check 0 job.log 'pswpin==888' --baseline run.log
    sed '5i cache: upload error reason=timeout' run.log >job.log
    check 0 job.log 'pswpin==888'
    for part in 'tail -n +2' 'tail -n 2' 'sed -n 2,6p' 'head -n 1' 'head -c 16' 'head -c 35' 'fold -w 20'; do
        { cat run.log chatter run.log && $part run.log; } >job.log
        check 1 job.log
        contains "$output" '2 passed, 1 failed'
    done
    { cat run.log && printf 'error reason="no memory"\nend result=error\n'; } >job.log
    check 1 job.log
    contains "$output" 'the kernel refused: no memory'
}

@test "a baseline of other tasks gets a warning that names them" {
    check 0 run.log --baseline run.log
    same "$stderr" ''
    sed 's/name="forks"/name="sort"/; s/name="matrix"/name="think"/' run.log >other.log
    check 0 run.log --baseline other.log
    same "$stderr" "\
secondhand: warning: run.log has tasks that the baseline lacks: forks, matrix
secondhand: warning: the baseline has tasks that run.log lacks: sort, think"
}

@test "a counter may rise above the baseline by the tolerance, and fall by any amount" {
    with pswpin 1000 >base.log
    with pswpin 1050 >at.log
    with pswpin 1051 >over.log
    check 0 at.log --baseline base.log
    check 0 run.log --baseline base.log --tolerance 0
    check 1 over.log --baseline base.log
    contains "$output" 'FAIL  pswpin at most 5% above the baseline: it is 1051 and was 1000 (+5.10%)'
    check 0 over.log --baseline base.log --tolerance 5.1%
    check 0 over.log --baseline base.log --counter pswpout,pgfault
    with oom_kill 1 >killed.log
    check 1 killed.log --baseline run.log --tolerance 1000
    sed 's/ frames=96/ frames=90/' run.log >other.log
    check 0 other.log --baseline run.log
    contains "$stderr" 'other.log has frames=90, and the baseline has 96'
}

@test "a baseline or a tolerance that cannot be used is an error" {
    head -n -1 run.log >cut.log
    check 2 run.log --baseline cut.log
    check 2 run.log --tolerance 5
    check 2 run.log --baseline run.log --counter faults
    check 2 run.log --baseline run.log --counter nothing
    local tolerance
    for tolerance in -1 '' five 5,5 nan 1e99; do
        check 2 run.log --baseline run.log --tolerance "$tolerance"
    done
}

@test "JUnit XML has a case for each check, and names stay text" {
    sed 's/"matrix" status=0/"<a\&\\"]]>\\x00\\xff" status=3/; s/result=ok/result=failed/' run.log >'<&>.log'
    check 1 '<&>.log' 'pswpin>0' 'pswpin<=10' --junit out.xml
    same "$(xmllint --xpath 'concat(count(//testcase), count(//failure), //testsuite/@tests, /*/@failures)' out.xml)" 3232
    same "$(xmllint --xpath 'string(//testsuite/@name)' out.xml)" '<&>.log'
    same "$(xmllint --xpath 'string(//failure/@message)' out.xml)" 'task 3 (<a&"]]>\x00\xff) exited with 3'
    check 0 run.log --junit -
    xmllint --noout - <<<"$output"
}

@test "JUnit XML replaces no input, and no earlier result after an error" {
    ln -s run.log link.xml
    check 2 run.log --junit link.xml
    cmp run.log "$ROOT/tests/samples/format-1.log"
    echo earlier >out.xml
    check 2 run.log 'faults>0' --junit out.xml
    same "$(cat out.xml)" earlier
}
