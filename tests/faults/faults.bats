#!/usr/bin/env bats
# Whatever goes wrong, a tool says why, ends on all ranks, and leaves existing files whole.

load ../support/helpers

setup() {
    common_setup
    mkdir spool
    export TMPDIR=$PWD/spool
    make_stages --level 4 --model eta4
    echo earlier >out.hdf
}

assert_untouched() {
    cmp out.hdf - <<<earlier
    assert_silent find . -name '.agca-*'
}

# Sanitizers reserve more address space than any useful cap allows.
need_memory_cap() {
    (ulimit -v 1000000 && agca-meshgen --version) &>/dev/null || skip "this build cannot run capped"
}

# limited ULIMIT_OPTION VALUE RANKS COMMAND...: the limit holds for each rank, not for mpirun.
limited() {
    # shellcheck disable=SC2016 # the inner shell expands these
    on_ranks "$3" bash -c 'ulimit "$1" "$2" && exec "${@:3}"' - "$1" "$2" "${@:4}"
}

@test "an unwritable output or report is found before the input is read" {
    for ranks in 1 3; do
        assert_refused 1 "cannot write 'absent/out.hdf'" \
            on_ranks "$ranks" agca-classify no-input.hdf -o absent/out.hdf
        assert_refused 1 "cannot write 'spool': Is a directory" \
            on_ranks "$ranks" agca-classify no-input.hdf -o out.hdf --json spool
    done
    assert_refused 1 "Not a directory" agca-classify no-input.hdf -o out.hdf/below
    assert_untouched
}

