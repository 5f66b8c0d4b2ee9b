#!/usr/bin/env bats
# agca-extract on true shells, against exact and published topographies and geoids.

load ../support/helpers
load ../support/physics
load ../support/tables

# Degree 2 and order 2 of Kramer, Davies and Wilson (2021). With H = (x^2 - y^2) / r^2, which is
# 2 / sqrt(15) times the harmonic, free-slip walls have these sigma_rr / H.
LOAD='0.03530504591728229 * r * (x^2 - y^2)'
OUTER=0.1143997414168348 INNER=-0.104692099963561
H='cos(lat * pi / 180)^2 * cos(lon * pi / 90)'

smooth_shell() {
    agca-meshgen shell --radii 1.22,2.22 --lateral 2 --layers 1 --curved -q | prepare --level "$1" --expr 1
}

# solve_shell DENSITY [OPTION]...: under unit gravity, into solution.hdf.
solve_shell() {
    solve --bc all=free-slip --gravity radial:1 --view-level 0 -o solution.hdf --density "$@"
}

# spectrum [OPTION]...: into spectrum.json.
spectrum() {
    on_ranks "${RANKS:-1}" agca-extract solution.hdf -q -o spectrum.tsv --json spectrum.json "$@"
}

# stress_errors OUTER INNER: the relative errors of both walls, over degrees 2 to 4, in errors.json.
stress_errors() {
    spectrum --spectrum 4 --density-jumps 1,1
    jq "def error(exact): (exact * 2 / (15 | sqrt)) as \$c |
            map(pow(.[2] / \$c - (if .[:2] == [2, 2] then 1 else 0 end); 2) + pow(.[3] / \$c; 2)) | add | sqrt;
        {top: .top | error(-($1)), bottom: .bottom | error($2)}" spectrum.json >errors.json
}

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    smooth_shell 3
    solve_shell "$LOAD" --probe 0,1.332,1.776
}

