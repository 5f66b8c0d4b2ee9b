# How the tests start MPI programs.
# shellcheck shell=bash

# Open MPI: allow containers and few cores, skip the search for networks, end failed jobs at once.
export OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1
export OMPI_MCA_rmaps_base_oversubscribe=1 OMPI_MCA_mpi_yield_when_idle=1
export PRTE_MCA_rmaps_default_mapping_policy=:oversubscribe
export OMPI_MCA_hwloc_base_binding_policy=none
export OMPI_MCA_pml=ob1 OMPI_MCA_btl=self,vader OMPI_MCA_btl_vader_single_copy_mechanism=none
export OMPI_MCA_odls_base_sigkill_timeout=0 OMPI_MCA_orte_execute_quiet=1

# on_ranks N COMMAND...: one rank starts directly. A job that hangs fails instead.
on_ranks() {
    local ranks=$1
    shift
    if ((ranks == 1)); then
        timeout "${AGCA_TEST_SECONDS:-300}" "$@"
    else
        timeout "${AGCA_TEST_SECONDS:-300}" mpirun -n "$ranks" "$@" </dev/null
    fi
}
