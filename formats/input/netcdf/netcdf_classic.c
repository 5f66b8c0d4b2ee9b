// The header, by the "NetCDF Classic Format Specification". All is big-endian and padded to 4
// bytes.
//
//   header    = "CDF" version records list(dimension) list(attribute) list(variable)
//   list(x)   = tag count x...
//   dimension = name length                          a length of 0 marks that of the records
//   attribute = name type count values
//   variable  = name rank dimension-id... list(attribute) type bytes offset
#include "formats/input/netcdf/netcdf_classic.h"

#include "base/memory.h"
#include "table/grid.h"

#include <math.h>
#include <string.h>

enum { TAG_BYTES = 4, LONGEST_NAME = 256, MOST_DIMENSIONS = 1024 };

// Sizes are doubles, which are exact for any real file and do not overflow for a damaged one.
typedef struct {
    FILE *stream;
    double size, position;
    int count_bytes, offset_bytes;
    bool damaged;
} Walk;

// Where the data ends.
typedef struct {
    double fixed_end, first_record_end;
    double record_bytes, unpadded_record_bytes;
    int record_variables;
    double most_values; // of one variable, or of its part of a record
} Extent;

static int version_of(FILE *stream)
{
    char magic[4] = "";
    const bool classic = fread(magic, 1, 4, stream) == 4 && !memcmp(magic, "CDF", 3);
    return classic && (magic[3] == 1 || magic[3] == 2 || magic[3] == 5) ? magic[3] : 0;
}

bool netcdf_is_classic(const char *path)
{
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return false;
    const int version = version_of(stream);
    fclose(stream);
    return version > 0;
}

static double padded(double bytes)
{
    return 4 * ceil(bytes / 4);
}

static double read_number(Walk *walk, int bytes)
{
    double number = 0;
    for (int b = 0; b < bytes; b++)
        number = 256 * number + fgetc(walk->stream);
    walk->damaged |= (walk->position += bytes) > walk->size;
    return walk->damaged ? 0 : number;
}

static void skip(Walk *walk, double bytes)
{
    walk->damaged |= (walk->position += padded(bytes)) > walk->size;
    if (!walk->damaged)
        walk->damaged = fseeko(walk->stream, (off_t)walk->position, SEEK_SET) != 0;
}

static int64_t read_count(Walk *walk, double most)
{
    const double count = read_number(walk, walk->count_bytes);
    walk->damaged |= count > most;
    return walk->damaged ? 0 : (int64_t)count;
}

static int64_t read_list_head(Walk *walk)
{
    skip(walk, TAG_BYTES);
    return read_count(walk, walk->size);
}

static void skip_name(Walk *walk)
{
    skip(walk, (double)read_count(walk, LONGEST_NAME));
}

// Returns the bytes of one value.
static int read_type(Walk *walk)
{
    static const int BYTES[] = {0, 1, 1, 2, 4, 4, 8, 1, 2, 4, 8, 8};
    const double type = read_number(walk, TAG_BYTES);
    walk->damaged |= type < 1 || type >= LENGTH(BYTES);
    return walk->damaged ? 0 : BYTES[(int)type];
}

static void skip_attributes(Walk *walk)
{
    for (int64_t left = read_list_head(walk); left > 0 && !walk->damaged; left--) {
        skip_name(walk);
        const int bytes = read_type(walk);
        skip(walk, bytes * read_number(walk, walk->count_bytes));
    }
}

static void measure_variable(Walk *walk, const double *lengths, size_t length_count, Extent *extent)
{
    skip_name(walk);
    double values = 1;
    bool has_records = false;
    for (int64_t left = read_count(walk, MOST_DIMENSIONS); left > 0; left--) {
        const int64_t id = read_count(walk, (double)length_count - 1);
        if (walk->damaged || !lengths)
            return;
        has_records |= lengths[id] == 0;
        values *= lengths[id] > 0 ? lengths[id] : 1;
    }
    skip_attributes(walk);
    const double bytes = values * read_type(walk);
    skip(walk, walk->count_bytes); // too few bits for a large variable's size
    double *end = has_records ? &extent->first_record_end : &extent->fixed_end;
    *end = fmax(*end, read_number(walk, walk->offset_bytes) + bytes);
    extent->most_values = fmax(extent->most_values, values);
    if (has_records) {
        extent->record_bytes += padded(bytes);
        extent->unpadded_record_bytes = bytes;
        extent->record_variables++;
    }
}

Status netcdf_classic_check(FILE *stream)
{
    fseeko(stream, 0, SEEK_END);
    const double size = (double)ftello(stream);
    fseeko(stream, 0, SEEK_SET);
    const int version = version_of(stream);
    Walk walk = {stream, size, 4, version == 5 ? 8 : 4, version == 1 ? 4 : 8, version == 0};
    const double records = read_number(&walk, walk.count_bytes);
    SCOPED LIST(double) lengths = {0};
    for (int64_t left = read_list_head(&walk); left > 0 && !walk.damaged; left--) {
        skip_name(&walk);
        LIST_PUSH(lengths, read_number(&walk, walk.count_bytes));
    }
    skip_attributes(&walk);
    Extent extent = {0};
    for (int64_t left = read_list_head(&walk); left > 0 && !walk.damaged; left--)
        measure_variable(&walk, lengths.items, lengths.count, &extent);
    REQUIRE(!walk.damaged, "the file is truncated or damaged within its header");

    // Records of a single variable are not padded.
    const double record =
        extent.record_variables == 1 ? extent.unpadded_record_bytes : extent.record_bytes;
    const double end =
        fmax(extent.fixed_end, records > 0 ? extent.first_record_end + (records - 1) * record : 0);
    REQUIRE(end <= size || extent.most_values <= MAX_GRID_POINTS,
            "the file is truncated, and declares %.0f points where the limit is %d",
            extent.most_values, MAX_GRID_POINTS);
    REQUIRE(end <= size, "the file is truncated: it has %.0f of its %.0f bytes", size, end);
    return STATUS_OK;
}
