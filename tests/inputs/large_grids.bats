#!/usr/bin/env bats
# Grids of many tiles, of which each rank reads a part. h5py writes them.

load ../support/helpers
load ../support/sampling

LINEAR='1 + x + 2*y + 4*z'

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    agca-meshgen cube --cells 2 -q -o cube.hdf
}

setup() {
    common_setup
    need_h5py
    command -v nccopy >/dev/null || skip "nccopy is not installed"
    cp "$BATS_FILE_TMPDIR"/*.hdf .
}

# write_grid FILE POINTS SIDE [STORAGE [STATEMENTS]]: v is $LINEAR in a cube, with y descending. It is
# netCDF if its name says so. STORAGE are arguments for h5py, and STATEMENTS may change v[z, y, x].
write_grid() {
    "$PYTHON" - <<END
import h5py, numpy as np
axes = {name: np.linspace(0, $3, $2)[::step] for name, step in zip("zyx", (1, -1, 1))}
z, y, x = np.ix_(*axes.values())
v = $LINEAR
${5:-}
with h5py.File("$1", "w") as file:
    file.update(axes)
    values = file.create_dataset("v", data=v, ${4:-})
    for dimension, name in zip(values.dims, axes if "$1".endswith(".nc") else ""):
        file[name].make_scale(name)
        dimension.attach_scale(file[name])
END
}

# peak RANKS OPTION...: the most KiB that a rank of agca-viscosity holds.
peak() {
    on_ranks "$1" "$PYTHON" -c 'import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, close_fds=False)
sys.stdout.write(f"{resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss}\n")' \
        agca-viscosity cube.hdf --level 3 "${@:2}" -q -o peak.hdf | sort -n | tail -n 1
}

@test "the values do not depend on how they are stored, nor on the ranks" {
    write_grid whole.nc 61 1
    write_grid whole.h5 61 1
    nccopy -k classic whole.nc classic.nc
    for kind in nc h5; do
        write_grid large.$kind 61 1 'chunks=(40, 50, 30)'
        write_grid packed.$kind 61 1 'chunks=(7, 9, 11), compression="gzip"'
    done
    assert_like_expression "$LINEAR" cube --grid whole.nc
    sample expected cube --grid whole.nc:log
    for file in whole.h5 classic.nc {large,packed}.{nc,h5}; do
        for ranks in 1 3; do
            on_ranks $ranks agca-viscosity cube.hdf --level 2 --grid "$file:log" -q -o actual.hdf
            assert_equal "$(attribute actual.hdf /viscosity/hash)" \
                "$(attribute expected.hdf /viscosity/hash)"
        done
    done
}

@test "one file may hold several fields" {
    for file in a.nc a.h5; do
        write_grid $file 31 1
        assert_like_expression "2 * ($LINEAR)" cube --field A=$file --field B=$file --expr 'A + B'
    done
}

@test "the summary and the first bad value are the same on any number of ranks" {
    write_grid a.nc 61 60 'chunks=(61, 61, 5), compression="gzip"' \
        'v[9, 0, 59] = -3; v[50, 0, 1] = -7; v[8, 1, 30] = v[40, 2, 2] = np.nan'
    for ranks in 1 3; do
        assert_refused 1 'a.nc: the value is -3 at x = 59, y = 60, z = 9' \
            on_ranks $ranks agca-viscosity cube.hdf --level 1 --grid a.nc -o eta.hdf
        assert_output --partial 'v from -7 to 421, 2 missing;'
        assert_refused 1 'a.nc: the value is 0 at x = 30, y = 59, z = 8' \
            on_ranks $ranks agca-viscosity cube.hdf --level 1 --grid a.nc:fill=0 -o eta.hdf
    done
}

@test "a damaged chunk is refused by all ranks, though the mesh does not need it" {
    write_grid a.h5 61 60 'chunks=(10, 61, 61), fletcher32=True'
    dd if=/dev/urandom of=a.h5 bs=1 count=64 seek=1500000 conv=notrunc status=none
    assert_refused 1 "a.h5: the dataset 'v' is damaged" \
        on_ranks 3 agca-viscosity cube.hdf --level 1 --grid a.h5 -o eta.hdf
}

@test "a file that is cut short after it was checked gives an error, and not zeros" {
    write_grid a.nc 61 1
    write_grid a.h5 61 1
    nccopy -k classic a.nc classic.nc
    mkfifo pipe
    for file in a.nc a.h5 classic.nc; do
        # The tool opens the pipe when it has checked the first field.
        timeout 60 sh -c "exec >pipe; truncate -s 100000 $file; echo 0 1" 3>&- &
        assert_refused 1 "$file: the file was changed while it was in use" \
            sample eta cube --field A=$file --field B=pipe --expr 'A + B'
        assert [ ! -e eta.hdf ]
    done
}

@test "a rank holds far less than a large grid" {
    local grid_kib=$((250 ** 3 * 8 / 1024))
    write_grid regional.nc 250 8 'dtype="f4"'
    assert [ $(($(peak 1 --grid regional.nc) - $(peak 1 --expr "$LINEAR"))) -lt $((grid_kib / 8)) ]
    write_grid global.nc 250 1 'dtype="f4", chunks=(25, 25, 25), compression=1'
    assert [ $(($(peak 8 --grid global.nc) - $(peak 8 --expr "$LINEAR"))) -lt $((grid_kib / 3)) ]
}

@test "the ranks share the search for a background, and find the same" {
    write_grid a.nc 61 1 '' 'v = v / 100 + np.where(z < 0.4, 50, 30)'
    agca-viscosity cube.hdf --level 2 --expr 1 -q | agca-classify -q | agca-coarsen -q >operators.hdf
    for ranks in 1 3; do
        on_ranks $ranks agca-solve operators.hdf --density-grid a.nc --tol 1e-11 -q --json $ranks.json
    done
    assert_json 3.json "near(.velocity_rms; $(jq .velocity_rms 1.json); 1e-8) and
        near(.pressure_rms; $(jq .pressure_rms 1.json); 1e-8)"
}
