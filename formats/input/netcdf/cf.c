#include "formats/input/netcdf/cf.h"

#include "formats/input/text/label.h"
#include "formats/input/text/number.h"
#include "formats/input/text/unit.h"

#include <float.h>
#include <strings.h>

// A letter, as in GMT's x and y, says less than the attributes may.
static void add_descriptions(const Arrays *arrays, const Variable *variable, AxisName *name)
{
    static const char *const DESCRIPTIONS[] = {"standard_name", "long_name", "axis"};
    for (int d = 0; d < LENGTH(DESCRIPTIONS); d++) {
        const Text text = arrays->text(arrays, variable, DESCRIPTIONS[d]);
        const bool rotated = !strncmp(text.text, "grid_l", 6); // CF's grid_longitude and latitude
        AxisName other = label_read(span_of(text.text + (rotated ? strlen("grid_") : 0)));
        const bool says_more = name->coordinate <= COORDINATE_Z &&
                               other.coordinate > COORDINATE_Z &&
                               direction_of(other.coordinate) == direction_of(name->coordinate);
        if (!name->coordinate || says_more)
            name->coordinate = other.coordinate, name->known = other.known;
        if (!other.coordinate || name->coordinate != other.coordinate)
            continue;
        // The brackets of a description may hold anything.
        if (!unit_is_foreign(span_of(other.foreign_unit)))
            *other.foreign_unit = '\0';
        unit_adopt(name, &other);
        name->system = rotated ? SYSTEM_ROTATED : MAX(name->system, other.system);
    }
}

AxisName cf_axis_name(const Arrays *arrays, const Variable *variable)
{
    const Text units = arrays->text(arrays, variable, "units");
    const Text positive = arrays->text(arrays, variable, "positive");
    const AxisName unit = unit_describe(span_of(units.text));
    AxisName name = label_read(span_of(variable->name));
    add_descriptions(arrays, variable, &name);
    if (unit.coordinate && !coordinate_is_angle(name.coordinate))
        name.coordinate = unit.coordinate, name.known = KNOWN_BY_NAME;
    if (unit.unit || *unit.foreign_unit)
        name.unit = UNIT_NONE, *name.foreign_unit = '\0';
    unit_adopt(&name, &unit);

    const Sense sense = unit_describe(span_of(positive.text)).sense;
    if ((sense == SENSE_UP || sense == SENSE_DOWN) && direction_of(name.coordinate) == VERTICAL) {
        name.coordinate = name.coordinate ? name.coordinate : COORDINATE_HEIGHT;
        name.known = KNOWN_BY_NAME;
    }
    unit_add_sense(&name, sense);
    return name;
}

// Some writers give numbers as text, even with the letter that marks their type in CDL: "1.f".
static Status read_attribute(const Arrays *arrays, const Variable *variable, const char *name,
                             Numbers *numbers)
{
    *numbers = arrays->numbers(arrays, variable, name);
    const Text whole = arrays->text(arrays, variable, name);
    if (numbers->count > 0)
        return STATUS_OK;
    *numbers = (Numbers){.is_integer = !strchr(whole.text, '.')};
    Text text = whole;
    char *rest = NULL;
    const bool one = number_parse(span_trim(span_of(text.text)), numbers->values);
    const char *separators = one && strcmp(name, "valid_range") != 0 ? " " : " ,;[]()";
    for (char *word = strtok_r(text.text, separators, &rest); word;
         word = strtok_r(NULL, separators, &rest)) {
        const Span all = span_of(word), untyped = {all.start, all.end - 1};
        double *value = &numbers->values[numbers->count];
        REQUIRE(numbers->count++ < LENGTH(numbers->values) &&
                    (number_parse(all, value) ||
                     (strchr("fFdDsSbBlL", *untyped.end) && number_parse(untyped, value))),
                "the attribute %s of '%s' is '%s', and not a number", name, variable->name,
                whole.text);
    }
    return STATUS_OK;
}

