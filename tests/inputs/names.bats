#!/usr/bin/env bats
# A name that fits two boundaries or regions is refused, and the numbers in the message work.

load ../support/helpers
load ../support/physics

setup() {
    common_setup
}

# named_cube 'DIMENSION TAG "NAME"'...: its boundaries 1 to 6 lie at x = 0, x = 1, y = 0 and so on.
named_cube() {
    awk -v n=1 -v walls=1 -f "$TESTS_FOLDER/support/cube_msh.awk" >cube.msh
    { head -n 3 cube.msh && printf '%s\n' "\$PhysicalNames" $# "$@" "\$EndPhysicalNames" && tail -n +4 cube.msh; } |
        agca-meshgen import -q | prepare --level 2 --expr 1
}

@test "a boundary named all is refused where it is used" {
    named_cube '2 6 "all"'
    solve --density x
    RANKS=2 assert_refused 1 "write its number 6 for that one, or '*' for every boundary" \
        solve --bc all=velocity:1,0,0
    solve --bc 6=velocity:1,0,0 --probe 0.5,0.5,1 --probe 0.5,0.5,0
    assert_json report.json 'near(.probes[0][0]; 1; 1e-12) and (.probes[1][0] | fabs) < 1e-12'
    solve --bc '*=velocity:1,0,0'
    assert_json report.json 'near(.velocity_rms; 1; 1e-4)'
}

@test "all may name the whole boundary" {
    awk -v n=1 -v walls=1 -f "$TESTS_FOLDER/support/cube_msh.awk" |
        awk 'NR == 4 { print "$PhysicalNames\n1\n2 1 \"all\"\n$EndPhysicalNames" } NF == 8 { $4 = 1 } 1' |
        agca-meshgen import -q | prepare --level 2 --expr 1
    solve --bc all=velocity:1,0,0
    assert_json report.json 'near(.velocity_rms; 1; 1e-4)'
}

@test "a shared name, and a name that is another boundary's number, are refused" {
    named_cube '2 1 "side"' '2 2 "side"' '2 6 "5"'
    assert_refused 1 "write 1 for the first, or 2 for the second" solve --bc side=open
    assert_refused 1 "write +5 for the first, or 6 for the second" solve --bc 5=velocity:1,0,0
    solve --bc +5=velocity:1,0,0 --probe 0.5,0.5,0
    assert_json report.json 'near(.probes[0][0]; 1; 1e-12)'
}
