#!/usr/bin/env bats

load ../support/helpers

setup() {
    common_setup
    PIPELINES=$(cd "$TESTS_FOLDER/../pipelines" && pwd)
}

# study NAME OPTION...: runs it at the tiny size.
study() {
    run -0 "$PIPELINES/studies/$1.sh" --size tiny "${@:2}"
    refute_output --regexp '[Ww]arning'
}

# assert_table FILE CONDITION: a condition in jq on the list of rows.
assert_table() {
    jq -Rn -L "$PIPELINES/lib" 'include "table"; [table_rows]' <"$1" >rows.json
    assert_json rows.json "$2"
}

assert_png() {
    local file
    for file in "${1:?}" "${@:2}"; do
        assert_equal "$(head -c 4 "$file" | tail -c 3)" PNG
    done
}

# Writes own.sh, a user's study of one point, which reads its options from the environment. Its
# launcher, ./log, notes the name of each tool that really runs.
write_own_study() {
    cat >own.sh <<'SCRIPT'
#!/usr/bin/env bash
source "$PIPELINES/lib/study.sh"
begin_study --launcher ./log "$@"
stage meshgen cube --cells 1 |
    stage viscosity --level 2 --model eta6 --radius 0.3 --centres 'my centres.txt' |
    stage classify --nu "${NU:-10}" |
    stage coarsen |
    measure solve --max-iterations "${CAP:-100}" |
    record name="${NAME:-ball}" 'marked, iterations, converged'
plot own "${NAME:-ball}" '{panel: .name, series: .name, x: 1, y: .iterations, ylabel: .name, converged}'
SCRIPT
    cat >log <<'SCRIPT'
#!/usr/bin/env bash
shift 2
echo "${1##*agca-}" >>runs.txt
exec "$@"
SCRIPT
    chmod +x own.sh log
    echo 0.5 0.5 0.5 >'my centres.txt'
    export PIPELINES
}

# assert_runs TOOLS COMMAND...: it succeeds, and runs just these tools.
assert_runs() {
    : >runs.txt
    run -0 "${@:2}"
    if [[ $1 ]]; then
        assert_equal "$(xargs <runs.txt)" "$1"
    else
        assert_silent cat runs.txt
    fi
}

@test "the demo solves a sinker and says what to open" {
    run -0 "$PIPELINES/demo.sh" --size tiny -o 'my demo'
    assert_output --partial "paraview $(printf %q "$PWD/my demo/sinker.hdf")"
    assert_equal "$(attribute 'my demo/sinker.hdf' /solution/converged)" 1
}

@test "the slab sinks and the plume rises, at centimetres a year" {
    run -0 "$PIPELINES/examples/slab.sh" --size tiny
    assert_json slab.json '.converged and (.probes[0][2] | -1e-8 < . and . < -1e-10)'
    run -0 "$PIPELINES/examples/plume.sh" --size tiny
    assert_json plume.json '.converged and (.probes[0][2] | 1e-10 < . and . < 1e-8)'
    assert_table plume-surface.tsv 'max_by(.topography) | .lat > 80 and .topography > 100'
}

@test "the Earth's surface rises over slow mantle, from a tomography file or a formula" {
    # One slow column, at 90 degrees east on the equator.
    awk 'BEGIN { print "lon lat depth_km v"
        for (depth = 0; depth <= 3000; depth += 3000) for (lat = -90; lat <= 90; lat += 30)
            for (lon = 0; lon < 360; lon += 30) print lon, lat, depth, -(lon == 90 && lat == 0) }' >'my model.txt'
    printf 'depth_km viscosity\n0 1e21\n2891 1e22\n' >profile.txt
    printf '#!/bin/sh\n' >pvbatch && chmod +x pvbatch
    PATH=$PWD:$PATH DISPLAY=none run -0 "$PIPELINES/examples/earth.sh" --size tiny -o own \
        --tomography 'my model.txt' --viscosity=profile.txt --scaling 12
    assert_table own/earth-spectrum.tsv '.[] | select(.l == 2 and .m == 2) | .top_cos < -50 and (.top_sin | fabs) < 5'
    run -0 "$PIPELINES/examples/earth.sh" --size tiny
    assert_table earth-spectrum.tsv '.[] | select(.l == 2 and .m == 2) | .top_cos > 250 and .top_sin > 200'
    assert_equal "$(wc -l <earth-surface.tsv)" $((1 + 361 * 181))
    assert_png earth-maps.png
    ! command -v pvbatch >/dev/null || assert_png earth-flow.png
}

