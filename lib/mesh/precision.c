#include "mesh/precision.h"

#include <float.h>
#include <stdio.h>
#include <stdlib.h>

// Significant digits. Those beyond ALL_DIGITS are a mesh generator's own rounding errors. Fewer
// than USUAL_DIGITS may be exact, as in 6371, unless MANY_VALUES different ones have FEW_DIGITS or
// more. A value that ends in 5 counts for nothing, since halving an exact one gives such values.
enum { ALL_DIGITS = 13, USUAL_DIGITS = 6, FEW_DIGITS = 4, MANY_VALUES = 8 };
static const double EXACT = 1e-12; // the rounding of exact coordinates, as a share of the largest

// Digits whose rounding would exceed this share of a macro's size are taken to be exact.
static const double COARSEST = 0.02;

// Coordinates that were rounded to six digits and then scaled or turned no longer show it. So no
// sphere is asked to be rounder than this share of its radius, and no face truer than this angle.
static const double LEAST_RADIUS_TOLERANCE = 1e-5, LEAST_TILT_TOLERANCE = 5e-5;
// A sliver's normal may be off by any angle, but a sliver must not join two walls into one plane.
static const double MOST_TILT_TOLERANCE = 0.05;

typedef struct {
    int digits;   // significant ones, without trailing zeros
    int exponent; // of the first
    int last;     // the last of those digits
} Decimal;

static Decimal decimal_of(double value)
{
    char text[32]; // d.ddde+dd
    snprintf(text, sizeof text, "%.*e", ALL_DIGITS - 1, fabs(value));
    Decimal decimal = {ALL_DIGITS, .exponent = (int)strtol(text + ALL_DIGITS + 2, NULL, 10)};
    while (decimal.digits > 1 && text[decimal.digits] == '0')
        decimal.digits--;
    decimal.last = text[decimal.digits > 1 ? decimal.digits : 0] - '0';
    return decimal;
}

// What all coordinates of a mesh have in common.
typedef struct {
    int digits;  // the most that any uses
    double unit; // of the finest decimal place that any uses, and at most 1
    bool single; // whether each is a single-precision number, as far as its digits go
    int long_count;
    double long_values[MANY_VALUES]; // different magnitudes that may have been rounded
} Notation;

static void add_coordinate(Notation *notation, double value)
{
    const Decimal decimal = decimal_of(value);
    const double unit = pow(10, decimal.exponent - decimal.digits + 1);
    notation->unit = fmin(notation->unit, unit);
    notation->single =
        notation->single && fabs(value) < FLT_MAX && fabs(value - (float)value) <= 0.51 * unit;
    notation->digits = MAX(notation->digits, decimal.digits);
    bool is_new =
        decimal.digits >= FEW_DIGITS && decimal.last != 5 && notation->long_count < MANY_VALUES;
    for (int l = 0; is_new && l < notation->long_count; l++)
        is_new = fabs(notation->long_values[l] - fabs(value)) > unit / 2;
    if (is_new)
        notation->long_values[notation->long_count++] = fabs(value);
}

static Notation notation_of(const Mesh *mesh)
{
    Notation notation = {.unit = 1, .single = true};
    for (int v = 0; v < mesh->vertex_count && (notation.single || notation.digits < ALL_DIGITS);
         v++)
        for (int c = 0; c < 3; c++)
            if (isnormal(mesh->vertices[v].c[c]))
                add_coordinate(&notation, mesh->vertices[v].c[c]);
    return notation;
}

// Of coordinates up to `largest`. They were printed with a fixed number either of significant
// digits or of decimal places.
static double rounding_of(const Notation *notation, double largest)
{
    if (notation->long_count < (notation->digits < USUAL_DIGITS ? MANY_VALUES : 1))
        return 0;
    const double first_place = pow(10, ceil(log10(largest) - EXACT) - 1);
    const double decimal = fmax(first_place * pow(10, 1 - notation->digits), notation->unit) / 2;
    const double binary =
        notation->single && notation->digits > USUAL_DIGITS ? FLT_EPSILON * largest : 0;
    return binary + (notation->digits < ALL_DIGITS ? decimal : 0);
}

static Vec3 largest_coordinates(const Mesh *mesh)
{
    Vec3 largest = {{0}};
    for (int m = 0; m < mesh->macro_count; m++)
        for (int v = 0; v < 4; v++)
            for (int c = 0; c < 3; c++)
                largest.c[c] = fmax(largest.c[c], fabs(mesh->vertices[mesh->macros[m][v]].c[c]));
    return largest;
}

void mesh_find_precision(Mesh *mesh)
{
    const Notation notation = notation_of(mesh);
    const Vec3 largest = largest_coordinates(mesh);
    Vec3 rounding;
    for (int c = 0; c < 3; c++)
        rounding.c[c] = rounding_of(&notation, largest.c[c]);
    const double macro_size = cbrt(6 * mesh_volume(mesh) / mesh->macro_count);
    mesh->rounding = vec3_norm(rounding) <= COARSEST * macro_size ? rounding : (Vec3){{0}};
    mesh_limit_precision(mesh, vec3_scale(EXACT, largest));
}

void mesh_limit_precision(Mesh *mesh, Vec3 rounding)
{
    for (int c = 0; c < 3; c++)
        mesh->rounding.c[c] = fmax(mesh->rounding.c[c], rounding.c[c]);
    mesh->precision = vec3_norm(mesh->rounding);
}

bool mesh_is_rounded(const Mesh *mesh)
{
    return mesh->precision > 2 * EXACT * vec3_norm(largest_coordinates(mesh));
}

double mesh_height_tolerance(const Mesh *mesh, Vec3 normal)
{
    double reach = 0;
    for (int c = 0; c < 3; c++)
        reach += fabs(normal.c[c]) * mesh->rounding.c[c];
    return 2 * reach;
}

double mesh_radius_tolerance(const Mesh *mesh, double radius)
{
    return fmax(2 * mesh->precision, LEAST_RADIUS_TOLERANCE * radius);
}

// The mean slope of a surface is the integral of its height along the outline, over its area.
static double rounding_tilt(const Mesh *mesh, Vec3 area, double rim)
{
    return mesh_height_tolerance(mesh, vec3_unit(area)) / 2 * rim / vec3_norm(area);
}

static double tolerance_for(double tilt)
{
    return fmin(fmax(tilt, LEAST_TILT_TOLERANCE), MOST_TILT_TOLERANCE);
}

double mesh_tilt_tolerance(const Mesh *mesh, Vec3 area, double rim)
{
    return tolerance_for(rounding_tilt(mesh, area, rim));
}

double mesh_side_rounding_tilt(const Mesh *mesh, int side)
{
    const Tetrahedron macro = mesh_macro(mesh, side / 4);
    double rim = 0;
    for (int c = 0; c < 3; c++)
        rim += vec3_norm(
            vec3_sub(macro.vertex[face_corner(side, c)], macro.vertex[face_corner(side, c + 1)]));
    return rounding_tilt(mesh, tetrahedron_face_area(&macro, side % 4), rim);
}

double mesh_side_tilt_tolerance(const Mesh *mesh, int side)
{
    return tolerance_for(mesh_side_rounding_tilt(mesh, side));
}
