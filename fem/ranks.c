#include "fem/ranks.h"

#include <stdlib.h>

#ifdef COILWRIGHT_MPI

#include <mpi.h>

bool ranks_start(Error *error)
{
    int provided = 0;
    return MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &provided) == MPI_SUCCESS ||
           FAIL(error, STATUS_FAILURE, "MPI does not start");
}

void ranks_stop(void)
{
    MPI_Finalize();
}

int ranks_own(void)
{
    int rank = 0;
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    return rank;
}

int ranks_count(void)
{
    int count = 1;
    MPI_Comm_size(MPI_COMM_WORLD, &count);
    return count;
}

static size_t share_start(size_t count, int rank)
{
    return count * (size_t)rank / (size_t)ranks_count();
}

size_t ranks_share(size_t count)
{
    return share_start(count, ranks_own() + 1) - share_start(count, ranks_own());
}

void ranks_broadcast(void *bytes, size_t size)
{
    MPI_Bcast(bytes, (int)size, MPI_BYTE, 0, MPI_COMM_WORLD);
}

void ranks_deal(const void *items, void *share, size_t count, size_t size)
{
    if (ranks_own() > 0) {
        MPI_Recv(share, (int)(ranks_share(count) * size), MPI_BYTE, 0, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
        return;
    }
    for (int rank = 1; rank < ranks_count(); rank++) {
        const size_t start = share_start(count, rank), end = share_start(count, rank + 1);
        MPI_Send((const char *)items + start * size, (int)((end - start) * size), MPI_BYTE, rank, 0,
                 MPI_COMM_WORLD);
    }
}

bool ranks_agree(bool ok)
{
    int all = ok;
    MPI_Allreduce(MPI_IN_PLACE, &all, 1, MPI_INT, MPI_LAND, MPI_COMM_WORLD);
    return all;
}

double ranks_least_memory(double bytes)
{
    MPI_Comm machine;
    int neighbours = 1;
    MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
    MPI_Comm_size(machine, &neighbours);
    MPI_Comm_free(&machine);
    double least = bytes / neighbours;
    MPI_Allreduce(MPI_IN_PLACE, &least, 1, MPI_DOUBLE, MPI_MIN, MPI_COMM_WORLD);
    return least;
}

#else

bool ranks_start(Error *error)
{
    const char *ranks = getenv("OMPI_COMM_WORLD_SIZE");
    return !ranks || strtol(ranks, NULL, 10) < 2 ||
           FAIL(error, STATUS_BAD_INPUT, "this program runs on one rank; start coilwright-fem-mpi instead");
}

void ranks_stop(void)
{
}

int ranks_own(void)
{
    return 0;
}

int ranks_count(void)
{
    return 1;
}

size_t ranks_share(size_t count)
{
    return count;
}

void ranks_broadcast(void *bytes, size_t size)
{
    (void)bytes;
    (void)size;
}

void ranks_deal(const void *items, void *share, size_t count, size_t size)
{
    (void)items;
    (void)share;
    (void)count;
    (void)size;
}

bool ranks_agree(bool ok)
{
    return ok;
}

double ranks_least_memory(double bytes)
{
    return bytes;
}

#endif
