#!/usr/bin/env bats

load ../support/helpers
load ../../pipelines/lib/paraview.sh

# ParaView is slow to start, so one run opens all the files.
setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    command -v pvbatch >/dev/null || return 0
    make_stages --level 3 --model eta1 --contrast 1e4
    agca-solve operators.hdf -q -o solution.hdf --stress
    run -3 agca-solve operators.hdf -q -o unfinished.hdf --max-iterations 1 --view-level 1
    run_pvbatch "$TESTS_FOLDER/support/describe_view.py" {mesh,viscosity,marks,operators,solution,unfinished}.hdf >views.json
}

setup() {
    command -v pvbatch >/dev/null || skip "ParaView's pvbatch is not installed"
    common_setup "$BATS_FILE_TMPDIR"
}

# png_size FILE: as WIDTHxHEIGHT.
png_size() {
    od -An -j16 -N8 -tu4 --endian=big "$1" | xargs printf '%dx%d'
}

@test "every file fills the cube with positively oriented cells" {
    assert_json views.json 'length == 6'
    assert_json views.json 'all(.bounds == [0, 1, 0, 1, 0, 1] and near(.volume; 1; 1e-6) and .smallest_cell > 0)'
}

@test "a mesh shows its macros" {
    assert_json views.json '.mesh | .cells == 48 and .ranges.region == [0, 0]'
}

@test "a viscosity shows its leaves and its contrast" {
    leaves=$(table viscosity.hdf /viscosity/level_3/value | wc -l)
    assert_json views.json ".viscosity.cells == $leaves"
    assert_json views.json '.viscosity.ranges.viscosity | near(.[0]; 0.01; 1e-6) and near(.[1]; 100; 1e-6)'
}

@test "marks show the Galerkin macros and what marked them" {
    assert_json views.json '.marks | .cells == 48 and .ranges.marked == [0, 1]'
    assert_json views.json '.marks.ranges | .ratio[0] == 1 and .ratio[1] > 1.5 and .gradient[0] == 0'
}

@test "operators show the stiff body" {
    leaves=$(table operators.hdf /operators/bodies/value | wc -l)
    assert_json views.json ".operators | .cells == $leaves and .ranges.body == [0, 1] and .ranges.marked == [0, 1]"
}

@test "a solution shows every element, with the values of its tables" {
    assert_json views.json '.solution.cells == 48 * 512'
    assert_json views.json '.solution.ranges | keys == ["pressure", "strain_rate", "stress", "velocity", "viscosity"]'
    sinking=$(table solution.hdf /solution/velocity | jq -s '[.[range(2; length; 3)]] | min')
    pressure=$(table solution.hdf /solution/pressure | jq -s max)
    assert_json views.json ".solution.ranges | $sinking < 0 and near(.velocity[0]; $sinking; 1e-12)"
    assert_json views.json ".solution.ranges | near(.pressure[1]; $pressure; 1e-12)"
}

@test "a coarser view has fewer cells, and an unfinished solve is flagged" {
    assert_json views.json '.unfinished | .cells == 48 * 8 and (.ranges | has("NOT_CONVERGED"))'
}

@test "pictures.sh renders its four pictures" {
    folder="$BATS_TEST_TMPDIR/Bob's \"pictures\""
    run -0 "$TESTS_FOLDER/../pipelines/studies/pictures.sh" --size tiny -o "$folder"
    refute_output --regexp 'ERR|WARN|Traceback'
    assert_equal "$(png_size "$folder/overview.png")" 1200x480
    for picture in marks viscosity velocity; do
        assert_equal "$(png_size "$folder/$picture.png")" 400x480
        # A panel with nothing but its title takes a third of this.
        assert [ "$(wc -c <"$folder/$picture.png")" -gt 9000 ]
    done
}
