#!/usr/bin/env bats
# What the host command hands to QEMU: the boot line, the archive, the size of RAM and the swap disk.
# shellcheck disable=SC2154,SC2016 # bats sets $stderr; some strings are for another shell
load ../helpers
load ../mock

@test "options and plain built-in tasks go on the boot line" {
    exits 0 run --latency-us 5 --frames 64 --swap 1M --task 'sort 9' -- faultbench zero 1 2
    same "$(given -append)" 'frames=64 swap=1M latency_us=5 task="sort 9" task="faultbench zero 1 2"'
    same "$(given -icount)" shift=0,sleep=off
    [[ ! -e $MOCK/archive ]]
}

@test "what follows the program is the program's" {
    exits 0 run --realtime --qemu-arg=-cpu --qemu-arg 'a b' sort --frames 3
    same "$(given -append)" 'frames=16384 swap=256M task="sort --frames 3"'
    same "$(given -icount) $(given -cpu)" ' a b'
}

@test "programs, files, arguments, the environment and standard input go in the archive" {
    mkdir 'a, b'
    echo program >'a, b/my prog'
    echo data >'a, b/é,1'
    exits 0 run --stdin --env A=1 --env AB='x y' --env A=2 --file 'a, b/é,1' --file /proc/version \
        --task "'a, b/my prog' \"1 \\\"2\" '' 3\\ 4" -- './a, b/my prog' '$x' < <(echo piped)
    same "$(member 'my prog') $(member é,1) $(member .secondhand/stdin)" 'program data piped'
    same "$(member version)" "$(</proc/version)"
    same "$(member .secondhand/env)" 'PATH=/|A=2|AB=x y|'
    same "$(member '.secondhand/task*')" 'my prog|1 "2||3 4|my prog|$x|'
}

@test "standard input is left alone unless asked for" {
    same "$(echo mine | { "$SECONDHAND" run -q sort && cat; })" mine
}

@test "a built-in's name wins over a file here, and a path over the built-in" {
    echo mine | tee sort >other
    exits 0 run sort
    [[ ! -e $MOCK/archive ]]
    exits 0 run --task other ./sort
    same "$(member sort) $(member other)" 'mine mine'
}

@test "bad programs and files are refused by name" {
    mkdir a b
    touch a/x b/x
    refuses 125 'cannot read ./absent: No such file' run ./absent
    refuses 125 'a is a folder' run --file a sort
    refuses 125 'a/x and b/x would both be /x' run --file a/x b/x
    refuses 125 'never closed' run --task "sort '1"
    refuses 125 '--task is empty' run --task ' '
    refuses 125 'allowed: NAME=VALUE' run --env NAME sort
}

@test "input past each limit is refused quickly in little memory" {
    truncate -s 5G huge
    touch file{0..256}
    long=$(printf '%070000d' 0)
    ulimit -v 200000
    refuses 125 'huge does not fit' run --file huge sort
    refuses 125 'at most 256' run --file=file{0..256} sort
    refuses 125 'at most 512' run --task=sort\ {0..512}
    refuses 125 'more than 131072 bytes' run --env "A=$long" sort "$long"
    refuses 125 'at most 1008 MiB: frames take 3907' run --frames 1000000
    refuses 125 '--store virtio keeps swap out of RAM' run --swap 2G
    refuses 2 '--store virtio keeps swap out of RAM' replay --frames 8 <(seq -f %.0fw 300000)
    refuses 2 "700000 distinct pages, which is all that replay's address space holds" replay --frames 8 <(seq 800000)
}

@test "RAM grows with frames, swap and files, and default swap gives way" {
    exits 0 run --frames 256 --swap 0
    same "$(given -m)" 26M
    truncate -s 10M file
    exits 0 run --frames 256 --swap 50M --raw 3M --files inplace --file file sort
    same "$(given -m)" 100M
    exits 0 run --frames 200000
    same "$(given -m)" 1008M
    [[ $(given -append) =~ swap=18[0-9]{4}K ]]
}

@test "with --mem the kernel picks frames and swap, but the files must fit" {
    exits 0 run --mem 32M
    same "$(given -m):$(given -append)" 32M:
    truncate -s 30M file
    refuses 125 '--mem is too small' run --mem 32M --file file sort
}

@test "a replay gets swap for the pages that it writes" {
    mock 33 'replay refs=4' "$STATS" 'end result=ok'
    exits 0 replay --frames 1 --refs '1w 2w 1w 3'
    same "$(given -append)" 'policy=clock frames=1 swap=40K'
    refuses 2 'writes 2 pages, and needs 40K' replay --frames 1 --swap 36K --refs '1w 2w 1w 3'
}

@test "store=virtio gets a marked scratch disk, which is then removed" {
    exits 0 run --store virtio --swap 2G
    same "$(head -c 16 "$MOCK/disk") $(stat -c %s "$MOCK/disk")" "SECONDHAND-SWAP1 $((2 ** 31 + 4096))"
    left_nothing
}

@test "--disk attaches the user's own disk as it is" {
    echo mine >a,b:c
    exits 0 run --disk a,b:c
    contains "$(given -drive)" rerror=report,file=./a,,b:c
    same "$(given -append) $(<a,b:c)" 'frames=16384 store=virtio mine'
    chmod a-w a,b:c
    exits 0 run --disk a,b:c
    contains "$(given -drive)" readonly=on
    exits 0 run --disk none
    same "$(given -drive)" ''
    refuses 125 'cannot use the disk absent' run --disk absent
}

@test "the kernel is found beside the command or in ../lib, through a link" {
    mkdir -p prefix/{bin,lib/secondhand}
    cp "$SECONDHAND" prefix/bin
    ln -s prefix/bin/secondhand link
    unset SECONDHAND_KERNEL
    SECONDHAND=./link refuses 125 'cannot find secondhand.elf' run
    cp "$MOCK/secondhand.elf" prefix/lib/secondhand
    SECONDHAND=./link exits 0 run
    refuses 125 'cannot read the kernel absent' run --kernel absent
    refuses 125 'no Multiboot header' run --kernel "$ROOT/Makefile"
}

@test "a missing QEMU or GRUB names its package" {
    SECONDHAND_QEMU=absent refuses 125 'install qemu-system-x86' run
    SECONDHAND_GRUB=$PWD refuses 125 grub-pc-bin run --boot grub
    mkdir bin
    touch cdboot.img
    run -125 env SECONDHAND_GRUB="$PWD" PATH="$PWD/bin" "$SECONDHAND" run --boot grub
    contains "$output" 'cannot run grub-mkrescue'
    same "$(ls -A "$TMPDIR")" ''
}

@test "an output that is also an input is refused" {
    echo 1 2 3 >input
    ln -s input link
    refuses 125 'also an input' run --log link ./input
    refuses 125 'also an input' run --log input --stdin sort <./link
    refuses 125 'also an input' run --log "$SECONDHAND_KERNEL"
    refuses 125 'also an input' run --log input --disk input
    refuses 2 'also an input' replay --log input link
    refuses 2 'also an input' record -o input --file link sort
    refuses 2 'two outputs' record -o new --log ./new sort
    refuses 2 'two outputs' replay --log - input
    refuses 125 'cannot write absent/log' run --log absent/log
    same "$(<input)" '1 2 3'
}
