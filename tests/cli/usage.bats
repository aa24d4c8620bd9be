#!/usr/bin/env bats
# The command line itself: help, the version, mistakes, and the list of policies.
# shellcheck disable=SC2154,SC2016 # bats sets $stderr; some strings are for another shell
load ../helpers
load ../mock

@test "--version prints the version" {
    exits 0 --version
    same "$output" "secondhand $(sed -n 's/.*SECONDHAND_VERSION "\(.*\)"/\1/p' "$ROOT/common/version.h")"
}

@test "every command is listed, and has help that fits 80 columns" {
    overview=$("$SECONDHAND" --help)
    while read -r command; do
        contains "$overview" "  $command "
        exits 0 "$command" --help
        contains "${lines[0]}" "Usage: secondhand $command"
        same "$(grep -v '^  secondhand ' <<<"$output" | grep '.\{81\}')" ''
        same "$("$SECONDHAND" help "$command")" "$output"
    done < <(sed -n 's/^COMMAND(\([a-z]*\),.*/\1/p' "$ROOT/tools/commands.def")
}

@test "every kernel option is a host option of run or replay" {
    help=$("$SECONDHAND" run --help && "$SECONDHAND" replay --help)
    while read -r name; do
        contains "$help" "  --${name//_/-} "
    done < <(sed -n 's/^OPTION(\([a-z_]*\),.*/\1/p' "$ROOT/common/options.def")
}

@test "no command is bad usage" {
    refuses 2 'Usage: secondhand COMMAND'
    same "$output" ''
}

@test "a mistyped command, option, policy or choice gets the nearest match" {
    refuses 2 "unknown command 'repaly'; did you mean 'replay'?" repaly
    refuses 125 "unknown option '--frmaes'; did you mean '--frames'?" run --frmaes=3
    refuses 125 "did you mean '--frames'?" run -frames 3
    refuses 2 "did you mean '--tick-refs'?" replay --tick_refs 3 --refs 1
    refuses 125 "did you mean 'second-chance'?" run --policy secnd-chance
    refuses 125 "did you mean 'lru'?" run --policy LRUU
    refuses 125 "allowed: ram, virtio, compressed; did you mean 'virtio'?" run --store virto
    refuses 125 "allowed: direct|grub; did you mean 'grub'?" run --boot gurb
    refuses 125 "unknown option '--xyzzy'"$'\n' run --xyzzy
}

@test "a bad value names its option and the allowed values" {
    refuses 125 "--frames cannot be '0'; allowed: 1 to " run --frames 0
    refuses 125 "--latency-us cannot be '-1'; allowed: 0 to 1000000" run --latency-us -1
    refuses 125 "--seed cannot be '4294967296'" run --seed 4294967296
    refuses 125 "--swap cannot be '5000'; allowed: 0 to 64G in steps of 4K" run --swap 5000
    refuses 125 "--mem cannot be '64'; allowed: 4M to 65536M" run --mem 64
    for seconds in 0 -1 nan inf 5x ''; do
        refuses 125 "--timeout cannot be '$seconds'" run --timeout "$seconds"
    done
    refuses 125 '--frames needs a value' run --frames
    refuses 125 '--realtime takes no value' run --realtime=yes
}

@test "an option that would do nothing is refused" {
    refuses 125 '--tick-refs does not apply to run' run --tick-refs 5
    refuses 2 '--files does not apply to replay' replay --files inplace --refs 1
    refuses 125 'secondhand record' run --policy opt
    refuses 125 'pool must be less than frames' run --frames 8 --pool 8
    refuses 125 'need a program' run --env A=b
    refuses 125 'cannot go with --store ram' run --store ram --disk none
}

@test "replay and record say what they lack" {
    refuses 2 'give a TRACE' replay
    refuses 2 'got both --refs' replay --refs 1 trace
    refuses 2 'at most 64 frames' replay --steps --frames 65 --refs 1
    refuses 2 'needs -o TRACE' record -- sort
    refuses 2 'needs a program' record -o trace
}

@test "policies lists each policy that --policy takes" {
    names=$("$SECONDHAND" policies --names)
    refuses 125 "allowed: ${names//$'\n'/, }" run --policy '?'
    exits 0 policies
    same "$(cut -d' ' -f1 <<<"$output")" "POLICY"$'\n'"$names"
    grep -E '^opt +future ' <<<"$output"
    grep '^clock .*(default)$' <<<"$output"
    same "$("$SECONDHAND" policies --json | sed -n 's/ *"name": "\(.*\)",/\1/p')" "$names"
}

@test "a full or closed standard output is an error" {
    run -1 bash -c '"$0" policies >/dev/full' "$SECONDHAND"
    contains "$output" 'No space left'
    run -1 bash -c '"$0" policies >&-' "$SECONDHAND"
}
