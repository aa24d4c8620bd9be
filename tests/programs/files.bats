#!/usr/bin/env bats
# Debian's programs, unmodified, with their libraries and files.
# shellcheck disable=SC2154,SC2016 # bats and the helpers set these variables; the dollars are the guest's
load debian
load ../scenarios

@test "jq" {
    agrees 192 /usr/bin/jq -nc '[range(3000) | {n: ., r: (. * 7919 % 101)}] | group_by(.r) | map(map(.n) | add)'
}

@test "python3 imports json" {
    agrees 768 /usr/bin/python3 -c 'import json
rows = [line.split() for line in open("rows.txt")][:3000]
print(json.dumps(json.loads(json.dumps(sorted(rows)))[::500]))'
}

@test "sqlite3 builds and queries a database file" {
    agrees 256 /usr/bin/sqlite3 rows.db 'create table t(key integer, word, number integer)' '.separator " "' \
        '.import rows.txt t' 'create index by_key on t(key)' 'delete from t where number % 3 = 0' \
        'select count(*), sum(key), max(number) from t' 'select * from t order by key limit 5' 'pragma integrity_check'
}

@test "sort -S 200K merges its temporary files" {
    agrees 128 /usr/bin/sort -S 200K rows.txt
}

@test "sqlite3's locks keep four writers apart" {
    debian --frames 384 -- sh -c 'sqlite3 n.db "pragma journal_mode=wal; create table t(n); insert into t values(0)"
        for writer in 1 2 3 4; do
            { echo .timeout 60000; yes "update t set n = n + 1;" | head -n 25; } | sqlite3 n.db &
        done
        wait; sqlite3 n.db "select n from t"'
    same "$output" $'wal\n100'
}

@test "coreutils copy, move, link, list and remove a tree" {
    debian --frames 128 -- sh -ec 'cp -a /usr/lib/python3.11/json /tmp/a; cd /tmp; mv a b; ln -s b c; cd c
        md5sum *.py; cd ..; rm -r b c; ls -A'
    same "$output" "$(cd "$DEBIAN/usr/lib/python3.11/json" && LC_ALL=C bash -c 'md5sum *.py')"
}

@test "ten tasks hold one copy of libc.so.6" {
    local reads frames
    debian --frames 2048 -- sleep 0.3
    reads=$(counter pgfilein) frames=$(field sample file_frames | tail -n 2 | head -n 1)
    copies 10 'sleep 0.3'
    debian --frames 2048 "${tasks[@]}"
    same "$(field map path | grep -c libc.so.6)" 10
    same "$(field sample file_frames | tail -n 2 | head -n 1)" "$frames"
    holds "$frames > 100" "pgfilein <= $reads + 9 * 12" # each may read its own few pages of data
}

@test "a run in the tree repeats byte for byte" {
    debian --frames 96 --latency-us 100 --file-latency-us 100 -- sh -c 'seq 9000 | sort -R >/tmp/a; ls -li --full-time /tmp'
    mv "$LOG" "$LOG.first"
    debian --frames 96 --latency-us 100 --file-latency-us 100 -- sh -c 'seq 9000 | sort -R >/tmp/a; ls -li --full-time /tmp'
    cmp "$LOG" "$LOG.first"
}
