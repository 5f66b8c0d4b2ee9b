#!/usr/bin/env bats
# Tractions, normal velocities, and the balance of the flux through the walls.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
}

@test "pure shear by normal velocities is exact" {
    cube | prepare --level 2 --expr 3
    solve --bc all=free-slip --bc left=normal-velocity:0.5 --bc right=normal-velocity:0.5 \
        --bc top=normal-velocity:-1 --exact x-0.5,0,-z,0 --tol 1e-11
    assert_json report.json '.velocity_error < 1e-9 and .pressure_error < 1e-8 and .flux_correction < 1e-12'
}

@test "normal velocities combine at edges and corners that are not square" {
    printf '%s\n' "\$MeshFormat" '2.2 0 8' "\$EndMeshFormat" "\$Nodes" 4 '1 0 0 0' '2 1 0 0' '3 0 1 0' '4 0 0 1' \
        "\$EndNodes" "\$Elements" 5 '1 2 2 1 1 1 3 4' '2 2 2 2 2 1 2 4' '3 2 2 3 3 1 2 3' '4 2 2 4 4 2 3 4' \
        '5 4 0 1 2 3 4' "\$EndElements" | agca-meshgen import -q | prepare --level 3 --expr 1
    RANKS=3 solve --bc 1=normal-velocity:-1 --bc 2=normal-velocity:-2 --bc 3=free-slip \
        --bc '4=normal-velocity:sqrt(3)' --exact 1,2,0,0 --tol 1e-11 --precision double
    assert_json report.json '.velocity_error < 1e-9 and .flux_correction < 1e-12'
}

@test "a block that a traction pulls or shears is exact" {
    agca-meshgen box --cells 2,1,1 --size 2e5,1e5,1e5 -q | prepare --level 2 --expr 1e21
    solve --bc all=free-slip --bc back=open --bc top=open --bc right=traction:3e6,0,0 --tol 1e-11 \
        --exact 1e-15*x,-5e-16*y,-5e-16*z,-1e6 --probe 2e5,1e5,1e5
    assert_json report.json '.velocity_error < 1e-8 * .velocity_rms * (2e15 | sqrt) and
        near(.probes[0][0]; 2e-10; 1e-8) and near(.probes[0][3]; -1e6; 1e-8) and (.work | fabs) < 1e-2'
    solve --bc all=open --bc bottom=no-slip --bc top=traction:1e6,0,0 --bc left=traction:0,0,-1e6 \
        --bc right=traction:0,0,1e6 --tol 1e-11 --probe 1e5,5e4,1e5
    assert_json report.json 'near(.probes[0][0]; 1e-10; 1e-8)'
}

@test "a traction is the whole stress, and must not drive a rigid motion" {
    cube | prepare --level 2 --expr 1
    local column=(--bc all=free-slip --bc top=open --density 'z < 0.3 ? 3 : 1')
    solve "${column[@]}" --bc bottom=traction:0,0,1.6
    assert_json report.json '.velocity_rms == 0'
    assert_refused 1 "rigid motion" solve "${column[@]}" --bc bottom=traction:0,0,2
}

@test "mistakes in a condition are named" {
    agca-meshgen shell --radii 1,2 --lateral 1 --layers 1 -q | prepare --level 1 --expr 1
    assert_refused 2 "normal-velocity:UN" solve --bc outer=traction
    assert_refused 2 "needs 3 expressions" solve --bc outer=traction:1
    assert_refused 1 "normal-velocity needs flat" solve --bc outer=normal-velocity:z
    RANKS=2 assert_refused 1 "traction is not finite" solve --bc 'outer=traction:sqrt(z+1.5),0,0'
}

@test "a stepped inflow is balanced at the boundary, and a real imbalance is refused" {
    agca-meshgen box --cells 2,1,1 --size 1320e3,660e3,660e3 -q | prepare --level 3 --expr 'z>560e3 ? 1e23 : 1e21'
    local step='left=velocity:z>560e3 ? 1e-9 : -1e-9*100/560'
    # Under the force (1, 0, 0) the work is the integral of ux, which is that of x u . n if div u = 0.
    run -0 solve --bc all=free-slip --bc "$step,0,0" --force 1,0,0 --tol 1e-9
    assert_output --partial "out of balance by 28 %"
    assert_json report.json 'near(.flux_correction; 18.5 / 66; 0.01) and (.work | fabs) < 1e-6 * 66 * 1320e3'
    mv report.json one.json
    RANKS=3 solve --bc all=free-slip --bc "$step,0,0" --force 1,0,0 --tol 1e-9 --depth 1
    same_flow one.json 1e-6
    assert_json report.json "near(.flux_correction; $(jq .flux_correction one.json); 1e-10)"
    assert_refused 1 "net flux of 13.2 into" solve --bc all=free-slip --bc "$step*0.8,0,0"
    assert_refused 1 "out of a closed domain (66 in, 66.7 out)" solve --bc all=free-slip --bc "$step*1.01,0,0"
}

@test "the correction goes where the nodes are wrong, and makes no wall leak" {
    cube | prepare --level 3 --expr 1
    run -0 solve --bc left=velocity:1,0,0 --bc 'right=velocity:36*y*(1-y)*z*(1-z),0.5*y*(1-y)*z*(1-z),0' \
        --probe 0,0.5,1 --probe 1,0.5,0.5
    assert_output ""
    # The trapezoidal rule on 16 intervals gives 255/256 of a parabola's integral.
    assert_json report.json 'near(.flux_correction; 1 - pow(255 / 256; 2); 1e-6) and
        near(.probes[0][0]; 1; 1e-9) and (.probes[0][2] | fabs) < 1e-12 and
        near(.probes[1][0]; 2.25 / pow(255 / 256; 2); 1e-9) and near(.probes[1][1]; 1 / 32; 1e-12)'
    solve --bc top=velocity:1,0,0
    assert_json report.json '.flux_correction == 0'
    solve --bc left=velocity:y,0,0 --bc right=open
    assert_json report.json '.flux_correction == 0'
}

