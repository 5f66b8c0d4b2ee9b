#!/usr/bin/env bats
# Runs the commands of the cookbooks and of the tutorial from their pages, and checks the pages' links.

load ../support/helpers
load ../../pipelines/lib/paraview.sh

setup() {
    common_setup
    ROOT=$TESTS_FOLDER/..
}

# blocks LANGUAGE: the content of the code blocks on standard input.
blocks() {
    sed -n "/^\`\`\`$1\$/,/^\`\`\`\$/{/^\`\`\`/!p}"
}

# numbers: the words on standard input that are numbers, as a list in JSON.
numbers() {
    jq -Rs '[splits("[ \n]") | select(test("^-?[0-9.]+(e-?[0-9]+)?$")) | tonumber]'
}

# cook TITLE: runs the cookbook whose title holds that text. It must print what the page says, to
# 0.5 %, and no warning. The numbers are left in printed.json.
cook() {
    awk -v title="$1" '/^## / { inside = index($0, title) } inside' "$ROOT/docs/cookbooks.md" >page.md
    blocks sh <page.md >commands.sh
    run -0 --separate-stderr bash -eo pipefail commands.sh
    # shellcheck disable=SC2154 # `run` sets it
    refute_regex "$stderr" 'warning|error:'
    assert_equal "$(tr -d 0-9 <<<"$output")" "$(blocks text <page.md | tr -d 0-9)"
    numbers <<<"$output" >printed.json
    assert_json printed.json "[., $(blocks text <page.md | numbers)] | transpose
        | length > 0 and all(near(.[0]; .[1]; 0.005))"
}

@test "the ball sinks at the speed of the Fourier series" {
    cook "stiff ball"
    assert_json printed.json 'near(.[0]; 2.1593e-5; 0.03)'
}

@test "topography relaxes as the propagator matrices have it" {
    cook "sticky air"
    assert_json printed.json 'near(.[1]; 20.53; 0.025) and near(.[3]; 15.36; 0.025)'
}

@test "the slab sinks as it does on the next level" {
    cook "slab"
    assert_json printed.json 'near(.[0]; 1.53; 0.02) and near(.[1]; 7050; 0.04)'
}

@test "the geoid changes its sign as the propagator matrices have it" {
    cook "geoid"
    assert_json printed.json 'near(.[0]; -943; 0.01) and near(.[1]; -51.3; 0.02)
        and near(.[2]; -689; 0.01) and near(.[3]; 21.2; 0.08)'
}

@test "section.py draws a box as wide as it is" {
    command -v pvbatch >/dev/null || skip "ParaView's pvbatch is not installed"
    agca-meshgen box --cells 2,1,1 --size 2,1,1 | agca-viscosity --level 2 --expr '1 + z' |
        agca-classify | agca-coarsen | agca-solve --density x -o box.hdf
    run -0 run_pvbatch "$ROOT/pipelines/views/section.py" box.png --panel Box box.hdf
    refute_output --regexp 'ERR|WARN|Traceback'
    assert_equal "$(od -An -j16 -N8 -tu4 --endian=big box.png | xargs)" "705 420"
}

@test "the tutorial runs to its end" {
    blocks sh <"$ROOT/docs/tutorial.md" >commands.sh
    run -0 bash -eo pipefail commands.sh </dev/null
    assert_line --partial '"velocity_rms"'
    assert_json report.json .converged
}

@test "every link of the manual leads to a file, and to a heading in it" {
    cd "$ROOT"
    local pages
    mapfile -t pages < <(find README.md docs formats tests -name '*.md')
    # Each line is a link's target from the top of the source, without `..`.
    grep -oP '\]\(\K[^):]+(?=\))' "${pages[@]}" | sed -E 's/:#/#/; s/[^/]*://' |
        xargs realpath -ms --relative-to=. | sort -u >"$BATS_TEST_TMPDIR/links"
    {
        find README.md docs formats packaging pipelines tests lib tools
        awk 'sub(/^#+ /, "") { $0 = tolower($0); gsub(/[^a-z0-9_ -]/, ""); gsub(/ /, "-"); print FILENAME "#" $0 }' \
            "${pages[@]}"
    } | sort -u >"$BATS_TEST_TMPDIR/targets"
    cd "$BATS_TEST_TMPDIR"
    assert grep -qx 'docs/own-problem.md#tables' links
    assert [ -s links ]
    assert_silent comm -23 links targets
}
