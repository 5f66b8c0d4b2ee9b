#!/usr/bin/env bats
# agca-extract on boxes: samples, the stress on walls, topography, and what it refuses.
# shellcheck disable=SC2016 # the dollars are awk's

load ../support/helpers
load ../support/physics
load ../support/tables

# In the free-slip unit cube, with C = cos(pi x) cos(pi y), this density has the solution
#     uz = -2 / (9 pi^2) C sin(pi z),         p = 1 / (3 pi) C cos(pi z),
#     sigma_zz = -7 / (9 pi) C cos(pi z),     sigma_xx = -1 / (9 pi) C cos(pi z).
WAVE='cos(pi*x) * cos(pi*y) * sin(pi*z)'
C='cos(pi * x) * cos(pi * y)'

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    cube | prepare --level 4 --expr 1
    solve --bc all=free-slip --density "$WAVE" --probe 0.3,0.21,0.67 --view-level 0 -o wave.hdf
}

setup() {
    common_setup
    wave=$BATS_FILE_TMPDIR/wave.hdf
}

@test "points have the values of the solve's probes" {
    printf '# a station\n0.3 0.21 0.67\n' >points.txt
    agca-extract "$wave" --points points.txt -o table.tsv --json extract.json
    assert_columns table.tsv x y z ux uy uz pressure viscosity
    read -r ux uz p < <(jq -r '.probes[0] | [.[0], .[2], .[3]] | @tsv' "$BATS_FILE_TMPDIR/report.json")
    assert_below table.tsv "abs(ux - $ux) + abs(uz - $uz) + abs(pressure - $p)" 1e-12
    assert_json extract.json '.converged and .rows == 1 and .outside == 0 and .ranges.viscosity == [1, 1]'
    printf 'name,z,x,y\nA,0.67,0.3,0.21\n' | agca-extract "$wave" --points - | cmp - table.tsv
}

@test "lines and maps follow the exact solution" {
    agca-extract "$wave" --line 0,0.1,0,1,0.4,1,40 -o line.tsv
    agca-extract "$wave" --map 0.3 --grid 7,5 --region 0,0.6,0.2,1 -o map.tsv
    for table in line.tsv map.tsv; do
        assert_below $table "uz * 9 * pi^2 / 2 + $C * sin(pi * z)" 0.02
        assert_below $table "pressure * 3 * pi - $C * cos(pi * z)" 0.06
    done
    assert_below line.tsv 'abs(x - row / 39) + abs(distance - sqrt(2.09) * x)' 1e-11
    assert_below map.tsv 'abs(x - row % 7 / 10) + abs(y - 0.2 - int(row / 7) / 5) + abs(z - 0.7)' 1e-11
    assert_equal "$(agca-extract "$wave" -q --map 0 | wc -l)" $((1 + 101 * 101))
}

@test "the viscosity is that of the element" {
    unstructured 2 | prepare --level 3 --expr 'z > 0.6 ? 50 : exp(x + 2 * y)'
    solve --density x -o solution.hdf
    agca-extract solution.hdf --line 0,0,0,1,0.9,1,200 -o line.tsv
    assert_below line.tsv 'z < 0.5 ? log(viscosity) - x - 2 * y : z > 0.7 ? viscosity - 50 : 0' 0.15
}

@test "the normal stress is right on the top and on a side, up to their edges" {
    agca-extract "$wave" --surface top -o top.tsv
    assert_columns top.tsv x y z ux uy uz normal_stress
    assert_equal "$(cut -f 1-3 top.tsv | sort -u | wc -l) $(wc -l <top.tsv)" "1090 1090"
    assert_below top.tsv "normal_stress * 9 * pi / 7 - $C" 0.03
    agca-extract "$wave" --surface left -o left.tsv
    assert_below left.tsv "normal_stress * 9 * pi + $C * cos(pi * z)" 0.2
}

@test "topography is positive upwards on both walls, and takes each one's jump" {
    agca-extract "$wave" --surface top --density-jumps 2,5 --grid 12,9 -o top.tsv
    assert_below top.tsv "topography * 2 * 9 * pi / 7 + $C" 0.03
    agca-extract "$wave" --surface bottom --density-jumps 2,5 -o bottom.tsv
    assert_below bottom.tsv "topography * 5 * 9 * pi / 7 + $C" 0.03
}

