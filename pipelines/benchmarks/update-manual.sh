#!/usr/bin/env bash
# Runs benchmarks.sh, and puts its tables and plots into docs/benchmarks.md of this checkout.

# shellcheck source=pipelines/lib/pipeline.sh
source "$(dirname -- "$0")/../lib/pipeline.sh"
begin_pipeline "$@"

page=$pipelines/../docs/benchmarks.md
[[ -w $page ]] || die 1 "this needs a checkout, with docs/benchmarks.md; run benchmarks.sh instead"
"$pipelines/benchmarks/benchmarks.sh" "$@"

# The tables end the page.
prose=$(sed '/^## Tables$/q' "$page")
printf '%s\n\n%s\n' "$prose" "$(<"$output/benchmarks.md")" >"$page"
cp "$output"/error-{unknowns,time}.png "$pipelines/../docs/images"
