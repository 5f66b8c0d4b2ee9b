# Turns a list of points into a gnuplot script that holds its own data. A point has
#
#   panel, series     names; each panel gets its own axes, and each series one style in all panels
#   x, y              numbers; if x is text, the panel is a bar chart that stacks the series
#   xlabel, ylabel    text; linear y axes with one label have one scale
#   xlog, ylog        true for a logarithmic axis
#   scattered         true for a logarithmic x axis with a tick at each decade, not at each point
#   converged         false puts a cross on the point

# Nothing is special in gnuplot's single quotes, except the quote itself.
def quoted: "'" + (tostring | gsub("'"; "''")) + "'";

def distinct: reduce .[] as $item ([]; if any(. == $item) then . else . + [$item] end);

# Okabe and Ito's colours, which stay apart for colour-blind readers.
def colour: ["#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#555555"][. % 7];
def line_style: "lc '\(colour)' lw 2 pt \([6, 4, 8, 12, 10, 14][. % 6]) ps 1.3";
def bar_style: "fill solid 0.85 noborder lc '\(colour)'";
def cross_style: "lc 'black' lw 2 pt 2 ps 1.8";

def tick_label:
  if . >= 1e4 and log10 == (log10 | round) then "1e\(log10 | round)" else tostring end;

def ticks($positions; $labels):
  "set xtics (" + ([$labels, $positions] | transpose | map("\(.[0] | quoted) \(.[1])") | join(", ")) + ")";

# A layer is one item of a plot command: a style, and rows of numbers.
def draw:
  map(select(.rows != []))
  | "plot " + (map("'-' with \(.style) notitle") | join(", \\\n     ")),
    (.[] | (.rows[] | map(tostring) | join(" ")), "e");

def crosses: {style: "points \(cross_style)", rows: map(select(.converged == false) | [.x, .y])};

def curves($series):
  (map(.x) | unique) as $xs
  | if .[0].scattered then "set xtics autofreq" else ticks($xs; $xs | map(tick_label)) end,
    if .[0].scattered then "set logscale x; set xrange [*:*]"
    elif .[0].xlog then "set logscale x; set xrange [\($xs[0] / 1.3):\($xs[-1] * 1.3)]"
    else "set xrange [\($xs[0] - 0.2):\($xs[-1] + 0.2)]" end,
    ([(range($series | length) as $index
       | map(select(.series == $series[$index]))
       | {style: "linespoints \($index | line_style)",
          rows: map([.x, .y])}),
      crosses] | draw);

def bars($series):
  (map(.x) | distinct) as $bars
  | map(. as $point
        | .index = ($series | index([$point.series]))
        | .x = ($bars | index([$point.x]))) as $placed
  | def height($x; $below): [$placed[] | select(.x == $x and .index < $below) | .y] | add // 0;
    ticks([range($bars | length)]; $bars),
    "set xrange [-0.6:\(($bars | length) - 0.4)]",
    ([($placed | group_by(.index)[]
       | {style: "boxxyerror \(.[0].index | bar_style)",
          rows: map([.x, height(.x; .index) + .y / 2, 0.3, .y / 2])}),
      ($placed | map(.y = height(.x; infinite)) | crosses)] | draw);

def is_bar: .x | type == "string";

def highest:
  group_by([.panel, .x]) | map(if .[0] | is_bar then map(.y) | add else map(.y) | max end) | max;

def panel($series; $all):
  "set title \(.[0].panel | quoted)",
  "set xlabel \(.[0].xlabel // "" | quoted); set ylabel \(.[0].ylabel | quoted)",
  "unset logscale; set format y '%g'",
  .[0].ylabel as $ylabel
  | ($all | map(select(.ylabel == $ylabel)) | highest) as $top
  | if .[0].ylog then "set logscale y; set yrange [*:*]"
    else "set yrange [0:\(if $top > 0 then 1.08 * $top else 1 end)]" end,
    if .[0] | is_bar then bars($series) else curves($series) end;

# One legend serves all panels. It is a plot of its own, with nothing but a key.
def legend($series):
  "unset title; unset xlabel; unset ylabel; unset tics; unset border; unset grid; unset logscale",
  "set key at screen 0.5, 0.01 center bottom horizontal Left reverse samplen 2.5 width 1",
  "set origin 0, 0; set size 1, 1; set margins 1, 1, 1, 1",
  "plot [0:1] [0:1] -1 notitle, " + ([
    (range($series | length) as $index
     | first(.[] | select(.series == $series[$index]))
     | if is_bar then "boxes \($index | bar_style)"
       else "linespoints \($index | line_style)" end
     | "keyentry with \(.) title \($series[$index] | quoted)"),
    (select(any(.converged == false)) | "keyentry with points \(cross_style) title 'not converged'")
  ] | join(", \\\n     "));

def figure($file; $title):
  (map(.series) | distinct) as $series
  | (map(.panel) | distinct) as $panels
  | (($panels | length) / 4 | ceil) as $rows
  | (($panels | length) / $rows | ceil) as $columns
  | ([1000, 350 * $columns] | max) as $width
  | (110 + 320 * $rows) as $height
  | "set encoding utf8",
    "set terminal pngcairo noenhanced font 'sans,11' size \($width), \($height)",
    "set output \($file | quoted)",
    "set grid ytics lt 1 lc '#e4e4e4'; set border 3; set tics nomirror out; unset key",
    "set multiplot title \($title | quoted) font ',13' layout \($rows), \($columns) margins "
      + "\(85 / $width), \(1 - 30 / $width), \(125 / $height), \(1 - 75 / $height) "
      + "spacing \(100 / $width), \(120 / $height)",
    (. as $all | $panels[] as $name | map(select(.panel == $name)) | panel($series; $all)),
    legend($series),
    "unset multiplot";