@test "a full density changes the stress by its weight, and the topography not at all" {
    cube | prepare --level 3 --expr 1
    solve --bc all=free-slip --gravity 0,0,-2 --tol 1e-9 --density "$WAVE" -o anomaly.hdf
    RANKS=3 solve --bc all=free-slip --gravity 0,0,-2 --tol 1e-9 --depth 1 \
        --density "$WAVE + (z < 0.43 ? 4000 : 3000)" -o full.hdf
    for name in anomaly full; do
        agca-extract $name.hdf --surface bottom --density-jumps 1,1 -o $name.tsv
        agca-extract $name.hdf --surface top -o $name-top.tsv
    done
    assert_below full.tsv "topography * 9 * pi / 7 + $C" 0.1
    assert_same full.tsv anomaly.tsv topography 2e-3
    paste <(cut -f 7 full.tsv) <(cut -f 7 full-top.tsv | sed '1s/.*/top/') >both.tsv
    assert_below both.tsv 'normal_stress - top + 2 * 3430' 2
}

@test "a uniform stress is exact on every kind of wall, and where they meet" {
    agca-meshgen box --size 4,1,0.5 -q | prepare --level 2 --expr 1
    solve --tol 1e-11 --bc all=free-slip --bc back=open --bc top=open --bc right=traction:3,0,0 -o pull.hdf
    for wall in left:3 right:3 front:0 bottom:0 top:0; do
        agca-extract pull.hdf --surface ${wall%:*} -o wall.tsv
        assert_below wall.tsv "normal_stress - ${wall#*:}" 1e-7
    done
}

@test "no-slip walls of any orientation bear the pressure of a resting fluid" {
    unstructured 2 1 | prepare --level 2 --expr 1
    solve --tol 1e-11 --density 5 -o rest.hdf
    agca-extract rest.hdf --surface all -o wall.tsv
    assert_below wall.tsv 'normal_stress - 5 * (z - 0.5)' 1e-7
}

@test "three ranks write the same bytes as one" {
    for what in '--line 0,0,0,1,1,2,50' '--map 0.5 --grid 100,100' '--surface top --density-jumps 1,1'; do
        read -ra words <<<"$what"
        agca-extract "$wave" -q "${words[@]}" -o one.tsv --json one.json
        on_ranks 3 agca-extract "$wave" -q "${words[@]}" --json three.json >three.tsv
        assert_json one.json '.rows > 0'
        assert [ -s one.tsv ]
        cmp one.tsv three.tsv
        cmp one.json three.json
    done
}

@test "points outside get NaN and a warning, and no point inside is an error" {
    run -0 agca-extract "$wave" --line 0.5,0.5,0,0.5,0.5,2,5 -o line.tsv --json extract.json
    assert_output --partial "warning: 2 of 5 points get NaN"
    assert_equal "$(tail -n 1 line.tsv)" $'0.5\t0.5\t2\tNaN\tNaN\tNaN\tNaN\tNaN\t2'
    assert_json extract.json '.outside == 2'
    cp line.tsv before.tsv
    assert_refused 1 "every point lies outside the mesh" on_ranks 3 agca-extract "$wave" --map 1.5 -o line.tsv
    cmp line.tsv before.tsv
    assert_silent find . -name '.agca-*'
}

@test "a closed pipe ends the table quietly, and the report is still about all rows" {
    # Sampling all of these rows would take minutes.
    timeout 60 agca-extract "$wave" --map 0.5 --grid 10000,10000 2>errors | head -n 2 >top.tsv
    assert_below top.tsv 'z - 0.5' 0
    agca-extract "$wave" --map 0.5 --grid 200,200 --json extract.json 2>>errors | true
    assert_json extract.json '.rows == 40000'
    assert_silent cat errors
    assert_refused 1 "No space left" timeout 60 agca-extract "$wave" --map 0.5 --grid 10000,10000 -o /dev/full
    assert_equal "$(agca-extract "$wave" --map 2 2>/dev/null | wc -c)" 0
}

