#include "tools/solve/walls.h"

#include "boundary/conflicts.h"
#include "tools/common/formulas.h"

#include <stdio.h>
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

typedef struct {
    char text[MAX_NAME + 32];
} Title;

// As the user wrote a condition of the boundary, without its formulas.
static Title title_of(const Walls *walls, int condition)
{
    Title title = {"the default no-slip"};
    if (condition == 0)
        return title;
    const BoundaryCondition *own = &walls->conditions.items[condition - 1];
    const Spelling *spelling = SPELLINGS;
    while (spelling->kind != own->kind || (spelling->formula_count > 0) != (own->given[0] != NULL))
        spelling++;
    snprintf(title.text, sizeof title.text, "%s=%.*s", walls->names.items[condition - 1],
             (int)strcspn(spelling->word, ":"), spelling->word);
    return title;
}

static void report_conflicts(const Walls *walls, const Stokes *stokes, Report *report)
{
    SCOPED Conflicts conflicts = {0};
    if (stokes->lift.array.data)
        conflicts = conflicts_find(
            stokes->boundary, stokes->constraints,
            fmax(stokes->flux_correction.largest_speed, boundary_velocity_largest(stokes->lift)));
    double largest = 0;
    for (const Conflict *c = conflicts.items; c < conflicts.items + conflicts.count; c++) {
        const Title winner = title_of(walls, c->winner), loser = title_of(walls, c->loser);
        largest = fmax(largest, c->difference);
        if (c->flux_share > LARGE_CORRECTION)
            progress_warning("%s holds on its edge with %s, and changes that wall's velocity there "
                             "by up to %.3g, and the flux by %.0f %%; make the two agree on the "
                             "edge, or use a higher --level",
                             winner.text, loser.text, c->difference, 100 * c->flux_share);
        else
            progress("%s holds on its edge with %s, and changes that wall's velocity there by up "
                     "to %.3g%s",
                     winner.text, loser.text, c->difference,
                     c->crosses ? ", also across the wall" : "");
    }
    report_number(report, "edge_change", largest);
}

static void report_correction(FluxCorrection correction, Report *report)
{
    const double change = correction.speed_change;
    const double of_speed = change > 0 ? change / correction.largest_speed : 0;
    report_number(report, "flux_correction",
                  correction.of_inflow > 0 ? correction.of_inflow : of_speed);
    report_number(report, "speed_change", change);
    if (correction.of_inflow > LARGE_CORRECTION)
        progress_warning("at the nodes, the boundary velocities were out of balance by %.0f %% of "
                         "their inflow, and were adjusted by up to %.3g; smooth their steps, or "
                         "use a higher --level",
                         100 * correction.of_inflow, change);
    else if (of_speed > LARGE_CORRECTION)
        progress_warning(
            "the boundary velocities were adjusted by up to %.3g, which is %.0f %% of "
            "the largest speed, since at the nodes they carried a net flux through the "
            "walls of a closed domain; let a plate's speed fall to zero where it runs "
            "into a wall, or make that wall open or lithostatic",
            change, 100 * of_speed);
    else if (change > 0)
        progress("the boundary velocities were adjusted by up to %.3g, which is %.2g %% of the "
                 "largest speed, to balance their flux at the nodes",
                 change, 100 * of_speed);
}

void walls_report(const Walls *walls, const Stokes *stokes, Report *report)
{
    report_conflicts(walls, stokes, report);
    report_correction(stokes->flux_correction, report);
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
