#!/usr/bin/env bats
# The installed tree, from this build. tests/soak/install.bats builds one from a clone and from the archive.
# shellcheck disable=SC2016,SC2154 # the inner shells expand these, and bats sets $stderr
load ../helpers
load ../installed

setup_file() {
    make_in "$ROOT" install BUILD="$(realpath --relative-base="$ROOT" "$BUILD")" DESTDIR="$BATS_FILE_TMPDIR/the stage" PREFIX=/opt/x
    export PREFIX=$BATS_FILE_TMPDIR/moved
    mv "$BATS_FILE_TMPDIR/the stage/opt/x" "$PREFIX"
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
}

# completions WORD...: what bash offers for the last word.
completions() {
    bash -c 'source "$0"; COMP_WORDS=("$@") COMP_CWORD=$(($# - 1))
        _secondhand "$1" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo "${COMPREPLY[@]}"' \
        "$PREFIX/share/bash-completion/completions/secondhand" "$PREFIX/bin/secondhand" "$@"
}

@test "the installed command finds its kernel and its built-in tasks, after a move" {
    use_every_command
}

@test "the example port pages 16 times its frames through the installed library" {
    use_the_library
}

@test "the example port is still the one that was released" {
    cd "$PREFIX/share/doc/secondhand/examples/port"
    same "$(cat Makefile disk.c machine.h main.c port.c | sha256sum)" 'a51bc58b566bb2d1713671859bc61e8fc2d68b9ebfeb3d1ecac80a0e3a29885c  -'
}

@test "a port with another page size than its library cannot start the pager" {
    cp -r "$PREFIX/share/doc/secondhand/examples/port" .
    PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig make_in port CFLAGS=-DMM_PAGE_BITS=14
    run -1 port/example
    same "$output" 'example: the pager cannot start'
}

@test "the porting guide's code compiles" {
    sed -n '/^```c$/,/^```$/{/^```/!p}' "$ROOT/docs/porting.md" >guide.c
    gcc -Wall -Wextra -Werror -I"$PREFIX/include" -c guide.c
    contains "$(nm guide.o)" 'T copy_to_task'
}

@test "the libraries export all that the installed headers declare, and besides only the pieces for policies" {
    local library
    same "$(ls "$PREFIX/include/secondhand")" "$(ls "$ROOT/mm/include/secondhand")"
    printf '#include "%s"\n' "$PREFIX"/include/secondhand/*.h >public.c
    gcc -I"$PREFIX/include" -aux-info prototypes -c public.c
    grep -oP ' extern [^(]*\K\bmm_(?!port_)\w+' prototypes | sort -u >declared
    (($(wc -l <declared) >= 80))
    # A policy that a user has added need not be declared.
    grep -ohP '^const struct mm_policy_class \K\w+' "$ROOT"/mm/policy/*.c >policies
    grep -oFwf policies "$PREFIX/include/secondhand/policies.h" | sort -u | tee -a declared >declared-policies
    (($(wc -l <declared-policies) >= 22))
    sort -o declared declared
    for library in "$PREFIX"/lib/{.,secondhand/i386}/libsecondhand.a; do
        nm -gj --defined-only "$library" | grep -Ev '^$|:$' | sort -u >exported
        same "$(comm -23 declared exported)" ''
        {
            cat public.c
            printf '#include "%s"\n' "$ROOT"/mm/policy/lib/*.h
            grep -vxFf policies exported | sed 's/.*/const void *use_& = \&&;/'
        } | gcc -I"$PREFIX/include" -fsyntax-only -xc -
    done
}

# linked SETTING [FLAG]: the policies and parts in an i386 kernel that has clock, and this in its configuration.
linked() {
    local flags
    read -ra flags < <(PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig pkg-config --cflags --libs secondhand-i386)
    sed "s/\.pool = 4/$1/" "$ROOT/tests/size/kernel.c" >kernel.c
    i686-linux-gnu-gcc -O2 -ffreestanding -fno-pie -static -nostdlib -Wl,-e,start,--unresolved-symbols=ignore-all \
        -Wl,-u,mm_fault,-u,mm_tick,-u,mm_space_create,-u,mm_space_destroy kernel.c "${flags[@]}" "${@:2}" -lgcc -o kernel
    nm kernel | sed -nE 's/.* ([RD] mm_(policy|part)_|T mm_(audit$|compressed_create))/\1/p' | cut -c3- | xargs
}

