#!/usr/bin/env bats

load ../support/helpers
load ../support/tables

setup() {
    common_setup
    make_stages --level 3 --model eta4 --radius 0.2
}

# entries FILE: those of a printed matrix, one per line.
entries() {
    grep -v '^#' "$1" | xargs | tr ' ' '\n'
}

# Both files hold the same 12x12 matrix, to rounding.
assert_same_matrix() {
    paste <(entries "$1") <(entries "$2") | sed '1i a b' >both.tsv
    over_rows both.tsv '{ size += a^2; error += (a - b)^2 } END { print "[" row + 1 "," error "," size "]" }' >sums.json
    assert_json sums.json '.[0] == 144 and .[1] < 1e-26 * .[2]'
}

@test "full storage costs 144 doubles per coarse element, and compact at most one and a byte" {
    agca-coarsen marks.hdf --storage full -o full.hdf --json full.json
    assert_json full.json '.bytes == 24 * (1 + 8 + 64) * 144 * 8'
    agca-coarsen marks.hdf -o compact.hdf --json compact.json
    assert_json compact.json '.storage == "compact" and .bytes > 0 and .bytes <= 24 * 73 * 9'
}

@test "with no marks there is no Galerkin data" {
    agca-classify viscosity.hdf --none -o none.hdf
    for storage in compact full; do
        on_ranks 3 agca-coarsen none.hdf --storage "$storage" -o out.hdf --json report.json
        assert_json report.json '.bytes == 0'
        run -0 agca-coarsen out.hdf --print 0,0,0
        assert_line --index 0 --partial ": direct"
    done
}

@test "a sinker is a stiff body, unless bodies are not wanted" {
    agca-coarsen marks.hdf -o out.hdf --json report.json
    assert_json report.json '.bodies == 1'
    assert_equal "$(table out.hdf /VTKHDF/CellData/body | sort -u | xargs)" "0 1"
    agca-coarsen marks.hdf --no-bodies -o out.hdf --json report.json
    assert_json report.json '.bodies == 0'
    assert_equal "$(table out.hdf /VTKHDF/NumberOfCells)" 48
}

@test "both storages print the same matrix, formed anew or from their file" {
    agca-coarsen marks.hdf --storage full -o full.hdf
    for element in 0,0,0 5,1,3 47,2,3; do
        agca-coarsen operators.hdf --print "$element" >compact.txt
        agca-coarsen full.hdf --print "$element" >full.txt
        grep -q 'Galerkin, compact' compact.txt
        grep -q 'Galerkin, full' full.txt
        assert_same_matrix compact.txt full.txt
        agca-coarsen marks.hdf --storage full --print "$element" | cmp - full.txt
    done
    on_ranks 3 agca-coarsen full.hdf --print 47,2,3 | cmp - full.txt
}

@test "a printed matrix has the value of its integral" {
    make_stages --level 2 --expr 6
    # 2 eta |T| (d phi / dx)^2, with |T| = h^3 / 6 and a slope of 1 / h, for h = 1/8
    agca-coarsen marks.hdf --print 0,2,0 >matrix.txt
    entries matrix.txt | sed -n 1p >first.json
    assert_json first.json 'near(.; 0.25; 4e-14)'
}

@test "--print refuses an element that does not exist, and options for writing" {
    assert_refused 1 "no macro 48" agca-coarsen marks.hdf --print 48,0,0
    assert_refused 1 "no level 4" agca-coarsen marks.hdf --print 0,4,0
    assert_refused 1 "from 0 to 7" agca-coarsen marks.hdf --print 0,1,8
    assert_refused 2 "--output applies only to" agca-coarsen marks.hdf --print 0,0,0 -o out.hdf
    assert_refused 2 "only to a marks file" agca-coarsen operators.hdf --print 0,0,0 --storage full
}
