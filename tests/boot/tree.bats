#!/usr/bin/env bats
# --root, dynamic programs and scripts, and what is said when one of them is unfit.
# shellcheck disable=SC2154,SC2016 # bats and the helpers set these variables; the dollars are the guest's or the loader's
load ../helpers
load ../scenarios

CROSS_LIBRARIES=/usr/i686-linux-gnu/lib

setup_file() {
    cd "$BATS_FILE_TMPDIR" || return
    i686-linux-gnu-gcc -x c - -shared -fPIC -o libanswer.so <<<'int answer(void) { return 42; }'
    i686-linux-gnu-gcc -x c - -L. -lanswer -Wl,-rpath,'$ORIGIN' -o asker <<<'#include <stdio.h>
        #include <unistd.h>
        int answer(void);
        int main(int count, char **arguments) { printf("%s %d\n", arguments[0], answer()); usleep(300000); }'
}

setup() {
    cd "$BATS_TEST_TMPDIR" || return
    mkdir -p tree/bin tree/lib
    cp "$BUSYBOX" "$BATS_FILE_TMPDIR/asker" tree/bin
    ln -s busybox tree/bin/sh
}

# refused TEXT ARG...
refused() {
    run "$SECONDHAND" run --timeout 60 "${@:2}"
    same "$status" 125
    contains "$output" "$1"
}

@test "a dynamic program gets its loader and libraries from the host, and tasks share their pages" {
    local reads
    boot --frames 512 -- "$BATS_FILE_TMPDIR/asker"
    same "$output" 'asker 42'
    same "$(field map path | xargs -n 1 basename | xargs)" 'ld-linux.so.2 libanswer.so libc.so.6'
    reads=$(counter pgfilein)
    copies 10 "$BATS_FILE_TMPDIR/asker"
    boot --frames 512 "${tasks[@]}"
    holds "$reads > 100" "pgfilein <= $reads + 9 * 12" # each may read its own few pages of data
    boot --frames 24 --files inplace -- "$BATS_FILE_TMPDIR/asker"
    same "$output" 'asker 42'
}

@test "a program in --root runs from its place, by the host's path, the guest's, or its name" {
    mkdir tree/opt
    cp "$BATS_FILE_TMPDIR/libanswer.so" tree/opt
    ln -s /bin/asker tree/link
    boot --root tree --task tree/bin/asker --task /bin/asker --task asker --task ./tree/link
    same "$(sort <<<"$output" | xargs)" '/bin/asker 42 /bin/asker 42 /bin/asker 42 /link 42'
}

@test "the tree keeps its folders, modes and links, and no link leads to the host" {
    echo "only on the host" >outside
    mkdir tree/empty
    echo inside >tree/outside
    chmod 640 tree/outside
    ln tree/outside 'tree/TRAILER!!!'
    ln -s "$PWD/outside" tree/absolute
    ln -s ../../outside tree/lib/relative
    printf '#!/bin/sh -e\necho $0 $1; cd /lib; cat relative; stat -c "%%a %%h" /outside /TRAILER*; ls -A /empty; cat /absolute' >tree/script
    chmod +x tree/script
    boot -1 --root tree --keep kept -- tree/script word
    same "$output" $'/script word\ninside\n640 2\n640 2'
    run -1 grep -c "only on the host" kept/files.cpio
}

@test "an archive made by cpio has links and hard links, and its files run whatever their mode" {
    chmod -x tree/bin/busybox
    ln tree/bin/busybox tree/bin/echo
    (cd tree && find . | cpio --quiet -o -H newc) >archive
    run timeout 60 qemu-system-i386 -display none -nic none -serial stdio -device isa-debug-exit,iobase=0xf4 \
        -kernel "$BUILD/secondhand.elf" -initrd archive -append 'task="bin/sh -c \"exec /bin/echo linked\""' </dev/null
    contains "$output" 'text="linked\n"'
    contains "$output" 'end result=ok'
}

@test "a missing, cut or looping loader, library or interpreter is named" {
    refused 'needs the library libanswer.so, which is neither under --root nor' --root tree asker
    head -c 9000 "$BATS_FILE_TMPDIR/libanswer.so" >tree/lib/libanswer.so
    refused 'tree/lib/libanswer.so is cut short' --root tree asker
    ln -sf "$BATS_FILE_TMPDIR/libanswer.so" tree/lib
    refused '/lib/libanswer.so is a link to nothing within --root' --root tree asker
    head -c 9000 "$CROSS_LIBRARIES/ld-linux.so.2" >tree/lib/ld-linux.so.2
    refused 'tree/lib/ld-linux.so.2 is cut short' --root tree asker
    ln -sf ld-linux.so.2 tree/lib/loop
    ln -sf loop tree/lib/ld-linux.so.2
    refused '/lib/ld-linux.so.2 is a loop of links' --root tree asker
    refused 'it is a loop of links' --root tree tree/lib/loop
    i686-linux-gnu-gcc -x c - -Wl,--dynamic-linker=/lib/ld-other.so -o other <<<'int main(void) { return 0; }'
    refused 'needs the loader /lib/ld-other.so' ./other
    echo '#!/bin/absent' >script
    refused "'script' needs the interpreter /bin/absent, which is missing" ./script
    printf '#!/bin/sh\r\n' >script
    refused 'has Windows line ends' --root tree ./script
}

@test "a tree that is missing, too deep or has the kernel's own folder is refused" {
    local name
    refused 'cannot read --root absent' --root absent sort
    refused 'is not a folder' --root "$BUSYBOX" sort
    refused '--root needs a program' --root tree
    mkdir -p reserved/.secondhand/task
    refused 'the guest keeps /.secondhand/ for itself' --root reserved sort
    name=$(printf '%0250d' 0)
    mkdir -p "tree/$(printf "$name/%.0s" {1..17})"
    refused 'too long' --root tree sort
}
