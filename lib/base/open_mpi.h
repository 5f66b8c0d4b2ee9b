// Open MPI's run-time settings, the MCA parameters. With another MPI library this does nothing.
#pragma once

#include <stdbool.h>

// For a process that runs alone, before MPI_Init(). Asks Open MPI not to start a daemon and, with
// `choose_transport`, not to search for networks: each takes longer than a small solve. What the
// environment or a parameter file has chosen stays.
void open_mpi_start_alone(bool choose_transport);
