#include "background/background.h"

#include "background/layering.h"
#include "mesh/parts.h"

// Against the anomalies, the layering must be this strong: ten times the median's sampling error if
// walls bear its pressure.
static const double LEAST_STRENGTH = 0.3, LEAST_STRENGTH_ON_WALLS = 0.1;

struct Background {
    BackgroundRequest request;
    Vertical vertical;
    const Mesh *mesh;
    const int *part_of_macro;
    int part_count;
    LevelFaces *level_faces;
    Layering *layerings[MAX_MESH_PARTS]; // NULL for a part without one
    double ambient[MAX_MESH_PARTS];
    bool layered, has_ambient; // in any part
    bool has_anomalies;        // in any column that was weighed
};

static void find_layering(Background *background, int part)
{
    const BackgroundRequest *request = &background->request;
    Survey *survey = survey_create(request->force, &background->vertical, background->level_faces,
                                   background->mesh, background->part_of_macro, part);
    if (!survey)
        return;
    const double spread = survey_largest_spread(survey);
    Layering *layering =
        layering_create(survey, request->bears_on_walls ? LEAST_STRENGTH_ON_WALLS : LEAST_STRENGTH);
    background->layerings[part] = layering;
    background->layered |= layering && !request->as_is;
    background->has_anomalies |=
        spread > (layering ? BACKGROUND_ROUNDING * layering->weight_scale : 0);
}

Background *background_create(const BackgroundRequest *request, const Mesh *mesh,
                              const int *part_of_macro)
{
    Background *background = NEW(Background, 1);
    *background = (Background){*request, .mesh = mesh, .part_of_macro = part_of_macro};
    for (int m = 0; m < mesh->macro_count; m++)
        background->part_count = MAX(background->part_count, part_of_macro[m] + 1);
    if (!request->vertical || (request->as_is && !request->bears_on_walls))
        return background;
    background->vertical = *request->vertical;
    background->level_faces = level_faces_create(mesh, request->vertical);
    for (int part = 0; part < background->part_count; part++)
        find_layering(background, part);
    return background;
}

void background_destroy(Background *background)
{
    if (!background)
        return;
    for (int part = 0; part < MAX_MESH_PARTS; part++)
        layering_destroy(background->layerings[part]);
    level_faces_destroy(background->level_faces);
    memory_free(background);
}

int background_part_count(const Background *background)
{
    return background->part_count;
}

void background_set_ambient(Background *background, int part, double pressure)
{
    background->ambient[part] = pressure;
    background->has_ambient |= background->ambient[part] != 0;
}

double background_ambient(const Background *background, int macro)
{
    return background->ambient[background->part_of_macro[macro]];
}

const Vertical *background_vertical(const Background *background)
{
    return background->layered ? &background->vertical : NULL;
}

bool background_is_whole(const Background *background)
{
    return !background->has_anomalies;
}

static bool is_zero(const Background *background)
{
    return !background->layered && !background->has_ambient;
}

// The layering that is taken out of a macro's load, or NULL.
static const Layering *layering_at(const Background *background, int macro)
{
    return background->layered ? background->layerings[background->part_of_macro[macro]] : NULL;
}

Transitions background_transitions(const Background *background, int macro)
{
    const Layering *layering = layering_at(background, macro);
    return layering ? layering->transitions : (Transitions){0};
}

double background_height_tolerance(const Background *background, int macro)
{
    return 4 * layering_at(background, macro)->weight.resolution;
}

static bool has_one_density(const Background *background, int macro)
{
    const Tetrahedron shape = mesh_macro(background->mesh, macro);
    const Map map = map_of(background->mesh, macro);
    const Hull hull = map_hull(&map, &shape);
    Function *density = background->request.force->density;
    return density && function_is_constant(density, hull.corner, hull.count,
                                           background->mesh->regions[macro], &(double){0});
}

