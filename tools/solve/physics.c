#include "tools/solve/physics.h"

#include "function/product.h"
#include "tools/common/formulas.h"
#include "tools/solve/density.h"

#include <string.h>

static struct {
    TextList conditions;
    const char *force, *gravity;
} settings;

Option physics_options[] = {
    {"--bc", "NAME=KIND",
     "a boundary condition; repeat it, and later ones win. NAME is all, or a boundary's name or "
     "number. KIND is no-slip (the default), free-slip, open or velocity:UX,UY,UZ",
     .texts = &settings.conditions},
    {"--force", "FX,FY,FZ",
     "the force per volume, as formulas (default: a --model's buoyancy, or none)",
     .text = &settings.force, .group = LOADS},
    {"--gravity", "GX,GY,GZ",
     "as formulas, or radial:G for a pull G towards the origin (default 0,0,-1)",
     .text = &settings.gravity},
    {0},
};

static Status parse_gravity(Function *gravity[3])
{
    const char *text = settings.gravity ? settings.gravity : "0,0,-1", *const radial = "radial:";
    if (strncmp(text, radial, strlen(radial)) != 0)
        return formulas_parse("--gravity", text, 3, gravity);
    const char *const inward[3] = {"r > 0 ? -x/r : 0", "r > 0 ? -y/r : 0", "r > 0 ? -z/r : 0"};
    for (int c = 0; c < 3; c++) {
        OWNED(function) Function *pull = NULL;
        TRY(formulas_parse("--gravity", text + strlen(radial), 1, &pull));
        TRY(formulas_parse("--gravity", inward[c], 1, &gravity[c]));
        gravity[c] = function_product(TAKE(pull), gravity[c], true);
    }
    return STATUS_OK;
}

// A name may hold '=' and so may a formula, so the kind starts at the first '=' that a kind
// follows.
static Status parse_condition(const char *text, Physics *physics)
{
    const struct {
        const char *word;
        BoundaryKind kind;
    } kinds[] = {
        {"no-slip", BOUNDARY_VELOCITY}, {"free-slip", BOUNDARY_FREE_SLIP}, {"open", BOUNDARY_OPEN}};
    const char *const velocity = "=velocity:", *split = strstr(text, velocity);
    BoundaryCondition condition = {.kind = BOUNDARY_VELOCITY};
    if (split) {
        TRY(formulas_parse("--bc", split + strlen(velocity), 3, condition.velocity));
    } else {
        split = strrchr(text, '=');
        int k = 0;
        while (split && k < LENGTH(kinds) && strcmp(split + 1, kinds[k].word) != 0)
            k++;
        EXPECT(
            split && k < LENGTH(kinds),
            "--bc '%s' is not NAME=KIND, with KIND no-slip, free-slip, open or velocity:UX,UY,UZ",
            text);
        condition.kind = kinds[k].kind;
    }
    char *name = memory_copy(text, (size_t)(split - text) + 1, 1);
    name[split - text] = '\0';
    LIST_PUSH(physics->boundary_names, name);
    LIST_PUSH(physics->conditions, condition);
    return STATUS_OK;
}

Status physics_parse(const Job *job, Physics **physics)
{
    TRY(options_only_with(job->options, "--gravity", density_given(), "a density"));

    OWNED(physics) Physics *result = NEW(Physics, 1);
    for (size_t c = 0; c < settings.conditions.count; c++)
        TRY(parse_condition(settings.conditions.items[c], result));
    if (settings.force)
        TRY(formulas_parse("--force", settings.force, 3, result->force));
    TRY(density_parse(job, &result->density));
    if (density_given())
        TRY(parse_gravity(result->gravity));
    *physics = TAKE(result);
    return STATUS_OK;
}

Status physics_bind(Physics *physics, const Job *job, const Mesh *mesh, const SinkerModel *model)
{
    if (density_given()) {
        TRY(density_bind(job, mesh, &physics->density));
        for (int c = 0; c < 3; c++)
            physics->force[c] = function_product(physics->gravity[c], physics->density, false);
        progress("the force is the density times gravity %s",
                 settings.gravity ? settings.gravity : "0,0,-1; --gravity sets another");
    } else if (model && !settings.force) {
        physics->force[2] = sinker_buoyancy(model);
        progress("the force is the buoyancy of %s", SINKER_NAMES[model->shape]);
    }

    for (size_t c = 0; c < physics->conditions.count; c++) {
        const char *name = physics->boundary_names.items[c];
        physics->conditions.items[c].tag = ALL_BOUNDARIES;
        if (strcmp(name, "all") != 0)
            TRY(mesh_find_tag(mesh, LABEL_BOUNDARY, name, &physics->conditions.items[c].tag));
    }
    return boundary_create(mesh, physics->conditions.items, (int)physics->conditions.count,
                           &physics->boundary);
}

void physics_warn_of_background(const Physics *physics)
{
    const Mesh *mesh = physics->boundary->mesh;
    bool uniform = true;
    for (int c = 0; c < 3 && physics->gravity[c]; c++)
        uniform = uniform && function_is_constant(physics->gravity[c], mesh->vertices,
                                                  mesh->vertex_count, 0, &(double){0});
    if (!uniform)
        progress_warning(
            "most of the load is hydrostatic. Under gravity that varies, the elements cannot "
            "balance it exactly, and the spurious flow may exceed the real one; subtract the "
            "background from the density");
}

void physics_destroy(Physics *physics)
{
    if (!physics)
        return;
    for (int c = 0; c < 3; c++) {
        function_destroy(physics->force[c]);
        function_destroy(physics->gravity[c]);
        for (size_t b = 0; b < physics->conditions.count; b++)
            function_destroy(physics->conditions.items[b].velocity[c]);
    }
    function_destroy(physics->density);
    for (size_t b = 0; b < physics->boundary_names.count; b++)
        memory_free(physics->boundary_names.items[b]);
    memory_free((void *)physics->boundary_names.items);
    memory_free(physics->conditions.items);
    boundary_destroy(physics->boundary);
    memory_free(physics);
}
