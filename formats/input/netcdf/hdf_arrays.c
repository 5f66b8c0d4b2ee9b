#include "formats/input/netcdf/hdf_arrays.h"

#include "formats/io/reader.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

typedef struct {
    Arrays arrays;
    hid_t file, group;
} Hdf;

// Tiles are the cache. The library's own would read a whole chunk for a part of it.
static hid_t open_variable(const Arrays *self, const Variable *variable)
{
    HANDLE access = H5Pcreate(H5P_DATASET_ACCESS);
    H5Pset_chunk_cache(access, 0, 0, H5D_CHUNK_CACHE_W0_DEFAULT);
    return H5Dopen2(((const Hdf *)self)->group, variable->name, access);
}

static bool is_number(hid_t type)
{
    return H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER;
}

static Numbers read_numbers(const Arrays *self, const Variable *variable, const char *name)
{
    HANDLE dataset = open_variable(self, variable);
    HANDLE attribute = H5Aopen(dataset, name, H5P_DEFAULT);
    HANDLE type = H5Aget_type(attribute);
    HANDLE space = H5Aget_space(attribute);
    const hssize_t count = H5Sget_simple_extent_npoints(space);
    Numbers numbers = {.is_integer = H5Tget_class(type) == H5T_INTEGER};
    if (is_number(type) && count > 0 && count <= LENGTH(numbers.values) &&
        H5Aread(attribute, H5T_NATIVE_DOUBLE, numbers.values) >= 0)
        numbers.count = (int)count;
    return numbers;
}

static Text read_text(const Arrays *self, const Variable *variable, const char *name)
{
    HANDLE dataset = open_variable(self, variable);
    SCOPED char *text = NULL;
    Text result = {""};
    // An attribute of an odd type must not pass for a missing one.
    if (reader_text(dataset, name, &text) == STATUS_OK)
        snprintf(result.text, sizeof result.text, "%s", text);
    else if (H5Aexists(dataset, name) > 0 && read_numbers(self, variable, name).count == 0)
        snprintf(result.text, sizeof result.text, "(not one text)");
    return result;
}

static Status read_values(const Arrays *self, const Variable *variable, const Section *section,
                          double *values)
{
    hsize_t start[MAX_ARRAY_RANK], count[MAX_ARRAY_RANK];
    for (int d = 0; d < variable->rank; d++)
        start[d] = section->start[d], count[d] = section->count[d];
    HANDLE dataset = open_variable(self, variable);
    HANDLE in_file = H5Dget_space(dataset);
    HANDLE in_memory = H5Screate_simple(variable->rank, count, NULL);
    REQUIRE(H5Sselect_hyperslab(in_file, H5S_SELECT_SET, start, NULL, count, NULL) >= 0 &&
                H5Dread(dataset, H5T_NATIVE_DOUBLE, in_memory, in_file, H5P_DEFAULT, values) >= 0,
            "the dataset '%s' is damaged, or compressed in an unknown way", variable->name);
    return STATUS_OK;
}

static void close_file(Arrays *self)
{
    hdf_release(&((Hdf *)self)->group);
    hdf_release(&((Hdf *)self)->file);
}

static herr_t list_dataset(hid_t group, const char *name, const H5L_info_t *link, void *arrays)
{
    HANDLE dataset = H5Dopen2(group, name, H5P_DEFAULT);
    HANDLE type = H5Dget_type(dataset);
    HANDLE space = H5Dget_space(dataset);
    Variable variable = {.rank = H5Sget_simple_extent_ndims(space),
                         .is_integer = H5Tget_class(type) == H5T_INTEGER,
                         .bits = 8 * (int)H5Tget_size(type),
                         .default_fill = NAN};
    if (!is_number(type) || variable.rank < 0 || variable.rank > MAX_ARRAY_RANK ||
        strlen(name) >= sizeof variable.name)
        return 0;
    snprintf(variable.name, sizeof variable.name, "%s", name);
    hsize_t shape[MAX_ARRAY_RANK], chunk[MAX_ARRAY_RANK] = {0};
    H5Sget_simple_extent_dims(space, shape, NULL);
    HANDLE creation = H5Dget_create_plist(dataset);
    if (H5Pget_layout(creation) == H5D_CHUNKED)
        H5Pget_chunk(creation, variable.rank, chunk);
    variable.compressed = H5Pget_nfilters(creation) > 0;
    for (int d = 0; d < variable.rank; d++)
        variable.dimensions[d] =
            (Dimension){(int64_t)MIN(shape[d], INT64_MAX), ANONYMOUS, "", (int64_t)chunk[d]};
    LIST_PUSH(((Arrays *)arrays)->variables, variable);
    return 0;
}

Status hdf_arrays_open(const char *path, const char *group, Arrays **arrays)
{
    Hdf *hdf = NEW(Hdf, 1);
    *hdf = (Hdf){{.noun = "dataset",
                  .numbers = read_numbers,
                  .text = read_text,
                  .read = read_values,
                  .close = close_file},
                 H5I_INVALID_HID,
                 H5I_INVALID_HID};
    *arrays = &hdf->arrays;
    TRY(arrays_watch(*arrays, path));
    hdf->file = reader_open(path);
    if (hdf->file < 0)
        return arrays_refuse(*arrays, "HDF5 cannot open it");
    hdf->group = H5Gopen2(hdf->file, *group ? group : "/", H5P_DEFAULT);
    REQUIRE(hdf->group >= 0, "there is no group '%s'", group);
    REQUIRE(H5Literate(hdf->group, H5_INDEX_NAME, H5_ITER_INC, NULL, list_dataset, *arrays) >= 0,
            "the file is damaged");
    return STATUS_OK;
}

bool hdf_is_file(const char *path)
{
    return H5Fis_hdf5(path) > 0;
}

// Returns 1, which ends the iteration, for a dataset with a scale on each of its dimensions.
static herr_t has_scales(hid_t group, const char *name, const H5L_info_t *link, void *unused)
{
    HANDLE attribute = H5Aopen_by_name(group, name, "DIMENSION_LIST", H5P_DEFAULT, H5P_DEFAULT);
    HANDLE space = H5Aget_space(attribute);
    HANDLE type = H5Tvlen_create(H5T_STD_REF_OBJ);
    const hssize_t rank = H5Sget_simple_extent_npoints(space);
    hvl_t scales[MAX_ARRAY_RANK];
    if (rank < 1 || rank > MAX_ARRAY_RANK || H5Aread(attribute, type, scales) < 0)
        return 0;
    bool all = true;
    for (int d = 0; d < rank; d++) {
        all &= scales[d].len > 0;
        H5free_memory(scales[d].p);
    }
    return all;
}

// Libraries before netCDF 4.4.1 did not sign their files. HDF5 does not open a file that netCDF has
// open for another table, with other settings; and if a file is damaged, netCDF says so too.
bool hdf_is_netcdf(const char *path)
{
    HANDLE file = reader_open(path);
    return file < 0 || H5Aexists(file, "_NCProperties") > 0 ||
           H5Lvisit(file, H5_INDEX_NAME, H5_ITER_NATIVE, has_scales, NULL) > 0;
}