@test "convergence.sh runs every problem with DCA and AGCA" {
    study convergence
    assert_table convergence.tsv 'length == 14 and (map(.problem) | unique | length) == 7'
    assert_table convergence.tsv 'all((.marked == 0) == (.coarsening == "DCA") and .iterations > 0)'
    assert_png convergence-dca.png convergence-agca.png
}

@test "residuals.sh keeps the residual history of each problem with DCA and AGCA" {
    study residuals
    assert_table residuals.tsv 'length == 14 and all((.marked == 0) == (.coarsening == "DCA"))'
    assert_table residuals.tsv 'all((.history | fromjson | [length, .[0], .[-1]]) == [.iterations + 1, 1, .residual])'
    assert_png residuals.png
}

@test "threshold.sh marks less as nu grows" {
    study threshold
    assert_table threshold.tsv 'map(select(.omega == 1000) | [.nu, .marked]) == [[10, 24], [1e5, 0]]'
    assert_png threshold.png
}

@test "macro-mesh.sh finds a falling fraction, and both storages' bytes" {
    study macro-mesh
    assert_table macro-mesh.tsv 'group_by([.problem, .storage]) | length == 6 and all(.[1].c_agca < .[0].c_agca)'
    assert_table macro-mesh.tsv 'all(if .storage == "full" then .bytes == .marked * 9 * 1152 else .bytes <= .marked * 81 end)'
    assert_png macro-mesh.png
}

@test "memory.sh sets the paper's model beside the prediction and the measurement" {
    study memory
    assert_table memory.tsv 'group_by(.source) | map([.[0].source, length]) == [["Table 1", 4], ["measured", 4], ["predicted", 4]]'
    assert_table memory.tsv 'map(select(.source == "Table 1") | .total) | .[0] == 2 + (2 + 2 * 5) + 4 and .[1] == .[0] + 34 / 2'
    assert_png memory.png
}

@test "levels.sh runs both solvers" {
    study levels
    assert_table levels.tsv 'group_by(.preset) | map([.[0].preset, length]) == [["default", 6], ["paper", 6]]'
    assert_png levels.png
}

@test "scaling.sh grows the mesh with the ranks, and its components fit in the total" {
    study scaling --ranks 2
    assert_table scaling.tsv 'group_by(.ranks) | map(.[0]) | map(.ranks) == [1, 2] and .[0].dofs < .[1].dofs'
    assert_table scaling.tsv 'all(([.setup, .multigrid, .coarsest, .schur] | min > 0) and .setup + .multigrid + .coarsest + .schur <= .seconds)'
    assert_png scaling-paper.png scaling-default.png
}

@test "the Slurm example starts the paper's size through srun" {
    mkdir cluster
    printf '#!/bin/sh\necho "srun $*"\nexit 7\n' >cluster/srun
    chmod +x cluster/srun
    PATH=$PWD/cluster:$PATH SLURM_NTASKS=1296 run -7 "$PIPELINES/studies/scaling.sbatch" "$PIPELINES"
    assert_output --regexp 'srun -n 1 .*agca-meshgen cube --cells 1 '
}

@test "the manual's study runs as printed" {
    ln -s "$PIPELINES" pipelines
    # shellcheck disable=SC2016 # the backticks are Markdown's
    sed -n '/^```bash$/,/^```$/{/^```/!p}' "$PIPELINES/../docs/studies.md" >degree.sh
    run -0 bash degree.sh
    assert_table degree.tsv 'map(.degree) == [2, 3, 4] and all(.converged and .marked == 24)'
    assert_png degree.png
}

