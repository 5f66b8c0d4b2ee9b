#!/usr/bin/env bats
# The sinker models, and grids in HDF5.

load ../support/helpers
load ../support/tables

setup() {
    common_setup
    agca-meshgen cube --cells 2 -q -o mesh.hdf
}

sample() {
    agca-viscosity mesh.hdf --level 3 -q -o eta.hdf --json report.json "$@"
}

finest_values() {
    table eta.hdf /viscosity/level_3/value
}

@test "a model's viscosities lie around 1, for stiff and for weak sinkers" {
    for contrast in 1e4 1e-4; do
        sample --model eta1 --contrast "$contrast"
        assert_json report.json 'near(.min; 0.01; 1e-14) and near(.max; 100; 1e-14)'
        assert_json report.json '.reference == 1 and .elements == 24576'
    done
}

@test "another source's reference is the geometric mean of its extremes" {
    sample --expr 'x < 0.5 ? 1e20 : 1e24'
    assert_json report.json 'near(.reference; 1e22; 1e-14)'
}

@test "a uniform macro costs one number" {
    agca-viscosity mesh.hdf --level 9 --model eta4 --radius 5 -o eta.hdf
    assert_equal "$(table eta.hdf /viscosity/level_9/height | uniq -c | xargs)" "48 9"
}

@test "the means are ordered: harmonic, geometric, arithmetic" {
    for mean in harmonic geometric arithmetic; do
        sample --model eta3 --evaluation "$mean"
        assert_equal "$(attribute eta.hdf /viscosity/evaluation)" "$mean"
        jq .max report.json >>maxima
    done
    jq -s . maxima >maxima.json
    assert_json maxima.json '.[0] < .[1] and .[1] < .[2]'
}

@test "the file keeps the model and its centres" {
    sample --model eta5 --sinkers 3
    assert_equal "$(attribute eta.hdf /viscosity/omega)" 200
    assert_equal "$(table eta.hdf /viscosity/centres | wc -l)" 9
    assert_regex "$(table eta.hdf /viscosity/centres | head -1)" '^0\.242578'
}

@test "the view stops at 50000 cells unless a level is given" {
    agca-viscosity mesh.hdf --level 4 --model eta3 -o eta.hdf
    assert_equal "$(table eta.hdf /VTKHDF/NumberOfCells)" 24576
    agca-viscosity mesh.hdf --level 4 --model eta3 --view-level 1 -o eta.hdf
    assert_equal "$(table eta.hdf /VTKHDF/NumberOfCells)" 384
}

@test "a level and exactly one source are required" {
    assert_refused 2 "--level is required" agca-viscosity mesh.hdf --model eta1
    assert_refused 2 "name a source" sample
    assert_refused 2 "exclude each other" sample --model eta1 --expr 1
}

@test "options that the source would ignore are refused" {
    assert_refused 2 "--omega applies only to eta3 and eta5" sample --model eta4 --omega 3
    assert_refused 2 "--sinkers applies only to" sample --model eta4 --sinkers 3
    assert_refused 2 "--contrast applies only to" sample --expr 1 --contrast 3
    assert_refused 2 "--log applies only to" sample --model eta4 --log
}

# write_grid STATEMENTS: `f` is grid.h5, and eta[i, j, k] is 1 + x + 2y + 4z on uneven axes.
write_grid() {
    "$PYTHON" -c "
import h5py, numpy as np
x, y, z = np.array([0, 1]), np.array([0, 0.3, 1]), np.array([1, 0.5, 0.2, 0])
eta = 1 + x[:, None, None] + 2 * y[:, None] + 4 * z
with h5py.File('grid.h5', 'w') as f:
    $1"
}

assert_same_as_expression() {
    finest_values >actual
    sample --expr "$1"
    finest_values | paste - actual | sed '1i expected actual' >both.tsv
    assert_below both.tsv 'actual - expected' 1e-12
    assert [ "$(wc -l <actual)" -ge 48 ]
}

@test "an HDF5 grid has x fastest, or the order that its attribute gives" {
    need_h5py
    write_grid "f.update(x=x, y=y, z=z, viscosity=eta.T)"
    sample --grid grid.h5
    assert_same_as_expression '1 + x + 2*y + 4*z'

    write_grid "g = f.create_group('m'); g.update(x=x, y=y, z=z, eta=eta.transpose(1, 0, 2)); \
        g['eta'].attrs['axes'] = 'y, x, z'"
    sample --grid grid.h5 --column m/eta
    assert_same_as_expression '1 + x + 2*y + 4*z'
}

@test "the names of HDF5 axes tell depth, radius and spherical coordinates" {
    need_h5py
    write_grid "f.update(depth=[0, 1], viscosity=[1, 3])"
    sample --profile grid.h5
    assert_same_as_expression '3 - 2*z'

    write_grid "f.update(radius=[0, 2], longitude=[0, 6], colatitude=[0, 3], \
        viscosity=np.ones((2, 2, 2)) * [1, 3])"
    sample --grid grid.h5
    assert_same_as_expression '1 + r'
}

@test "an HDF5 grid that does not fit is refused with the cause" {
    need_h5py
    write_grid "f.update(x=x, y=y, z=z, viscosity=eta, flat=x, **{'m/bare': eta})"
    assert_refused 1 "grid.h5: 'x' has 2 points, but dimension 2" sample --grid grid.h5
    assert_refused 1 "no dataset 'mu'" sample --grid grid.h5 --column mu
    assert_refused 1 "1 dimensions instead of 3" sample --grid grid.h5 --column flat
    assert_refused 1 "need datasets x, y and z" sample --grid grid.h5 --column m/bare
    truncate -s -100 grid.h5
    assert_refused 1 "grid.h5: the file is truncated" sample --grid grid.h5
}
