#include "formats/io/library.h"

#include "base/parallel.h"
#include "mesh/mesh.h"

#include <stdlib.h>

static hid_t name_type;

// After a failed write, the library crashes while it closes the file again at its shutdown. It
// hooks that shutdown into exit(), and into MPI_Finalize() if it starts after MPI. Neither happens.
void hdf_start(void)
{
    // netCDF opens its files without hdf_file_access(). The library reads this as it starts.
    setenv("HDF5_USE_FILE_LOCKING", "FALSE", false);
    H5dont_atexit();
    H5open();
    H5Eset_auto2(H5E_DEFAULT, NULL, NULL);
    name_type = H5Tcopy(H5T_C_S1);
    H5Tset_size(name_type, MAX_NAME);
}

void hdf_release(hid_t *handle)
{
    if (*handle > 0)
        H5Idec_ref(*handle);
    *handle = H5I_INVALID_HID;
}

hid_t hdf_type(Scalar scalar)
{
    const hid_t types[SCALAR_COUNT] = {H5T_NATIVE_UINT8,  H5T_NATIVE_INT32, H5T_NATIVE_INT64,
                                       H5T_NATIVE_UINT64, H5T_NATIVE_FLOAT, H5T_NATIVE_DOUBLE,
                                       name_type};
    return types[scalar];
}

Scalar hdf_scalar(hid_t type)
{
    HANDLE native = H5Tget_native_type(type, H5T_DIR_ASCEND);
    Scalar scalar = 0;
    while (scalar < SCALAR_COUNT && H5Tequal(native, hdf_type(scalar)) <= 0)
        scalar++;
    return scalar;
}

RowRange rows_share(int64_t rows)
{
    const int64_t first = parallel_share_start(rows, parallel_rank());
    return (RowRange){first, parallel_share_start(rows, parallel_rank() + 1) - first};
}

int64_t table_row_bytes(Table table)
{
    return table.columns * (int64_t)H5Tget_size(hdf_type(table.scalar));
}

hid_t table_space(Table table, int64_t rows, int64_t first, int64_t count)
{
    const hsize_t shape[2] = {rows, table.columns};
    const hsize_t start[2] = {first, 0}, block[2] = {count, table.columns};
    const hid_t space = H5Screate_simple(table.columns == 1 ? 1 : 2, shape, NULL);
    if (count > 0)
        H5Sselect_hyperslab(space, H5S_SELECT_SET, start, NULL, block, NULL);
    else
        H5Sselect_none(space);
    return space;
}

hid_t hdf_file_access(void)
{
    const hid_t access = H5Pcreate(H5P_FILE_ACCESS);
#if H5_VERSION_GE(1, 12, 1) || (H5_VERSION_GE(1, 10, 7) && !H5_VERSION_GE(1, 11, 0))
    // A file never changes once it has its name, and many cluster file systems cannot lock.
    H5Pset_file_locking(access, false, true);
#endif
    return access;
}
