#include "formats/input/grid_file.h"

#include "formats/input/ascii_grid.h"
#include "formats/io/path.h"
#include "formats/io/reader.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { AXIS_NAME = 16 };

typedef struct {
    hid_t dataset, group; // the axes lie in the dataset's group
    int dimensions;
    hsize_t shape[3];
    GridCoordinates coordinates;
    int dimension_of[3]; // per axis
} Layout;

static Status read_shape(hid_t dataset, const char *name, int dimensions, hsize_t shape[])
{
    REQUIRE(dataset >= 0, "there is no dataset '%s'", name);
    HANDLE type = H5Dget_type(dataset);
    HANDLE space = H5Dget_space(dataset);
    REQUIRE(H5Tget_class(type) == H5T_FLOAT || H5Tget_class(type) == H5T_INTEGER,
            "the dataset '%s' does not hold numbers", name);
    REQUIRE(H5Sget_simple_extent_ndims(space) == dimensions,
            "the dataset '%s' has %d dimensions instead of %d", name,
            H5Sget_simple_extent_ndims(space), dimensions);
    H5Sget_simple_extent_dims(space, shape, NULL);
    return STATUS_OK;
}

static Status read_numbers(hid_t dataset, const char *name, double *values)
{
    REQUIRE(H5Dread(dataset, H5T_NATIVE_DOUBLE, H5S_ALL, H5S_ALL, H5P_DEFAULT, values) >= 0,
            "the dataset '%s' is damaged, or compressed in an unknown way", name);
    return STATUS_OK;
}

static Status find_coordinates(Layout *layout)
{
    const bool profile = layout->dimensions == 1;
    const GridCoordinates first = profile ? GRID_DEPTH : GRID_CARTESIAN;
    for (layout->coordinates = first; layout->coordinates <= first + 1; layout->coordinates++)
        if (H5Lexists(layout->group, GRID_AXIS_NAMES[layout->coordinates][0], H5P_DEFAULT) > 0)
            return STATUS_OK;
    return FAIL(STATUS_BAD_INPUT, "the values need %s beside them",
                profile ? "a dataset depth or radius"
                        : "datasets x, y and z, or radius, longitude and colatitude,");
}

// The attribute "axes" names the dimensions, slowest first. Without it the first axis runs fastest,
// as in a text file.
static Status find_order(Layout *layout)
{
    for (int a = 0; a < layout->dimensions; a++)
        layout->dimension_of[a] = layout->dimensions - 1 - a;
    if (layout->dimensions == 1 || H5Aexists(layout->dataset, "axes") <= 0)
        return STATUS_OK;
    SCOPED char *text = NULL;
    TRY(reader_text(layout->dataset, "axes", &text));
    char words[3][AXIS_NAME], more = 0;
    const bool three = sscanf(text, " %15[a-z]%*[, ]%15[a-z]%*[, ]%15[a-z] %c", words[0], words[1],
                              words[2], &more) == 3;
    const char *const *names = GRID_AXIS_NAMES[layout->coordinates];
    for (int a = 0; a < 3; a++) {
        int d = 0;
        while (three && d < 3 && strcmp(words[d], names[a]) != 0)
            d++;
        REQUIRE(three && d < 3,
                "the attribute 'axes' must list %s, %s and %s in some order, not '%s'", names[0],
                names[1], names[2], text);
        layout->dimension_of[a] = d;
    }
    return STATUS_OK;
}

static Status read_axis(const Layout *layout, int axis, Grid *grid)
{
    const char *name = GRID_AXIS_NAMES[layout->coordinates][axis];
    HANDLE dataset = H5Dopen2(layout->group, name, H5P_DEFAULT);
    hsize_t count = 0;
    TRY(read_shape(dataset, name, 1, &count));
    REQUIRE(count == (hsize_t)grid->count[axis],
            "'%s' has %" PRIu64 " points, but dimension %d of the values has %d; the attribute "
            "'axes' can give the dimensions' order",
            name, (uint64_t)count, layout->dimension_of[axis], grid->count[axis]);
    return read_numbers(dataset, name, grid->axis[axis]);
}

static Status read_values(const Layout *layout, const char *name, Grid *grid)
{
    const int *count = grid->count;
    SCOPED double *stored = NEW(double, (int64_t)count[0] * count[1] * count[2]);
    TRY(read_numbers(layout->dataset, name, stored));
    int64_t stride[3] = {1, 1, 1};
    for (int a = 0; a < layout->dimensions; a++)
        for (int d = layout->dimension_of[a] + 1; d < layout->dimensions; d++)
            stride[a] *= (int64_t)layout->shape[d];
    double *next = grid->values;
    for (int k = 0; k < count[2]; k++)
        for (int j = 0; j < count[1]; j++)
            for (int i = 0; i < count[0]; i++)
                *next++ = stored[i * stride[0] + j * stride[1] + k * stride[2]];
    return STATUS_OK;
}

static Status read_dataset(const char *path, bool profile, const char *name, Grid **result)
{
    HANDLE file = reader_open(path);
    REQUIRE(file >= 0, "the file is truncated or damaged");
    HANDLE dataset = H5Dopen2(file, name, H5P_DEFAULT);
    REQUIRE(dataset >= 0, "there is no dataset '%s'; name the one that holds the values", name);
    const char *slash = strrchr(name, '/');
    SCOPED char *folder = NEW(char, strlen(name) + 2);
    sprintf(folder, "/%.*s", slash ? (int)(slash - name) : 0, name);
    HANDLE group = H5Gopen2(file, folder, H5P_DEFAULT);

    Layout layout = {.dataset = dataset, .group = group, .dimensions = profile ? 1 : 3};
    TRY(read_shape(dataset, name, layout.dimensions, layout.shape));
    TRY(find_coordinates(&layout));
    TRY(find_order(&layout));
    int64_t count[3] = {1, 1, 1};
    for (int a = 0; a < layout.dimensions; a++)
        count[a] = (int64_t)layout.shape[layout.dimension_of[a]];
    OWNED(grid) Grid *grid = NULL;
    TRY(grid_create(layout.coordinates, count, &grid));
    for (int a = 0; a < layout.dimensions; a++)
        TRY(read_axis(&layout, a, grid));
    TRY(read_values(&layout, name, grid));
    *result = TAKE(grid);
    return STATUS_OK;
}

Status grid_file_read(const char *path, bool profile, const char *column, const char *quantity,
                      Grid **grid)
{
    if (!path_is_stream(path) && H5Fis_hdf5(path) > 0) {
        const Status status = read_dataset(path, profile, column ? column : quantity, grid);
        return status == STATUS_OK ? status : FAIL(status, "%s: %s", path, status_message());
    }
    SCOPED Source source = {0};
    TRY(source_read(path, &source));
    return (profile ? ascii_profile_parse : ascii_grid_parse)(&source, column, quantity, grid);
}
