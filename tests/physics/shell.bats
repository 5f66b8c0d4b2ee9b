#!/usr/bin/env bats
# The true shell, against exact solutions.

load ../support/helpers
load ../support/physics
load ../support/models

setup() {
    common_setup
}

# exact_flow A B C: the smooth load's solution, from its radial functions.
exact_flow() {
    local h='(x^2-y^2)'
    echo "($1)*$h*x+2*x*($2), ($1)*$h*y-2*y*($2), ($1)*$h*z, ($3)*$h"
}

FREE_SLIP=$(exact_flow '0.000560397554242576*r^2 - 0.003908090181825636 + 0.03635824980309323/r^5 - 0.02755915115073258/r^7' \
    '-0.000490347859962254*r^4 + 0.004885112727282045*r^2 - 0.01084936023621641 + 0.005511830230146516/r^5' \
    '-0.01260894497045796*r^2 + 0.04103494690916917 + 0.07271649960618645/r^5')
NO_SLIP=$(exact_flow '0.000560397554242576*r^2 - 0.003304669755999067 + 0.03904406820494454/r^5 - 0.04817478618397773/r^7' \
    '-0.000490347859962254*r^4 + 0.004130837194998833*r^2 - 0.008626980495532772 + 0.009634957236795545/r^5' \
    '-0.01260894497045796*r^2 + 0.0346990324379902 + 0.07808813640988908/r^5')

@test "the smooth load converges at second order, with free-slip and no-slip" {
    for level in 3 4; do
        model_smooth_load "$level"
        RANKS=3 solve "${LOAD[@]}" --exact "$FREE_SLIP" --max-iterations 20
        mv report.json "free-$level.json"
        RANKS=2 solve "${LOAD[@]}" --bc all=no-slip --exact "$NO_SLIP"
        mv report.json "fixed-$level.json"
    done
    assert_json free-4.json '.velocity_error < 1.2e-2 * 3.054528888e-3 * (38.2235 | sqrt)'
    for walls in free fixed; do
        assert_json "$walls-3.json" "near(.velocity_error; 4 * $(jq .velocity_error "$walls-4.json"); 0.1)"
    done
}

@test "a radial background changes no error" {
    model_smooth_load 3
    solve "${LOAD[@]}" --exact "$FREE_SLIP"
    mv report.json alone.json
    for background in '400*r^2' 'r > 1.9 ? 300 : 400'; do
        solve "${IN_A_SHELL[@]}" --density "$SMOOTH_DENSITY + ($background)" --exact "$FREE_SLIP"
        assert_json report.json "near(.velocity_error; $(jq .velocity_error alone.json); 0.01)"
    done
}

@test "a turning plate drags a shell along as a rigid body, or shears it as Couette's flow" {
    unit_shell --curved | prepare --level 3 --expr 'exp(3*x)'
    solve --bc inner=free-slip --bc outer=velocity:-y,x,0 --exact -y,x,0,0 --tol 1e-9
    assert_json report.json '.velocity_error < 0.02 and .flux_correction < 1e-9'
    unit_shell --curved | prepare --level 3 --expr 1
    local rate='(1/1.22^3 - 1/r^3) / (1/1.22^3 - 1/2.22^3)'
    RANKS=2 solve --bc outer=velocity:-y,x,0 --exact "-y*$rate, x*$rate, 0, 0"
    assert_json report.json '.velocity_error < 0.01 * .velocity_rms * (38.2235 | sqrt)'
}

@test "normal velocities, tractions and open walls drive a source's flow" {
    unit_shell --curved | prepare --level 3 --expr 1
    local source=x/r^3,y/r^3,z/r^3
    for outer in "normal-velocity:1/r^2" "traction:-4*x/r^4,-4*y/r^4,-4*z/r^4"; do
        solve --bc "inner=normal-velocity:-1/r^2" --bc "outer=$outer" --exact "$source,0"
        assert_json report.json '.velocity_error < 0.02 * .velocity_rms * (38.2235 | sqrt)'
    done
    assert_refused 1 "net flux" agca-solve operators.hdf --bc all=free-slip --bc inner=normal-velocity:-1
    for outer in open lithostatic; do
        solve --bc "outer=$outer" --gravity radial:10 --density 'r > 1.9 ? 3300 : 4400'
        assert_json report.json '.velocity_rms < 1e-6'
    done
}

@test "a torque on a free-slip shell is refused, and the flow has no net rotation" {
    unit_shell --curved | prepare --level 2 --expr 1
    assert_refused 1 "rigid motion" agca-solve operators.hdf --bc all=free-slip --force -y,x,0
    # Opposite torques on the hemispheres turn them equally, about an axis that is no axis of the mesh.
    solve --bc all=free-slip --force 0,-z*x,y*x --probe 1,0,1.5 --probe -1,0,-1.5
    assert_json report.json 'near(.probes[0][1]; .probes[1][1]; 0.02) and .probes[0][1] < 0'
}

@test "stiff balls, with both storages" {
    model_shell_balls 3
    RANKS=3 solve "${LOAD[@]}" --max-iterations 35
    mv report.json compact.json
    STORAGE=full model_shell_balls 3
    solve "${LOAD[@]}" --max-iterations 35
    same_flow compact.json 1e-5
}

@test "both presets and precisions, any depth and a warm start agree" {
    unit_shell --curved --interfaces 2.1 | prepare --level 3 --expr 'r > 2.1 ? 100 : 1'
    local layered=("${IN_A_SHELL[@]}" --density "$SMOOTH_DENSITY + 10")
    solve "${layered[@]}" -o solution.hdf
    mv report.json first.json
    for options in "--preset paper" "--precision double --depth 1" "--simd baseline"; do
        # shellcheck disable=SC2086 # several options
        RANKS=2 solve "${layered[@]}" $options
        same_flow first.json 1e-5
    done
    RANKS=3 solve "${layered[@]}" --initial solution.hdf
    assert_json report.json '.iterations == 0'
}

@test "agca-memreport predicts a curved solve within a tenth" {
    model_smooth_load 4
    agca-memreport operators.hdf --restart 12 --json predicted.json
    solve "${LOAD[@]}" --restart 12
    assert_json predicted.json "near(.predicted_bytes; $(jq .peak_bytes report.json); 0.1)"
}

# Beyond a contrast of 1e4 the lid is as good as rigid against the soft rock.
@test "the pressure under a stiff lid drives no flow along a free-slip core" {
    local walls contrast
    for walls in 'inner=free-slip outer=velocity:-x*z^2,-y*z^2,(1-z*z)*z' 'inner=normal-velocity:x*y-0.1 outer=open'; do
        for contrast in 1e4 1e8; do
            agca-meshgen shell --curved --layers 1 --radii 0.5,1 -q | prepare --level 2 --expr "r > 0.75 ? $contrast : 1"
            RANKS=$((${contrast#1e} / 4)) solve --bc "${walls% *}" --bc "${walls#* }" --probe 0.3,0.2,0.4
            mv report.json "$contrast.json"
        done
        assert_json 1e8.json "near(.probes[0][0]; $(jq '.probes[0][0]' 1e4.json); 0.005)"
    done
}