// A number of an attribute, as the variable would store it: -999.9 differs from -999.9f.
static double as_stored(const Variable *variable, const Packing *packing, double number)
{
    if (!variable->is_integer && variable->bits == 32 && fabs(number) <= FLT_MAX)
        return (float)number;
    return number < 0 ? number + packing->wrap : number;
}

static Status read_valid_range(const Arrays *arrays, const Variable *variable, Packing *packing)
{
    Numbers both, low, high;
    TRY(read_attribute(arrays, variable, "valid_min", &low));
    TRY(read_attribute(arrays, variable, "valid_max", &high));
    if (read_attribute(arrays, variable, "valid_range", &both) != STATUS_OK)
        both.count = 0;
    if (both.count == 2) {
        low = high = both;
        high.values[0] = both.values[1];
    }
    // The limits are of the stored type. Real ones on integers are meant for the unpacked values.
    if (low.count > 0 && variable->is_integer && !low.is_integer)
        packing->valid_unpacked.low = low.values[0] - fabs(packing->scale) / 2;
    else if (low.count > 0)
        packing->valid_stored.low = as_stored(variable, packing, low.values[0]);
    if (high.count > 0 && variable->is_integer && !high.is_integer)
        packing->valid_unpacked.high = high.values[0] + fabs(packing->scale) / 2;
    else if (high.count > 0)
        packing->valid_stored.high = as_stored(variable, packing, high.values[0]);
    return STATUS_OK;
}

Status cf_read_axis_packing(const Arrays *arrays, const Variable *variable, Packing *packing)
{
    const Range all = {-INFINITY, INFINITY};
    const bool is_unsigned = !strcasecmp(arrays->text(arrays, variable, "_Unsigned").text, "true");
    Numbers scale, offset;
    TRY(read_attribute(arrays, variable, "scale_factor", &scale));
    TRY(read_attribute(arrays, variable, "add_offset", &offset));
    *packing = (Packing){.wrap = is_unsigned && variable->is_integer ? ldexp(1, variable->bits) : 0,
                         .scale = scale.count > 0 ? scale.values[0] : 1,
                         .offset = offset.count > 0 ? offset.values[0] : 0,
                         .valid_stored = all,
                         .valid_unpacked = all};
    REQUIRE(scale.count <= 1 && offset.count <= 1 && isfinite(packing->scale + packing->offset),
            "the scale_factor and add_offset of '%s' must each be one finite number",
            variable->name);
    Numbers *missing = packing->missing;
    TRY(read_attribute(arrays, variable, "_FillValue", &missing[0]));
    TRY(read_attribute(arrays, variable, "missing_value", &missing[1]));
    if (missing[0].count == 0 && !is_unsigned)
        missing[0] = (Numbers){.count = 1, .values = {variable->default_fill}};
    for (int m = 0; m < 2; m++)
        for (int n = 0; n < missing[m].count; n++)
            missing[m].values[n] = as_stored(variable, packing, missing[m].values[n]);
    return STATUS_OK;
}

Status cf_read_packing(const Arrays *arrays, const Variable *variable, Packing *packing)
{
    TRY(cf_read_axis_packing(arrays, variable, packing));
    return read_valid_range(arrays, variable, packing);
}

static double unpack(const Packing *packing, double stored)
{
    stored += stored < 0 ? packing->wrap : 0;
    const double value = stored * packing->scale + packing->offset;
    bool missing = stored < packing->valid_stored.low || stored > packing->valid_stored.high ||
                   value < packing->valid_unpacked.low || value > packing->valid_unpacked.high;
    for (int m = 0; m < 2; m++)
        for (int n = 0; n < packing->missing[m].count; n++)
            missing |= stored == packing->missing[m].values[n];
    return missing ? NAN : value;
}

void cf_unpack(const Packing *packing, int count, double *values)
{
    for (int v = 0; v < count; v++)
        values[v] = unpack(packing, values[v]);
}
