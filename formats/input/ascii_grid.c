#include "formats/input/ascii_grid.h"

#include "formats/input/table.h"

#include <assert.h>
#include <stdlib.h>

// Which columns hold what.
typedef struct {
    int dimension;
    GridCoordinates coordinates;
    int axis[3], value;
} Columns;

typedef struct {
    double coordinate[3], value;
    long line;
} Row;

typedef LIST(Row) Rows;

// The order of the rows: point i of axis a is in row i * stride[a].
typedef struct {
    int64_t count[3], stride[3];
} Nesting;

static int find_radius(const Table *table)
{
    const int column = table_find_column(table, "radius");
    return column != NO_COLUMN ? column : table_find_column(table, "r");
}

static Columns choose_axes(const Table *table, int dimension)
{
    Columns columns = {
        dimension, dimension == 3 ? GRID_CARTESIAN : GRID_DEPTH, {0, 1, 2}, NO_COLUMN};
    const int depth = table_find_column(table, "depth"), radius = find_radius(table);
    if (dimension == 3) {
        if (!table_find_xyz(table, columns.axis) && radius == 0)
            columns.coordinates = GRID_SPHERICAL;
    } else if (depth != NO_COLUMN) {
        columns.axis[0] = depth;
    } else if (radius != NO_COLUMN) {
        columns.axis[0] = radius;
        columns.coordinates = GRID_RADIUS;
    }
    return columns;
}

static bool is_axis(const Columns *columns, long column)
{
    for (int a = 0; a < columns->dimension; a++)
        if (columns->axis[a] == column)
            return true;
    return false;
}

// The one column with numbers besides the coordinates, if there is just one.
static int only_value_column(const Table *table, const Columns *columns)
{
    int found = NO_COLUMN, count = 0;
    for (int column = 0; column < table->column_count; column++)
        if (!is_axis(columns, column) && (table->column_count == columns->dimension + 1 ||
                                          field_looks_numeric(table->row.field[column])))
            found = column, count++;
    return count == 1 ? found : NO_COLUMN;
}

static Status choose_value(const Table *table, const char *wanted, const char *quantity,
                           Columns *columns)
{
    char known[1024];
    table_list_columns(table, known, sizeof known);
    long column = NO_COLUMN;
    if (wanted) {
        char *end = NULL;
        const long number = strtol(wanted, &end, 10);
        column = number > 0 && !*end ? number - 1 : table_find_column(table, wanted);
        REQUIRE(column >= 0 && column < table->column_count,
                "there is no column '%s'; the columns are %s", wanted, known);
    } else {
        column = quantity ? table_find_column(table, quantity) : NO_COLUMN;
        column = column != NO_COLUMN ? column : only_value_column(table, columns);
        REQUIRE(column != NO_COLUMN,
                "line %ld has %d columns, so choose the one with the values; the columns are %s%s",
                table->line, table->column_count, known,
                table->separator == ',' ? " (every comma separates columns)" : "");
    }
    REQUIRE(!is_axis(columns, column), "column %ld holds a coordinate, not values", column + 1);
    columns->value = (int)column;
    return STATUS_OK;
}

// Reads the counts after "POINTS:". They stay 0 in a file without that line.
static Status read_declared(const Table *table, int dimension, double declared[3])
{
    if (!table->points.line)
        return STATUS_OK;
    int found = 0;
    for (const char *at = table->points.text.start; at < table->points.text.end; at++) {
        if (is_digit(*at)) {
            found += at == table->points.text.start || !is_digit(at[-1]);
            if (found <= 3)
                declared[found - 1] = 10 * declared[found - 1] + (*at - '0');
        } else if (!is_blank(*at) && !strchr(",;\"", *at)) {
            break;
        }
    }
    REQUIRE(found == dimension, "line %ld: POINTS gives %d counts, but a %s needs %d",
            table->points.line, found, dimension == 1 ? "profile" : "grid", dimension);
    return STATUS_OK;
}

static Status read_rows(Table *table, const Columns *columns, Rows *rows)
{
    while (!table->at_end) {
        REQUIRE(rows->count < MAX_GRID_POINTS, "there are more rows than the limit of %d",
                MAX_GRID_POINTS);
        Row row = {.line = table->line};
        for (int a = 0; a < columns->dimension; a++)
            TRY(table_coordinate(table, columns->axis[a], &row.coordinate[a]));
        TRY(table_number(table, columns->value, &row.value));
        LIST_PUSH(*rows, row);
        TRY(table_advance(table));
    }
    return STATUS_OK;
}

// Differences below this, on an axis, are rounding in the file.
static double tolerance_of(const Rows *rows, int a)
{
    const double span = rows->items[rows->count - 1].coordinate[a] - rows->items[0].coordinate[a];
    return 1e-6 * fabs(span);
}

