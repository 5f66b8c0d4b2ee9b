#!/usr/bin/env bats
# Tables whose coordinates are unusual. Each is read as it is meant, or refused with advice, which
# the tests take from the message and follow.

load ../support/helpers
load ../support/sampling

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    agca-meshgen cube --cells 1 -q -o cube.hdf
    agca-meshgen box --size 600e3,600e3,600e3 --cells 1,1,1 -q -o box.hdf
    agca-meshgen shell --radii 3000e3,6000e3 --lateral 1 --layers 1 -q -o earth.hdf
}

setup() {
    common_setup
    command -v ncgen >/dev/null || skip "ncgen is not installed"
    cp "$BATS_FILE_TMPDIR"/*.hdf .
}

# read_table MESH TABLE
read_table() {
    sample actual "$1" --field "v=$2" --expr v
}

# assert_reads_as EXPR MESH TABLE
assert_reads_as() {
    assert_like_expression "$1" "$2" --field "v=$3" --expr v
}

# follow MESH TABLE WORDS EXPR...: the table is refused with the words. With each setting that the
# message offers, it then reads as the next expression. A "-" passes over a setting.
follow() {
    local mesh=$1 table=$2 settings expression s=0
    run -1 read_table "$mesh" "$table"
    assert_output --partial "$3"
    mapfile -t settings < <(grep -oP ' \K(:[a-z]+=[\w.,]*\w)+' <<<"$output")
    assert_equal "${#settings[@]}" $(($# - 3))
    for expression in "${@:4}"; do
        [[ $expression == - ]] || assert_reads_as "$expression" "$mesh" "$table${settings[s]}"
        s=$((s + 1))
    done
}

# write_axis NAME ATTRIBUTES POINTS: a profile that is 1 at the first point and 2 at the second.
write_axis() {
    write_nc classic "$1 = 2;" "double v($1), $1($1); $2" "$1 = $3; v = 1, 2;"
}

# write_map X Y DECLARATIONS [DATA]: v(Y, X), which is 100 + lat if X and Y are lon and lat.
write_map() {
    write_nc classic "$1 = 3; $2 = 2;" "double $1($1), $2($2), v($2, $1); $3" \
        "$1 = 0, 120, 240; $2 = -90, 90; v = 10, 10, 10, 190, 190, 190; ${4-}"
}

@test "centimetres, millimetres and feet are converted, unless the mesh has them" {
    write_axis depth 'depth:units = "cm";' '0, 600e5'
    assert_reads_as '1 + depth/600e3' box a.nc
    printf 'depth (mm),v\n0,1\n1000,2\n' >a.csv
    assert_reads_as '1 + depth' cube a.csv
    printf 'depth (cm),v\n0,1\n1,2\n' >a.csv
    assert_reads_as '1 + depth' cube a.csv
    printf 'depth_ft,v\n0,1\n1,2\n' >a.csv
    follow cube a.csv "'depth_ft' is in ft" '1 + min(1, depth/0.3048)' '1 + depth'
}

@test "an unknown unit is refused by its name" {
    write_axis level 'level:units = "Pa"; level:positive = "down";' '0, 600e3'
    follow box a.nc "'level' is in 'Pa'" -
    write_axis level 'level:units = "hPa";' '0, 600e3'
    follow box a.nc "'level' is in 'hPa'"
    follow box a.nc:coordinates=depth "'level' is in 'hPa'" -
    write_axis depth 'depth:units = "furlong";' '0, 3000'
    follow box a.nc "'depth' is in 'furlong'" -
    assert_reads_as '1 + depth/600e3' box a.nc:unit=200
    write_map lon lat 'lon:units = "grad"; lat:units = "degrees_north";'
    follow earth a.nc "'lon' is in 'grad'" '100 + lat'
    printf 'pressure v\n0 1\n1 2\n' >a.txt
    follow cube a.txt "is named as a pressure" '1 + depth'
}

@test "a vertical coordinate that is positive upwards is a height" {
    write_axis z 'z:units = "km"; z:positive = "up";' '0, -600'
    assert_reads_as '1 + depth/600e3' box a.nc
    assert_reads_as '1 + min(1, depth/600e3)' earth a.nc
    write_axis z 'z:units = "km"; z:positive = "up";' '0, 600'
    assert_reads_as '1 + z/600e3' box a.nc
    write_axis depth 'depth:units = "km"; depth:positive = "up";' '0, 600'
    follow box a.nc 'positive upwards' '1 + depth/600e3' '1 + z/600e3'
    write_axis height 'height:units = "km";' '0, 6000'
    follow earth a.nc 'above the surface' '1 + depth/6000e3' '1 + r/6000e3'
}

@test "an angle that is said to count backwards needs the user's word" {
    write_map lon lat 'lon:units = "degrees_east"; lat:units = "degrees_south";'
    follow earth a.nc "'lat' is said to count to the south" '100 + lat' '100 - lat'
    run -0 read_table earth a.nc:coordinates=lon,lat
    assert_output --partial 'taken as an ordinary latitude'
}

@test "x and y that look like degrees on a sphere are longitude and latitude by the user's word" {
    write_map x y ''
    follow earth a.nc 'if they are longitude and latitude' '100 + lat' '100 + max(-90, min(90, y))'
    assert_reads_as '100 + lat' earth a.nc:coordinates=lon,lat
    assert_reads_as '100 + z' cube a.nc:coordinates=x,z
    printf 'y x v\n0 0 1\n0 1 2\n1 0 3\n1 1 4\n' >a.txt
    assert_reads_as '1 + x + 2*depth' cube a.txt:coordinates=x,depth
}

@test "angles that may be of two kinds or in two units are as the advice says" {
    printf 'lat lon v\n0 0 1\n0 1 1\n1 0 2\n1 1 2\n' >a.txt
    follow earth a.txt 'degrees or radians' '1 + max(0, min(1, lat))' '1 + max(0, min(1, lat*pi/180))'
    sed -i '1s/.*/theta phi v/' a.txt
    follow earth a.txt 'either of theta and phi' '1 + min(1, acos(z/r))' -
    printf 'lon lat v\n0 0 1\n180 0 1\n0 180 181\n180 180 181\n' >a.txt
    follow earth a.txt 'cannot run from 0 to 180' '91 - lat'
    printf 'lon lat v\n0 0 1\n3 0 1\n0 3.142 4.142\n3 3.142 4.142\n' >a.txt
    follow earth a.txt 'as a colatitude in radians would' '1 + acos(z/r)' '1 + max(0, min(3.142, lat))'
}

