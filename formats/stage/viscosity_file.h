// The element viscosities in a stage file; see viscosity_file.md. All functions are collective.
#pragma once

#include "coefficient/viscosity.h"
#include "formats/stage/output.h"
#include "function/sinker.h"

// Lets a writer choose how fine its view is.
enum { VIEW_LEVEL_DEFAULT = -1 };

// How a viscosity was made.
typedef struct {
    Evaluation evaluation;
    double reference;         // a typical viscosity, by which the solver scales
    const SinkerModel *model; // NULL for any other source
} ViscosityOrigin;

// What every rank may know about the whole viscosity.
typedef struct {
    int level;
    double min, max;
    ViscosityOrigin origin;
    int64_t leaf_count[MAX_LEVEL + 1]; // per level
    uint64_t *variation;               // per macro: the map of partition_varies()

    SinkerModel model; // what `origin` points to
    Vec3 *centres;
} ViscositySummary;

// `viscosity` is on tiers in order.
Status viscosity_file_write(const Output *output, const Viscosity *viscosity,
                            const ViscosityOrigin *origin, int view_level);

Status viscosity_file_level(const Chain *chain, int *level);
Status viscosity_file_summary(const Chain *chain, const Mesh *mesh, ViscositySummary **summary);
void viscosity_summary_destroy(ViscositySummary *summary);
DEFINE_OWNED(viscosity_summary, ViscositySummary)

// Reads the levels that have shards. If the tiers end below the file's level, the result is the
// viscosity of a problem on theirs, and has no gradients.
Status viscosity_file_read(const Chain *chain, const Tiers *tiers, Viscosity **viscosity);
// Reads only the finest level.
Status viscosity_file_read_finest(const Chain *chain, const Shards *shards, ElementValues **finest);