// ASPECT lets the first coordinate run fastest, and NumPy the last. The rows themselves tell: an
// axis's stride is the first row where its coordinate changes.
static Nesting find_nesting(const Rows *rows, int dimension)
{
    const int64_t total = (int64_t)rows->count;
    Nesting nesting = {{1, 1, 1}, {1, total, total}};
    for (int a = 0; a < 3 && dimension == 3; a++) {
        const double first = rows->items[0].coordinate[a], tolerance = tolerance_of(rows, a);
        int64_t row = 1;
        while (row < total && fabs(rows->items[row].coordinate[a] - first) <= tolerance)
            row++;
        nesting.stride[a] = row;
    }
    for (int a = 0; a < 3; a++) {
        int64_t next = total;
        for (int b = 0; b < 3; b++)
            if (nesting.stride[b] > nesting.stride[a])
                next = MIN(next, nesting.stride[b]);
        nesting.count[a] = (next + nesting.stride[a] - 1) / nesting.stride[a];
    }
    return nesting;
}

// Checks that each row lies where the rows before it say, and puts its value in place.
static Status fill(const Rows *rows, const Nesting *nesting, Grid *grid)
{
    const double tolerance[3] = {tolerance_of(rows, 0), tolerance_of(rows, 1),
                                 tolerance_of(rows, 2)};
    for (int r = 0; r < (int)rows->count; r++) {
        const Row *row = &rows->items[r];
        int point = 0;
        for (int a = 2; a >= 0; a--) {
            const int i = r / (int)nesting->stride[a] % grid->count[a];
            const Row *first = &rows->items[i * nesting->stride[a]];
            REQUIRE(fabs(row->coordinate[a] - first->coordinate[a]) <= tolerance[a],
                    "line %ld: coordinate %d is %.9g, but line %ld puts this point of the grid at "
                    "%.9g; the rows must run through a whole rectilinear grid",
                    row->line, a + 1, row->coordinate[a], first->line, first->coordinate[a]);
            grid->axis[a][i] = first->coordinate[a];
            point = point * grid->count[a] + i;
        }
        grid->values[point] = row->value;
    }
    return STATUS_OK;
}

static Status build(const Rows *rows, const Columns *columns, Grid **built)
{
    assert(rows->count > 0); // table_open() refuses a table without rows
    const Nesting nesting = find_nesting(rows, columns->dimension);
    const int64_t *count = nesting.count;
    // Scattered points suggest a grid far larger than the file. Do not allocate it.
    const double points = (double)count[0] * (double)count[1] * (double)count[2];
    REQUIRE(points <= 8 * (double)rows->count,
            "line %ld: the rows do not run through a rectilinear grid, one coordinate at a time",
            rows->items[1].line);
    OWNED(grid) Grid *grid = NULL;
    TRY(grid_create(columns->coordinates, count, &grid));
    TRY(fill(rows, &nesting, grid));
    REQUIRE(points == (double)rows->count,
            "the rows begin a grid of %d x %d x %d points, but there are %zu up to line %ld",
            grid->count[0], grid->count[1], grid->count[2], rows->count,
            rows->items[rows->count - 1].line);
    for (int a = 0; a < columns->dimension; a++) {
        const int i = grid_find_disorder(grid->axis[a], grid->count[a]);
        REQUIRE(i == grid->count[a],
                "line %ld: the coordinate %.9g is out of order; an axis must ascend or descend, "
                "and may hold a coordinate twice for a jump",
                rows->items[i * nesting.stride[a]].line, grid->axis[a][i]);
    }
    *built = TAKE(grid);
    return STATUS_OK;
}

static Status parse(const Source *source, int dimension, const char *column, const char *quantity,
                    Grid **grid)
{
    OWNED(table) Table *table = NULL;
    TRY(table_open(source, &table));
    double declared[3] = {0};
    TRY(read_declared(table, dimension, declared));
    REQUIRE(table->column_count > dimension,
            "line %ld has too few columns: a row needs %s and a value", table->line,
            dimension == 1 ? "a depth or radius" : "three coordinates");
    Columns columns = choose_axes(table, dimension);
    TRY(choose_value(table, column, quantity, &columns));

    SCOPED Rows rows = {0};
    TRY(read_rows(table, &columns, &rows));
    const double promised = dimension == 1 ? declared[0] : declared[0] * declared[1] * declared[2];
    REQUIRE(!table->points.line || promised == (double)rows.count,
            "line %ld: POINTS promises %.12g rows, but there are %zu", table->points.line, promised,
            rows.count);
    return build(&rows, &columns, grid);
}

Status ascii_grid_parse(const Source *source, const char *column, const char *quantity, Grid **grid)
{
    return source_blame(source, parse(source, 3, column, quantity, grid));
}

Status ascii_profile_parse(const Source *source, const char *column, const char *quantity,
                           Grid **grid)
{
    return source_blame(source, parse(source, 1, column, quantity, grid));
}
