#!/usr/bin/env bats
# `make install` and `make uninstall`, and what they install.

load ../support/helpers

# make_in FOLDER TARGET
make_in() {
    make -C "$TESTS_FOLDER/.." "$2" DESTDIR="$1" PREFIX=/opt/agca
}

setup_file() {
    make_in "$BATS_FILE_TMPDIR/staged root" install
}

setup() {
    common_setup
    prefix="$BATS_FILE_TMPDIR/staged root/opt/agca"
}

# complete_line WORD...: what the installed completion offers for the last word.
complete_line() {
    local COMP_CWORD=$(($# - 1)) COMPREPLY=()
    # shellcheck source=packaging/completion.bash
    source "$prefix/share/bash-completion/completions/$1"
    complete -p "$1" >/dev/null && _agca "$1" "${!#}"
    echo "${COMPREPLY[*]}"
}

@test "the installed demo runs on the installed tools in an empty folder" {
    run env -u AGCA_BIN PATH="$prefix/bin:${PATH#*:}" "$prefix/share/agca/pipelines/demo.sh" --size tiny
    assert_success
    assert_equal "$(attribute sinker.hdf /stage)" solution
}

@test "every tool has a man page with every option of its help" {
    for tool in "$AGCA_BIN"/agca-*; do
        name=${tool##*/}
        page=$prefix/share/man/man1/$name.1
        grep -q '^\.TP' "$page"
        assert_equal "$(grep -c '^\.TP' "$page")" "$("$prefix/bin/$name" --help | grep -c '^  -')"
        assert_equal "$(sed -n 's/^\.SH //p' "$page" | paste -sd ,)" \
            "NAME,SYNOPSIS,DESCRIPTION,OPTIONS,EXAMPLES,EXIT STATUS,SEE ALSO"
    done
}

@test "completion offers options and subcommands, and leaves files to the shell" {
    assert_equal "$(complete_line agca-solve --pres)" --preset
    assert_equal "$(complete_line agca-extract earth.hdf --self)" --self-gravitation
    assert_equal "$(complete_line agca-coarsen marks.hdf --out)" --output
    assert_equal "$(complete_line agca-meshgen '')" "cube box shell import refine"
    assert_silent complete_line agca-meshgen import ''
}

@test "the manual and the formats' specifications are installed" {
    diff -r "$TESTS_FOLDER/../docs" "$prefix/share/doc/agca/docs"
    cmp "$TESTS_FOLDER/../formats/stage/stage.md" "$prefix/share/doc/agca/formats/stage/stage.md"
    assert [ -x "$prefix/share/doc/agca/docs/../pipelines/examples/slab.sh" ]
}

@test "uninstall removes all that was installed, and nothing else" {
    cp -a "$BATS_FILE_TMPDIR/staged root" root
    touch root/opt/agca/bin/other root/opt/agca/share/agca/pipelines/mine.sh
    make_in "$PWD/root" uninstall
    run find root/opt/agca ! -type d -printf '%P\n'
    assert_equal "$(sort <<<"$output")" $'bin/other\nshare/agca/pipelines/mine.sh'
    assert [ ! -e root/opt/agca/share/doc/agca ]
}

@test "make names each library that it cannot find, with its package" {
    run make -C "$TESTS_FOLDER/.." BUILD="$PWD/build" BIN="$PWD/bin" \
        HYPRE_LIBS=-lnowhere METIS_LIBS=-lnowhere
    assert_failure
    assert_line --regexp '^HYPRE is missing.* libhypre-dev$'
    assert_line --regexp '^METIS is missing.* libmetis-dev$'
    refute_line --partial "HDF5 is missing"
}

@test "an object is rebuilt when the flags change, and only then" {
    compile() {
        make -C "$TESTS_FOLDER/.." BUILD="$PWD/build" "$PWD/build/lib/base/status.o" "$@"
    }
    compile CFLAGS=-O0
    run compile CFLAGS=-O0
    refute_output --partial "compile lib"
    run compile CFLAGS=-O1
    assert_line "compile lib/base/status.c"
}
