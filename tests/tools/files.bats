#!/usr/bin/env bats
# Stage files: references, embedding, reproducibility, and what is refused.

load ../support/helpers

setup() {
    common_setup
    make_stages
}

operators_hash() {
    attribute "$1" /operators/hash
}

assert_readable() {
    run -0 agca-coarsen "$1" --print 0,0,0
    assert_line --regexp '^ ?-?[0-9]\.[0-9]+e'
}

edit() {
    "$PYTHON" "$TESTS_FOLDER/support/edit_stage.py" "$@"
}

@test "a file refers to its input, and says how it was made" {
    assert_equal "$(h5ls marks.hdf | cut -d' ' -f1 | xargs)" "VTKHDF marks"
    assert_equal "$(attribute marks.hdf /marks/provenance/input)" viscosity.hdf
    assert_equal "$(attribute marks.hdf /marks/input_hash)" "$(attribute viscosity.hdf /viscosity/hash)"
    agca-classify viscosity.hdf --nu 10 -o "it's new.hdf"
    assert_equal "$(attribute "it's new.hdf" /marks/provenance/command | sed 's/\\\\/\\/')" \
        "agca-classify viscosity.hdf --nu 10 -o 'it'\''s new.hdf'"
}

@test "every dataset has a checksum" {
    run -0 h5dump -pH operators.hdf
    assert_output --partial DATASET
    assert_equal "$(grep -c 'CHECKSUM FLETCHER32' <<<"$output")" "$(grep -c DATASET <<<"$output")"
}