setup() {
    common_setup
    cp "$BATS_FILE_TMPDIR"/*.hdf .
}

@test "the surface stress of a smooth load is of second order" {
    stress_errors $OUTER $INNER
    assert_json errors.json '.top < 2.5e-3 and .bottom < 5e-3'
    fine=$(cat errors.json)
    smooth_shell 2
    solve_shell "$LOAD"
    stress_errors $OUTER $INNER
    assert_json errors.json "$fine as \$fine | .top > 3.7 * \$fine.top and .bottom > 3.7 * \$fine.bottom"
}

@test "no-slip walls have their own stress" {
    solve_shell "$LOAD" --bc all=no-slip
    stress_errors 0.1281123771675425 -0.06671668286459213
    assert_json errors.json '.top < 6e-3 and .bottom < 6e-3'
}

@test "a background of 1000 times the load, and three ranks, change no coefficient" {
    spectrum --spectrum 6 --density-jumps 1,2
    mv spectrum.tsv anomaly.tsv
    RANKS=3 solve_shell "$LOAD + 400 * (3 - r) + (r < 1.6 ? 100 : 0)" --depth 1
    spectrum --spectrum 6 --density-jumps 1,2
    assert_same spectrum.tsv anomaly.tsv top_cos 1e-5
    assert_same spectrum.tsv anomaly.tsv bottom_cos 1e-5
    assert_same spectrum.tsv anomaly.tsv geoid_cos 1e-14
    mv spectrum.json one.json
    RANKS=3 spectrum --spectrum 6 --density-jumps 1,2
    cmp one.json spectrum.json
}

@test "the spectrum's table has the coefficients of its report" {
    spectrum --spectrum 4 --density-jumps 1e9,2e9
    head -n 1 spectrum.tsv >reported.tsv
    jq -r '[.top, .bottom, .geoid] | transpose[] | .[0] + .[1][2:] + .[2][2:] | @tsv' spectrum.json >>reported.tsv
    assert_columns spectrum.tsv l m {top,bottom,geoid}_{cos,sin}
    for column in l m {top,bottom,geoid}_{cos,sin}; do
        assert_same spectrum.tsv reported.tsv "$column" 1e-20
    done
}

@test "maps have east, north and up components" {
    # u = a(r) H r^2 (x, y, z) + b(r) (2x, -2y, 0), at r = 1.72.
    radial=$(awk -v r=1.72 'BEGIN {
        a = 0.000560397554242576 * r^2 - 0.003908090181825636 + 0.03635824980309323 / r^5 - 0.02755915115073258 / r^7
        b = -0.000490347859962254 * r^4 + 0.004885112727282045 * r^2 - 0.01084936023621641 + 0.005511830230146516 / r^5
        print a * r^3 + 2 * b * r }')
    agca-extract solution.hdf --map 0.5 --grid 25,13 -o map.tsv
    assert_columns map.tsv lon lat depth east north up pressure viscosity
    assert_below map.tsv 'abs(lon + 180 - row % 25 * 15) + abs(lat + 90 - int(row / 25) * 15)' 0
    assert_below map.tsv "up / ($radial) - $H" 0.06
    agca-extract solution.hdf --map 0 --grid 25,13 -o map.tsv
    # On the outer sphere, b r is this:
    lateral=$(awk -v r=2.22 'BEGIN { print r * (-0.000490347859962254 * r^4 + 0.004885112727282045 * r^2 \
        - 0.01084936023621641 + 0.005511830230146516 / r^5) }')
    assert_below map.tsv "east / $lateral + 2 * cos(lat * pi / 180) * sin(lon * pi / 90)" 0.1
    assert_below map.tsv "north / $lateral + sin(lat * pi / 90) * cos(lon * pi / 90)" 0.1
}

@test "points on the true spheres are inside, by either kind of coordinates" {
    printf '%s\n' '0 1.332 1.776' '1.28172 1.28172 -1.28172' '0.704367 -0.704367 0.704367' >points.txt
    agca-extract solution.hdf --points points.txt -o points.tsv
    probe=$(jq '.probes[0][3]' "$BATS_FILE_TMPDIR/report.json")
    assert_below points.tsv "row ? 0 : pressure - ($probe)" 1e-12
    printf '%s\n' 'Latitude,Longitude,Radius (km)' '53.130102354156,90,0.00222' >points.csv
    agca-extract solution.hdf --points points.csv -o points.tsv
    assert_below points.tsv "abs(depth) + abs(pressure - ($probe))" 1e-10
    printf '%s\n' 'lat (rad),lon (rad),depth' '0.92729521800161,1.5707963267949,0' >radians.csv
    agca-extract solution.hdf --points radians.csv -o points.tsv
    assert_below points.tsv "abs(lon - 90) + abs(pressure - ($probe))" 1e-10
    assert_refused 1 "outside the mesh" agca-extract solution.hdf --map 4
    assert_refused 1 "outside the mesh" agca-extract solution.hdf --map -0.001
}

@test "a surface has the topography and the geoid of the spectrum" {
    jumps=(--density-jumps '2e8,3e8' --self-gravitation)
    agca-extract solution.hdf --surface outer "${jumps[@]}" -o outer.tsv --json extract.json
    assert_columns outer.tsv lon lat depth east north up normal_stress topography geoid
    assert_equal "$(wc -l <outer.tsv)" $((1 + 2562))
    read -r top bottom geoid < <(jq -r '[.top, .bottom, .geoid | .[2][2] * (15 | sqrt) / 2] | @tsv' extract.json)
    assert_below outer.tsv "normal_stress / $OUTER - $H" 0.02
    assert_below outer.tsv "topography / ($top) - $H" 0.02
    assert_below outer.tsv "geoid / ($geoid) - $H" 0.03
    agca-extract solution.hdf --surface inner --grid 37,19 "${jumps[@]}" -o inner.tsv
    assert_below inner.tsv "topography / ($bottom) - $H" 0.06
}

# Zhong, McNamara, Tan, Moresi and Gurnis (2008): a buoyant sheet at mid-depth, of degrees 2 and 5.
# The mesh is coarse, to be quick; docs/results.md has the errors on level 4.
# assert_responses L S B N V S* B* N*, where the last three are with self-gravitation.
assert_responses() {
    local row=".[] | select(.[:2] == [$1, 0])[2]" newton='(4 * 3.14159265 * 6.6743e-11)'
    spectrum --spectrum 5 --density-jumps 1,1
    assert_json spectrum.json "near(.top | $row; $2; 0.02) and near(.bottom | $row; $3; 0.025)
        and near((.geoid | $row) / $newton; $4; 0.05)"
    # Their 3300 and 5400 kg/m3, for the same G R jump / g.
    local top=2.14362e9 bottom=3.50774e9
    spectrum --spectrum 5 --density-jumps $top,$bottom --self-gravitation
    assert_json spectrum.json "near((.top | $row) * $top; $6; 0.02) and near((.bottom | $row) * $bottom; $7; 0.025)
        and near((.geoid | $row) / $newton; $8; 0.05)"
    agca-extract solution.hdf -q --map 0 --grid 73,91 -o map.tsv
    local slope='3 * sqrt(5) * s'
    (($1 == 2)) || slope='sqrt(11) * (315 * s^4 - 210 * s^2 + 15) / 8'
    over_rows map.tsv "{ s = sin(lat * pi / 180); c = cos(lat * pi / 180); dy = c * $slope
        product += c * north * dy; square += c * dy^2 } END { print product / square }" >speed.json
    assert_json speed.json "near(.; $5; 0.03)"
}

# zhong VISCOSITY [MESH_OPTION]...
zhong() {
    agca-meshgen shell --radii 0.55,1 --lateral 2 --layers 2 --curved "${@:2}" -q | prepare --level 3 --expr "$1"
    local s='(z / r)' sheet='exp(-((r - 0.775) / 0.02)^2) / (0.02 * sqrt(pi))'
    solve_shell "-$sheet * (sqrt(5) * (3 * $s^2 - 1) / 2 + sqrt(11) * (63 * $s^5 - 70 * $s^3 + 15 * $s) / 8)" --tol 1e-5
}

@test "a uniform mantle has the responses of Zhong and others" {
    zhong 1
    assert_responses 2 0.41919 0.77058 0.025791 -1.006e-2 0.4998 0.9313 0.04486
    assert_responses 5 0.38021 0.64866 0.020197 -3.593e-3 0.4238 0.7235 0.02427
}

@test "so has one under a stiff lid" {
    zhong 'r > 0.971875 ? 1e4 : 1' --interfaces 0.971875,0.974
    assert_responses 2 0.50629 0.41550 0.036712 -1.258e-5 0.6104 0.4354 0.05789
    assert_responses 5 0.40825 0.46698 0.022494 -1.577e-6 0.4567 0.5110 0.02696
    agca-extract solution.hdf --map 0.028125 --grid 40,20 --json extract.json -o map.tsv
    assert_json extract.json '.ranges.viscosity == [1, 1]'
}

@test "the view has its points on the spheres, and the strain rate of the true elements" {
    smooth_shell 1
    solve --bc all=velocity:y+z,-x,x --tol 1e-11 --stress -o solution.hdf
    (echo x y z && table solution.hdf /VTKHDF/Points | paste - - -) >points.tsv
    assert_below points.tsv 'sin(2 * pi * (sqrt(x^2 + y^2 + z^2) - 1.22))' 1e-12
    (echo xx yy zz xy yz xz && table solution.hdf /VTKHDF/CellData/strain_rate | paste - - - - - -) >cells.tsv
    assert_below cells.tsv 'abs(xx) + abs(yy) + abs(zz) + abs(xy) + abs(yz) + abs(xz - 1)' 1e-6
}

@test "a spectrum that has no meaning is refused" {
    assert_refused 1 "more coefficients than" agca-extract solution.hdf --spectrum 60 --density-jumps 1,1
    assert_refused 1 "no stable shape" agca-extract solution.hdf --spectrum 4 --density-jumps 1e11,1e11 --self-gravitation
    run -0 agca-extract solution.hdf --spectrum 20 --density-jumps 1,1 -q -o /dev/null
    assert_output --partial "resolve degrees up to about 11"
    smooth_shell 1
    solve --density "$LOAD" --gravity 'radial:3 + x' -o solution.hdf
    assert_refused 1 "depends only on the radius" on_ranks 3 agca-extract solution.hdf --spectrum 2 --density-jumps 1,1
    run -0 agca-extract solution.hdf --surface outer --density-jumps 1,1 -o outer.tsv
    assert_output --partial "warning: the table has no geoid"
    assert_columns outer.tsv lon lat depth east north up normal_stress topography
}
