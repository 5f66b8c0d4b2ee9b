# The rows of benchmarks.tsv as Markdown: a table for each problem. A missing value is "null".

def grouped: tostring | until(test("[0-9]{4}") | not; sub("(?<a>[0-9])(?<b>[0-9]{3})(?<c>,|$)"; "\(.a),\(.b)\(.c)"));

def two_digits:
  if . == 0 then "0"
  else ([1 - (log10 | floor), 0] | max) as $places
    | (. * pow(10; $places) | round | tostring) as $digits
    | if $places == 0 then $digits
      else ("0" * ($places + 1) + $digits)[-([$places + 1, ($digits | length)] | max):]
        | "\(.[:-$places]).\(.[-$places:])"
      end
  end;

def percent: if type == "number" then "\(100 * . | two_digits) %" else "" end;
def signed: if type == "number" then (if . < 0 then "−" else "+" end) + (fabs | percent) else "" end;

def line: "| " + join(" | ") + " |";

# The columns of a row, less those that no row of its table fills.
def table:
  (map(.mesh) | unique | length > 1) as $meshes
  | map({
      Mesh: (if $meshes then .mesh else "" end),
      Level: (.level | tostring),
      Unknowns: (.dofs | grouped),
      Iterations: "\(.iterations)\(if .converged then "" else ", not converged" end)",
      Seconds: (.seconds | two_digits),
      "L² error": (.l2_error | percent),
      Error: (.error | signed),
      Estimate: ((.estimate | percent) + if .resolved == false then " \\*" else "" end),
      Extrapolated: (.extrapolated_error | signed)
    })
  | . as $rows
  | [.[0] | keys_unsorted[] | select(. as $key | any($rows[]; .[$key] != ""))] as $columns
  | ($columns, ($columns | map("---")), ($rows[] | [.[$columns[]]])) | line;

def tables($ranks):
  "Times are on \($ranks) rank\(if $ranks == "1" then "" else "s" end)."
    + if any(.mesh == "fitted") then "" else " The fitted mesh is left out: Gmsh was not installed." end,
  (. as $rows
   | reduce .[].problem as $name ([]; if .[-1] == $name then . else . + [$name] end)
   | .[] as $name
   | "", "### \($name)", "", ($rows | map(select(.problem == $name)) | table));
