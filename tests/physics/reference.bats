#!/usr/bin/env bats
# The six models against an independent solver that assembles its matrices.

load ../support/helpers

setup() {
    common_setup
}

# Each line of standard input is a problem on 48 macros, after what to expect of it: the macros that
# nu = 10 marks, the rms velocity and pressure, the work, and u_z at the centre.
check_solutions() {
    local level=$1 contrast=$2 marked velocity pressure work centre options count=0
    shift 2
    agca-meshgen cube --cells 2 -q -o mesh.hdf
    while read -r marked velocity pressure work centre options; do
        echo "$options"
        # shellcheck disable=SC2086 # the options are words
        agca-viscosity mesh.hdf --level "$level" --contrast "$contrast" --model $options -q |
            agca-classify --nu 10 --json marks.json -q | agca-coarsen -q |
            agca-solve --tol 1e-7 --probe 0.5,0.5,0.5 --json report.json -q "$@"
        assert_json marks.json ".marked == $marked"
        assert_json report.json "near(.velocity_rms; $velocity; 1e-4) and
            near(.pressure_rms; $pressure; 1e-4) and near(.work; $work; 1e-4) and
            near(.probes[0][2]; $centre; 1e-4)"
        count=$((count + 1))
    done
    assert [ "$count" -gt 0 ]
}

@test "every model and evaluation on level 3, contrast 1e4" {
    check_solutions 3 1e4 <<EOF
24 4.509575e-02 1.241505e-02 2.792159e-03 -1.787457e-01 eta1 --evaluation analytic
24 2.800654e-02 1.132233e-02 1.136909e-03 -7.280445e-02 eta1 --evaluation p1
24 2.801076e-02 1.131920e-02 1.137352e-03 -7.283600e-02 eta1 --evaluation arithmetic
24 4.043949e-02 1.197002e-02 2.331197e-03 -1.492482e-01 eta1 --evaluation harmonic
24 2.957941e-02 1.135998e-02 1.261588e-03 -8.081597e-02 eta1 --evaluation geometric
24 3.804736e-02 1.253719e-02 1.945096e-03 -1.223048e-01 eta2 --evaluation analytic
24 3.793677e-02 1.211442e-02 1.935212e-03 -1.212185e-01 eta2 --evaluation p1
24 3.793746e-02 1.211704e-02 1.935291e-03 -1.212273e-01 eta2 --evaluation arithmetic
24 4.840681e-02 1.237615e-02 3.200740e-03 -2.131664e-01 eta2 --evaluation harmonic
24 3.893921e-02 1.216322e-02 2.035691e-03 -1.284879e-01 eta2 --evaluation geometric
24 3.062579e-02 1.131013e-02 1.346162e-03 -8.735995e-02 eta3 --evaluation analytic --omega 100
24 2.815224e-02 1.141906e-02 1.162324e-03 -7.611533e-02 eta3 --evaluation p1 --omega 100
24 2.836440e-02 1.137105e-02 1.177481e-03 -7.719072e-02 eta3 --evaluation arithmetic --omega 100
24 3.641390e-02 1.158837e-02 1.897797e-03 -1.243299e-01 eta3 --evaluation harmonic --omega 100
24 3.089932e-02 1.123008e-02 1.376273e-03 -8.913308e-02 eta3 --evaluation geometric --omega 100
24 1.452655e-02 3.494029e-03 2.942694e-04 -7.092836e-02 eta4 --evaluation analytic
24 1.380260e-02 3.450293e-03 2.615399e-04 -6.304182e-02 eta4 --evaluation p1
24 1.380349e-02 3.450252e-03 2.615908e-04 -6.305419e-02 eta4 --evaluation arithmetic
24 1.756001e-02 3.605734e-03 5.046584e-04 -1.291394e-01 eta4 --evaluation harmonic
24 1.471233e-02 3.461815e-03 3.128592e-04 -7.568572e-02 eta4 --evaluation geometric
41 4.758887e-04 1.792142e-02 9.907817e-06 -1.240119e-04 eta5 --evaluation analytic --sinkers 8 --omega 200
41 3.773742e-04 1.623838e-02 8.503154e-06 -1.451898e-04 eta5 --evaluation p1 --sinkers 8 --omega 200
41 3.934002e-04 1.658748e-02 8.747360e-06 -1.408245e-04 eta5 --evaluation arithmetic --sinkers 8 --omega 200
41 7.680520e-04 1.912451e-02 1.784750e-05 -1.881184e-04 eta5 --evaluation harmonic --sinkers 8 --omega 200
41 5.443219e-04 1.813774e-02 1.235915e-05 -1.570072e-04 eta5 --evaluation geometric --sinkers 8 --omega 200
24 1.115294e-02 8.520924e-03 3.095514e-04 -4.849303e-03 eta6 --evaluation analytic --sinkers 8
24 1.094776e-02 7.806546e-03 2.681737e-04 -5.203832e-03 eta6 --evaluation p1 --sinkers 8
24 1.094378e-02 7.803823e-03 2.681674e-04 -5.202717e-03 eta6 --evaluation arithmetic --sinkers 8
24 2.203647e-02 9.126280e-03 1.089150e-03 -7.892852e-03 eta6 --evaluation harmonic --sinkers 8
24 1.265367e-02 8.982572e-03 3.801956e-04 -6.007240e-03 eta6 --evaluation geometric --sinkers 8
EOF
}

level_4() {
    cat <<EOF
24 4.773040e-01 1.269991e-02 2.996980e-02 -1.918073e+00 eta1
24 4.339149e-01 1.325574e-02 2.438407e-02 -1.564117e+00 eta2
24 3.027115e-01 1.360552e-02 1.230778e-02 -7.779212e-01 eta3 --omega 100
24 1.722602e-01 3.921667e-03 4.246993e-03 -1.012114e+00 eta4
45 1.662349e-04 1.782842e-02 1.549463e-06 -8.621274e-06 eta5 --sinkers 8 --omega 200
24 1.691561e-01 1.550787e-02 5.772210e-03 -8.259501e-02 eta6 --sinkers 8
EOF
}

@test "every model on level 4, contrast 1e6" {
    level_4 | check_solutions 4 1e6
}

@test "the paper's solver gives the same" {
    level_4 | grep eta4 | check_solutions 4 1e6 --preset paper
}