@test "only the stages downstream of a change run again" {
    write_own_study
    assert_runs 'meshgen viscosity classify coarsen solve' ./own.sh
    cp own.tsv first.tsv
    assert_runs '' ./own.sh
    cmp own.tsv first.tsv
    assert_runs 'solve' ./own.sh --ranks 2
    NU=1 assert_runs 'classify coarsen solve' ./own.sh
    echo 0.4 0.5 0.5 >'my centres.txt'
    assert_runs 'viscosity classify coarsen solve' ./own.sh
}

@test "a moved cache is kept, a lost file is made again, and a rebuilt tool runs again" {
    write_own_study
    ./own.sh -o old
    mv old new
    rm new/agca-cache/classify-*.hdf
    assert_runs 'classify' ./own.sh -o new
    cp -r "$AGCA_BIN" rebuilt
    echo >>rebuilt/agca-solve
    AGCA_BIN=$PWD/rebuilt assert_runs 'solve' ./own.sh -o new
}

@test "a solve that does not converge is a marked point, and is cached" {
    write_own_study
    CAP=1 run -0 ./own.sh
    assert_table own.tsv 'map([.iterations, .converged]) == [[1, false]]'
    grep -q "title 'not converged'" own.gp
    CAP=1 assert_runs '' ./own.sh
}

@test "a solve that a signal cut short is no result, and the study resumes there" {
    write_own_study
    mv log log.real
    cat >log <<'SCRIPT'
#!/usr/bin/env bash
[[ $3 == *solve ]] || exec ./log.real "$@"
echo '{"converged": false, "outcome": "signal"}' >"${*: -1}"
exit 3
SCRIPT
    chmod +x log
    run -3 ./own.sh
    assert_silent cat own.tsv
    mv log.real log
    assert_runs 'solve' ./own.sh
    assert_table own.tsv '.[0].converged'
}

@test "a stage that fails ends the study with the tool's message" {
    write_own_study
    NU=many run -2 ./own.sh
    assert_output --partial 'agca-classify: error:'
    assert_line 'own.sh: error: this stage failed: agca-classify --nu many'
    assert_equal "$(xargs <runs.txt)" 'meshgen viscosity classify'
}

@test "names with spaces and quotes stay plain text" {
    write_own_study
    # shellcheck disable=SC2016 # nothing may expand it
    name='Bob'\''s "big_slab" = `touch oops` $(touch oops) @x^2 \n'
    NAME=$name run -0 ./own.sh -o "$name"
    assert_equal "$(sed -n '2s/\t.*//p' "$name/own.tsv")" "$name"
    assert_png "$name/own.png"
    (cd "$name" && sed 's/pngcairo/svg/; s/own.png/own.svg/' own.gp | gnuplot)
    assert_equal "$(grep -cF ">$name<" "$name/own.svg")" 4
    assert_silent find . -name oops
}

@test "installed scripts use the tools on the path, and write only in the current folder" {
    mkdir -p 'share folder' work
    cp -r "$PIPELINES" 'share folder/pipelines'
    before=$(find 'share folder' -printf '%p %T@\n')
    run -0 env -C work -u AGCA_BIN -u OMPI_ALLOW_RUN_AS_ROOT -u OMPI_ALLOW_RUN_AS_ROOT_CONFIRM \
        '../share folder/pipelines/examples/plume.sh' --size=tiny --ranks=2
    assert_json work/plume.json '.converged and .ranks == 2'
    assert_equal "$(find 'share folder' -printf '%p %T@\n')" "$before"
}

@test "every script has help, and wrong usage is refused before anything is written" {
    for script in "$PIPELINES"/{demo,examples/*,studies/*}.sh; do
        run -0 "$script" --help
        assert_line --index 0 "Usage: ${script##*/} [OPTION]..."
        assert_line --index 1 --regexp '^[A-Z]'
    done
    mkdir empty && cd empty
    while IFS='|' read -r arguments message; do
        read -ra words <<<"$arguments"
        run -2 "$PIPELINES/studies/levels.sh" "${words[@]}"
        assert_output --partial "$message"
    done <<CASES
--size huge|tiny, quick or paper, not 'huge'
--ranks 0|positive integer, not '0'
--output|--output needs a value
--level 3|unknown option '--level'
CASES
    assert_silent ls -A
}
