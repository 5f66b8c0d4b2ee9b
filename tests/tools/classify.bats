#!/usr/bin/env bats

load ../support/helpers

setup() {
    common_setup
    agca-meshgen cube --cells 2 -q -o mesh.hdf
}

# count_marked RULE VISCOSITY_OPTION...
count_marked() {
    local rule=$1
    shift
    agca-viscosity mesh.hdf -q "$@" | agca-classify "$rule" -q -o marks.hdf --json - | jq .marked
}

@test "--nu 10 marks what an independent solver marks" {
    while read -r marked_3 marked_4 model; do
        read -ra flags <<<"--model $model"
        for evaluation in analytic p1 arithmetic harmonic geometric; do
            run -0 count_marked --nu=10 --level 3 --contrast 1e4 --evaluation "$evaluation" "${flags[@]}"
            assert_output "$marked_3"
        done
        run -0 count_marked --nu=10 --level 4 --contrast 1e6 "${flags[@]}"
        assert_output "$marked_4"
    done <<EOF
24 24 eta1
24 24 eta2
24 24 eta3 --omega 100
24 24 eta4
41 45 eta5 --sinkers 8 --omega 200
24 24 eta6 --sinkers 8
EOF
}

@test "--all and --none do what they say" {
    assert_equal "$(count_marked --all --level 2 --expr 1)" 48
    assert_equal "$(count_marked --none --level 2 --model eta4)" 0
}

@test "a threshold must be exceeded, not merely reached" {
    assert_equal "$(count_marked --nu=0 --level 2 --expr 1)" 0
    assert_equal "$(count_marked --max-ratio=1 --level 2 --expr 1)" 0
    assert_equal "$(count_marked --nu=2.99 --level 2 --expr '1 + 3*x')" 48
    assert_equal "$(count_marked --nu=3.01 --level 2 --expr '1 + 3*x')" 0
}

@test "the default rule also marks a coarse element that is too stiff" {
    # The speck lies on a Gauss point of one macro, and no finer element sees it.
    local speck='hypot(x - 0.2073, hypot(y - 0.1382, z - 0.0691)) < 0.005'
    assert_equal "$(count_marked --max-ratio=1.5 --level 1 --expr "$speck ? 100 : 1")" 1
}

@test "the report and the view agree with the marks" {
    make_stages
    agca-classify viscosity.hdf -o marks.hdf --json report.json
    assert_json report.json '.macros == 48 and .marked == 24 and .c_agca == 0.5'
    assert_json report.json '.rule == "max-ratio" and .threshold == 1.5'
    assert_equal "$(table marks.hdf /marks/marked | grep -c 1)" 24
    assert_equal "$(table marks.hdf /VTKHDF/CellData/marked)" "$(table marks.hdf /marks/marked)"
}

@test "the default rule does not depend on units" {
    make_stages --level 3 --expr 'r < 0.7 ? 1e3 : 1 + x'
    expected=$(table marks.hdf /marks/marked)
    assert_equal "$(sort -u <<<"$expected" | xargs)" "0 1"
    agca-meshgen box --cells 2,2,2 --size 1e6,1e6,1e6 |
        agca-viscosity --level 3 --expr '1e21 * (r < 0.7e6 ? 1e3 : 1 + x/1e6)' |
        agca-classify -o scaled.hdf
    assert_equal "$(table scaled.hdf /marks/marked)" "$expected"
}
