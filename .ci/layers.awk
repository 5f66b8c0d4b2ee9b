# Checks that each folder includes only those above it in the table of docs/architecture.md:
#
#     awk -f layers.awk docs/architecture.md SOURCE...

function folder_of(path) {
    sub(/\/[^\/]*$/, "", path)
    return path ~ /^tools/ ? "tools" : path
}

function complain(message) {
    printf "%s:%d: %s\n", FILENAME, FNR, message
    failed = 1
}

NR == FNR {
    if (split($0, cell, "`") >= 3 && cell[1] == "| " && cell[2] ~ /^(lib|formats|tools)/)
        place[cell[2]] = ++count
    next
}

FILENAME !~ /^(lib|formats|tools)\// { next }

FNR == 1 && !(folder_of(FILENAME) in place) { complain("its folder is missing from " ARGV[1]) }

/^#include "/ && folder_of(FILENAME) in place {
    split($0, part, "\"")
    used = folder_of(part[2] ~ /^(formats|tools)\// ? part[2] : "lib/" part[2])
    if (used in place && place[used] > place[folder_of(FILENAME)])
        complain(used " lies below " folder_of(FILENAME) " in " ARGV[1] ", so it may not be included here")
}

END { exit failed }
