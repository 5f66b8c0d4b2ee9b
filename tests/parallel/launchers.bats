#!/usr/bin/env bats
# How the tools start MPI: alone, under launchers, in Slurm's shells, and with a site's settings.
# shellcheck disable=SC2016 # inner shells expand these

load ../support/helpers

setup_file() {
    common_setup "$BATS_FILE_TMPDIR"
    make_stages --level 2 --model eta4
}

setup() {
    common_setup
    SOLVE=(agca-solve "$BATS_FILE_TMPDIR/operators.hdf" -q)
    export HOME=$PWD
    mkdir .openmpi site
    unset OMPI_MCA_pml OMPI_MCA_btl
}

need_open_mpi() {
    mpirun --version | grep -q 'Open MPI' || skip "this is not Open MPI"
}

# opens FRAMEWORK COMMAND...: the components of a framework that Open MPI opens for it, in one line.
opens() {
    env "OMPI_MCA_$1_base_verbose=10" "${@:2}" </dev/null 2>&1 |
        sed -n 's/.*components_open: found loaded component //p' | sort -u | xargs
}

# assert_ranks N COMMAND...: followed by a solve's command line, it solves on N ranks.
assert_ranks() {
    rm -f report.json
    assert_silent timeout 60 "${@:2}" "${SOLVE[@]}" --json report.json </dev/null
    assert_json report.json ".converged and .ranks == $1"
}

# as_slurm_task COMMAND...: runs it as one of two tasks of srun would, but without a server.
as_slurm_task() {
    SLURM_STEP_NUM_TASKS=2 SLURM_PTY_PORT=1 bash -c 'export SLURM_TASK_PID=$$; "$@"; exit' - "$@"
}

@test "a lone process skips the search for networks, if the settings only exclude others" {
    need_open_mpi
    printf 'pml = ^ucx,cm # a comment\n# pml = ucx\nbtl=^openib\n' >.openmpi/mca-params.conf
    assert_equal "$(opens pml "${SOLVE[@]}")" ob1
    assert_equal "$(opens btl "${SOLVE[@]}")" self
}

@test "a lone process keeps a choice in any of Open MPI's files" {
    need_open_mpi
    unset OMPI_MCA_orte_execute_quiet
    echo 'pml = absent' | tee site/openmpi-mca-params.conf >list.conf
    echo '--mca pml absent' >tune.conf
    local setting
    for setting in "OPAL_SYSCONFDIR=$PWD/site" "OMPI_MCA_mca_base_param_files=$PWD/list.conf" \
        "OMPI_MCA_mca_base_envar_file_prefix=$PWD/tune.conf" OMPI_MCA_pml=absent; do
        run ! env "$setting" "${SOLVE[@]}"
        assert_output --regexp 'Component: +absent'
    done
    cp list.conf .openmpi/mca-params.conf
    run ! "${SOLVE[@]}"
    assert_output --regexp 'Component: +absent'
}

@test "a lone process still runs where the site's transport has no network card" {
    need_open_mpi
    printf 'pml = cm\nmtl = ^psm,psm2,ofi\n' >.openmpi/mca-params.conf
    assert_ranks 1 env
    assert_regex "$(opens pml "${SOLVE[@]}")" '^cm .*ob1'
}

@test "ranks use the transport that the site has chosen" {
    need_open_mpi
    ompi_info --parsable | grep -c '^mca:pml:ucx' >/dev/null || skip "Open MPI has no UCX"
    printf '%s\n' 'pml = ucx' 'btl = ^vader,tcp,openib,uct' pml_ucx_{tls,devices}=any >.openmpi/mca-params.conf
    UCX_TLS=self,sm UCX_LOG_LEVEL=error assert_ranks 2 mpirun -n 2
}

@test "the script of a single rank may run several tools, and pipe them" {
    SLURM_PTY_PORT=1 timeout 60 mpirun -n 1 bash -ec '"$@"
        agca-meshgen cube -q | agca-viscosity --level 1 --expr 1 -q -o viscosity.hdf
        "$@" --json report.json' - "${SOLVE[@]}" </dev/null
    assert_json report.json '.converged and .ranks == 1'
}

@test "a tool in Slurm's interactive shell runs alone, and mpirun there starts ranks" {
    export SLURM_JOBID=1 SLURM_STEP_ID=0 SLURM_NODELIST=localhost
    assert_ranks 1 env
    export SLURM_PTY_PORT=1 SLURM_STEP_NUM_TASKS=4
    assert_ranks 1 env
    assert_ranks 1 env PMI_FD=99 PMI_RANK=0 PMI_SIZE=4
    assert_ranks 1 env PMIX_RANK=0 PMIX_NAMESPACE=slurm.pmix.1.0
    unset SLURM_JOBID SLURM_NODELIST # or mpirun would look for srun
    OMPI_MCA_btl=self,vader assert_ranks 2 mpirun -n 2
}