@test "a solution outlives the files that it was made from" {
    # The first viscosity is copied as leaves, and the second shares its values with the view.
    for viscosity in 'x < 0.5 ? 7 : 1' 'exp(x + 2 * y)'; do
        make_stages --level 2 --expr "$viscosity"
        solve --density x -o one.hdf
        RANKS=3 solve --density x --depth 1 -o three.hdf
        solve --density x --view-level 0 -o coarse.hdf
        assert_equal "$(table one.hdf /VTKHDF/CellData/viscosity | cksum)" \
            "$(table three.hdf /VTKHDF/CellData/viscosity | cksum)"
        agca-memreport one.hdf >/dev/null
        mkdir -p away
        mv one.hdf three.hdf coarse.hdf away
        solve --density x --initial away/three.hdf
        assert_json report.json '.iterations == 0'
        make_stages --level 1 --expr 5
        for name in one three coarse; do
            agca-extract --line 0,0,0,1,0.9,1,30 -o $name.tsv <away/$name.hdf
            assert_same $name.tsv one.tsv viscosity 0
            rm -f ./*.hdf
        done
        assert_below one.tsv "log(viscosity / ($viscosity))" 0.3
        on_ranks 3 agca-extract away/three.hdf --surface top --density-jumps 1,1 -o top.tsv
    done
    assert_equal "$(h5ls -r away/one.hdf | grep -c 'level_2/value .*same as /VTKHDF/CellData/viscosity')" 1
}

@test "an iterate is marked in the table, the report and the exit status" {
    make_stages --level 2 --model eta4
    run -3 solve --max-iterations 2 -o early.hdf
    assert_refused 3 "has not converged" agca-extract early.hdf -q --surface top -o top.tsv --json extract.json
    assert_columns top.tsv x y z ux uy uz normal_stress NOT_CONVERGED
    assert_below top.tsv 'NOT_CONVERGED - 1' 0
    assert_json extract.json '.converged == false'
}

@test "a solution of the first release has samples, but no walls" {
    old=$TESTS_FOLDER/fixtures/version-1
    read -r x y z < <(table "$old/solution.hdf" /VTKHDF/Points | sed -n 1,3p | paste -s)
    echo "$x $y $z" | agca-extract "$old/solution.hdf" --points - -o point.tsv
    assert_below point.tsv "pressure / $(table "$old/solution.hdf" /solution/pressure | sed -n 1p) - 1" 1e-10
    assert_refused 1 "from an older release" on_ranks 3 agca-extract "$old/solution.hdf" --surface all
}

@test "the view shows the density, if there is one" {
    cube | prepare --level 2 --expr 1
    solve --density '3 + x + 2 * z' --view-level 1 -o solution.hdf
    paste <(table solution.hdf /VTKHDF/CellData/density) <(table solution.hdf /VTKHDF/Connectivity | paste - - - -) >cells
    run -0 awk 'NR == FNR { value[NR - 1] = 3 + $1 + 2 * $3; next }
        (4 * $1 - value[$2] - value[$3] - value[$4] - value[$5])^2 < 1e-10 { good++ } END { print good }' \
        <(table solution.hdf /VTKHDF/Points | paste - - -) cells
    assert_output 384
    solve --force 0,0,x -o solution.hdf
    run -0 h5ls solution.hdf/VTKHDF/CellData
    refute_output --partial density
    assert_refused 1 "topography needs gravity" agca-extract solution.hdf --surface top --density-jumps 1,1
}

@test "an open wall has no dynamic topography" {
    cube | prepare --level 2 --expr 1
    solve --bc all=free-slip --bc top=open --density "10 + $WAVE" -o solution.hdf
    run -0 agca-extract solution.hdf --surface top --density-jumps 1,1 -o top.tsv
    assert_output --partial "warning: the boundary 'top' bears no stress"
    assert_below top.tsv 'abs(normal_stress) + abs(topography)' 1e-9
}

@test "wrong usage and bad input are refused with their cause" {
    printf '0 0\n' >two.txt
    printf 'lon lat depth\n0 0 0\n' >sphere.txt
    printf 'r theta phi\n1 0 0\n' >angles.txt
    printf '0 0 0\n0 nan 0\n' >nan.txt
    while IFS='|' read -r status arguments message; do
        read -ra words <<<"$arguments"
        assert_refused "$status" "$message" agca-extract "$wave" "${words[@]}"
    done <<CASES
2|-q|say what to extract
2|--map 0 --surface top|exclude each other
2|--map 0 --spectrum 4|goes alone or with --surface
2|--line 0,0,0,1,1,1,2.5|a whole number
2|--line 0,0,0,1,1,1,9 --grid 3,3|--grid
2|--line 0,0,0,1,1,1,1e9|the limit is 100000000
2|--map 0.5 --grid 30000,30000|the limit is 100000000
2|--surface top --grid 10001,10000|the limit is 100000000
2|--map 0 --region 1,0,0,1|X0 < X1
2|--map 0 --density-jumps 1,1|--density-jumps
2|--surface top --density-jumps 1,-1|must be positive
2|--spectrum 4|needs --density-jumps
1|--spectrum 4 --density-jumps 1,1|shell --curved
1|--surface top --density-jumps 1,1 --self-gravitation|shell --curved
1|--surface lid|no boundary 'lid'
1|--surface left --density-jumps 1,1|neither an upper nor a lower wall
1|--surface left --grid 5,5|does not lie at one depth
1|--points missing.txt|missing.txt
1|--points two.txt|a point needs three columns
1|--points angles.txt|a point needs three columns
1|--points sphere.txt|not spherical
1|--points nan.txt|line 2
1|--map 0 -o nowhere/map.tsv|nowhere
CASES
    assert_refused 1 "will not overwrite" agca-extract "$wave" --points two.txt -o two.txt
    assert_refused 1 "will not overwrite" agca-extract "$wave" --map 0 -o "$wave"
    assert_equal "$(cat two.txt) $(attribute "$wave" /stage)" '0 0 solution'
    assert_refused 1 "run agca-solve on it" agca-extract "$BATS_FILE_TMPDIR/operators.hdf" --map 0
}