@test "velocities along the walls need no correction, whatever the corners" {
    unstructured 2 | prepare --level 2 --expr 1
    solve --bc 'all=velocity:x*(1-x)*(1+y),y*(1-y)*z,0'
    assert_json report.json '.converged and .flux_correction == 0'
}

@test "a narrow inlet is judged rightly, even between the nodes" {
    cube | prepare --level 2 --expr 1
    local outlet=(--bc all=free-slip --bc 'right=normal-velocity:pi*0.04^2')
    solve "${outlet[@]}" --bc 'left=normal-velocity:-(hypot(y-0.51,z-0.38) < 0.04)'
    assert_refused 1 "between the nodes" solve "${outlet[@]}" --bc 'left=normal-velocity:-(hypot(y-0.44,z-0.44) < 0.04)'
}

@test "a plate may turn on a faceted sphere, but the sphere may not swell" {
    agca-meshgen shell --radii 1,2 --lateral 2 --layers 1 -q | prepare --level 1 --expr 1
    local plate='(x > 0.6 && y > 0)'
    run -0 solve --bc "outer=velocity:-y*$plate,x*$plate,0"
    assert_output ""
    assert_refused 1 "net flux" solve --bc 'outer=velocity:-y+0.01*x,x+0.01*y,0.01*z'
}

@test "each part of a mesh must balance by itself" {
    two_parts | prepare --level 2 --expr 1
    assert_refused 1 "net flux" solve --bc 'all=velocity:x < 1.5 ? x : -x,0,0'
}

@test "the memory report counts normal velocities as it does velocities" {
    local kind bytes=()
    for kind in lithostatic traction:1,0,0 normal-velocity:1 velocity:1,0,0; do
        bytes+=("$(agca-memreport --cells 2 --bc "left=$kind" --json - 2>/dev/null | jq .predicted_bytes)")
    done
    jq -s . <<<"${bytes[*]}" >bytes.json
    assert_json bytes.json '.[0] == .[1] and .[1] < .[2] and .[2] == .[3]'
}

@test "a lid keeps its speed on its edges as far as the flux allows, and the solve says so" {
    cube | prepare --level 2 --expr 1
    local lid=(agca-solve operators.hdf --json report.json --probe '0,0.5,1' --probe '0.25,0.5,1' --bc all=free-slip)
    run -0 "${lid[@]}" --bc top=velocity:2,0,0
    assert_output --partial "top=velocity holds on its edge with all=free-slip"
    assert_output --partial "by up to 2, also across the wall"
    refute_output --partial "warning"
    assert_json report.json 'near(.probes[0][0]; 2; 1e-12) and near(.edge_change; 2; 1e-12) and .speed_change == 0'

    run -0 on_ranks 3 "${lid[@]}" --bc 'top=velocity:x<.5?2:0,0,0'
    assert_output --partial "warning: the boundary velocities were adjusted by up to 2, which is 100 %"
    assert_json report.json '(.probes[0][0] | fabs) < 1e-12 and near(.probes[1][0]; 2; 1e-12) and
        near(.flux_correction; 1; 1e-12) and near(.speed_change; 2; 1e-12)'

    # Both remedies of that warning.
    for remedy in 'top=velocity:x<.5?2*sin(pi*x):0,0,0' left=lithostatic; do
        run -0 "${lid[@]}" --bc 'top=velocity:x<.5?2:0,0,0' --bc "$remedy"
        refute_output --regexp "warning|holds|adjusted"
        assert_json report.json '.speed_change == 0 and .edge_change == 0'
    done
}

@test "an inflow that loses its rim to a no-slip wall draws a warning" {
    cube | prepare --level 2 --expr 1
    # Of 8 x 8 cells, the nodes inside carry 49.
    run -0 solve --bc left=normal-velocity:-1 --bc right=open
    assert_output --partial "the default no-slip holds on its edge with left=normal-velocity"
    assert_output --partial "the flux by 23 %"
    assert_silent solve --bc 'left=normal-velocity:-y*(1-y)*z*(1-z)' --bc right=open
}

@test "rigid plates from a table are judged against their speed" {
    agca-meshgen shell --radii 1,2 --curved -q | prepare --level 1 --expr 1
    awk 'BEGIN {
        print "lon lat vx vy vz"
        for (lat = -90; lat <= 90; lat += 6) for (lon = 0; lon <= 360; lon += 6) {
            a = lon * atan2(1, 1) / 45; b = lat * atan2(1, 1) / 45
            x = cos(b) * cos(a); y = cos(b) * sin(a); z = sin(b)
            if (x + 2 * y + z > 0.9) print lon, lat, 0, -z, y; else print lon, lat, -y, x, 0
        }
    }' >plates.txt
    local fields=(--field vx=plates.txt:column=vx --field vy=plates.txt:column=vy --field vz=plates.txt:column=vz)
    assert_silent solve "${fields[@]}" --bc outer=velocity:vx,vy,vz
    assert_json report.json '.converged and .speed_change < 0.01 and .flux_correction < 0.01'
    assert_refused 1 "net flux" solve "${fields[@]}" --bc 'outer=velocity:vx+0.002*x,vy+0.002*y,vz+0.002*z'
}
