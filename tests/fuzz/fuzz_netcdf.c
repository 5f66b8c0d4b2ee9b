// Our own walk through a classic header. The netCDF library reads only what passes it.
#include "fuzz.h"

#include "formats/input/netcdf/netcdf_classic.h"

static bool passes(const Source *source, size_t size)
{
    FILE *stream = size > 0 ? fmemopen(source->bytes, size, "rb") : NULL;
    if (!stream)
        return false;
    const Status status = netcdf_classic_check(stream);
    fclose(stream);
    return status == STATUS_OK;
}

// A file is never mended by cutting it short.
static void parse(const Source *source)
{
    assert(passes(source, source->size) || !passes(source, source->size * 3 / 4));
}

FUZZ_MAIN(parse)
