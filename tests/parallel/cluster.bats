#!/usr/bin/env bats
# Jobs with more ranks than macros: what each rank reads, holds, sends and writes.

load ../support/helpers

setup() {
    common_setup
}

# counted RANKS COMMAND...: leaves in io.json the bytes that each rank has read and written.
counted() {
    rm -f io.rows
    # shellcheck disable=SC2016 # the inner shell expands these
    on_ranks "$1" bash -c '"$@" && echo $(head -2 /proc/$$/io) >>io.rows' - "${@:2}"
    jq -Rn '[inputs | split(" ") | {read: (.[1] | tonumber), written: (.[3] | tonumber)}]' io.rows >io.json
    assert_json io.json "length == $1"
}

# limited_on_last_rank BLOCKS COMMAND...: of two ranks, the second may write only so far into a file.
limited_on_last_rank() {
    # shellcheck disable=SC2016 # the inner shell expands these
    on_ranks 2 bash -c '((OMPI_COMM_WORLD_RANK == 0)) || ulimit -f "$1"; exec "${@:2}"' - "$@"
}

@test "the stages split macros among ranks, and write what one rank does" {
    agca-meshgen cube --cells 1 -q -o mesh.hdf
    for ranks in 1 13; do
        on_ranks "$ranks" agca-viscosity mesh.hdf --level 5 --model eta6 --view-level 1 -q -o "viscosity-$ranks.hdf"
        on_ranks "$ranks" agca-classify "viscosity-$ranks.hdf" -q -o "marks-$ranks.hdf"
        on_ranks "$ranks" agca-coarsen "marks-$ranks.hdf" -q -o "compact-$ranks.hdf" --json "$ranks.json"
        on_ranks "$ranks" agca-coarsen "marks-$ranks.hdf" --storage full --no-bodies -q -o "full-$ranks.hdf"
    done
    for file in viscosity:viscosity marks:marks compact:operators full:operators; do
        assert_same_stage "${file#*:}" "${file%:*}-1.hdf" "${file%:*}-13.hdf"
    done
    assert_json 13.json ". == $(cat 1.json) and .bodies > 1"
}

@test "each rank reads and writes its share of a macro, once" {
    agca-meshgen cube --cells 1 -q -o mesh.hdf
    counted 16 agca-viscosity mesh.hdf --level 6 --expr '1 + x + y * z' --view-level 0 -q -o viscosity.hdf
    local size
    size=$(stat -c %s viscosity.hdf)
    assert_json io.json "map(.written) | near(add; $size; 0.05) and max < 0.09 * $size"

    agca-classify viscosity.hdf --none -q -o marks.hdf
    agca-coarsen marks.hdf -q -o operators.hdf
    counted 16 agca-solve operators.hdf --force 0,0,0 --stress -q -o solution.hdf
    # A rank goes over its share three times: to verify it, for the solver and for the view. Finding
    # its leaves adds a little. If each read a single whole macro, the sum would be 6.3 files.
    assert_json io.json "map(.read) | add < 5 * $size"
    size=$(stat -c %s solution.hdf)
    assert_json io.json "map(.written) | near(add; $size; 0.05) and max < 0.08 * $size"
}

@test "a solution and its view do not depend on the patches" {
    make_stages --level 4 --model eta6 --sinkers 3 --contrast 100
    local options=(--tol 1e-11 --precision double --stress --view-level 1 -q)
    agca-solve operators.hdf --depth 0 "${options[@]}" -o whole.hdf
    on_ranks 3 agca-solve operators.hdf --depth 2 "${options[@]}" -o split.hdf
    for object in solution/{velocity,pressure,walls} VTKHDF/{Points,Connectivity,PointData,CellData}; do
        h5diff --delta 1e-6 whole.hdf split.hdf "/$object"
    done
    on_ranks 2 agca-solve operators.hdf --depth 2 --initial split.hdf -q --json report.json
    assert_json report.json '.converged and .iterations == 0'
}

@test "coarse levels move to fewer ranks, and the iterations stay" {
    make_stages --level 5 --model eta4 --contrast 1e6
    agca-solve operators.hdf -q --json one.json
    on_ranks 8 agca-solve operators.hdf -q --json eight.json
    assert_json eight.json ".level_ranks == [8, 8, 1] and .per_rank.messages_per_iteration < 320 and
        .iterations <= $(jq .iterations one.json) and near(.work; $(jq .work one.json); 1e-6)"
}

