// What a file, or the user, says about one coordinate of a table.
#pragma once

#include "function/chart.h"

enum { MAX_LABEL = 128 };

typedef enum {
    UNIT_NONE,
    UNIT_METRE,
    UNIT_KILOMETRE,
    UNIT_CENTIMETRE,
    UNIT_MILLIMETRE,
    UNIT_FOOT,
    UNIT_NORMALISED, // a fraction of the planet's radius
    UNIT_DEGREE,
    UNIT_RADIAN,
    UNIT_COUNT,
} Unit;

extern const char *const UNIT_NAMES[UNIT_COUNT];
// The length of a unit in metres, or 0 if it is no fixed length.
extern const double UNIT_METRES[UNIT_COUNT];

// How it is known which coordinate an axis runs along.
typedef enum {
    KNOWN_BY_POSITION,     // it has no name
    KNOWN_BY_GREEK_LETTER, // phi or theta, which authors use both ways round
    KNOWN_BY_PART_OF_NAME, // as in depth_below_moho
    KNOWN_BY_NAME,
    KNOWN_BY_OPTION,
} Known;

// The way that a coordinate is said to count.
typedef enum {
    SENSE_UNSTATED,
    SENSE_UP,
    SENSE_DOWN,
    SENSE_FORWARD,   // to the east or the north
    SENSE_REVERSED,  // to the west or the south
    SENSE_OVERRULED, // reversed in the file, but listed by the user as a plain longitude or
                     // latitude
} Sense;

typedef enum {
    SYSTEM_PLAIN,
    SYSTEM_PROJECTED, // x and y lie on a map, which a flat mesh may share
    SYSTEM_ROTATED,   // longitude and latitude are about another pole
} CoordinateSystem;

typedef struct {
    Coordinate coordinate;
    Unit unit;
    Known known;
    Sense sense;
    CoordinateSystem system;
    int column;            // its place among the file's columns, or a variable's dimensions
    char label[MAX_LABEL]; // as the file has it
    char foreign_unit[64]; // a unit that is unknown, or does not suit the coordinate; or empty
} AxisName;

// A grid has at most one axis in each direction.
typedef enum { EASTWARD, NORTHWARD, VERTICAL, DIRECTION_COUNT } Direction;
Direction direction_of(Coordinate coordinate);

// Fails with a message that names a foreign unit. The caller adds what helps.
Status axis_name_check_unit(const AxisName *name);

// The setting that states these names, in the file's order: ":coordinates=lat_deg,lon_deg".
typedef struct {
    char text[128];
} SettingText;
SettingText axis_names_setting(const AxisName names[DIRECTION_COUNT]);