// The faces between two regions only stand for a level interface, and stray to both sides of it.
// What a macro of one density has beyond that interface gets the weight of the macro's own side.
static void keep_to_own_side(const Background *background, int macro, int count,
                             const double *heights, double *weights)
{
    const Layering *layering = layering_at(background, macro);
    const double tolerance = 2 * layering->weight.resolution;
    const Range own = level_faces_macro_heights(background->level_faces, macro);
    for (size_t t = 0; t < layering->transitions.count; t++) {
        const Transition *jump = &layering->transitions.items[t];
        const double height = jump->heights.low;
        const int side = fabs(own.low - height) <= tolerance    ? 1
                         : fabs(own.high - height) <= tolerance ? -1
                                                                : 0;
        if (side == 0 || !transition_is_jump(jump) || !has_one_density(background, macro))
            continue;
        for (int p = 0; p < count; p++)
            if (side * (height - heights[p]) > layering->weight.resolution)
                weights[p] += side * jump->rise;
    }
}

void background_subtract(const Background *background, int macro, const Points *points,
                         double *const f[3])
{
    const Layering *layering = layering_at(background, macro);
    if (!layering)
        return;
    const Vertical vertical = background->vertical;
    const int count = points->count;
    SCOPED double *heights = memory_resize(NULL, 3 * (size_t)count, sizeof(double));
    double *const actual = heights + count, *const weights = actual + count;
    for (int p = 0; p < count; p++) {
        const Vec3 point = {{points->x[p], points->y[p], points->z[p]}};
        heights[p] = vertical_height(&vertical, point);
        actual[p] = -vec3_dot((Vec3){{f[0][p], f[1][p], f[2][p]}}, vertical_up(&vertical, point));
    }
    layering_weigh(layering, count, heights, actual, weights);
    if (layering->transitions.count > 0)
        keep_to_own_side(background, macro, count, heights, weights);

    const double noise = BACKGROUND_ROUNDING * layering->weight_scale;
    for (int p = 0; p < count; p++) {
        const Vec3 up = vertical_up(&vertical, (Vec3){{points->x[p], points->y[p], points->z[p]}});
        const Vec3 anomaly = vec3_step((Vec3){{f[0][p], f[1][p], f[2][p]}}, weights[p], up);
        const bool vanishes = vec3_dot(anomaly, anomaly) < noise * noise;
        for (int c = 0; c < 3; c++)
            f[c][p] = vanishes ? 0 : anomaly.c[c];
    }
}

double background_pressure(const Background *background, int macro, Vec3 point)
{
    if (is_zero(background))
        return 0;
    const Layering *layering = layering_at(background, macro);
    const double height = vertical_height(&background->vertical, point);
    return background_ambient(background, macro) +
           (layering ? layering_pressure(layering, height) : 0);
}

double background_pressure_scale(const Background *background, int macro)
{
    const Layering *layering = background->layerings[background->part_of_macro[macro]];
    return layering ? layering->pressure_scale : 0;
}

WallPressure background_on_wall(const Background *background, int side, Vec3 point)
{
    const Layering *layering = background->layerings[background->part_of_macro[side / 4]];
    const double level = level_faces_height(background->level_faces, side);
    const double height = isnan(level) ? vertical_height(&background->vertical, point) : level;
    const double overburden = layering ? layering_pressure(layering, height) : 0;
    return (WallPressure){overburden, background_ambient(background, side / 4) +
                                          (background->layered ? overburden : 0)};
}

void background_add_to_field(const Background *background, double factor, Field pressure)
{
    if (is_zero(background))
        return;
    const Layout *layout = pressure.layout;
    FOR_EACH_NODE (layout, patch, p) {
        const double p0 = background_pressure(background, layout->domain->patches[patch].macro,
                                              layout_position(layout, patch, p));
        field_add(pressure, layout_copy(layout, patch, p), 0, factor * p0);
    }
    // The copies of a node differ in the rounding of their positions.
    field_keep_owners(pressure);
    field_make_consistent(pressure);
}

void background_add_to_solution(const Background *background, double factor, Solution *solution)
{
    const Shards *shards = solution->shards;
    const int level = solution->level - 1 - shards->depth;
    double *pressure = solution->pressure;
    for (int slot = 0; !is_zero(background) && slot < shards->count; slot++) {
        const int macro = shards_macro(shards, slot);
        const Tetrahedron shape = shards_shape(shards, slot);
        const Map map = map_of(shards->mesh, macro);
        for (LatticePoint p = {0}; p.i <= 1 << level; lattice_advance(&p))
            *pressure++ +=
                factor * background_pressure(background, macro,
                                             map_point(&map, lattice_position(&shape, level, p)));
    }
}
