# Checks of a driven model that need no reference solution. Load it after ranks.bash and models.bash.
# shellcheck shell=bash

# driven_variant SEED VARIANT: sets LOAD and BACK, or fails if the model has no such variant. Those
# with another mesh also make operators.hdf.
driven_variant() {
    local mesh viscosity
    {
        read -ra mesh && read -ra viscosity && read -ra LOAD && read -r BACK
    } < <(awk -v seed="$1" -v variant="$2" -v fixtures="$MODELS_FOLDER/../fixtures" \
        -f "$MODELS_FOLDER/random.awk" -f "$MODELS_FOLDER/driven_model.awk") || return
    [[ $2 != whole && $2 != moved ]] ||
        agca-meshgen "${mesh[@]}" -q 2>/dev/null | operators_of "${viscosity[@]}" 2>/dev/null
}

# driven_flow NAME [OPTION]...: solves on RANKS ranks, and prints the outcome as a JSON object with
# that one key. Its velocities are those at the probes, in the model's own axes and units.
driven_flow() {
    echo '{"outcome": "refused", "probes": []}' >flow.json
    on_ranks "${RANKS:-1}" agca-solve operators.hdf "${LOAD[@]}" "${@:2}" -q --json flow.json 2>messages.txt || true
    jq -c --arg name "$1" --argjson back "$BACK" --rawfile messages messages.txt '
        {($name): {outcome, iterations, seconds, $messages,
                   u: [.probes[] as $u | $back[] | .[0] * $u[0] + .[1] * $u[1] + .[2] * $u[2]]}}' flow.json
}

# driven_check SEED: prints the default solve's `outcome`, `iterations` and `seconds`, and per property
# the relative difference in velocity, `off`, with the `messages` of the solves that it compares. A
# property is left out where it does not apply, or one of those did not converge.
driven_check() {
    {
        driven_variant "$1" whole
        driven_flow whole
        driven_flow precise --tol 1e-10 --precision double --max-iterations 400
        RANKS=3 driven_flow ranks
        local variant
        for variant in weight walls layered moved; do
            if driven_variant "$1" "$variant"; then driven_flow "$variant"; fi
        done
    } | jq -sc --argjson seed "$1" '
        def norm: map(. * .) | add | sqrt;
        # The precise solve may reach the floor that rounding sets.
        def usable: .outcome == "converged" or (.outcome == "rounding" and .precise);
        add | .precise.precise = true | .whole as $whole |
        {$seed} + ($whole | {outcome, iterations, seconds, messages}) + {properties: (
            {precise: [.precise], ranks: [.ranks], sum: [.weight, .walls], layer: [.layered], frame: [.moved]} |
            map_values(select(all($whole, .[]; usable)) | {
                off: (([.[].u, ($whole.u | map(-.))] | transpose | map(add) | norm) / ($whole.u | norm)),
                messages: ([$whole, .[] | .messages] | unique | add)}))}'
}
