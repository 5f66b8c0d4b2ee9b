#!/usr/bin/env bats
# Relief on a density interface drives its flow, however slight it is.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
}

# In the unit cube with free-slip walls and viscosity 1, the interface z = 1/2 + A cos(pi x) with a
# jump of 1 in weight moves at this times A. It is (sinh(pi) - pi) / (8 pi cosh(pi / 2)^2).
RATE=0.05313

# grows_at RATE AMPLITUDE TOLERANCE [OPTION]...
grows_at() {
    solve --bc all=free-slip --probe 0,0.1,0.5 "${@:4}"
    assert_json report.json ".background and near(.probes[0][2] / $2; $1; $3)"
}

# fitted AMPLITUDE: a slice of the cube in 8 x 1 x 8 cells, whose regions 1 and 2 meet on that interface.
fitted() {
    awk -v a="$1" 'BEGIN {
        print "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n162"
        for (k = 0; k <= 8; k++) for (j = 0; j <= 1; j++) for (i = 0; i <= 8; i++)
            printf "%d %g %g %.17g\n", ++n, i / 8, j / 8, k / 8 + (k == 4) * a * cos(atan2(0, -1) * i / 8)
        print "$EndNodes\n$Elements\n384"
        split("1 9  1 18  9 1  9 18  18 1  18 9", steps, " ")
        for (k = 0; k < 8; k++) for (i = 0; i < 8; i++) for (s = 1; s < 12; s += 2) {
            n = 1 + i + 18 * k
            print ++e, 4, 2, 1 + (k >= 4), 1, n, n + steps[s], n + steps[s] + steps[s + 1], n + 28
        }
        print "$EndElements"
    }' | agca-meshgen import -q
}

@test "on a mesh that follows it, an interface grows in proportion to its amplitude" {
    for amplitude in 0.00025 0.002 0.01; do
        fitted "$amplitude" | prepare --level 2 --expr 1
        grows_at "$RATE" "$amplitude" 0.03 --density-region 1=2200 --density-region 2=2201
    done
}

@test "so does one inside the elements, as a jump or a ramp, on any number of ranks" {
    cube | prepare --level 4 --expr 1
    grows_at "$RATE" 0.00025 0.01 --density 'z < 0.5 + 0.00025*cos(pi*x) ? 1 : 2'
    RANKS=3 grows_at "$RATE" 0.01 0.01 --density 'z < 0.5 + 0.01*cos(pi*x) ? 1 : 2'
    grows_at "$RATE" 0.001 0.01 --density '3300 - 90*z + 0.5*tanh((z - 0.5 - 0.001*cos(pi*x)) / 0.003)'
}

@test "the flows of relief and of smooth anomalies add up" {
    cube | prepare --level 3 --expr 1
    local model=(--bc all=free-slip --probe '0.1,0.3,0.6') anomaly='3 * sin(3*x + 2*z) * cos(4*y)'
    local layers='(z > 0.71 + 0.002*cos(pi*x) ? 2700 : 3300 - 50*z)'
    solve "${model[@]}" --density "$anomaly"
    mv report.json anomaly.json
    solve "${model[@]}" --density "$layers"
    local sum
    sum=$(jq -s 'map(.probes[0][2]) | add' anomaly.json report.json)
    solve "${model[@]}" --density "$layers + $anomaly"
    assert_json report.json "near(.probes[0][2]; $sum; 0.005)"
}

@test "relief in a shell acts as a sheet of mass" {
    agca-meshgen shell --radii 0.5,1 --curved --layers 1 -q | prepare --level 3 --expr 1
    local model=(--bc all=free-slip --gravity radial:1)
    solve "${model[@]}" --density '1e-4 * x*y/r^2 * exp(-((r - 0.77) / 0.025)^2) / (0.025 * sqrt(pi))'
    mv report.json sheet.json
    solve "${model[@]}" --density 'r < 0.77 + 1e-4 * x*y/r^2 ? 2 : 1'
    same_flow sheet.json 0.03
}

@test "the solve says that nothing flows only if that is so" {
    cube | prepare --level 1 --expr 1
    run -0 agca-solve operators.hdf --density 'z < 0.4 ? 2 : 1'
    assert_output --partial "nothing flows"
    run -0 agca-solve operators.hdf --density '(z < 0.4 ? 2 : 1) + (abs(z - 0.726386) < 0.002 && x < 0.3)'
    refute_output --partial "nothing flows"
    assert_output --partial "features that these elements miss"
}

@test "a crust that is too thin for the elements draws a warning" {
    cube | prepare --level 2 --expr 1
    RANKS=2 run -0 solve --density '(z > 0.998 && x < 0.25 ? 2800 : 3300) + 10*x*z'
    assert_output --partial "too thin for these elements"
    run -0 solve --density '(z > 0.8 && x < 0.25 ? 2800 : 3300) + 10*x*z'
    refute_output --partial "too thin"
}
