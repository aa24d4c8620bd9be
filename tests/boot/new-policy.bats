#!/usr/bin/env bats
# Follows docs/writing-a-policy.md in a copy of the source.
load ../helpers

# block LANGUAGE: the guide's code in that language.
block() {
    awk -v start="\`\`\`$1" '/^```/ { inside = $0 == start; next } inside' "$ROOT/docs/writing-a-policy.md"
}

# bats test_tags=long
@test "the guide's policy is one short file and one line, and works in sim, replay, run and compare" {
    mkdir -p "$BATS_TEST_TMPDIR/build"
    cd "$BATS_TEST_TMPDIR"
    cp -a "$ROOT"/{Makefile,linker.ld,boot,common,drivers,kernel,mk,mm,scripts,tools,user} .
    cp -a "$BUILD"/{host,kernel,guest,user,builtins.cpio} build
    [[ ! -e $BUILD/toolchain ]] || ln -s "$BUILD/toolchain" build
    sed -i '/(gclock)/d' mm/policy/list.def

    block c >mm/policy/gclock.c
    (($(wc -l <mm/policy/gclock.c) < 60))
    # These flags spare the links most of their optimising.
    run env -u MAKEFLAGS -u BUILD LDFLAGS=-O0 KERNEL_OPTIMIZE='-O0 -flto' bash -e <(block sh)
    ((status == 0)) || fail "$output"

    same "$(grep -c '^policy  *gclock$' <<<"$output")" 2
    same "$(grep -c '^faults  *9 ' <<<"$output")" 2
    contains "$output" 'turns left'
    contains "$output" 'step 5: the policy cleared A on 1, 2 and 3, came round, and took 1'
    intact 1
    [[ $output =~ frames\ +clock\ +gclock\ +opt ]]
}
