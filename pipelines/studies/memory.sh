#!/usr/bin/env bash
# Table 1: the paper's memory model, agca-memreport's prediction and the measured peak, in fine-grid
# vectors, for the ball.

# shellcheck source=pipelines/lib/study.sh
source "$(dirname -- "$0")/../lib/study.sh"
begin_study "$@"

case $size in
tiny) level=2 restart=5 ;;
quick) level=5 restart=20 ;;
paper) level=6 restart=30 ;;
esac

# compare VARIANT COLUMN_OF_TABLE_1 RULE STORAGE PRESET
compare() {
    local operators column=".paper[\"$2\"]"
    # One cycle fills the Krylov basis, and so reaches the peak.
    local solver=(--preset "$5" --restart "$restart" --max-iterations "$restart")
    operators=$(stage meshgen cube --cells 2 |
        stage viscosity --level "$level" --model eta4 --contrast 1e6 |
        stage classify "$3" |
        stage coarsen --storage "$4")

    measure memreport --ranks "$ranks" "${solver[@]}" <<<"$operators" |
        record variant="$1" source='Table 1' "dofs, total: $column.total.vectors,
            fgmres: $column.FGMRES.vectors, coarse: ${column}[\"coarse grids\"].vectors"
    measure memreport --ranks "$ranks" "${solver[@]}" <<<"$operators" |
        record variant="$1" source=predicted 'dofs, total: .components.total.vectors,
            fgmres: .components.FGMRES.vectors, coarse: .components["coarse operators"].vectors'
    measure solve "${solver[@]}" <<<"$operators" |
        record variant="$1" source=measured 'dofs, total: (.peak_bytes / (8 * .dofs)), fgmres: "", coarse: ""'
}

compare 'DCA' DCA --none compact paper
compare 'AGCA, full' AGCA --nu=10 full paper
compare 'AGCA, compact' AGCA --nu=10 compact paper
compare 'AGCA, compact, default solver' AGCA --nu=10 compact default

plot memory "Memory for η4: 48 macros, level $level, restart $restart" '
    {panel: .variant, x: .source, ylabel: "fine-grid vectors"}
    + if .source == "measured" then {series: "peak resident memory", y: .total}
      else {series: "FGMRES", y: .fgmres}, {series: "coarse operators", y: .coarse},
           {series: "the rest", y: (.total - .fgmres - .coarse)}
      end'
