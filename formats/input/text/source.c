#include "formats/input/text/source.h"

#include "base/memory.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static Status read_stream(FILE *stream, Source *source)
{
    // A file's size is known at once. A pipe's shows only as the bytes come.
    struct stat info;
    size_t expected = 0;
    if (fstat(fileno(stream), &info) == 0 && S_ISREG(info.st_mode))
        expected = (size_t)info.st_size;
    size_t capacity = 0;
    while (source->size == capacity && MAX(expected, source->size) <= MAX_SOURCE_BYTES) {
        capacity = MIN(MAX(expected, 2 * capacity + 65536), MAX_SOURCE_BYTES) + 1;
        source->bytes = memory_resize(source->bytes, capacity, 1);
        source->size += fread(source->bytes + source->size, 1, capacity - source->size, stream);
        if (source->size < capacity)
            source->bytes[source->size] = '\0';
    }
    REQUIRE(!ferror(stream), "cannot read %s: %s", source->name, strerror(errno));
    REQUIRE(MAX(expected, source->size) <= MAX_SOURCE_BYTES,
            "%s is larger than the limit of %zu GiB", source->name, MAX_SOURCE_BYTES >> 30);
    return STATUS_OK;
}

Status source_read(const char *path, Source *source)
{
    if (!path || !strcmp(path, "-")) {
        *source = (Source){.name = "standard input"};
        return read_stream(stdin, source);
    }
    *source = (Source){.name = path};
    FILE *stream = fopen(path, "rb");
    REQUIRE(stream, "cannot open %s: %s", path, strerror(errno));
    const Status status = read_stream(stream, source);
    fclose(stream);
    return status;
}

Status source_blame(const Source *source, Status status)
{
    return status == STATUS_OK ? status : FAIL(status, "%s: %s", source->name, status_message());
}

static void (*print_warning)(const char *format, ...);

void source_warn(const Source *source, const char *format, ...)
{
    char text[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    if (print_warning)
        print_warning("%s: %s", source->name, text);
}

void source_on_warning(void (*print)(const char *format, ...))
{
    print_warning = print;
}
