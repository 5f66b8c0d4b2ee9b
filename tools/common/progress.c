#include "tools/common/progress.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "base/status.h"
#include "formats/io/draft.h"

#include <stdarg.h>
#include <stdio.h>
#include <unistd.h>

static const char *tool_name = "agca";
static bool silenced;

void progress_start(const char *tool, bool quiet)
{
    tool_name = tool;
    silenced = quiet;
}

// One write per line, so that the lines of a pipeline's tools do not mix.
__attribute__((format(printf, 2, 0))) static void print_line(const char *kind, const char *format,
                                                             va_list arguments)
{
    char text[8192];
    vsnprintf(text, sizeof text, format, arguments);
    fprintf(stderr, "%s: %s%s\n", tool_name, kind, text);
}

void progress(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!silenced && parallel_rank() == 0)
        print_line("", format, arguments);
    va_end(arguments);
}

void progress_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (parallel_rank() == 0)
        print_line("warning: ", format, arguments);
    va_end(arguments);
}

void progress_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (parallel_rank() == 0)
        print_line("error: ", format, arguments);
    va_end(arguments);
}

void progress_abandon(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("error: ", format, arguments);
    va_end(arguments);
    draft_remove_pending();
    if (parallel_size() > 1)
        MPI_Abort(MPI_COMM_WORLD, STATUS_BAD_INPUT);
    _exit(STATUS_BAD_INPUT);
}

BytesText format_bytes(double bytes)
{
    static const char *const UNITS[] = {"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
    int unit = 0;
    for (; bytes >= 1024 && unit + 1 < LENGTH(UNITS); unit++)
        bytes /= 1024;
    const int decimals = unit == 0 || bytes >= 100 ? 0 : bytes >= 10 ? 1 : 2;
    BytesText result;
    snprintf(result.text, sizeof result.text, "%.*f %s", decimals, bytes, UNITS[unit]);
    return result;
}
