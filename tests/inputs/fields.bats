#!/usr/bin/env bats
# The user's own viscosity: expressions, profiles, grids, fields and sinker centres.

load ../support/helpers
load ../support/sampling

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    agca-meshgen cube --cells 2 -q -o cube.hdf
    agca-meshgen shell --radii 2,4 --lateral 2 --layers 2 -q -o shell.hdf
}

setup() {
    common_setup
    cp "$BATS_FILE_TMPDIR"/*.hdf .
}

# tabulate 'X...' 'Y...' 'Z...' FORMULA: the rows of a grid, from a formula for awk.
tabulate() {
    local x y z
    for z in $3; do for y in $2; do for x in $1; do
        echo "$x $y $z"
    done; done; done | LC_ALL=C awk "{ x = \$1; y = \$2; z = \$3; printf \"%s %.17g\\n\", \$0, $4 }"
}

@test "an expression gives its values, within the clamps" {
    sample step cube --expr 'x < 0.5 ? 1e19 : 1e25'
    assert_json step.json '.min == 1e19 and .max == 1e25'
    sample clamped cube --expr 'x < 0.5 ? 0 : 1e25' --min 1e20 --max 1e23
    assert_json clamped.json '.min == 1e20 and .max == 1e23'
}

@test "a mistyped expression is a usage error, and a bad value is bad input" {
    assert_refused 2 'position 5' sample eta cube --expr '1 + dept'
    assert_refused 2 'decimal mark' sample eta cube --expr '1,5'
    assert_refused 1 'the viscosity is -1 at (' sample eta cube --expr 'z > 0.9 ? -1 : 1'
    assert_refused 1 'nan at (' sample eta cube --expr 'sqrt(x - 0.5)' --min 1
}

@test "a profile runs in depth below the top or the outer radius, or in radius" {
    printf '# POINTS: 2\n0 1\n4 9\n' >linear.txt
    assert_like_expression '1 + 2*(1 - z)' cube --profile linear.txt
    assert_like_expression '1 + 2*(4 - r)' shell --profile linear.txt
    assert_like_expression '1 + 2*r' shell --profile linear.txt --coordinates radius
    assert_like_expression '9^((1 - z)/4)' cube --profile linear.txt --log
}

@test "a repeated depth is a jump" {
    printf 'depth eta\n1 30\n0.5 30\n0.5 1\n0 1\n' >layers.txt
    assert_like_expression 'z > 0.5 ? 1 : 30' cube --profile layers.txt
}

@test "a Cartesian grid is trilinear inside and constant outside" {
    tabulate '0 0.1 1' '1 0' '0 0.3 0.8' '1 + x + 2*x*y + 4*z' >grid.txt
    assert_like_expression '1 + x + 2*x*y + 4*min(z, 0.8)' cube --grid grid.txt
}

@test "a spherical grid is known by its header or by the option" {
    tabulate '1 4' '0 2.1 4.2' '0 3.2' 'x * (1 + z)' >bare.txt
    { echo 'r phi theta viscosity' && cat bare.txt; } >named.txt
    assert_like_expression 'r * (1 + acos(z/r))' shell --grid named.txt
    assert_like_expression 'r * (1 + acos(z/r))' shell --grid bare.txt --coordinates spherical
    run -0 sample eta shell --grid bare.txt
    assert_output --partial 'covers only'
}

@test "a column is chosen by name or number" {
    printf 'depth density strength\n0 3300 5\n1 3300 5\n' >columns.txt
    assert_like_expression 5 cube --profile columns.txt --column Strength
    assert_like_expression 3300 cube --profile columns.txt --column 2
    assert_refused 1 '2 (density), 3 (strength)' sample eta cube --profile columns.txt
}

@test "a spreadsheet's profile gives the clean file's result" {
    printf '0 1e21\n0.25 2.5e21\n1 1e23\n' >clean.txt
    printf 'Depth (m);Viscosity (Pa s)\r\n0;1,0D+21\r\n\r\n0,25;"2,5E+21"\r\n1;1E+23\r\n' |
        iconv -f UTF-8 -t UTF-16 >'saved as.csv'
    sample clean cube --profile clean.txt
    sample saved cube --profile 'saved as.csv'
    assert_same_stage viscosity clean.hdf saved.hdf
}

@test "a bad table is refused with its place, once on three ranks" {
    printf '0 1\n1,500 2\n' >doubtful.txt
    assert_refused 1 'doubtful.txt: line 2' sample eta cube --profile doubtful.txt
    tabulate '0 1' '0 1' '0 5' '5 - z*x*y' >zero.txt
    assert_refused 1 '0 at x = 1, y = 1, z = 5' \
        on_ranks 3 agca-viscosity cube.hdf --level 1 --grid zero.txt -o eta.hdf
}

@test "a large text is parsed once for the ranks of a machine, with the same result" {
    tabulate "$(seq 0 49)" "$(seq 49 -1 0)" "$(seq 0 29)" '1 + sin(x + 2*y + 3*z)^2' >large.txt
    (($(stat -c %s large.txt) > 2 ** 20))
    for ranks in 1 3; do
        on_ranks $ranks agca-viscosity cube.hdf --level 2 --grid large.txt:unit=0.03:log -o $ranks.hdf
    done
    assert_equal "$(attribute 3.hdf /viscosity/hash)" "$(attribute 1.hdf /viscosity/hash)"
    sed -i '70000s/ [^ ]*$/ -1/' large.txt
    assert_refused 1 'large.txt: the value is -1 at x = 49, y = 0, z = 27' \
        on_ranks 3 agca-viscosity cube.hdf --level 1 --grid large.txt -o eta.hdf
    echo '1 2 3' >>large.txt
    assert_refused 1 'large.txt: line 75001' \
        on_ranks 3 agca-viscosity cube.hdf --level 1 --grid large.txt -o eta.hdf
}

@test "sinkers lie at the centres of a file" {
    printf 'z,y,x\r\n0.25,0.5,1.3\r\n' >centres.csv
    assert_like_expression '1e-3 + (1e3 - 1e-3) * exp(-200 * max(0, hypot(x - 1.3,
        hypot(y - 0.5, z - 0.25)) - 0.25)^2)' cube --model eta5 --radius 0.5 --centres centres.csv
}

@test "a mesh in kilometres under a profile in metres draws a warning, and so does a model that it misses" {
    agca-meshgen shell --radii 3480,6371 -q -o shell.hdf
    printf '0 1e21\n2890e3 1e23\n' >metres.txt
    run -0 agca-viscosity shell.hdf --level 1 --profile metres.txt -q -o out.hdf
    assert_output --partial "the mesh spans only 0.1 %"
    run -0 agca-viscosity shell.hdf --level 1 --model eta4 -q -o out.hdf
    assert_output --partial "miss these elements"
}

@test "formulas know depth, longitude and latitude" {
    assert_like_expression '2 - z' cube --expr '1 + depth'
    assert_like_expression '900 - r + (atan2(y, x) + 2*asin(z/r)) * 180/pi' shell \
        --expr '896 + depth + lon + 2*lat'
}

@test "fields are variables, each with its own settings" {
    { echo 'x y z T' && tabulate '0 1' '0 1' '0 1' 'x + 2*z'; } >T.txt
    printf '0,9,1\n1,9,100\n' >'radial: 2.csv'
    assert_like_expression '100^(1 - z) * exp(-0.5 * (x + 2*z))' cube --field T=T.txt \
        --field 'eta=radial: 2.csv:coordinates=depth:column=3:log' --expr 'eta * exp(-0.5 * T)'
    printf '0.5 3\n0.75 7\n' >steps.txt
    assert_like_expression 'r < 3 ? 3 : 7' shell --profile steps.txt:coordinates=r/R:steps
}

@test "one field gives a solve its density, its walls and its exact solution" {
    printf 'z,T\n0,3\n1,3\n' >T.csv
    agca-viscosity cube.hdf --level 2 --field T=T.csv --expr 'T / 3' -q |
        agca-classify -q | agca-coarsen -q >operators.hdf
    on_ranks 2 agca-solve operators.hdf --field T=T.csv --density '2 * T' --tol 1e-10 \
        --bc all=velocity:T,0,0 --exact 'T,0,0,2*T*depth' -q --json report.json
    assert_json report.json 'near(.velocity_rms; 3; 1e-7) and .pressure_error < 1e-5'
    printf 'z,T\n0,3\n1,NaN\n' >T.csv
    assert_refused 1 'T.csv: the value at z = 1 is missing' \
        on_ranks 2 agca-solve operators.hdf --field T=T.csv --density 'T > 1'
}

@test "a mistake in a field or a setting is a usage error" {
    echo '0 1' >a.txt
    assert_refused 2 'is not NAME=FILE' sample eta cube --field a.txt --expr 1
    assert_refused 2 "'depth' is taken" sample eta cube --field depth=a.txt --expr depth
    assert_refused 2 'no formula uses it' sample eta cube --field T=a.txt --expr 1
    assert_refused 2 'applies only to --expr' sample eta cube --field T=a.txt --model eta1
    assert_refused 2 "unknown setting ':colum'" sample eta cube --profile a.txt:colum=2
    assert_refused 2 ':column is given twice' sample eta cube --profile a.txt:column=2 --column 2
    assert_refused 2 ':unit must be' sample eta cube --profile a.txt:unit=-1
    assert_refused 2 'apply only to a profile' sample eta cube --grid a.txt --coordinates depth
    assert_refused 1 'a.txt' agca-viscosity cube.hdf --level 1 --field T=a.txt:log --expr T -o a.txt
    assert_equal "$(cat a.txt)" '0 1'
}

@test "the summary says how a table was understood, and what looks wrong draws a warning" {
    printf 'Density (kg/m3),Radius (km)\n4000,0\n3000,6371\n' >prem.csv
    run -0 agca-viscosity cube.hdf --level 1 --profile prem.csv -o out.hdf
    assert_line --partial "viscosity is 'prem.csv': Density (kg/m3) from 3000 to 4000; points: 2 in radius (0 to 6371 km"
    assert_line --partial "looks like a density"
    assert_line --partial "the mesh is no shell or chunk"
    run -0 sample eta shell --profile prem.csv:column=density:unit=normalised
    assert_output ""
    printf '0.5 3\n0.9 7\n' >steps.txt
    run -0 sample eta shell --profile steps.txt --coordinates radius
    assert_output --partial "add :steps"
}
