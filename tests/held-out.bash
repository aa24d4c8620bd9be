# The programs that `adaptive` was not tuned on. Whoever tunes on one must move it out of this list.
# shellcheck shell=bash disable=SC2034 # the benchmarks use these variables

# The most frames that each job fills when memory is ample, the same without the pages of files, its exit status, and the job.
HELD_OUT_JOBS=(
    '1478 946 0 perl index.pl'
    '1855 1595 0 jq -f totals.jq orders.json'
    '827 400 0 sqlite3 -init orders.sql :memory: .quit'
    '1504 1317 0 xz -2 -c short.txt'
    '609 462 1 diff long.txt edited.txt'
    '734 562 0 m4 macros.m4'
    '1166 956 0 tcc -c functions.c -o /dev/null'
    '1285 1046 0 bison -fsyntax-only levels.y'
)
HELD_OUT_PERCENTS=(90 70 50)
HELD_OUT_TREE=$WORK/tree

# Fills HELD_OUT_TREE with the programs, their libraries and their inputs.
make_held_out_tree() {
    local debian=$BUILD/i386/held-out
    "$ROOT/scripts/get-i386" --with-dependencies "$debian" perl-base jq sqlite3 xz-utils diffutils m4 tcc bison >&2
    mkdir "$HELD_OUT_TREE"
    (cd "$debian/root" && cp -a --parents lib/{ld-linux.so.2,i386-linux-gnu} usr/lib/i386-linux-gnu/{lib*,perl-base/strict.pm} \
        usr/bin/{perl,jq,sqlite3,xz,diff,m4,tcc,bison} "$HELD_OUT_TREE")
    "$ROOT/tests/held-out/make-inputs" "$HELD_OUT_TREE"
}

# run_held_out STATUS JOB OPTION...: as `measure`, for a job that should end with STATUS.
run_held_out() {
    local status=$1 words
    read -ra words <<<"/usr/bin/$2"
    shift 2
    measure --root "$HELD_OUT_TREE" --swap 16M "$@" -- "${words[@]}" 2>"$WORK/failure" || true
    [[ $(field 'task id=1' status) == "$status" ]] || { cat "$WORK/failure" >&2 && return 1; }
}