@test "a link has one policy, and only the parts that its configuration uses" {
    same "$(linked '.pool = 4' -Wl,--gc-sections)" mm_policy_clock
    same "$(linked '.audit = true' -Wl,--gc-sections)" 'mm_audit mm_part_audit mm_policy_clock'
    same "$(linked '.alloc = MM_ALLOC_WS' -Wl,--gc-sections)" 'mm_part_quotas mm_policy_clock'
    same "$(linked '.load_control = true' -Wl,--gc-sections)" 'mm_part_load_control mm_policy_clock'
    same "$(linked '.readahead = 4' -Wl,--gc-sections)" 'mm_part_readahead mm_policy_clock'
    same "$(linked '.writeback_ticks = 9' -Wl,--gc-sections)" 'mm_part_cleaning mm_policy_clock'
    same "$(linked '.pool = 4' | grep -oE 'mm_(policy|compressed)\w*')" mm_policy_clock
}

@test "the commands in the pages on CI and on reports work" {
    follow ci.md
    follow report.md
    contains "$output" '"function": "'
}

@test "the i386 library needs only the port, memcpy, memset and libgcc" {
    local flags name
    read -ra flags < <(PKG_CONFIG_PATH=$PREFIX/lib/pkgconfig pkg-config --cflags --libs secondhand-i386)
    echo '#include <secondhand/mm.h>' >kernel.c
    i686-linux-gnu-gcc -ffreestanding -fno-pie -no-pie -nostdlib -r kernel.c -Wl,--whole-archive "${flags[@]}" \
        -Wl,--no-whole-archive -lgcc -o kernel.o
    same "$(nm -uj kernel.o | grep -Ev '^(mm_port_|memcpy$|memset$|_GLOBAL_OFFSET_TABLE_$)')" ''
    for name in $(nm -uj kernel.o | grep ^mm_port_); do
        grep -q "\`$name\`" "$ROOT/docs/porting.md" || fail "the guide does not name $name"
    done
}

@test "the man page has every command, option, policy and counter" {
    local name page
    run -0 --separate-stderr env LC_ALL=C MANWIDTH=100 man --warnings -l "$PREFIX/share/man/man1/secondhand.1"
    same "$stderr" ''
    page=$output
    for name in $(completions ''); do
        [[ $name == -* ]] || contains "$page" "secondhand $name "
        [[ $name == -* ]] || "$SECONDHAND" "$name" --help | grep -oE '^(  -., | {6})--[a-z-]+' | grep -o -- '--.*'
    done >names
    (($(wc -l <names) > 100))
    for name in $(sort -u names) $("$SECONDHAND" policies --names) pgfault_cow leaked_slots; do
        grep -qE -- "^ {7}(-., )?$name( |\$)" <<<"$page" || fail "the man page lacks $name"
    done
}

@test "completion offers commands, options, their values, tasks and counters" {
    touch trace.txt
    same "$(completions re)" 'replay record report'
    same "$(completions run --load)" --load-control
    same "$(completions run --boot '')" 'direct grub'
    same "$(completions run --alloc = p)" 'proportional pff'
    same "$(completions sim --policy s3)" s3-fifo
    same "$(completions sim --format la)" lackey
    same "$(completions sim --frames '')" ''
    same "$(completions sim --steps tr)" trace.txt
    same "$(completions report -o tr)" trace.txt
    same "$(completions run -- fault)" faultbench
    same "$(completions check run.log pswp)" 'pswpin pswpout'
}

@test "uninstall removes every installed file and no other" {
    cp -a "$PREFIX" prefix
    touch prefix/bin/other prefix/lib/pkgconfig/other.pc
    make_in "$ROOT" uninstall PREFIX="$PWD/prefix"
    same "$(find prefix -type f -o -name '*secondhand*' | sort | xargs)" 'prefix/bin/other prefix/lib/pkgconfig/other.pc'
}

@test "the archive has the source and nothing built, and packs itself again" {
    make_in "$ROOT" dist BUILD="$PWD/first"
    tar -xf first/secondhand-*.tar.gz
    same "$(echo secondhand-*)" "$("$SECONDHAND" --version | tr ' ' -)"
    [[ -x $(echo secondhand-*/scripts/need) && ! -e $(echo secondhand-*)/build && ! -e $(echo secondhand-*)/.git ]]
    make_in secondhand-* dist
    same "$(tar -tf secondhand-*/build/secondhand-*.tar.gz)" "$(tar -tf first/secondhand-*.tar.gz)"
}
