#include "formats/input/grid/ascii_grid.h"

#include "formats/input/grid/grid_rows.h"
#include "formats/input/text/label.h"
#include "formats/input/text/table.h"
#include "formats/input/text/unit.h"

#include <assert.h>
#include <stdio.h>
#include <stdlib.h>

// No length is this large in any unit, so a number that is must be a viscosity.
static const double BEYOND_ANY_LENGTH = 1e15;

// Which columns hold what.
typedef struct {
    AxisName names[MAX_COLUMNS];
    Candidates candidates; // with the column of the values, once that is known
    Axes axes;
} Columns;

static Status find_wanted(const Table *table, const char *wanted, int *column)
{
    char *end = NULL;
    const long number = strtol(wanted, &end, 10);
    const long found = number > 0 && !*end ? number - 1 : header_find(&table->header, wanted);
    REQUIRE(found >= 0 && found < table->column_count,
            "there is no column '%s'; the columns are %s", wanted,
            header_list(&table->header).text);
    *column = (int)found;
    return STATUS_OK;
}

// Reads the counts after "POINTS:", and returns how many there are.
static int read_declared(const Table *table, double *points)
{
    double counts[3] = {0};
    int found = 0;
    for (const char *at = table->points.text.start; at < table->points.text.end; at++) {
        if (is_digit(*at)) {
            found += at == table->points.text.start || !is_digit(at[-1]);
            if (found <= 3)
                counts[found - 1] = 10 * counts[found - 1] + (*at - '0');
        } else if (!is_blank(*at) && !strchr(",;\"", *at)) {
            break;
        }
    }
    *points = counts[0] * (found > 1 ? counts[1] : 1) * (found > 2 ? counts[2] : 1);
    return found;
}

// How many coordinates a row has.
static Status find_rank(const Table *table, const GridQuery *query, const Candidates *candidates,
                        int *rank)
{
    const int declared = read_declared(table, &(double){0}), count = table->column_count;
    // In "lon lat depth", the depth is the value.
    const int named = MIN(axes_find_named(candidates, 3).rank, count - 1);
    if (query->coordinates.kind != AXES_AS_NAMED)
        *rank = query->coordinates.rank;
    else if (query->kind != TABLE_ANY)
        *rank = query->kind == TABLE_PROFILE                  ? 1
                : declared == 2 || (named == 2 && count == 3) ? 2
                                                              : 3;
    else if (declared >= 1 && declared <= 3)
        *rank = declared;
    else
        *rank = named > 0 ? named : count <= 2 ? 1 : 0;
    REQUIRE(*rank > 0,
            "line %ld has %d columns, and no names that tell the coordinates; list them, as in "
            ":coordinates=depth or :coordinates=x,y,z",
            table->line, count);
    REQUIRE(!table->points.line || declared == *rank,
            "line %ld: POINTS gives %d counts, but a %s needs %d", table->points.line, declared,
            *rank == 1 ? "profile" : "grid", *rank);
    REQUIRE(count > *rank, "line %ld has too few columns: a row needs %s and a value", table->line,
            *rank == 1   ? "a depth or radius"
            : *rank == 2 ? "two coordinates"
                         : "three coordinates");
    return STATUS_OK;
}

static bool holds_number(const Table *table, int column)
{
    const Span cell = table->row.field[column];
    return field_looks_numeric(cell) && !field_has_blank(cell);
}

// The one column with numbers that is no coordinate. A second name for one, as in
// "depth radius viscosity", counts only if there is no other.
static int only_value_column(const Table *table, const Columns *columns)
{
    for (int lenient = 0; lenient < 2; lenient++) {
        int found = NO_COLUMN, count = 0;
        for (int c = 0; c < table->column_count; c++)
            if (!axes_include(&columns->axes, c) &&
                (holds_number(table, c) || table->column_count == columns->axes.rank + 1) &&
                (lenient || !columns->names[c].coordinate ||
                 columns->names[c].known == KNOWN_BY_GREEK_LETTER))
                found = c, count++;
        if (count > 0)
            return count == 1 ? found : NO_COLUMN;
    }
    return NO_COLUMN;
}

// A header that does not line up with the rows must not be passed over if it names other
// coordinates than those that are assumed without it, or a unit that the sizes would not
// betray. In prose, only the first word counts.
static Status check_stray_header(const Table *table, const Axes *axes)
{
    const Span line = span_trim(table->header.stray);
    if (span_length(line) == 0 || axes->names[0].known != KNOWN_BY_POSITION)
        return STATUS_OK;
    Fields names;
    const char separator = fields_guess_separator(line);
    fields_split(line, (Cut){.separator = separator}, &names);
    bool agrees = false, differs = false;
    for (int n = 0; n < MIN(names.count, separator == ' ' ? 1 : MAX_COLUMNS); n++) {
        const AxisName name = label_read(names.field[n]);
        agrees |= name.coordinate == axes->names[0].coordinate;
        const double metres = UNIT_METRES[name.unit];
        REQUIRE(!name.coordinate ||
                    !((metres > 0 && metres < 1) || unit_is_foreign(span_of(name.foreign_unit))),
                "'%.*s' gives a unit, but does not name %d columns; separate the names as the "
                "numbers are",
                QUOTED(line), table->column_count);
        differs |= name.known == KNOWN_BY_NAME && names.field[n].end[-1] != '.';
    }
    REQUIRE(agrees || !differs,
            "'%.*s' names a coordinate, but not %d columns; separate the names as the numbers "
            "are, or list the coordinates, as in :coordinates=radius",
            QUOTED(line), table->column_count);
    return STATUS_OK;
}