@test "a pipe gives the same content in one file that stands alone" {
    expected=$(operators_hash operators.hdf)
    assert_regex "$expected" '^[0-9a-f]{16}$'
    agca-viscosity mesh.hdf --level 3 --model eta4 | agca-classify - | agca-coarsen -o piped
    agca-coarsen marks.hdf >redirected
    agca-coarsen <(agca-classify viscosity.hdf) -o substituted
    agca-coarsen -o from_stdin <marks.hdf
    rm ./*.hdf
    for file in piped redirected substituted from_stdin; do
        assert_equal "$(operators_hash "$file")" "$expected"
        assert_readable "$file"
    done
}

@test "a folder of stage files can be moved whole" {
    mkdir -p "run/a \"b\"" run/c
    mv mesh.hdf "run/a \"b\"/"
    agca-viscosity "$PWD/run/a \"b\"/mesh.hdf" --level 2 --model eta4 -o run/viscosity.hdf
    agca-classify run/viscosity.hdf -o run/c/marks.hdf
    mv run moved
    assert_readable moved/c/marks.hdf
    ln -s moved/c/marks.hdf link.hdf
    assert_readable link.hdf
}

@test "a rerun gives the same bytes" {
    agca-coarsen <marks.hdf >embedded.hdf
    sha256sum ./*.hdf >sums
    sleep 1.1 # HDF5's time stamps count seconds
    make_stages
    agca-coarsen <marks.hdf >embedded.hdf
    sha256sum --check sums
}

# stages_on RANKS CELLS STORAGE: all four files, in a folder named after the ranks.
stages_on() {
    mkdir -p "$1"
    on_ranks "$1" agca-meshgen cube --cells "$2" -o "$1/mesh.hdf"
    on_ranks "$1" agca-viscosity "$1/mesh.hdf" --level 4 --model eta5 -o "$1/viscosity.hdf"
    on_ranks "$1" agca-classify "$1/viscosity.hdf" -o "$1/marks.hdf"
    on_ranks "$1" agca-coarsen "$1/marks.hdf" --storage "$3" -o "$1/operators.hdf"
}

assert_same_stages() {
    for stage in mesh viscosity marks operators; do
        assert_same_stage "$stage" "$1/$stage.hdf" "$2/$stage.hdf"
    done
    assert_readable "$2/operators.hdf"
}

@test "three ranks write what one rank writes, views included" {
    stages_on 1 2 full
    stages_on 3 2 full
    assert_same_stages 1 3
}

@test "so do more ranks than there are macros" {
    stages_on 1 1 compact
    stages_on 7 1 compact
    assert_same_stages 1 7
}

@test "pipes are for one rank, also under mpirun" {
    mpirun -n 1 agca-classify <viscosity.hdf | agca-coarsen -o piped.hdf
    assert_equal "$(operators_hash piped.hdf)" "$(operators_hash operators.hdf)"
    assert_refused 2 "3 ranks cannot share standard input" on_ranks 3 agca-classify -o out.hdf
    assert_refused 2 "3 ranks cannot share standard output" on_ranks 3 agca-classify viscosity.hdf
}

@test "a changed upstream file is named, and one that is made again alike is accepted" {
    agca-meshgen cube --cells 3 -o mesh.hdf
    for ranks in 1 3; do
        assert_refused 1 "/mesh.hdf' has changed" on_ranks "$ranks" agca-coarsen marks.hdf -o out.hdf
    done
    agca-meshgen box --cells 2,2,2 -o mesh.hdf
    assert_readable operators.hdf
}

@test "a missing upstream file is named" {
    rm viscosity.hdf
    for ranks in 1 3; do
        assert_refused 1 "'marks.hdf' was made from 'viscosity.hdf', which is missing" \
            on_ranks "$ranks" agca-coarsen marks.hdf -o out.hdf
    done
}

@test "a file of the wrong stage gets the tool to run" {
    assert_refused 1 "run agca-classify on it first" agca-coarsen viscosity.hdf -o out.hdf
    assert_refused 1 "run agca-viscosity on it" agca-coarsen mesh.hdf -o out.hdf
    assert_refused 1 "give the output of agca-viscosity" agca-classify operators.hdf -o out.hdf
}

@test "missing, empty, foreign and truncated files are refused by name" {
    touch empty.hdf
    echo "not HDF5" >text.hdf
    h5copy -i mesh.hdf -o foreign.hdf -s VTKHDF -d VTKHDF
    head -c -1 marks.hdf >short.hdf
    assert_refused 1 "cannot read 'absent.hdf'" agca-coarsen absent.hdf -o out.hdf
    assert_refused 1 "'.' is a folder" agca-coarsen . -o out.hdf
    assert_refused 1 "'empty.hdf' is empty" agca-coarsen empty.hdf -o out.hdf
    assert_refused 1 "'text.hdf' is not an agca stage file" agca-coarsen text.hdf -o out.hdf
    assert_refused 1 "'foreign.hdf' is an HDF5 file, but not" agca-coarsen foreign.hdf -o out.hdf
    for ranks in 1 3; do
        assert_refused 1 "'short.hdf' is truncated" on_ranks "$ranks" agca-coarsen short.hdf -o out.hdf
    done
}

# flip FILE OFFSET
flip() {
    local byte
    byte=$(od -An -tu1 -j "$2" -N1 "$1")
    printf %b "\\0$(printf %o $((byte ^ 4)))" | dd of="$1" bs=1 seek="$2" conv=notrunc status=none
}

@test "a flipped bit is refused, or lies in padding and changes nothing" {
    agca-classify viscosity.hdf --nu 10 >whole.hdf
    agca-coarsen whole.hdf --print 0,1,3 >expected
    assert [ -s expected ]
    local size refused=0
    size=$(stat -c %s whole.hdf)
    for offset in $(seq 9 $((size / 60)) $((size - 1))); do
        cp whole.hdf flipped.hdf
        flip flipped.hdf "$offset"
        run agca-coarsen flipped.hdf --print 0,1,3
        if ((status == 0)); then
            assert_output "$(cat expected)"
        else
            assert_failure 1
            assert_output --partial "'flipped.hdf' is "
            refused=$((refused + 1))
        fi
    done
    assert [ "$refused" -ge 5 ]
}

@test "a flipped bit that only one of three ranks reads ends them all" {
    agca-viscosity mesh.hdf --level 4 --model eta3 --view-level 0 -o large.hdf
    flip large.hdf $(($(stat -c %s large.hdf) * 4 / 5))
    assert_refused 1 "'large.hdf' is damaged" on_ranks 3 agca-classify large.hdf -o out.hdf
}

@test "a newer format is refused" {
    need_h5py
    edit marks.hdf "file.attrs['agca_format_version'] = 4"
    assert_refused 1 "'marks.hdf' has format version 4" agca-coarsen marks.hdf -o out.hdf
}

@test "an edit with valid checksums is caught by the content hash" {
    need_h5py
    cp viscosity.hdf original.hdf
    for change in "stage['level_3/value'][5] *= 2" "stage.attrs['reference'] = 2.0"; do
        cp original.hdf viscosity.hdf
        edit viscosity.hdf "$change"
        assert_refused 1 "/viscosity.hdf' is damaged or was changed" agca-coarsen marks.hdf -o out.hdf
    done
}

@test "the hash is the specified one, and survives compression" {
    need_h5py
    expected=$(attribute mesh.hdf /mesh/hash)
    edit --seal mesh.hdf pass
    assert_equal "$(attribute mesh.hdf /mesh/hash)" "$expected"
    h5repack -f GZIP=1 viscosity.hdf packed.hdf
    mv packed.hdf viscosity.hdf
    assert_readable operators.hdf
}

# assert_unsound FILE STATEMENT TEXT COMMAND...: an edit with a matching hash is still refused.
assert_unsound() {
    cp "$1" bad.hdf
    edit --seal bad.hdf "$2"
    assert_refused 1 "$3" "${@:4}" bad.hdf
    assert_output --partial "'bad.hdf' is damaged"
}

@test "sizes and indices are checked even if the hash matches" {
    need_h5py
    local sample=(agca-viscosity --level 1 --expr 1 -o out.hdf) classify=(agca-classify -o out.hdf)
    assert_unsound mesh.hdf "stage['macros'][3, 1] = 27" "refers to vertex 27" "${sample[@]}"
    assert_unsound mesh.hdf "stage['tagged_faces'][0, 0] = 48" "macro 48 is tagged" "${sample[@]}"
    assert_unsound viscosity.hdf "stage.attrs['level'] = 10" "outside 1 to 9" "${classify[@]}"
    assert_unsound viscosity.hdf "stage['level_3/start'][48] += 1" "not ascend" "${classify[@]}"
    assert_unsound viscosity.hdf "stage['level_3/height'][0] = 99" "height 99" "${classify[@]}"
    assert_unsound viscosity.hdf "stage['level_2/value'][-1] = -1" "viscosity -1" \
        on_ranks 3 "${classify[@]}"
    assert_unsound marks.hdf "stage['marked'] = stage.pop('marked')[1:]" "47 rows instead of 48" \
        agca-coarsen -o out.hdf
}

@test "a solution's copies are guarded, and an earlier solution still needs its input" {
    need_h5py
    agca-solve operators.hdf -o solution.hdf
    for change in "stage['mesh/vertices'][0, 0] = -0.1" "stage['viscosity/level_3/value'][0] *= 2" \
        "stage['mesh'].attrs['layers'] = 2"; do
        cp solution.hdf bad.hdf
        edit bad.hdf "$change"
        assert_refused 1 "'bad.hdf' is damaged" agca-extract bad.hdf --map 0
    done
    cp "$TESTS_FOLDER/fixtures/version-1/solution.hdf" old.hdf
    assert_refused 1 "which is missing" agca-extract old.hdf --map 0
}

@test "files of format version 1 still open" {
    local fixtures=$TESTS_FOLDER/fixtures/version-1
    for file in compact full; do
        run -0 agca-coarsen "$fixtures/operators-$file.hdf" --print 0,1,3
        assert_line --index 0 --partial "Galerkin, $file"
        assert_line --index 5 --regexp '^ 1\.66666666666[0-9]*e-02 '
        agca-solve "$fixtures/operators-$file.hdf" --initial "$fixtures/solution.hdf" --json report.json
        assert_json report.json '.iterations == 0 and near(.velocity_rms; 7.06432e-4; 1e-5)'
    done
}

@test "files of format version 2 still open, and only curved meshes need it" {
    local fixtures=$TESTS_FOLDER/fixtures/version-2
    for file in compact full; do
        agca-solve "$fixtures/operators-$file.hdf" --bc all=free-slip --density "x*y" --gravity radial:1 \
            --initial "$fixtures/solution.hdf" -o curved.hdf --json report.json
        assert_json report.json '.iterations == 0 and near(.velocity_rms; 1.361225e-2; 1e-5)'
    done
    assert_equal "$(attribute curved.hdf /agca_format_version)" 2
    assert_equal "$(attribute operators.hdf /agca_format_version)" 1
}

@test "the Python examples of the specifications work" {
    need_h5py
    example() {
        awk '/^```$/ { inside = 0 } inside; /^```python$/ { inside = 1 }' "$TESTS_FOLDER/../formats/$1"
        echo "$2"
    }
    agca-solve operators.hdf -o solution.hdf
    example README.md 'assert np.isclose(volumes.sum(), 1)' | "$PYTHON"
    example stage/solution_file.md 'assert np.allclose(points, h5py.File("solution.hdf")["VTKHDF/Points"])' |
        "$PYTHON"
    example input/grid_file.md "" | "$PYTHON"
    agca-meshgen box --size 2e6,1e6,660e3 |
        agca-viscosity --level 3 --grid eta.h5 -o /dev/null --json report.json
    assert_json report.json '.min < 1.1e21 and .max > 0.9e23'
}
