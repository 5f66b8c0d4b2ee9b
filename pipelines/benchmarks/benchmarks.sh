#!/usr/bin/env bash
# Error against unknowns and against time, for problems whose answers are known: the Stokes sphere
# on uniform, refined and fitted meshes, SolCx, Burstedde's flow and a smooth load in a shell.
# Writes benchmarks.tsv, its tables as benchmarks.md, and two plots. The fitted mesh needs Gmsh.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
# shellcheck source=pipelines/benchmarks/problems.sh
source "$pipelines/benchmarks/problems.sh"
begin_study "$@"

case $size in
tiny) levels=(3) sphere_levels=(3) fitted_levels=(1) shell_levels=(2) rounds=1 ;;
quick) levels=(3 4 5) sphere_levels=(3 4 5 6) fitted_levels=(2 3 4) shell_levels=(2 3 4) rounds=3 ;;
paper) levels=(3 4 5 6 7) sphere_levels=(3 4 5 6 7) fitted_levels=(2 3 4 5) shell_levels=(2 3 4 5 6) rounds=5 ;;
esac

# marks LEVEL VISCOSITY: of the mesh on standard input.
marks() {
    stage viscosity --level "$1" --expr "$2" | stage classify
}

# solve_and_record PROBLEM MESH LEVEL FIELDS SOLVE_OPTION...: from the marks on standard input.
solve_and_record() {
    local options=("${@:5}")
    (($3 < 3)) || options+=(--estimate-error)
    stage coarsen | measure solve "${options[@]}" |
        record problem="$1" mesh="$2" "level, dofs, iterations, converged,
            seconds: (.seconds - (.estimate_seconds // 0)), resolved, $4"
}

# rms_fields TRUE_RMS: the fields of a problem that is judged by its rms velocity.
rms_fields() {
    echo "error: (.velocity_rms / $1 - 1), estimate: .estimated_error.velocity_rms,
        extrapolated_error: ((.extrapolated.velocity_rms | values | . / $1 - 1) // null),
        l2_error: (((.velocity_error | values) / $1 / (.volume | sqrt)) // null)"
}

speed_fields="error: (-.probes[0][2] / $sphere_speed - 1), estimate: .estimated_error.probes[0],
    extrapolated_error: ((.extrapolated.probes[0][2] | values | -. / $sphere_speed - 1) // null),
    l2_error: null"

# sink MESH LEVEL: the Stokes sphere, on the mesh on standard input.
sink() {
    marks "$2" "$sphere_viscosity" |
        solve_and_record 'Stokes sphere' "$1" "$2" "$speed_fields" "${sphere[@]}"
}

cube=$(stage meshgen cube --cells 2)
for level in "${sphere_levels[@]}"; do
    sink uniform "$level" <<<"$cube"
done

# Three bisections halve a macro's edges.
mesh=$cube
for ((round = 0; round < rounds; round++)); do
    for _ in 1 2 3; do
        mesh=$(stage meshgen refine "$(file_of "$(marks 3 "$sphere_viscosity" <<<"$mesh")")")
    done
    sink refined 3 <<<"$mesh"
done

if command -v gmsh >/dev/null; then
    gmsh -3 -v 1 "$pipelines/benchmarks/sphere.geo" -o "$output/sphere.msh"
    mesh=$(stage meshgen import "$output/sphere.msh" --curved)
    for level in "${fitted_levels[@]}"; do
        sink fitted "$level" <<<"$mesh"
    done
else
    echo "Gmsh is not installed, so the fitted mesh is left out" >&2
fi

for level in "${levels[@]}"; do
    marks "$level" "$solcx_viscosity" <<<"$cube" |
        solve_and_record SolCx uniform "$level" "$(rms_fields "$solcx_rms")" "${solcx[@]}"
done
for level in "${levels[@]}"; do
    marks "$level" "$burstedde_viscosity" <<<"$cube" |
        solve_and_record Burstedde uniform "$level" "$(rms_fields "$burstedde_rms")" "${burstedde[@]}"
done
for level in "${shell_levels[@]}"; do
    stage meshgen "${shell_mesh[@]}" | marks "$level" 1 |
        solve_and_record Shell uniform "$level" "$(rms_fields "$shell_rms")" "${shell[@]}"
done

jq -rRn -L "$pipelines/lib" -L "$pipelines/benchmarks" --arg ranks "$ranks" \
    'include "table"; include "markdown"; [table_rows] | tables($ranks)' <"$table" >"$output/benchmarks.md"

point='({panel: .problem, series: .mesh, converged, scattered: true, ylog: true}
    + if .l2_error != "null" then {y: (100 * .l2_error), ylabel: "L² error of the velocity, %"}
      elif .problem == "SolCx" then {y: (100 * .error | fabs), ylabel: "error of the rms velocity, %"}
      else {y: (100 * .error | fabs), ylabel: "error of the speed, %"} end)'
plot error-unknowns 'Error against unknowns' "$point + {x: .dofs, xlabel: \"unknowns\"}"
plot error-time 'Error against time' "$point + {x: .seconds, xlabel: \"seconds of agca-solve\"}"
