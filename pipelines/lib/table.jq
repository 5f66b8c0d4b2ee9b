# A study's table: tab-separated text with a header line, and no quoting.

# The arguments COLUMN=TEXT, as an object.
def labels: $ARGS.positional | map(capture("^(?<key>[^=]*)=(?<value>.*)$"; "p")) | from_entries;

def table_lines($with_header):
  (if $with_header then keys_unsorted else empty end), [.[]]
  | map(tostring | gsub("[\t\r\n]"; " ")) | join("\t");

def typed:
  if test("^(true|false|-?[0-9]+(\\.[0-9]+)?(e[-+]?[0-9]+)?)$") then fromjson else . end;

# Each line of raw input, as an object.
def table_rows:
  (input | split("\t")) as $columns
  | inputs | [$columns, (split("\t") | map(typed))] | transpose
  | map({key: .[0], value: .[1]}) | from_entries;
