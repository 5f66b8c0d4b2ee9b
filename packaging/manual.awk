# Turns a tool's --help into its man page, so that the two cannot drift apart.
# Variables: tool, its name; version; tools, the names of all tools.

function escape(text) {
    gsub(/\\/, "\\e", text)
    gsub(/-/, "\\-", text)
    gsub(/'/, "\\(aq", text)
    gsub(/\^/, "\\(ha", text)
    return "\\&" text
}

function start(title) {
    section = title
    print ".SH " title
}

# NAME quotes the description's first sentence, so the opening waits until that has been read.
function print_opening(    purpose) {
    purpose = description
    sub(/[.:]( .*)?$/, "", purpose)
    printf ".TH %s 1 \"\" \"agca %s\" \"User Commands\"\n.nh\n.ad l\n", toupper(tool), version
    start("NAME")
    print tool " \\- " escape(tolower(substr(purpose, 1, 1)) substr(purpose, 2))
    start("SYNOPSIS")
    printf "%s", synopsis
    start("DESCRIPTION")
    print escape(description)
}

!section && sub(/^(Usage:|  or: ) [^ ]+ */, "") {
    synopsis = synopsis ".SY " tool "\n" escape($0) "\n.YS\n"
    next
}
/^$/ { next }
/^Options:$/ { print_opening(); start("OPTIONS"); next }
/^Examples:$/ { start("EXAMPLES"); print ".EX"; next }
sub(/^Exit status: /, "") { print ".EE"; start("EXIT STATUS") }
!section { description = description (description ? " " : "") $0; next }

# Two spaces part an option from its text, which starts on the next line if the option is long.
section == "OPTIONS" && /^  -/ {
    $0 = substr($0, 3)
    gap = index($0 "  ", "  ")
    print ".TP\n\\fB" escape(substr($0, 1, gap - 1)) "\\fR"
    $0 = substr($0, gap)
}
{ sub(section == "EXAMPLES" ? "^  " : "^ +", "") }
$0 != "" { print escape($0) }

END {
    start("SEE ALSO")
    count = split(tools, names, " ")
    for (n = 1; n <= count; n++)
        if (names[n] != tool)
            print ".BR " names[n] " (1),"
    print "the manual in\n.IR share/doc/agca ,\nand the scripts in\n.IR share/agca/pipelines ."
}
