#include "tools/solve/walls.h"

#include "tools/common/formulas.h"

#include <string.h>

// A parabolic inflow on eight elements across a wall needs a correction of 3 %.
static const double LARGE_CORRECTION = 0.05;

typedef struct {
    const char *word; // with its colon, if formulas follow
    int formula_count;
    BoundaryKind kind;
    bool lithostatic;
} Spelling;

static const Spelling SPELLINGS[] = {
    {"no-slip", 0, BOUNDARY_VELOCITY, false},    {"velocity:", 3, BOUNDARY_VELOCITY, false},
    {"free-slip", 0, BOUNDARY_FREE_SLIP, false}, {"normal-velocity:", 1, BOUNDARY_FREE_SLIP, false},
    {"open", 0, BOUNDARY_OPEN, false},           {"lithostatic", 0, BOUNDARY_OPEN, true},
    {"traction:", 3, BOUNDARY_OPEN, false},
};

// NULL if the text is no kind of condition.
static const Spelling *find_spelling(const char *text)
{
    for (const Spelling *s = SPELLINGS; s < SPELLINGS + LENGTH(SPELLINGS); s++) {
        const size_t length = strlen(s->word);
        if (strncmp(text, s->word, length) == 0 && (s->formula_count > 0 || !text[length]))
            return s;
    }
    return NULL;
}

// A name may hold '=' and so may a formula, so the kind starts at the first '=' that a kind
// follows.
static Status parse_condition(const char *text, Walls *walls)
{
    const char *split = strchr(text, '=');
    while (split && !find_spelling(split + 1))
        split = strchr(split + 1, '=');
    EXPECT(split,
           "--bc '%s' is not NAME=KIND, with KIND no-slip, free-slip, open, lithostatic, "
           "velocity:UX,UY,UZ, normal-velocity:UN or traction:TX,TY,TZ",
           text);
    const Spelling *spelling = find_spelling(split + 1);
    BoundaryCondition condition = {.kind = spelling->kind, .lithostatic = spelling->lithostatic};
    if (spelling->formula_count > 0)
        TRY(formulas_parse("--bc", split + 1 + strlen(spelling->word), spelling->formula_count,
                           condition.given));
    char *name = memory_copy(text, (size_t)(split - text) + 1, 1);
    name[split - text] = '\0';
    LIST_PUSH(walls->names, name);
    LIST_PUSH(walls->conditions, condition);
    return STATUS_OK;
}

Status walls_parse(TextList texts, Walls *walls)
{
    for (size_t c = 0; c < texts.count; c++)
        TRY(parse_condition(texts.items[c], walls));
    return STATUS_OK;
}

Status walls_bind(Walls *walls, const Mesh *mesh, Boundary **boundary)
{
    for (size_t c = 0; c < walls->conditions.count; c++)
        TRY(mesh_find_boundary(mesh, walls->names.items[c], &walls->conditions.items[c].tag));
    return boundary_create(mesh, walls->conditions.items, (int)walls->conditions.count, boundary);
}

void walls_report(const Walls *walls, const Stokes *stokes, Report *report)
{
    const FluxCorrection correction = stokes->flux_correction;
    report_number(report, "flux_correction", correction.share);
    if (correction.of_through > LARGE_CORRECTION)
        progress_warning("at the nodes, the boundary velocities were out of balance by %.0f %% of "
                         "their inflow, and were adjusted by that; smooth their steps, or use a "
                         "higher --level",
                         100 * correction.of_through);
    else if (correction.share > 0)
        progress("the boundary velocities were adjusted by %.2g %% of their inflow to balance at "
                 "the nodes",
                 100 * correction.share);
}

void walls_release(Walls *walls)
{
    for (size_t c = 0; c < walls->conditions.count; c++) {
        for (int f = 0; f < 3; f++)
            function_destroy(walls->conditions.items[c].given[f]);
        memory_free(walls->names.items[c]);
    }
    memory_free((void *)walls->names.items);
    memory_free(walls->conditions.items);
}
