// Tells the layering of a part of the mesh from its anomalies, by weighing many columns at a few
// heights.
//
// The typical weight at a height is the lateral median, which a sharp body leaves exactly as it is.
// There are two exceptions. Around a smooth body it is the weight that the tail tends to. And where
// a body fills more than half of the level, it is the weight that continues the levels beside it.
//
// The result is not a table of those weights, but the columns that have them. Following these, one
// meets the user's own jumps and curves, at the cost of a few values per height.
//
// If the force rests on a large grid, the ranks share the weighing, so that none reads all of it.
// Otherwise each does it all, which spares a reduction for each of the thousands of bisections that
// a profile's kinks may take. The result is the same.
#pragma once

#include "background/column.h"

// The median of 1024 even samples is off by about 1 % of the anomalies; a level is 45 km of the
// Earth's mantle. Of five guides, two may graze a body that lies between the levels.
enum { SURVEY_COLUMNS = 1024, SURVEY_LEVELS = 64, SURVEY_GUIDES = 5 };

typedef struct {
    Range heights;
    double filled; // the share of the columns that are inside the mesh here
    double spread; // their mean distance from the typical weight
    double misfit; // the same for the guides, around this level
    const Column *guides[SURVEY_GUIDES];
} Level;

typedef struct {
    const Force *force; // borrowed
    bool dealt;         // whether the ranks share the weighing
    Column columns[SURVEY_COLUMNS];
    Level levels[SURVEY_LEVELS]; // upwards
    double surface;              // the median height of the columns' tops
} Survey;

// Collective. Returns NULL if a column weighs nothing from the bottom to the top: all else is then
// an anomaly.
Survey *survey_create(const Force *force, const Vertical *vertical, const LevelFaces *level_faces,
                      const Mesh *mesh, const int *part_of_macro, int part);
void survey_destroy(Survey *survey);
DEFINE_OWNED(survey, Survey)

double survey_largest_spread(const Survey *survey);

// Collective. The typical weights at heights within a level. Zero where the force is not finite.
void survey_weigh(const Survey *survey, const Level *level, int count, const double *heights,
                  double *weights);
// The same, with no help from other ranks.
void survey_weigh_alone(const Survey *survey, const Level *level, int count, const double *heights,
                        double *weights);
