#include "formats/input/netcdf/netcdf_arrays.h"

#include "formats/input/netcdf/netcdf_classic.h"

#include <math.h>
#include <netcdf.h>
#include <netcdf_filter.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Arrays arrays;
    int file; // negative until it is open
} Netcdf;

// Bytes have no default fill, since all their values are likely to be in use.
static const struct {
    int bits;
    double default_fill;
} TYPES[NC_UINT64 + 1] = {[NC_BYTE] = {8, NAN},
                          [NC_UBYTE] = {8, NAN},
                          [NC_SHORT] = {16, NC_FILL_SHORT},
                          [NC_USHORT] = {16, NC_FILL_USHORT},
                          [NC_INT] = {32, NC_FILL_INT},
                          [NC_UINT] = {32, NC_FILL_UINT},
                          [NC_INT64] = {64, (double)NC_FILL_INT64},
                          [NC_UINT64] = {64, (double)NC_FILL_UINT64},
                          [NC_FLOAT] = {32, NC_FILL_FLOAT},
                          [NC_DOUBLE] = {64, NC_FILL_DOUBLE}};

static bool is_number(nc_type type)
{
    return type >= 0 && type < LENGTH(TYPES) && TYPES[type].bits > 0;
}

static bool is_integer(nc_type type)
{
    return type != NC_FLOAT && type != NC_DOUBLE;
}

static Status check(int error)
{
    REQUIRE(error == NC_NOERR, "the file is truncated or damaged (%s)", nc_strerror(error));
    return STATUS_OK;
}

static Numbers read_numbers(const Arrays *self, const Variable *variable, const char *attribute)
{
    Numbers numbers = {0};
    nc_type type = NC_NAT;
    size_t count = 0;
    if (nc_inq_att(variable->group, variable->id, attribute, &type, &count) == NC_NOERR &&
        is_number(type) && count <= (size_t)LENGTH(numbers.values) &&
        nc_get_att_double(variable->group, variable->id, attribute, numbers.values) == NC_NOERR)
        numbers.count = (int)count, numbers.is_integer = is_integer(type);
    return numbers;
}

static Text read_text(const Arrays *self, const Variable *variable, const char *attribute)
{
    Text result = {""};
    nc_type type = NC_NAT;
    size_t count = 0;
    char *string = NULL;
    nc_inq_att(variable->group, variable->id, attribute, &type, &count);
    if (type == NC_CHAR) {
        SCOPED char *text = NEW(char, count + 1);
        nc_get_att_text(variable->group, variable->id, attribute, text);
        snprintf(result.text, sizeof result.text, "%s", text);
    } else if (type == NC_STRING && count == 1 &&
               nc_get_att_string(variable->group, variable->id, attribute, &string) == NC_NOERR) {
        snprintf(result.text, sizeof result.text, "%s", string ? string : "");
        nc_free_string(1, &string);
    }
    return result;
}

static Status read_values(const Arrays *self, const Variable *variable, const Section *section,
                          double *values)
{
    const int error =
        nc_get_vara_double(variable->group, variable->id, section->start, section->count, values);
    REQUIRE(error == NC_NOERR, "the variable '%s' is damaged, or compressed in an unknown way (%s)",
            variable->name, nc_strerror(error));
    return STATUS_OK;
}

static void close_file(Arrays *self)
{
    const Netcdf *netcdf = (Netcdf *)self;
    if (netcdf->file >= 0)
        nc_close(netcdf->file);
}

// Classic files have neither chunks nor filters, and may answer with an error.
static void find_chunks(Variable *variable)
{
    int storage = NC_CONTIGUOUS;
    size_t chunk[MAX_ARRAY_RANK], filters = 0;
    if (nc_inq_var_chunking(variable->group, variable->id, &storage, chunk) != NC_NOERR ||
        storage != NC_CHUNKED)
        return;
    for (int d = 0; d < variable->rank; d++)
        variable->dimensions[d].chunk = (int64_t)chunk[d];
    nc_inq_var_filter_ids(variable->group, variable->id, &filters, NULL);
    variable->compressed = filters > 0;
}

static Status list_variable(Arrays *arrays, int group, int id, bool inherited)
{
    Variable variable = {.inherited = inherited, .group = group, .id = id};
    nc_type type = NC_NAT;
    // The library fails on a variable with attributes that it does not know, which may not matter.
    if (nc_inq_var(group, id, variable.name, &type, &variable.rank, NULL, NULL) != NC_NOERR ||
        !(is_number(type) || (type == NC_CHAR && variable.rank == 0)) ||
        variable.rank > MAX_ARRAY_RANK)
        return STATUS_OK;
    variable.is_integer = is_integer(type);
    variable.bits = TYPES[type].bits;
    variable.default_fill = TYPES[type].default_fill;
    int ids[MAX_ARRAY_RANK];
    TRY(check(nc_inq_vardimid(group, id, ids)));
    for (int d = 0; d < variable.rank; d++) {
        Dimension *dimension = &variable.dimensions[d];
        size_t length = 0;
        TRY(check(nc_inq_dim(group, ids[d], dimension->name, &length)));
        dimension->length = (int64_t)MIN(length, INT64_MAX);
        // The library makes these up for a plain dataset, and shares them by their length.
        dimension->id = strncmp(dimension->name, "phony_dim_", 10) ? ids[d] : ANONYMOUS;
    }
    find_chunks(&variable);
    LIST_PUSH(arrays->variables, variable);
    return STATUS_OK;
}

// The coordinates of a group's variables may lie in the groups above it.
static Status list_variables(Arrays *arrays, int group, bool inherited)
{
    int count = 0, parent = 0;
    TRY(check(nc_inq_nvars(group, &count)));
    for (int id = 0; id < count; id++)
        TRY(list_variable(arrays, group, id, inherited));
    return nc_inq_grp_parent(group, &parent) == NC_NOERR ? list_variables(arrays, parent, true)
                                                         : STATUS_OK;
}

Status netcdf_arrays_open(const char *path, const char *group, Arrays **arrays)
{
    Netcdf *netcdf = NEW(Netcdf, 1);
    *netcdf = (Netcdf){{.noun = "variable",
                        .numbers = read_numbers,
                        .text = read_text,
                        .read = read_values,
                        .close = close_file},
                       -1};
    *arrays = &netcdf->arrays;
    TRY(arrays_watch(*arrays, path));
    if (netcdf_is_classic(path))
        TRY(netcdf_classic_check(netcdf->arrays.stream));
    // Tiles are the cache. The library's own would read a whole chunk for a part of it.
    TRY(check(nc_set_chunk_cache(0, 1, 0)));
    // The library would fetch a path that looks like a URL, and rewrites others.
    char local[32];
    snprintf(local, sizeof local, "/proc/self/fd/%d", fileno(netcdf->arrays.stream));
    int id = 0;
    const int error = nc_open(local, NC_NOWRITE, &id);
    if (error != NC_NOERR)
        return arrays_refuse(*arrays, nc_strerror(error));
    netcdf->file = id;
    group += strspn(group, "/");
    REQUIRE(!*group || nc_inq_grp_full_ncid(netcdf->file, group, &id) == NC_NOERR,
            "there is no group '%s'", group);
    return list_variables(*arrays, id, false);
}