@test "a profile without units or names is as the advice says" {
    printf '0 1\n3000 2\n' >a.txt
    follow earth a.txt 'only if they are kilometres' '1 + min(1, depth/3000e3)' '1 + min(1, depth/3000)'
    printf '2000 2\n6000 6\n' >a.txt
    follow earth a.txt 'fits the mesh as a radius' 'r/1000e3' 'max(2, min(6, depth/1000))'
    printf 'x_m depth v\n0 0 1\n6e5 0 2\n0 600 3\n6e5 600 4\n' >a.txt
    follow box a.txt 'only if they are kilometres' '1 + x/600e3 + depth/300e3' -
    printf 'r v\n20 2\n60 6\n' >a.txt
    follow earth a.txt 'its radius runs from' 'r/1000e3' -
}

@test "a rotated pole is refused, however the file tells it" {
    write_map rlon rlat ''
    follow earth a.nc "'rlon' belongs to a rotated-pole grid" '100 + lat'
    write_map x y 'x:standard_name = "grid_longitude"; y:standard_name = "grid_latitude";'
    follow earth a.nc 'rotated-pole' '100 + lat'
    write_map lon lat 'v:grid_mapping = "crs"; char crs; crs:grid_mapping_name = "rotated_latitude_longitude";'
    follow earth a.nc 'rotated-pole' '100 + lat'
}

@test "a curvilinear grid is refused, and a projected one on a sphere" {
    local fields='double lon(y, x), lat(y, x), v(y, x);' data='lon = 0, 9, 1, 8; lat = 0, 1, 9, 8; v = 1, 2, 1, 2;'
    write_nc classic 'x = 2; y = 2;' "int x(x), y(y); $fields" "x = 0, 1; y = 0, 1; $data"
    follow cube a.nc "curvilinear: 'lon' changes along 'x'"
    follow earth a.nc:coordinates=lon,lat curvilinear
    write_nc classic 'x = 2; y = 2;' "$fields" "$data"
    follow earth a.nc curvilinear
    write_nc classic 'x = 2; y = 2;' "int x(x), y(y); $fields" "x = 0, 600e3; y = 0, 600e3; $data"
    assert_reads_as '1 + x/600e3' box a.nc
    follow earth a.nc 'map projection' '1 + max(0, min(1, x/600e3))'
    write_axis z 'z:formula_terms = "sigma: z eta: a depth: b";' '0, -1'
    follow cube a.nc 'parametric vertical coordinate'
}

@test "an index gives way to the coordinate beside it" {
    write_nc classic 'x = 2; y = 2;' 'int x(x), y(y); double lon(x), lat(y), v(y, x);' \
        'x = 0, 1; y = 1, 2; lon = 0, 180; lat = -90, 90; v = 10, 10, 190, 190;'
    assert_reads_as '100 + lat' earth a.nc
}

@test "the settings of several messages add up" {
    write_nc classic 'x = 2; y = 2; depth = 2;' 'double x(x), y(y), depth(depth), v(depth, y, x), w(y, x);' \
        'x = 0, 180; y = -90, 90; depth = 0, 6000; v = 10, 10, 190, 190, 16, 16, 196, 196; w = 1, 1, 1, 1;'
    follow earth a.nc 'if they are longitude and latitude' - -
    follow earth a.nc:coordinates=lon,lat,depth 'kilometres' '100 + lat + depth/1000e3' -
}