// A header must not be passed over either if it names a coordinate's column as something else.
static Status check_assumed(const Table *table, const Axes *axes)
{
    for (int a = 0; a < axes->rank && !table->header.is_comment; a++) {
        const AxisName *name = &axes->names[a];
        const char *quantity = label_quantity(span_of(name->label));
        REQUIRE(name->known != KNOWN_BY_POSITION || !quantity || *name->foreign_unit,
                "the coordinate's column, '%s', is named as a %s; give the table a coordinate such "
                "as a depth, or if it is one, use %s",
                name->label, quantity, axis_names_setting(axes->names).text);
    }
    return STATUS_OK;
}

static Status choose_columns(const Table *table, const GridQuery *query, Columns *columns)
{
    for (int c = 0; c < table->column_count; c++)
        columns->names[c] = header_axis_name(&table->header, c);
    columns->candidates = (Candidates){table->column_count, columns->names, NO_COLUMN, true};
    int *values = &columns->candidates.values, rank = 0;
    double first = 0;
    if (query->column)
        TRY(find_wanted(table, query->column, values));
    else if (query->quantity && label_read(span_of(query->quantity)).known != KNOWN_BY_NAME)
        *values = header_find(&table->header, query->quantity);
    if (*values == NO_COLUMN && table->column_count == 2 &&
        number_parse(table->row.field[0], &first) && first > BEYOND_ANY_LENGTH)
        *values = 0;
    TRY(find_rank(table, query, &columns->candidates, &rank));
    TRY(axes_choose(&columns->candidates, &query->coordinates, rank, &columns->axes));
    REQUIRE(*values == NO_COLUMN || columns->axes.names[0].known != KNOWN_BY_POSITION ||
                columns->names[*values].known != KNOWN_BY_NAME || *values >= rank,
            "column %d holds a coordinate, not values", *values + 1);
    TRY(check_stray_header(table, &columns->axes));
    TRY(check_assumed(table, &columns->axes));
    if (*values == NO_COLUMN)
        *values = only_value_column(table, columns);
    REQUIRE(*values != NO_COLUMN,
            "line %ld has %d columns, so choose the one with the values by :column=NAME; the "
            "columns are %s%s",
            table->line, table->column_count, header_list(&table->header).text,
            table->cut.separator == ',' ? " (every comma separates columns)" : "");
    return STATUS_OK;
}

static Status read_rows(Table *table, const Columns *columns, Rows *rows)
{
    while (!table->at_end) {
        REQUIRE(rows->count < MAX_GRID_POINTS, "there are more rows than the limit of %d",
                MAX_GRID_POINTS);
        Row row = {.line = table->line};
        for (int a = 0; a < columns->axes.rank; a++)
            TRY(table_coordinate(table, columns->axes.columns[a], &row.coordinate[a]));
        TRY(table_number(table, columns->candidates.values, &row.value));
        LIST_PUSH(*rows, row);
        TRY(table_advance(table));
    }
    double promised = 0;
    REQUIRE(!read_declared(table, &promised) || promised == (double)rows->count,
            "line %ld: POINTS promises %.12g rows, but there are %zu", table->points.line, promised,
            rows->count);
    return STATUS_OK;
}

// Rows may come in any order, so an unnamed profile whose values are in order and whose coordinate
// is not may as well have its columns the other way round.
static Status check_order_of_columns(const Columns *columns, const Rows *rows)
{
    assert(rows->count > 0); // table_open() refuses a table without rows
    SCOPED double *coordinates = NEW(double, rows->count);
    SCOPED double *values = NEW(double, rows->count);
    const int count = (int)rows->count;
    bool could_be_lengths = true;
    for (int r = 0; r < count; r++) {
        coordinates[r] = rows->items[r].coordinate[0], values[r] = rows->items[r].value;
        could_be_lengths &= fabs(values[r]) < BEYOND_ANY_LENGTH;
    }
    const int disorder = grid_find_disorder(coordinates, count);
    const int first = columns->axes.columns[0] + 1, second = columns->candidates.values + 1;
    REQUIRE(!could_be_lengths || disorder >= count || grid_find_disorder(values, count) < count,
            "line %ld: column %d is out of order and column %d is not, so either may be the "
            "coordinate; say which holds the values by :column=%d or :column=%d",
            rows->items[disorder].line, first, second, first, second);
    return STATUS_OK;
}

static Status parse(const Source *source, const GridQuery *query, Grid **grid)
{
    OWNED(table) Table *table = NULL;
    TRY(table_open(source, &table));
    SCOPED Columns *columns = NEW(Columns, 1);
    TRY(choose_columns(table, query, columns));
    SCOPED Rows rows = {0};
    TRY(read_rows(table, columns, &rows));
    if (columns->axes.rank == 1 && table->header.count == 0 && !query->column)
        TRY(check_order_of_columns(columns, &rows));
    TRY(grid_from_rows(&rows, columns->axes.rank, columns->axes.names, grid));
    const int values = columns->candidates.values;
    if (table->header.count > 0)
        snprintf((*grid)->label, sizeof(*grid)->label, "%s", columns->names[values].label);
    else
        snprintf((*grid)->label, sizeof(*grid)->label, "column %d", values + 1);
    return STATUS_OK;
}

Status ascii_grid_parse(const Source *source, const GridQuery *query, Grid **grid)
{
    return source_blame(source, parse(source, query, grid));
}

Status ascii_grid_read(const char *path, const GridQuery *query, Grid **grid)
{
    SCOPED Source source = {0};
    TRY(source_read(path, &source));
    return ascii_grid_parse(&source, query, grid);
}
