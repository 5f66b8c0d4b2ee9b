#include "tools/common/progress.h"

#include "base/memory.h"
#include "base/parallel.h"

#include <stdarg.h>
#include <stdio.h>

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
    if (parallel_rank() == 0)
        fprintf(stderr, "%s: %s%s\n", tool_name, kind, text);
}

void progress(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!silenced)
        print_line("", format, arguments);
    va_end(arguments);
}

void progress_warning(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("warning: ", format, arguments);
    va_end(arguments);
}

void progress_error(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    print_line("error: ", format, arguments);
    va_end(arguments);
}

void progress_out_of_memory(double bytes)
{
    fprintf(stderr, "%s: error: out of memory: rank %d holds %s and cannot get %s more\n",
            tool_name, parallel_rank(), format_bytes((double)memory_in_use()).text,
            format_bytes(bytes).text);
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
