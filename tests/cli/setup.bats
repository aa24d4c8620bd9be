#!/usr/bin/env bats
# The build's set-up, against stand-ins for apt, dpkg and GRUB; and `secondhand summary`, which make run uses.
# shellcheck disable=SC2154,SC2016 # bats and the helpers set these variables; the stand-ins expand their own
load ../helpers

# stand_in NAME SCRIPT: puts a command ahead of the real one.
stand_in() {
    printf '#!/bin/bash\n%s\n' "$2" >"bin/$1"
    chmod +x "bin/$1"
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    mkdir bin
    PATH=$PWD/bin:$PATH
    unset INSTALL_DEPS STRICT MAKEFLAGS
    stand_in sudo 'exec "$@"'
    stand_in dpkg-query '[[ " $INSTALLED " == *" ${*: -1} "* ]] && echo installed'
    stand_in apt-get 'echo "$*" >>apt.log; seq 100'
}

@test "with gcc-multilib installed the cross compiler is not asked for, and apt may remove nothing" {
    INSTALLED=gcc-multilib run -0 "$ROOT/scripts/need" gcc-i686-linux-gnu cpio
    [[ $(tail -n 1 apt.log) == *' --no-remove '*'recommends cpio' ]]
    same "${#lines[@]}" 2
    INSTALLED=cpio run -0 "$ROOT/scripts/need" gcc-i686-linux-gnu cpio
    [[ $(tail -n 1 apt.log) == *'recommends gcc-i686-linux-gnu' ]]
}

@test "an install that would remove a package stops, and names it" {
    stand_in apt-get '[[ $* != *install* ]] || { printf "The following packages will be REMOVED:\n  precious\n"; exit 100; }'
    INSTALLED='' run -1 "$ROOT/scripts/need" cpio
    contains "$output" precious
    contains "$output" 'Nothing was installed'
}

@test "warnings are errors only in lint and under STRICT" {
    commands() { make -C "$ROOT" -nB V=1 BUILD="$PWD/b" "$@" | grep -e -Wall; }
    [[ $(commands "$PWD/b/host/tools/run.o" "$PWD/b/kernel/kernel/log.c.o") != *-Werror* ]]
    contains "$(commands STRICT=1 "$PWD/b/host/tools/run.o")" -Werror
    contains "$(commands "$PWD/b/lint/kernel/log.ok")" -Werror
}

@test "the ISO can be made with grub2-mkrescue" {
    stand_in grub2-mkrescue 'echo "$*" >made'
    PATH=$PWD/bin GRUB_BIOS=/usr/lib/grub/i386-pc "$ROOT/scripts/make-iso" tree out.iso
    contains "$(<made)" '-o out.iso tree'
}

@test "summary prints what run printed, and exits as it did; a log that is not whole is refused" {
    run -139 --separate-stderr "$SECONDHAND" run --timeout 100 --log "$LOG" --task 'sort 1000' --task 'recurse 40000'
    local printed=$output$stderr
    run -139 --separate-stderr "$SECONDHAND" summary "$LOG"
    same "$output$stderr" "$printed"
    run -125 "$SECONDHAND" summary - < <(head -n -1 "$LOG")
    contains "$output" 'the log is cut'
    run -125 "$SECONDHAND" summary /dev/null
    contains "$output" 'no boot record'
}

@test "on a terminal of 100 columns make run leaves at most 40 lines" {
    "$SECONDHAND" run -q --timeout 100 --log "$LOG" --frames 16 --task 'matrix rows 128' --task 'matrix columns 128' \
        --task 'sort 9000' --task 'phases 32 100' >/dev/null
    stand_in qemu-system-i386 "cat '$LOG'; exit 33"
    ln -s "$SECONDHAND" .
    NO_COLOR=1 script -qec "stty cols 100; '$ROOT/scripts/boot-iso' ." /dev/null </dev/null | sed 's/\r$//; s/.*\r//' >shown
    cmp run.log "$LOG"
    contains "$(<shown)" 'secondhand: ok: clock in 16 frames'
    contains "$(<shown)" 'make watch'
    holds "$(fold -w 100 shown | wc -l) <= 40"
    sed -i '/^stats /s/\( pgfault[a-z_]*\)=[0-9]*/\1=123456/g' "$LOG"
    NO_COLOR=1 script -qec "stty cols 100; ./secondhand summary '$LOG'" /dev/null </dev/null | sed 's/\r$//; s/.*\r//' >shown
    same "$(grep -o ' 123,456 [a-z]' shown | wc -l) $(grep -cE '.{101}' shown)" '8 0'
}
