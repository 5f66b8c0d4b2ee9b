#include "tools/solve/physics.h"

#include "function/radial.h"
#include "tools/common/formulas.h"
#include "tools/solve/density.h"

#include <string.h>

static struct {
    TextList conditions;
    const char *force, *gravity;
    bool no_background;
} settings;

Option physics_options[] = {
    {"--bc", "NAME=KIND",
     "a boundary condition; repeat it, and later ones win. NAME is all, or a boundary's name or "
     "number. KIND is no-slip (the default), free-slip, open, lithostatic, "
     "velocity:UX,UY,UZ, normal-velocity:UN (outwards) or traction:TX,TY,TZ",
     .texts = &settings.conditions},
    {"--force", "FX,FY,FZ",
     "the force per volume, as formulas (default: a --model's buoyancy, or none)",
     .text = &settings.force, .group = LOADS},
    {"--gravity", "GX,GY,GZ",
     "as formulas, or radial:G for a pull G towards the origin (default 0,0,-1)",
     .text = &settings.gravity},
    {"--no-background", NULL, "take the load as it is, without splitting off its hydrostatic part",
     .flag = &settings.no_background},
    {0},
};

static Status parse_gravity(Function *gravity[3])
{
    const char *text = settings.gravity ? settings.gravity : "0,0,-1", *const radial = "radial:";
    if (strncmp(text, radial, strlen(radial)) != 0)
        return formulas_parse("--gravity", text, 3, gravity);
    for (int c = 0; c < 3; c++) {
        Function *pull = NULL;
        TRY(formulas_parse("--gravity", text + strlen(radial), 1, &pull));
        gravity[c] = function_inward(pull, c);
    }
    return STATUS_OK;
}

Status physics_parse(const Job *job, Physics **physics)
{
    TRY(options_only_with(job->options, "--gravity", density_given(), "a density"));

    OWNED(physics) Physics *result = NEW(Physics, 1);
    result->as_is = settings.no_background;
    TRY(walls_parse(settings.conditions, &result->walls));
    if (settings.force)
        TRY(formulas_parse("--force", settings.force, 3, result->force.field));
    TRY(density_parse(job, &result->force.density));
    if (density_given())
        TRY(parse_gravity(result->force.field));
    *physics = TAKE(result);
    return STATUS_OK;
}

// A force that is given as such is taken as it is, unless a wall needs its hydrostatic pressure.
static Status find_vertical(Physics *physics, const Mesh *mesh)
{
    const bool lithostatic = boundary_is_lithostatic(physics->boundary);
    if (!density_given() && !(settings.force && lithostatic))
        return STATUS_OK;
    Vertical vertical;
    if (vertical_find(&physics->force, mesh, &vertical))
        physics->vertical = memory_copy(&vertical, 1, sizeof vertical);
    REQUIRE(physics->vertical || !lithostatic,
            "a lithostatic boundary needs %s that has one direction or is radial; give the "
            "pressure with traction:TX,TY,TZ instead",
            density_given() ? "gravity" : "a force");
    return STATUS_OK;
}

Status physics_bind(Physics *physics, const Job *job, const Mesh *mesh, const SinkerModel *model)
{
    if (density_given()) {
        TRY(density_bind(job, mesh, &physics->force.density));
        progress("the force is the density times gravity %s",
                 settings.gravity ? settings.gravity : "0,0,-1; --gravity sets another");
    } else if (model && !settings.force) {
        physics->force.field[2] = sinker_buoyancy(model);
        progress("the force is the buoyancy of %s", SINKER_NAMES[model->shape]);
    }
    TRY(walls_bind(&physics->walls, mesh, &physics->boundary));
    return find_vertical(physics, mesh);
}

void physics_destroy(Physics *physics)
{
    if (!physics)
        return;
    function_destroy(physics->force.density);
    for (int c = 0; c < 3; c++)
        function_destroy(physics->force.field[c]);
    memory_free(physics->vertical);
    boundary_destroy(physics->boundary);
    walls_release(&physics->walls);
    memory_free(physics);
}