@test "no file of the input chain is overwritten, under any name" {
    sha256sum ./*.hdf >sums
    ln -s viscosity.hdf symbolic
    ln mesh.hdf hard
    for output in marks.hdf spool/../mesh.hdf symbolic hard; do
        assert_refused 1 "will not overwrite '$output'" agca-coarsen marks.hdf -o "$output"
    done
    assert_refused 1 "will not overwrite" on_ranks 3 agca-coarsen marks.hdf -o mesh.hdf
    assert_refused 1 "will not overwrite" agca-coarsen marks.hdf -o out.hdf --json marks.hdf
    assert_refused 1 "will not overwrite" bash -c 'agca-coarsen -o marks.hdf <marks.hdf'
    assert_refused 1 "will not overwrite" bash -c 'agca-coarsen marks.hdf >>marks.hdf'
    assert_refused 1 "will not overwrite" agca-meshgen import out.hdf -o out.hdf
    assert_refused 1 "will not overwrite" agca-viscosity mesh.hdf --level 1 --grid out.hdf -o out.hdf
    sha256sum --check sums
}

@test "an output keeps its symbolic link and its permissions" {
    chmod 640 out.hdf
    ln -s ../out.hdf spool/link
    agca-classify viscosity.hdf -o spool/link
    assert [ -L spool/link ]
    assert_equal "$(stat -c %a out.hdf)" 640
    agca-coarsen spool/link -o /dev/null
    umask 022
    agca-classify viscosity.hdf -o new.hdf
    assert_equal "$(stat -c %a new.hdf)" 644
}

@test "a named pipe and /dev/null stay what they are" {
    mkfifo pipe
    timeout 60 agca-classify viscosity.hdf -o pipe &
    timeout 60 agca-coarsen pipe -o piped.hdf
    wait $!
    assert [ -p pipe ]
    on_ranks 3 agca-classify viscosity.hdf -o /dev/null --json report.json
    assert_json report.json '.marked == 24'
    assert [ -c /dev/null ]
    assert_untouched
}

@test "a closed pipe and a full device are errors" {
    assert_refused 1 "Broken pipe" bash -c 'set -o pipefail; agca-coarsen marks.hdf | true'
    assert_refused 1 "No space left" bash -c 'agca-coarsen marks.hdf >/dev/full'
    assert_refused 1 "No space left" bash -c 'agca-coarsen marks.hdf --print 0,0,0 >/dev/full'
    assert_untouched
}

@test "a failed stage fails those after it" {
    run -1 bash -c 'agca-viscosity mesh.hdf --level 2 --expr -1 | agca-classify | agca-coarsen -o out.hdf'
    assert_line --partial "agca-viscosity: error: the viscosity is -1"
    assert_line --partial "agca-coarsen: error: standard input is empty; did the stage before"
    assert_refused 1 "standard input is truncated" \
        bash -c 'head -c 9000 marks.hdf | agca-coarsen -o out.hdf'
    assert_untouched
}

@test "a pipe needs a temporary folder, and says so" {
    assert_refused 1 "set TMPDIR" env TMPDIR=absent agca-meshgen cube
}

@test "an error on the last rank ends all ranks with one message" {
    assert_refused 1 "the viscosity is 0 at" \
        on_ranks 3 agca-viscosity mesh.hdf --level 3 --expr 'x + y + z < 2.9' -o out.hdf
    assert_untouched
}

@test "a limit on the file size leaves the earlier file whole" {
    for ranks in 1 3; do
        assert_refused 1 "File too large" \
            limited -f 10000 "$ranks" agca-coarsen marks.hdf --storage full -o out.hdf
        assert_untouched
    done
}

@test "a full disk leaves the earlier file whole" {
    mkdir disk
    unshare -rm mount -t tmpfs tmpfs disk 2>/dev/null || skip "cannot mount a small private disk"
    export -f on_ranks
    for case in "1 8k" "1 60k" "1 2m" "3 2m"; do
        read -r ranks size <<<"$case"
        # shellcheck disable=SC2016 # the inner shell expands these
        assert_refused 1 "No space left on device" unshare -rm bash -c '
            mount -t tmpfs -o "size=$2" tmpfs disk && cp out.hdf disk
            on_ranks "$1" agca-coarsen marks.hdf -q --storage full -o disk/out.hdf
            status=$?
            echo "left: $(ls -A disk), $(cat disk/out.hdf)"
            exit $status' - "$ranks" "$size"
        assert_line "left: out.hdf, earlier"
    done
}

# interrupt SIGNAL RANKS: signals every rank, as a batch system does, once the writing has begun.
interrupt() {
    rm -f ranks
    # shellcheck disable=SC2016 # the inner shell expands these
    on_ranks "$2" bash -c 'echo $$ >>ranks && exec "$@"' - \
        agca-viscosity mesh.hdf --level 5 --model eta3 --view-level 5 -o out.hdf 3>&- &
    local job=$!
    until [[ $(find . -name '.agca-*' -size +1k) ]]; do # more than the path's trial
        kill -0 "$job"
    done
    # shellcheck disable=SC2046 # one word per rank
    kill "-$1" $(cat ranks)
    if wait "$job"; then
        fail "the run ended before the signal"
    fi
}

@test "SIGTERM leaves the earlier file whole, and no draft" {
    export OMPI_MCA_odls_base_sigkill_timeout=1
    for ranks in 1 3; do
        interrupt TERM "$ranks"
        assert_untouched
    done
}

@test "SIGKILL leaves the earlier file whole" {
    for ranks in 1 3; do
        interrupt KILL "$ranks"
        cmp out.hdf - <<<earlier
        rm -f .agca-*
    done
}

@test "work that cannot fit in memory is refused before it starts" {
    need_memory_cap
    assert_refused 1 "the mesh needs about" limited -v 1000000 1 agca-meshgen cube --cells 200 -o out.hdf
    make_stages --level 7 --model eta1
    for ranks in 1 3; do
        assert_refused 1 "the viscosity at this --level needs about" limited -v 1000000 "$ranks" \
            agca-viscosity mesh.hdf --level 9 --expr '1 + x' -o out.hdf
        agca-classify viscosity.hdf --all -o marks.hdf
        assert_refused 1 "--storage full needs about" limited -v 1000000 "$ranks" \
            agca-coarsen marks.hdf --storage full -o out.hdf
    done
    assert_untouched
}

@test "running out of memory is an error, not a crash" {
    need_memory_cap
    # The estimate is just below the cap, but growing arrays need more.
    assert_refused 1 "out of memory" limited -d 150000 1 \
        agca-viscosity mesh.hdf --level 6 --model eta3 -o out.hdf
    assert_untouched
}

@test "a solve allows for the address space that its libraries take" {
    need_memory_cap
    make_stages --level 5 --model eta4
    for kind in -v -d; do
        for cap in 250000 300000 400000 500000; do
            run limited "$kind" "$cap" 1 agca-solve operators.hdf -q
            refute_output --partial "out of memory"
            ((status == 0)) || { assert_failure 1 && assert_output --partial "this solve needs"; }
        done
        assert_success
    done
}

@test "the least memory that passes the plan has room for the solve and for OpenBLAS's buffers" {
    need_memory_cap
    cc -shared -fPIC -D_GNU_SOURCE -o blas.so "$TESTS_FOLDER/support/openblas_stand_in.c" -ldl
    local refused passed cap
    for kind in -v -d; do
        refused=200000 passed=712000
        while ((passed - refused > 2000)); do
            cap=$(((refused + passed) / 2))
            run limited "$kind" "$cap" 1 env LD_PRELOAD="$PWD/blas.so" OMP_NUM_THREADS=8 \
                agca-solve operators.hdf --tol 0.01 -q -o solution.hdf
            if ((status == 0)); then passed=$cap; else refused=$cap && assert_output --partial ' needs '; fi
        done
        assert [ "$passed" -lt 712000 ]
    done
    assert_refused 1 "128 MiB for OpenBLAS" limited -d 220000 1 env LD_PRELOAD="$PWD/blas.so" agca-solve operators.hdf
    assert_refused 1 "OpenBLAS needs 128 MiB" limited -d 100000 1 env LD_PRELOAD="$PWD/blas.so" agca-solve operators.hdf
}

@test "several ranks write into a folder with a colon, or with a long path" {
    local long
    long=$(printf 'folder-%03d/' {1..24})
    mkdir -p run-12:30 "$long"
    for folder in run-12:30 "$long"; do
        OMPI_MCA_io=romio321 on_ranks 2 agca-solve operators.hdf --tol 0.1 -q -o "$folder/solution.hdf"
        assert_equal "$(attribute "$folder/solution.hdf" /solution/converged)" 1
    done
    assert_untouched
}

@test "a limit on file size at one rank ends them all" {
    # shellcheck disable=SC2016 # the inner shell expands these
    assert_refused 1 "File too large" on_ranks 2 bash -c \
        '((OMPI_COMM_WORLD_RANK == 0)) || ulimit -f 5000; exec "$@"' - agca-solve operators.hdf -q -o out.hdf
    assert_untouched
}
