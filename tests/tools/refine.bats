#!/usr/bin/env bats
# agca-meshgen refine, and the pipeline around it. The geometry is covered by unit/test_bisect.c.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
    REFINE=$TESTS_FOLDER/../pipelines/refine.sh
    BALL='(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.123456789^2'
}

@test "refine reads a file or a pipe, on any number of ranks" {
    make_stages --level 2 --expr 'x + y < 0.3 ? 100 : 1'
    agca-meshgen refine marks.hdf --level 2 -o fine.hdf --json fine.json
    assert_json fine.json '.marked > 0 and .macros >= 48 + .marked and .macros < 96'
    assert_json fine.json 'near(.volume; 1; 1e-14) and (.boundaries | length) == 6'
    assert_equal "$(attribute fine.hdf /agca_format_version)" 1
    agca-classify viscosity.hdf | agca-meshgen refine >piped.hdf
    on_ranks 2 agca-meshgen refine marks.hdf -o shared.hdf
    assert_equal "$(attribute piped.hdf /mesh/hash)" "$(attribute fine.hdf /mesh/hash)"
    assert_equal "$(attribute shared.hdf /mesh/hash)" "$(attribute fine.hdf /mesh/hash)"

    rm mesh.hdf viscosity.hdf marks.hdf
    prepare fine.hdf --level 2 --expr 1
    solve --bc top=free-slip --density x --gravity 0,0,-1
    assert_json report.json ".dofs == $(jq .unknowns fine.json)"
}

@test "without marks the mesh stays as it is" {
    make_stages --level 1 --expr 1
    run -0 agca-meshgen refine marks.hdf -o same.hdf
    assert_output --partial "no macro is marked"
    assert_equal "$(attribute same.hdf /mesh/hash)" "$(attribute mesh.hdf /mesh/hash)"
}

@test "refine needs marks, and spares the files that they rest on" {
    make_stages --level 1 --expr 1
    assert_refused 1 "run agca-classify" agca-meshgen refine viscosity.hdf -o fine.hdf
    assert_refused 2 "--curved applies only" agca-meshgen refine marks.hdf --curved -o fine.hdf
    assert_refused 1 "will not overwrite" agca-meshgen refine marks.hdf -o mesh.hdf
    agca-coarsen marks.hdf -o /dev/null
}

@test "a refined shell is a true one, with its interfaces" {
    agca-meshgen shell --radii 1.22,2.22 --lateral 2 --curved --interfaces 1.9 -o mesh.hdf
    for _ in 1 2; do
        agca-viscosity mesh.hdf --level 2 --expr 'x > 1.5 ? 10 : 1' | agca-classify >marks.hdf
        agca-meshgen refine marks.hdf -o mesh.hdf --json mesh.json
    done
    assert_json mesh.json '.macros > 300 and .curved_macros == .macros and near(.volume; 38.2235; 1e-5)'
    assert_equal "$(table mesh.hdf /mesh/interfaces | xargs printf %g)" 1.9
    prepare mesh.hdf --level 3 --expr 1
    solve --bc all=free-slip --gravity radial:1 --density '0.03530504591728229*r*(x^2-y^2)' -o solution.hdf
    assert_json report.json 'near(.velocity_rms; 3.054528888e-3; 0.04) and .iterations < 30'
    agca-extract solution.hdf --spectrum 2 --density-jumps 1,1 -q -o /dev/null --json refined.json
    agca-meshgen shell --radii 1.22,2.22 --lateral 2 --curved | prepare --level 3 --expr 1
    solve --bc all=free-slip --gravity radial:1 --density '0.03530504591728229*r*(x^2-y^2)' -o solution.hdf
    agca-extract solution.hdf --spectrum 2 --density-jumps 1,1 -q -o /dev/null --json whole.json
    assert_json refined.json "near(.geoid[2][2]; $(jq '.geoid[2][2]' whole.json); 0.05)"
}

@test "the pipeline keeps to its budget, and the sphere sinks more nearly at its speed" {
    run -0 "$REFINE" --budget 1.2e5 -o out -- --expr "$BALL ? 1000 : 1"
    assert_output --partial "over the budget of 120000"
    assert_equal "$(find out -mindepth 1 | wc -l)" 3
    local sink=(--bc all=free-slip --density "$BALL ? 0.01 : 0" --gravity '0,0,-1')
    cube | prepare --level 4 --expr "$BALL ? 1000 : 1"
    solve "${sink[@]}"
    mv report.json uniform.json
    agca-coarsen out/refined-marks.hdf -o operators.hdf
    solve "${sink[@]}"
    assert_json report.json ".dofs <= 120000 and .iterations <= 45 and (.velocity_rms - 4.3356e-6 | fabs) <
        0.7 * ($(jq .velocity_rms uniform.json) - 4.3356e-6 | fabs)"
}

@test "the pipeline ends when nothing is marked, and refuses a budget that is too small" {
    run -0 "$REFINE" --level 1 -- --expr 1
    assert_output --partial "no macro is marked"
    run -1 "$REFINE" --mesh refined.hdf --budget 100
    assert_output --partial "already has 15468 unknowns"
    run -2 "$REFINE" --budget many
}

@test "refinement leaves the geoid of a layered mantle as accurate as it was" {
    geoid() {
        prepare mesh.hdf --level 3 --expr 'depth < 660e3 ? 1e21 : 3e22'
        solve --bc all=free-slip --gravity radial:10 --density '30*x*y*z/r^3*sin(pi*(r-3480e3)/2891e3)' -o solution.hdf
        agca-extract solution.hdf --spectrum 3 --density-jumps 3300,5400 -q | awk '$1 == 3 && $2 == 2 { print $8 }' >"$1"
    }
    agca-meshgen shell --radii 3480e3,6371e3 --curved --interfaces 5711e3 -q -o mesh.hdf
    geoid whole.json
    for _ in 1 2; do
        agca-viscosity mesh.hdf --level 3 --expr '(x-5e6)^2 + (y-1e6)^2 + z^2 < 5e5^2 ? 100 : 1' | agca-classify >marks.hdf
        assert_silent agca-meshgen refine marks.hdf -q -o mesh.hdf
    done
    assert_equal "$(attribute mesh.hdf /agca_format_version)" 2
    geoid refined.json
    assert_json refined.json "near(.; $(cat whole.json); 0.01)"
}

@test "the pipeline refines a shell with interfaces in columns" {
    agca-meshgen shell --radii 1,2 --curved --interfaces 1.7 -q -o mesh.hdf
    run -0 "$REFINE" --mesh mesh.hdf --level 2 --budget 3e4 -- --expr 'x > 1.7 ? 100 : 1'
    assert_output --partial "round 1"
    # Only a shell whose single macros were bisected has this attribute.
    run ! attribute refined.hdf /mesh/layers
}
