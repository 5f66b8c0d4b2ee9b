#!/usr/bin/env bats
# What the studies' stage cache takes a result to depend on.

load ../support/helpers

setup() {
    common_setup
}

# entry_of OPTION...: the name that the cache gives to agca-viscosity with these options.
entry_of() {
    bash -c 'source "$0" && tool_digests[viscosity]=build && entry_name viscosity mesh "$@"' \
        "$TESTS_FOLDER/../pipelines/lib/cache.sh" "$@"
}

@test "a changed table makes a new entry, however an option names it" {
    for word in a:b.txt --grid=a:b.txt a:b.txt:column=2:log T=a:b.txt --field=T=a:b.txt:log; do
        echo 0 1 >a:b.txt
        before=$(entry_of "$word")
        assert_equal "$(entry_of "$word")" "$before"
        echo 0 2 >a:b.txt
        after=$(entry_of "$word")
        assert_not_equal "$after" "$before"
    done
}
