#include "formats/input/text/axes.h"

#include "formats/input/text/label.h"
#include "formats/input/text/unit.h"

#include <strings.h>

static const Coordinate CARTESIAN[3] = {COORDINATE_X, COORDINATE_Y, COORDINATE_Z};
static const Coordinate SPHERICAL[3] = {COORDINATE_RADIUS, COORDINATE_LONGITUDE,
                                        COORDINATE_COLATITUDE};

// Whether coordinates can be the axes of one grid.
static bool go_together(const AxisName names[], int rank)
{
    for (int a = 0; a < rank; a++)
        for (int b = 0; b < a; b++) {
            const Coordinate one = names[a].coordinate, other = names[b].coordinate;
            const bool level = direction_of(one) != VERTICAL && direction_of(other) != VERTICAL;
            if (direction_of(one) == direction_of(other) ||
                (level && coordinate_is_angle(one) != coordinate_is_angle(other)))
                return false;
        }
    return true;
}

Status axes_parse_list(const char *text, AxesList *list)
{
    *list = (AxesList){.kind = AXES_LISTED};
    if (!strcmp(text, "cartesian") || !strcmp(text, "spherical")) {
        *list = (AxesList){.kind = *text == 'c' ? AXES_CARTESIAN : AXES_SPHERICAL, .rank = 3};
        return STATUS_OK;
    }
    bool sound = true;
    for (const char *at = text, *end = text; sound && (at == text || *end); at = end + 1) {
        end = at + strcspn(at, ",");
        AxisName name = label_read(span_trim((Span){at, end}));
        name.known = KNOWN_BY_OPTION;
        name.system = SYSTEM_PLAIN;
        sound = name.coordinate != COORDINATE_NONE && !*name.foreign_unit && list->rank < 3;
        if (sound)
            list->names[list->rank++] = name;
    }
    if (!sound || !go_together(list->names, list->rank))
        return FAIL(STATUS_BAD_USAGE,
                    "the coordinates must be cartesian, spherical, depth or radius, or a list such "
                    "as lon,lat,depth_km, not '%s'",
                    text);
    return STATUS_OK;
}

bool axes_include(const Axes *axes, int column)
{
    for (int a = 0; a < axes->rank; a++)
        if (axes->columns[a] == column)
            return true;
    return false;
}

static void add(Axes *axes, const Candidates *candidates, int column)
{
    if (column == NO_COLUMN)
        return;
    axes->columns[axes->rank] = column;
    axes->names[axes->rank++] = candidates->names[column];
}

// A plain name beats one with other words, and a length beats a normalised one.
static int merit(const AxisName *name)
{
    return 2 * (name->known != KNOWN_BY_PART_OF_NAME) + (name->unit != UNIT_NORMALISED);
}

// The best column along one of some coordinates, which end with COORDINATE_NONE. Among equals, the
// earlier coordinate wins.
static int find_best(const Candidates *candidates, const Coordinate wanted[])
{
    const AxisName *names = candidates->names;
    int best = NO_COLUMN;
    for (; *wanted != COORDINATE_NONE; wanted++)
        for (int c = 0; c < candidates->count; c++)
            if (c != candidates->values && names[c].coordinate == *wanted &&
                (best == NO_COLUMN || merit(&names[c]) > merit(&names[best])))
                best = c;
    return best;
}

#define FIND(...) find_best(candidates, (Coordinate[]){__VA_ARGS__, COORDINATE_NONE})

static bool is_greek(const Candidates *candidates, int column)
{
    return column != NO_COLUMN && candidates->names[column].known == KNOWN_BY_GREEK_LETTER;
}

Axes axes_find_named(const Candidates *candidates, int rank)
{
    const int x = FIND(COORDINATE_X), y = FIND(COORDINATE_Y), z = FIND(COORDINATE_Z);
    int east = FIND(COORDINATE_LONGITUDE), north = FIND(COORDINATE_LATITUDE, COORDINATE_COLATITUDE);
    int vertical = FIND(COORDINATE_DEPTH, COORDINATE_RADIUS, COORDINATE_HEIGHT, COORDINATE_Z);
    // Alone, phi may be a porosity and theta a temperature.
    if ((east == NO_COLUMN || north == NO_COLUMN) &&
        (is_greek(candidates, east) || is_greek(candidates, north)))
        east = north = NO_COLUMN;
    const bool xyz = x != NO_COLUMN && y != NO_COLUMN && z != NO_COLUMN;
    const bool angles =
        !xyz && (east != NO_COLUMN) + (north != NO_COLUMN) > (x != NO_COLUMN && y != NO_COLUMN);
    if (!angles)
        east = x, north = y, vertical = xyz && rank > 1 ? z : vertical;

    Axes axes = {0};
    if (rank == 1) {
        // A title such as "Long run" must not make a profile one in longitude.
        const int first = x == 0 || y == 0 ? 0 : NO_COLUMN;
        add(&axes, candidates, vertical != NO_COLUMN ? vertical : first);
        return axes;
    }
    if (rank == 2 && east != NO_COLUMN && north != NO_COLUMN)
        vertical = NO_COLUMN;
    const bool radius_first = angles && vertical != NO_COLUMN &&
                              candidates->names[vertical].coordinate == COORDINATE_RADIUS;
    add(&axes, candidates, radius_first ? vertical : NO_COLUMN);
    add(&axes, candidates, east);
    add(&axes, candidates, north);
    add(&axes, candidates, radius_first ? NO_COLUMN : vertical);
    // In ASPECT's order, phi and theta mean what they do there.
    const bool doubtful = north < east && is_greek(candidates, east) && is_greek(candidates, north);
    for (int a = 0; a < axes.rank && !doubtful; a++)
        if (axes.names[a].known == KNOWN_BY_GREEK_LETTER)
            axes.names[a].known = KNOWN_BY_NAME;
    return axes;
}