@test "a shell with a terminal is told from a task that a second srun starts in it" {
    local mesh=(agca-meshgen cube -q -o mesh.hdf)
    run -0 as_slurm_task setsid -w bash -c 'SLURM_TASK_PID=$$ timeout 60 "$@"; exit' - "${mesh[@]}"
    assert_output --partial "the launcher started 2 processes"
    run -0 as_slurm_task "${mesh[@]}"
    assert_output --partial "the launcher started 2 processes"
    run -0 as_slurm_task script -qec "bash -mc 'export SLURM_TASK_PID=\$\$; ${mesh[*]}; exit'" /dev/null </dev/null
    refute_output --partial launcher
    assert [ -s mesh.hdf ]
}

@test "every kind of launcher makes a stage start MPI, and a foreign one draws a warning" {
    need_open_mpi
    local variables
    for variables in "PMI_PORT=unused PMI_ID=0 MPI_LOCALNRANKS=2" "PMI_RANK=0 PMI_SIZE=2" \
        MV2_COMM_WORLD_SIZE=2 "SLURM_PTY_PORT=1 MPI_LOCALNRANKS=1 PMI_SIZE=2"; do
        # shellcheck disable=SC2086 # one word per variable
        run -0 env OMPI_MCA_pml=ob1 OMPI_MCA_btl=self $variables agca-meshgen cube -q -o mesh.hdf
        assert_output --partial "the launcher started 2 processes, but MPI does not connect them"
    done
}

# sample_grid COMMAND...: followed by a command line, it samples a large text grid on two ranks.
sample_grid() {
    OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,tcp OMPI_MCA_btl_tcp_if_include=lo on_ranks 2 "$@" \
        agca-viscosity "$BATS_FILE_TMPDIR/mesh.hdf" --level 2 --grid grid.txt -q -o two.hdf
    assert_same_stage viscosity one.hdf two.hdf
    rm two.hdf
}

@test "a large text grid needs neither MPI's shared windows nor room in /dev/shm" {
    awk 'BEGIN { for (n = 0; n < 41^3; n++)
        printf "%.4f %.4f %.4f %d\n", n % 41 / 40, int(n / 41) % 41 / 40, int(n / 41^2) / 40, 1 + n % 7 }' >grid.txt
    assert [ "$(wc -c <grid.txt)" -gt 1048576 ]
    agca-viscosity "$BATS_FILE_TMPDIR/mesh.hdf" --level 2 --grid grid.txt -q -o one.hdf
    sample_grid env OMPI_MCA_osc=^sm
    need_open_mpi # MPICH itself needs /dev/shm
    unshare -m mount -t tmpfs tmpfs /dev/shm 2>/dev/null || skip "cannot mount a private disk"
    sample_grid unshare -m bash -c 'mount -t tmpfs -o size=4k tmpfs /dev/shm && exec "$@"' -
}

@test "only the rank that renames an output looks its name up, which NFS would remember" {
    strace -o /dev/null true || skip "cannot trace"
    printf '0 1\n1 2\n' >density.txt
    OMPI_MCA_pml=ob1 on_ranks 2 bash -c 'exec strace -f -s 999 -e trace=%file -o "calls-${PMIX_RANK:-$PMI_RANK}" "$@"' - \
        "${SOLVE[@]}" --field rho=density.txt --density 'rho * x' --checkpoint 1e-9 --tol 0.1 -o new.hdf --json new.json
    assert grep -q 'new\.hdf' calls-0
    assert grep -q 'density\.txt' calls-1
    run -1 grep -E '^[0-9]+ +[^e ].*new\.(hdf|json)' calls-1
}

@test "an input that NFS remembers as missing is found" {
    cc -shared -fPIC -D_GNU_SOURCE -o nfs.so "$TESTS_FOLDER/support/nfs_stand_in.c" -ldl
    local folder file
    folder=$(realpath "$BATS_FILE_TMPDIR")
    for file in marks mesh; do
        HIDDEN=$folder/$file.hdf LD_PRELOAD=$PWD/nfs.so agca-coarsen "$folder/marks.hdf" -q -o operators.hdf
        assert_same_stage operators operators.hdf "$folder/operators.hdf"
    done
}
