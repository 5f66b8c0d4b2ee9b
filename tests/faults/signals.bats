#!/usr/bin/env bats
# A solve that is cut short keeps its iterate.

load ../support/helpers

setup() {
    common_setup
    make_stages --level 3 --model eta6 --sinkers 16
}

teardown() {
    [[ -z ${job:-} ]] || pkill -KILL -P "$job" || true
    [[ -z ${job:-} ]] || kill -KILL "$job" 2>/dev/null || true
}

# start_endless RANKS [OPTION]...: with one direction per restart, it never converges. Sets `job`.
start_endless() {
    local launcher=()
    (($1 == 1)) || launcher=(mpirun -n "$1")
    rm -f log solution.hdf
    "${launcher[@]}" agca-solve operators.hdf --restart 1 --max-iterations 20000 -o solution.hdf \
        --json report.json "${@:2}" </dev/null 2>log 3>&- &
    job=$!
}

wait_for_log() {
    for _ in {1..600}; do
        grep -q "$1" log && return
        sleep 0.1
    done
    kill "$job"
    fail "no '$1' in: $(cat log)"
}

assert_resumes() {
    assert_equal "$(attribute solution.hdf /solution/converged)" 0
    on_ranks "$1" agca-solve operators.hdf --initial solution.hdf --json resumed.json -q
    assert_json resumed.json ".converged and near(.history[0]; $(attribute solution.hdf /solution/residual); 1e-6)"
}

@test "SIGTERM and SIGUSR1 save the iterate, and other ranks resume from it" {
    for ranks in 1 3; do
        for signal in TERM USR1; do
            start_endless "$ranks"
            wait_for_log "iteration  *10:"
            # A batch system signals the ranks. Here one of them is enough.
            if ((ranks == 1)); then kill -"$signal" "$job"; else pkill -"$signal" -n -P "$job"; fi
            local status=0
            wait "$job" || status=$?
            assert_equal "$status" 3
            grep -q "a signal stopped the solve" log
            assert_json report.json '.converged | not'
            assert_resumes $((4 - ranks))
        done
    done
}

@test "a checkpoint survives SIGKILL" {
    for ranks in 1 3; do
        start_endless "$ranks" --checkpoint 0.2
        wait_for_log "saved iteration"
        if ((ranks == 1)); then kill -KILL "$job"; else pkill -KILL -P "$job"; fi
        wait "$job" || true
        assert_resumes 2
    done
}

@test "checkpoints do not disturb the iteration" {
    agca-solve operators.hdf --json plain.json -q
    agca-solve operators.hdf --json saved.json -q --checkpoint 1e-9 -o solution.hdf --view-level 0
    assert_json saved.json "(.history | length) > 1 and .history == $(jq .history plain.json)"
    assert_equal "$(attribute solution.hdf /solution/converged)" 1
}