// The first column that is still free, and is named as some coordinate if it has to be.
static int find_free(const Candidates *candidates, const Axes *axes, bool named)
{
    for (int c = 0; c < candidates->count; c++)
        if (c != candidates->values && !axes_include(axes, c) &&
            (!named || candidates->names[c].coordinate != COORDINATE_NONE))
            return c;
    return NO_COLUMN;
}

// The column's own unit stays, unless the new name has one or makes an angle a length.
static void rename_axis(Axes *axes, int a, const AxisName *column, AxisName name)
{
    const bool stated = name.known == KNOWN_BY_OPTION;
    AxisName own = *column;
    own.sense = stated ? SENSE_UNSTATED : own.sense;
    if (coordinate_is_angle(name.coordinate) || own.unit < UNIT_DEGREE)
        unit_adopt(&name, &own);
    if (column->sense == SENSE_REVERSED && !name.sense)
        unit_add_sense(&name, SENSE_OVERRULED);
    memcpy(name.label, column->label, sizeof name.label);
    name.column = column->column;
    axes->names[a] = name;
}

static int find_listed(const Candidates *candidates, const AxisName *listed)
{
    const int best = FIND(listed->coordinate);
    for (int c = 0; c < candidates->count; c++)
        if (c != candidates->values && !strcasecmp(candidates->names[c].label, listed->label))
            return c;
    return is_greek(candidates, best) ? NO_COLUMN : best;
}

// Whether a listed name may take a column, which must keep its direction if it has one. But in a
// section whose axes are called x and y, the y may be vertical, and the x then runs either way.
static bool may_take(const Candidates *candidates, const AxesList *list, const Axes *axes, int a)
{
    const Coordinate own = candidates->names[axes->columns[a]].coordinate;
    if (list->rank == 1 || !own || is_greek(candidates, axes->columns[a]) ||
        direction_of(own) == direction_of(list->names[a].coordinate))
        return true;
    const int y = own == COORDINATE_Y ? a : 1 - a;
    return list->rank == 2 && candidates->names[axes->columns[y]].coordinate == COORDINATE_Y &&
           candidates->names[axes->columns[1 - y]].coordinate == COORDINATE_X &&
           direction_of(list->names[y].coordinate) == VERTICAL;
}

// The first listed name that may not take its column, or the list's rank.
static int find_misfit(const Candidates *candidates, const AxesList *list, const Axes *axes)
{
    int a = 0;
    while (a < list->rank && may_take(candidates, list, axes, a))
        a++;
    return a;
}

// Puts the columns of the names that are `loose` in the order of their own directions: x, y, z.
static Axes by_direction(const Candidates *candidates, Axes axes, const bool loose[3])
{
    for (int a = 0; a < axes.rank; a++)
        for (int b = a + 1; b < axes.rank; b++) {
            const int one = axes.columns[a], other = axes.columns[b];
            if (loose[a] && loose[b] &&
                direction_of(candidates->names[other].coordinate) <
                    direction_of(candidates->names[one].coordinate))
                axes.columns[a] = other, axes.columns[b] = one;
        }
    return axes;
}

// Each name takes the column that has it. The rest take the other columns in the file's order, or
// if their directions forbid that, in the order x, y, z.
static Status choose_listed(const Candidates *candidates, const AxesList *list, Axes *axes)
{
    *axes = (Axes){.rank = list->rank};
    bool loose[3] = {0};
    for (int a = 0; a < list->rank; a++) {
        axes->columns[a] = find_listed(candidates, &list->names[a]);
        loose[a] = axes->columns[a] == NO_COLUMN;
    }
    for (int a = 0; a < list->rank; a++) {
        int *column = &axes->columns[a];
        if (*column == NO_COLUMN && list->rank == 1 && axes_find_named(candidates, 1).rank == 1)
            *column = axes_find_named(candidates, 1).columns[0];
        // Among more columns than are needed, those that are named as coordinates come first.
        if (*column == NO_COLUMN && list->rank > 1 &&
            candidates->count > list->rank + candidates->positional)
            *column = find_free(candidates, axes, true);
        if (*column == NO_COLUMN)
            *column = find_free(candidates, axes, false);
        REQUIRE(*column != NO_COLUMN, "nothing is left for the coordinate '%s'",
                list->names[a].label);
    }
    const int misfit = find_misfit(candidates, list, axes);
    if (misfit < list->rank) {
        const char *own = candidates->names[axes->columns[misfit]].label;
        *axes = by_direction(candidates, *axes, loose);
        REQUIRE(find_misfit(candidates, list, axes) == list->rank,
                "'%s' would become '%s', which runs in another direction; list the eastward "
                "coordinate first and the vertical one last, or correct the names in the file",
                own, list->names[misfit].label);
    }
    for (int a = 0; a < list->rank; a++)
        rename_axis(axes, a, &candidates->names[axes->columns[a]], list->names[a]);
    return STATUS_OK;
}

