# What the tests of an installed tree share. It lies under $PREFIX.
# shellcheck shell=bash disable=SC2154,SC2016 # bats sets $output, and backquotes mark blocks of code

# make_in FOLDER ARG...: a make that knows nothing of the one that runs the tests.
make_in() {
    env -u MAKEFLAGS -u MAKELEVEL -u BUILD make --no-print-directory -s -C "$@"
}

# follow PAGE: runs the `sh` blocks of an installed page of the manual, in the current folder.
follow() {
    sed -n '/^```sh$/,/^```$/{/^```/!p}' "$PREFIX/share/doc/secondhand/docs/$1" >commands.sh
    [[ -s commands.sh ]] || fail "$1 has no commands"
    run -0 env -u MAKEFLAGS PATH="$PREFIX/bin:$PATH" PREFIX="$PREFIX" timeout 300 bash -eo pipefail commands.sh
}

# use_every_command: in the current folder, with nothing but the installed files.
use_every_command() {
    local secondhand=$PREFIX/bin/secondhand belady='1 2 3 4 1 2 5 1 2 3 4 5'
    run -0 "$secondhand" run --timeout 120 --boot grub --frames 32 --events 1 --log run.log -- phases 128 200
    contains "$output" damaged=0
    run -0 "$secondhand" replay --timeout 120 --policy fifo --frames 3 --refs "$belady" --log replay.log
    run -0 "$secondhand" compare --refs "$belady"
    contains "$output" "Belady's anomaly"
    "$secondhand" check run.log 'pswpin>0'
    "$secondhand" check replay.log 'faults==9' 'refs==12'
    "$secondhand" report run.log -o report.html
    grep -q '>pages_touch<' report.html
}

# use_the_library: builds the example port, as the guide says.
use_the_library() {
    follow porting.md
    (($(grep -cE '^pages=512 frames=32 pswpin=[1-9][0-9]{2,} pswpout=[1-9][0-9]{3,} damaged=0$' <<<"$output") == 2)) ||
        fail "$output"
}
