#include "tests/bench/lone_rank/absent.h"

#include <mpi.h>
#include <string.h>

static int job_size = 1;

void absent_ranks_pretend(int ranks)
{
    job_size = ranks;
}

// NOLINTBEGIN(readability-identifier-naming): the names are MPI's

int MPI_Comm_size(MPI_Comm comm, int *size)
{
    *size = job_size;
    return MPI_SUCCESS;
}

static int present(int rank)
{
    return rank == 0 ? 0 : MPI_PROC_NULL;
}

int MPI_Isend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
              MPI_Request *request)
{
    return PMPI_Isend(buf, count, datatype, present(dest), tag, comm, request);
}

int MPI_Issend(const void *buf, int count, MPI_Datatype datatype, int dest, int tag, MPI_Comm comm,
               MPI_Request *request)
{
    return PMPI_Issend(buf, count, datatype, present(dest), tag, comm, request);
}

int MPI_Irecv(void *buf, int count, MPI_Datatype datatype, int source, int tag, MPI_Comm comm,
              MPI_Request *request)
{
    return PMPI_Irecv(buf, count, datatype, present(source), tag, comm, request);
}

int MPI_Allgather(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                  int recvcount, MPI_Datatype recvtype, MPI_Comm comm)
{
    int size = 0;
    MPI_Type_size(sendtype, &size);
    const size_t bytes = (size_t)sendcount * (size_t)size;
    for (int rank = 0; rank < job_size && bytes > 0; rank++)
        memcpy((char *)recvbuf + rank * bytes, sendbuf, bytes);
    return MPI_SUCCESS;
}

int MPI_Allgatherv(const void *sendbuf, int sendcount, MPI_Datatype sendtype, void *recvbuf,
                   const int recvcounts[], const int displs[], MPI_Datatype recvtype, MPI_Comm comm)
{
    return MPI_Allgather(sendbuf, sendcount, sendtype, recvbuf, sendcount, recvtype, comm);
}

// NOLINTEND(readability-identifier-naming)