@test "patches may lie below the coarsest level, in both storages and presets" {
    make_stages --level 4 --model eta4
    agca-coarsen marks.hdf --storage full -q -o full.hdf
    for case in "operators.hdf default" "full.hdf default" "full.hdf paper"; do
        read -r file preset <<<"$case"
        agca-solve "$file" --preset "$preset" --coarsest-level 0 --depth 0 -q --json whole.json
        on_ranks 3 agca-solve "$file" --preset "$preset" --coarsest-level 0 --depth 3 -q --json split.json
        assert_json split.json "(.iterations - $(jq .iterations whole.json) | fabs) <= 1 and
            near(.work; $(jq .work whole.json); 1e-5)"
    done
}

@test "damage to the view of a file that several ranks wrote is noticed" {
    agca-meshgen cube --cells 2 -q -o mesh.hdf
    on_ranks 2 agca-viscosity mesh.hdf --level 2 --model eta4 -q -o viscosity.hdf
    local offset
    offset=$(h5dump -p -H -d /VTKHDF/Points viscosity.hdf | sed -n 's/^ *OFFSET //p')
    printf damage | dd of=viscosity.hdf bs=1 seek="$offset" conv=notrunc status=none
    assert_refused 1 "its view has the hash" agca-classify viscosity.hdf -o marks.hdf
}

@test "an input may be replaced by a later file that embeds it" {
    agca-meshgen cube --cells 1 -q -o mesh.hdf
    on_ranks 2 agca-viscosity mesh.hdf --level 2 --expr 1+x -q -o viscosity.hdf
    agca-classify viscosity.hdf -q -o marks.hdf
    agca-classify viscosity.hdf -q >both.hdf
    mv both.hdf viscosity.hdf
    assert_silent agca-coarsen marks.hdf -q -o operators.hdf
}

@test "every rank's rows are on the disk before they replace a file" {
    agca-meshgen cube --cells 1 -q -o mesh.hdf
    agca-viscosity mesh.hdf --level 2 --expr 1 -q -o viscosity.hdf
    cp viscosity.hdf before.hdf
    strace -o /dev/null true || skip "cannot trace"
    # shellcheck disable=SC2016 # the inner shell expands these
    assert_refused 1 "Input/output error" on_ranks 2 bash -c '((OMPI_COMM_WORLD_RANK == 0)) ||
        set -- strace -o /dev/null -e inject=fsync:error=EIO "$@"; exec "$@"' - \
        agca-viscosity mesh.hdf --level 2 --expr 2 -o viscosity.hdf
    cmp before.hdf viscosity.hdf
}

@test "a depth that leaves ranks idle draws a warning" {
    run -0 agca-memreport --cells 1 --level 7 --depth 0 --ranks 24
    assert_line --partial "only 6 of the 24 ranks get a patch"
}

@test "a folder that only rank 0 sees is refused before the work" {
    mkdir private
    unshare -m mount -t tmpfs tmpfs private 2>/dev/null || skip "cannot mount a private disk"
    # shellcheck disable=SC2016 # the inner shell expands these
    assert_refused 1 "all ranks must see its folder" on_ranks 2 unshare -m bash -c \
        '((OMPI_COMM_WORLD_RANK > 0)) || mount -t tmpfs tmpfs private; exec "$@"' - \
        agca-solve no-input.hdf -o private/solution.hdf
}

@test "a checkpoint that fails on one rank does not end the solve" {
    make_stages --level 4 --model eta4
    run -1 limited_on_last_rank 5000 agca-solve operators.hdf --tol 0.01 --checkpoint 1e-9 -o solution.hdf
    assert_line --partial "the checkpoint failed: cannot write"
    assert_line --partial "converged in"
    assert_silent find . -name '.agca-*' -o -name solution.hdf
}

@test "a level that no solve could take is refused at once" {
    agca-meshgen cube --cells 26 -q -o mesh.hdf
    assert_refused 1 "level 9 splits the mesh into 5.4e+07 patches" \
        agca-viscosity mesh.hdf --level 9 --expr 1 -o viscosity.hdf
    assert_refused 1 "level 9 splits the mesh into 5.4e+07 patches" agca-memreport --cells 26 --level 9
}
