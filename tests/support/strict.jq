# jq, but a missing value or an empty list is an error where it would make a condition true. In plain
# jq, `null < 1`, `nan < 1`, `.a == .b`, `.a | not` and `[] | all` all hold of nothing.
#
# jq turns an operator into a call of a function like `_less`, which a definition may hide.
# helpers.bats notices if that ever changes.

def present:
  if type == "null" or (type == "number" and isnan) then error("a value is missing") else . end;
def filled: if present | length > 0 then . else error("a list is empty") end;
def number: if present | type == "number" then . else error("\(tojson) is no number") end;

# Each of these still sees the builtins, since they are hidden only below.
def strict_less(a; b): (a | number) < (b | number);
def strict_equal(a; b): (a | present) == (b | present);
def strict_plus(a; b): (a | present) + (b | present);
def strict_not: present | not;
def strict_length: present | length;
def strict_all(items; condition): [items | condition] | filled | all;
def strict_min: map(number) | filled | min;
def strict_max: map(number) | filled | max;

def _less(a; b): strict_less(a; b);
def _greater(a; b): strict_less(b; a);
def _lesseq(a; b): strict_less(b; a) | not;
def _greatereq(a; b): strict_less(a; b) | not;
def _equal(a; b): strict_equal(a; b);
def _notequal(a; b): strict_equal(a; b) | not;
def _plus(a; b): strict_plus(a; b);
def not: strict_not;
def length: strict_length;
def all(items; condition): strict_all(items; condition);
def all(condition): all(.[]; condition);
def all: all(.);
def min: strict_min;
def max: strict_max;

# The tolerance is relative to b.
def near(a; b; tolerance): (a - b | fabs) <= tolerance * (b | fabs);
