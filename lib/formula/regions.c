#include "formula/regions.h"

#include "base/sort.h"
#include "formula/expression.h"

#include <string.h>

typedef struct {
    int tag;
    double value;
} Assignment;

typedef struct {
    Function function;
    size_t count;
    Assignment assignments[]; // by tag, and the latest first
} Regions;

// NaN for a region without a value.
static double value_in(const Regions *regions, int tag)
{
    const Assignment *all = regions->assignments;
    const size_t place = sort_lower_bound(all, regions->count, sizeof *all, 1, &tag);
    return place < regions->count && all[place].tag == tag ? all[place].value : NAN;
}

static void evaluate(Function *self, const Points *points, double *values)
{
    const double value = value_in((Regions *)self, points->region);
    for (int p = 0; p < points->count; p++)
        values[p] = value;
}

static bool is_constant(Function *self, const Bounds *bounds, int region, double *value)
{
    *value = value_in((Regions *)self, region);
    return true;
}

static Status parse_assignment(const Mesh *mesh, const char *text, bool positive,
                               Assignment *assignment)
{
    const char *equals = strrchr(text, '=');
    if (!equals || equals == text)
        return FAIL(STATUS_BAD_USAGE, "'%s' is not of the form TAG=VALUE", text);
    TRY(expression_parse_number(equals + 1, &assignment->value));

    SCOPED char *name = NEW(char, equals - text + 1);
    memcpy(name, text, (size_t)(equals - text));
    REQUIRE(isfinite(assignment->value) && (assignment->value > 0 || !positive),
            "the value in region '%s' is %g; it must be %sfinite", name, assignment->value,
            positive ? "positive and " : "");
    return mesh_find_tag(mesh, LABEL_REGION, name, &assignment->tag);
}

Status regions_function(const Mesh *mesh, const char *const assignments[], int count, bool positive,
                        Function **function)
{
    SCOPED Regions *regions = memory_allocate(1, sizeof(Regions) + count * sizeof(Assignment));
    regions->function = (Function){.evaluate = evaluate, .is_constant = is_constant};
    regions->count = (size_t)count;
    for (int a = 0; a < count; a++)
        TRY(parse_assignment(mesh, assignments[a], positive, &regions->assignments[count - 1 - a]));
    sort_records(regions->assignments, regions->count, sizeof(Assignment), 1);

    for (int m = 0; m < mesh->macro_count; m++) {
        const int tag = mesh->regions[m];
        REQUIRE(!isnan(value_in(regions, tag)), "region %d (%s) has no value; add %d=VALUE", tag,
                mesh_tag_name(mesh, LABEL_REGION, tag), tag);
    }
    *function = &TAKE(regions)->function;
    return STATUS_OK;
}
