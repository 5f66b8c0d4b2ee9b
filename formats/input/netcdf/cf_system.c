#include "formats/input/netcdf/cf_system.h"

#include "formats/input/netcdf/cf.h"

#include <string.h>

bool cf_is_auxiliary(const Arrays *arrays, const Variable *values, const Variable *variable)
{
    Text list = arrays->text(arrays, values, "coordinates");
    char *rest = NULL;
    for (char *name = strtok_r(list.text, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest))
        if (!strcmp(name, variable->name))
            return true;
    return false;
}

bool cf_is_index(const Arrays *arrays, const Variable *variable)
{
    const size_t last = (size_t)variable->dimensions[0].length - 1;
    double ends[2];
    return !cf_axis_name(arrays, variable).unit &&
           arrays_read(arrays, variable, &(Section){{0}, {1}}, &ends[0]) == STATUS_OK &&
           arrays_read(arrays, variable, &(Section){{last}, {1}}, &ends[1]) == STATUS_OK &&
           (ends[0] == 0 || ends[0] == 1) && ends[1] == ends[0] + (double)last;
}

static bool runs_along(const Variable *variable, const Dimension *dimension)
{
    for (int d = 0; d < variable->rank; d++)
        if (variable->dimensions[d].id == dimension->id && dimension->id != ANONYMOUS)
            return true;
    return false;
}

// A variable that gives a coordinate along the dimension `d` and along others, as lon(y, x) does.
// If the dimension is `named`, the two must both be level or both be vertical.
static const Variable *find_coordinate_field(const Arrays *arrays, const Variable *values, int d,
                                             Coordinate named)
{
    FOR_EACH_VARIABLE (variable, arrays) {
        bool within = variable != values && variable_true_rank(variable) > 1 &&
                      runs_along(variable, &values->dimensions[d]);
        for (int e = 0; within && e < variable->rank; e++)
            within = runs_along(values, &variable->dimensions[e]);
        const AxisName name = within ? cf_axis_name(arrays, variable) : (AxisName){0};
        const bool vertical = direction_of(name.coordinate) == VERTICAL;
        // A depth or a radius at each point may be mere data.
        if (name.coordinate && name.known >= KNOWN_BY_PART_OF_NAME &&
            (!named || vertical == (direction_of(named) == VERTICAL)) &&
            (cf_is_auxiliary(arrays, values, variable) ||
             (!vertical && name.known == KNOWN_BY_NAME)))
            return variable;
    }
    return NULL;
}

Status cf_check_rectilinear(const Arrays *arrays, const Variable *values, int d,
                            const Variable *scale)
{
    const AxisName name = scale ? cf_axis_name(arrays, scale) : (AxisName){0};
    const Variable *field = find_coordinate_field(arrays, values, d, name.coordinate);
    const bool has_own_points =
        name.coordinate && (name.unit || coordinate_is_angle(name.coordinate) ||
                            (field && coordinate_is_angle(cf_axis_name(arrays, field).coordinate) &&
                             !cf_is_index(arrays, scale)));
    REQUIRE(!field || has_own_points,
            "the grid is curvilinear: '%s' changes along '%s' and another dimension; interpolate "
            "'%s' to a grid with one dimension for each coordinate",
            field->name, values->dimensions[d].name, values->name);
    REQUIRE(!scale || !*arrays->text(arrays, scale, "formula_terms").text,
            "'%s' is a parametric vertical coordinate, with formula_terms; interpolate '%s' to "
            "fixed depths",
            scale->name, values->name);
    return STATUS_OK;
}

// The grid_mapping_name of the variable that `values` refers to, or failing that its own name.
static Text mapping_name(const Arrays *arrays, const Variable *values)
{
    Text mapping = arrays->text(arrays, values, "grid_mapping");
    mapping.text[strcspn(mapping.text, ": ")] = '\0';
    FOR_EACH_VARIABLE (variable, arrays)
        if (!strcmp(variable->name, mapping.text))
            return arrays->text(arrays, variable, "grid_mapping_name");
    return mapping;
}

AxisName cf_mapped_name(const Arrays *arrays, const Variable *values, int d, const Variable *scale)
{
    AxisName name = cf_axis_name(arrays, scale);
    name.column = d;
    if (direction_of(name.coordinate) == VERTICAL || name.system)
        return name;
    const Text mapping = mapping_name(arrays, values);
    const Variable *field = find_coordinate_field(arrays, values, d, name.coordinate);
    const bool mapped = (*mapping.text && strcmp(mapping.text, "latitude_longitude") != 0) ||
                        (field && coordinate_is_angle(cf_axis_name(arrays, field).coordinate));
    if (strstr(mapping.text, "rotated"))
        name.system = SYSTEM_ROTATED;
    else if (mapped && !coordinate_is_angle(name.coordinate))
        name.system = SYSTEM_PROJECTED;
    return name;
}
