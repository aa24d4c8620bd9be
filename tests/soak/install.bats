#!/usr/bin/env bats
# Builds and installs from scratch, deletes the source, and uses what is left from another folder.
load ../helpers
load ../installed

install_from() {
    PREFIX=$BATS_TEST_TMPDIR/prefix
    make_in "$1" install PREFIX="$PREFIX"
    rm -rf "$1"
    mkdir elsewhere
    cd elsewhere || return
    use_every_command
    use_the_library
}

@test "installed from a clone" {
    [[ -e $ROOT/.git ]] || skip 'this is not a checkout'
    cd "$BATS_TEST_TMPDIR"
    git clone -q "file://$ROOT" source
    install_from source
}

@test "installed from the archive" {
    cd "$BATS_TEST_TMPDIR"
    make_in "$ROOT" dist BUILD="$PWD/packed"
    tar -xf packed/secondhand-*.tar.gz
    install_from secondhand-*
}