// A column that has a foreign unit and no coordinate's name may have been meant as one.
static Status check_units_of_unnamed(const Candidates *candidates, int rank)
{
    for (int c = 0; c < MIN(candidates->count, rank); c++)
        if (c != candidates->values && !candidates->names[c].coordinate)
            REQUIRE(axis_name_check_unit(&candidates->names[c]) == STATUS_OK,
                    "%s; convert it to a coordinate such as a depth in km", status_message());
    return STATUS_OK;
}

static Status refuse_unnamed(const Candidates *candidates, int rank)
{
    if (!candidates->positional)
        TRY(check_units_of_unnamed(candidates, rank));
    const bool named = *candidates->names[candidates->count - 1].label;
    status_set_message(named ? "the names" : "columns without names");
    for (int c = 0; named && c < MIN(candidates->count, 8); c++)
        status_set_message("%s%s '%s'", status_message(), c ? "," : "", candidates->names[c].label);
    return FAIL(
        STATUS_BAD_INPUT,
        "%s do not tell %d coordinate%s; list %s in the file's order, as in :coordinates=%s",
        status_message(), rank, rank > 1 ? "s" : "", rank > 1 ? "them" : "it",
        (const char *[]){"depth_km", "x,z or :coordinates=lon,lat", "lon,lat,depth_km"}[rank - 1]);
}

// Without `stated`, the names that there are must agree with the positions.
static Status choose_by_position(const Candidates *candidates, const Coordinate order[], int rank,
                                 bool stated, Axes *axes)
{
    *axes = (Axes){0};
    for (int a = 0; a < rank; a++) {
        add(axes, candidates, find_free(candidates, axes, false));
        const AxisName own = axes->names[a];
        const bool agrees = stated || !own.coordinate || own.coordinate == order[a] ||
                            (rank == 1 && own.known == KNOWN_BY_GREEK_LETTER);
        if (!candidates->positional || axes->rank <= a || !agrees)
            return refuse_unnamed(candidates, rank);
        const Known known = stated ? KNOWN_BY_OPTION : KNOWN_BY_POSITION;
        rename_axis(axes, a, &own, (AxisName){.coordinate = order[a], .known = known});
    }
    return STATUS_OK;
}

// "cartesian" and "spherical" leave a file's own names alone if they are of that kind.
static Status choose_system(const Candidates *candidates, bool spherical, Axes *axes)
{
    const Coordinate *order = spherical ? SPHERICAL : CARTESIAN;
    if (axes->rank < 3)
        return choose_by_position(candidates, order, 3, true, axes);
    if (coordinate_is_angle(axes->names[1].coordinate) == spherical)
        return STATUS_OK;
    for (int a = 0; a < 3; a++)
        rename_axis(axes, a, &candidates->names[axes->columns[a]],
                    (AxisName){.coordinate = order[a], .known = KNOWN_BY_OPTION});
    return STATUS_OK;
}

Status axes_choose(const Candidates *candidates, const AxesList *list, int rank, Axes *axes)
{
    REQUIRE(list->kind == AXES_AS_NAMED || list->rank == rank,
            "it has %d coordinates, but %d are given", rank, list->rank);
    if (list->kind == AXES_LISTED)
        return choose_listed(candidates, list, axes);
    *axes = axes_find_named(candidates, rank);
    if (list->kind != AXES_AS_NAMED)
        return choose_system(candidates, list->kind == AXES_SPHERICAL, axes);
    if (axes->rank == rank)
        return STATUS_OK;
    if (rank == 2)
        return refuse_unnamed(candidates, rank);
    const Coordinate *order = rank == 1 ? (Coordinate[]){COORDINATE_DEPTH}
                              : candidates->names[0].coordinate == COORDINATE_RADIUS ? SPHERICAL
                                                                                     : CARTESIAN;
    return choose_by_position(candidates, order, rank, false, axes);
}

Status axes_name_dimensions(const AxesList *list, int rank, AxisName names[])
{
    Axes axes;
    TRY(axes_choose(&(Candidates){rank, names, NO_COLUMN, false}, list, rank, &axes));
    for (int a = 0; a < axes.rank; a++)
        names[axes.columns[a]] = axes.names[a];
    return STATUS_OK;
}
