#include "base/status.h"

#include "base/parallel.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

enum { MESSAGE_SIZE = 8192 };
static char message[MESSAGE_SIZE];

void status_set_message(const char *format, ...)
{
    char text[MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    memcpy(message, text, strlen(text) + 1);
}

const char *status_message(void)
{
    return message;
}

Status status_agree(Status status)
{
    int first = status == STATUS_OK ? parallel_size() : parallel_rank();
    parallel_reduce(&first, 1, MPI_INT, MPI_MIN);
    if (first == parallel_size() || parallel_size() == 1)
        return status;
    int code = (int)status;
    MPI_Bcast(&code, 1, MPI_INT, first, MPI_COMM_WORLD);
    MPI_Bcast(message, MESSAGE_SIZE, MPI_CHAR, first, MPI_COMM_WORLD);
    return (Status)code;
}
