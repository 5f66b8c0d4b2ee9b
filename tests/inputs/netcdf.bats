#!/usr/bin/env bats
# Grids and profiles in netCDF, by the CF conventions. ncgen writes them.

load ../support/helpers
load ../support/sampling

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    agca-meshgen cube --cells 1 -q -o cube.hdf
    agca-meshgen shell --radii 3000e3,6000e3 --lateral 2 --layers 1 -q -o earth.hdf
}

setup() {
    common_setup
    command -v ncgen >/dev/null || skip "ncgen is not installed"
    cp "$BATS_FILE_TMPDIR"/*.hdf .
}

# write_profile KIND DECLARATION VALUES: v at z = 0, 1 and 2, of which the cube needs two.
write_profile() {
    write_nc "$1" 'z = 3;' "float z(z); $2" "z = 0, 1, 2; v = $3;"
}

@test "every kind of netCDF has its dimensions as declared" {
    for kind in classic 64-bit-offset cdf5 nc4 nc7; do
        write_nc $kind 'x = 2; y = 2; z = 2; time = unlimited;' \
            'double x(x), y(y), z(z); float eta(time, x, y, z);' \
            'x = 0, 1; y = 1, 0; z = 0, 1; eta = 3, 7, 1, 5, 4, 8, 2, 6;'
        assert_like_expression '1 + x + 2*y + 4*z' cube --grid a.nc
    done
}

@test "attributes tell coordinates whatever their names, and kilometres fit a mesh in metres" {
    write_nc classic 'a = 2; b = 2; c = 4; nv = 2;' \
        'float a(a); a:standard_name = "latitude"; a:units = "degrees"; a:bounds = "edges";
         float edges(a, nv); short b(b); b:units = "km"; b:positive = "down"; b:scale_factor = 10.;
         int c(c); c:units = "degrees_east"; double v(a, b, c);' \
        'a = 90, -90; b = 0, 300; c = 0, 90, 180, 270;
         v = 190, 191, 192, 191, 3190, 3191, 3192, 3191, 10, 11, 12, 11, 3010, 3011, 3012, 3011;'
    assert_like_expression '100 + lat + min(depth/1000, 3000) + abs(lon)/90' earth --field T=a.nc --expr T
    run -0 agca-viscosity earth.hdf --level 1 --grid a.nc:column=v -o /dev/null
    assert_line --regexp "4 in longitude \(0 to 270 degrees, periodic\).*3000 km, converted to m"
}

@test "a variable that is positive upwards, or beside the coordinate, is as it says" {
    write_nc nc4 'n = 2;' 'double n(n); n:units = "m"; n:positive = "up"; double radius(n), v(n);' \
        'n = -3000e3, 0; radius = 0, 6000e3; v = 4, 1;'
    assert_like_expression 'min(4, 1 + depth/1000e3)' earth --profile a.nc
    assert_like_expression '4 - r/2000e3' earth --profile a.nc:coordinates=radius
}

@test "packed values are unpacked" {
    for kind in classic nc4; do
        write_profile $kind 'short v(z); v:scale_factor = 0.5; v:add_offset = 100.f;' '-10, 30, 0'
        assert_like_expression '95 + 20*z' cube --profile a.nc
    done
    write_profile classic 'byte v(z); v:_Unsigned = "true"; v:scale_factor = 2.;' '100, -56, 1'
    assert_like_expression '200 + 200*z' cube --profile a.nc
}

@test "numbers may be given as text, and a coordinate's valid range does not count" {
    write_profile classic 'short v(z); v:scale_factor = "2.f"; v:add_offset = "1.5d0"; z:valid_range = 0, 0;' '1, 2, 3'
    assert_like_expression '3.5 + 2*z' cube --profile a.nc
    write_profile classic 'float v(z); v:valid_range = "0, 5";' '1, 9, 3'
    assert_like_expression '1 + z' cube --profile a.nc:fill=2
    write_profile classic 'float v(z); v:scale_factor = "two";' '1, 2, 3'
    assert_refused 1 "is 'two', and not a number" sample eta cube --profile a.nc
}

@test "a grid of GMT 3 runs from its largest y, at nodes or in cells" {
    for registration in '0 0,1 -1,1' '1 -0.5,1.5 -1.5,1.5'; do
        read -r offset x y <<<"$registration"
        write_nc classic 'side = 2; xysize = 6;' \
            "double x_range(side), y_range(side); x_range:units = \"user_x_unit\";
             int dimension(side); float z(xysize); z:node_offset = $offset;" \
            "x_range = $x; y_range = $y; dimension = 2, 3; z = 5, 6, 3, 4, 1, 2;"
        assert_like_expression '3 + x + 2*y' cube --grid a.nc
    done
}

@test "a file that another program has locked is read" {
    write_profile nc4 'float v(z);' '1, 3, 5'
    exec {held}<a.nc
    flock --exclusive "$held"
    HDF5_USE_FILE_LOCKING=TRUE assert_refused 1 'HDF5_USE_FILE_LOCKING=TRUE demands; unset that' \
        sample eta cube --profile a.nc
    unset HDF5_USE_FILE_LOCKING
    assert_like_expression '1 + 2*z' cube --profile a.nc
}

@test "a missing value is refused where the mesh needs it, unless it is filled" {
    for marker in '_FillValue = -9.9f' 'missing_value = 7., -9.9' 'valid_min = 0.f'; do
        write_profile nc4 "float v(z); v:$marker;" '1, 3, -9.9'
        assert_like_expression '1 + 2*z' cube --profile a.nc
        write_profile classic "float v(z); v:$marker;" '1, -9.9, 3'
        assert_refused 1 'a.nc: the value at z = 1 is missing' sample eta cube --profile a.nc
    done
    assert_like_expression '1 + 4*z' cube --profile a.nc:fill=5
    write_profile nc4 'short v(z); v:scale_factor = 2.;' '1, _, 3'
    assert_refused 1 'at z = 1 is missing, and the mesh needs it; :fill=VALUE' on_ranks 2 \
        agca-viscosity cube.hdf --level 1 --field T=a.nc --expr 'T > 3 ? 1 : 2' -o eta.hdf
    assert [ ! -e eta.hdf ]
}

@test "a colatitude in radians that is called a latitude needs the user's word" {
    write_nc nc4 'latitude = 2; longitude = 2; radius = 2;' \
        'double latitude(latitude), longitude(longitude), radius(radius);
         latitude:units = "degrees_north"; longitude:units = "degrees_east";
         double v(latitude, longitude, radius);' \
        'latitude = 0, 3.142; longitude = 0, 3.142; radius = 0, 6000e3;
         v = 1, 1, 1, 1, 4.142, 4.142, 4.142, 4.142;'
    assert_refused 1 'add :coordinates=spherical' sample eta earth --grid a.nc
    assert_like_expression '1 + acos(z/r)' earth --grid a.nc --coordinates spherical
}

@test "what a file leaves open is refused with the remedy" {
    write_nc nc4 'time = 2; z = 2; n = 2;' 'double time(time), z(z), p(time, z), q(z), s(n);' \
        'time = 0, 1; z = 0, 1; p = 1, 1, 1, 1; q = 1, 2; s = 1, 2;'
    assert_refused 1 ':column=NAME' sample eta cube --field T=a.nc --expr T
    assert_like_expression '1 + z' cube --field q=a.nc --expr q
    assert_refused 1 "2 entries along 'time'" sample eta cube --grid a.nc
    assert_refused 1 "the dimension 'n' of 's' has no" sample eta cube --profile a.nc:column=s
    assert_refused 1 'no pipe' sample eta cube --profile <(cat a.nc)
}

@test "a file that is cut short, or declares too much, is refused" {
    for kind in classic 64-bit-offset cdf5 nc4; do
        write_nc $kind 'z = unlimited;' 'float z(z), v(z);' 'z = 0, 1; v = 1, 2;'
        truncate -s -1 a.nc
        assert_refused 1 'a.nc: the file is truncated' sample eta cube --profile a.nc
    done
    write_nc nc4 'x = 90000; y = 90000; z = 90000;' 'float x(x), y(y), z(z), v(z, y, x);' ''
    assert_refused 1 '729000000000000 points, and the limit is' sample eta cube --grid a.nc
}

@test "a path is a file's, whatever it looks like" {
    write_profile classic 'float v(z);' '1, 3, 5'
    mkdir -p file:
    for path in 'file://a.nc' 'a.nc#mode=zarr' 'b\c [1]:log'; do
        cp a.nc "$path"
        assert_like_expression '1 + 2*z' cube --profile "$path:column=v"
    done
}

@test "a file that HDF5 has marked as open for writing is read once it is closed" {
    need_h5py
    "$PYTHON" -c "
import h5py, shutil
with h5py.File('closed.h5', 'w', libver='latest') as file:
    file.update(z=[0.0, 1.0], v=[1.0, 3.0])
    file.flush()
    shutil.copy('closed.h5', 'open.h5')"
    assert_like_expression '1 + 2*z' cube --profile closed.h5
    # Whether the mark counts without locks may depend on the version of the library.
    HDF5_USE_FILE_LOCKING=TRUE assert_refused 1 'marked as open for writing' \
        sample eta cube --profile open.h5
    command -v h5clear >/dev/null || skip "h5clear is not installed"
    h5clear -s open.h5
    assert_like_expression '1 + 2*z' cube --profile open.h5
}
