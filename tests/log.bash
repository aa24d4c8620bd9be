# Reading a serial log from the shell, for tests and benchmarks. The log is $LOG unless one is named.
# shellcheck shell=bash

# field RECORD KEY [FILE]: the value of KEY in each matching record, one a line, without quotes; fails if none.
# RECORD is a type and perhaps more, as an extended regular expression: field 'task id=2' signal
field() {
    local file=${3:-$LOG}
    sed -nE "/^$1( |\$)/ s/^([^\"]|\"([^\"\\\\]|\\\\.)*\")* $2=(\"(([^\"\\\\]|\\\\.)*)\"|([^ \"]*)).*/\\4\\6/p" "$file" |
        grep '' || { echo "$file has no '$1' record with $2" >&2 && return 1; }
}

# counter NAME [FILE]: one counter of the `stats` record.
counter() {
    field stats "$@"
}

# written [FILE]: what the tasks wrote, from the `out` records.
written() {
    local text
    field out text "$@" | while IFS= read -r text; do printf '%b' "${text//\\\"/\"}"; done
}
