#include "coefficient/layers.h"

#include "geometry/map.h"

enum {
    FIRST_BISECTIONS = 14, // these two place a normal within 1 %
    BISECTIONS = 9,
    STEPS = 8,         // across a pressure element
    SEARCHES = 16,     // to either side, for a layer that bends
    CONTINUATIONS = 2, // the directions, of six, in which a layer must go on
};

// The lines for a normal, in lengths of the first. They find slopes of up to 4, and stay within a
// layer of a twentieth of an element.
static const double APART = 0.01, REACH = 0.04;
// A layer's faces are parallel within 10 degrees.
static const double STEEPEST_TAPER = 0.18;

// Where the viscosity is above a threshold, or else below it.
typedef struct {
    const Medium *medium;
    double threshold;
    bool stiff;
} Material;

// A short step across the surface of a material.
typedef struct {
    Vec3 inside, outside;
} Crossing;

// Not a number outside the mesh.
static double viscosity_at(const Medium *medium, Vec3 place)
{
    const int macro = locator_find(medium->locator, place).macro;
    return macro == OUTSIDE ? NAN
                            : function_at(medium->function, place, medium->mesh->regions[macro]);
}

static bool holds(const Material *material, Vec3 place)
{
    const double value = viscosity_at(material->medium, place);
    return material->stiff ? value > material->threshold : value <= material->threshold;
}

static Vec3 middle(Crossing crossing)
{
    return vec3_scale(0.5, vec3_add(crossing.inside, crossing.outside));
}

static Crossing narrow(const Material *material, Crossing crossing, int bisections)
{
    for (int i = 0; i < bisections; i++) {
        const Vec3 place = middle(crossing);
        *(holds(material, place) ? &crossing.inside : &crossing.outside) = place;
    }
    return crossing;
}

static Vec3 edge(const Tetrahedron *element, int e)
{
    return vec3_sub(element->vertex[e + 1], element->vertex[e]);
}

// The part of a vector at right angles to a unit normal.
static Vec3 along_surface(Vec3 vector, Vec3 normal)
{
    return vec3_step(vector, -vec3_dot(vector, normal), normal);
}

static void perpendiculars(Vec3 unit, Vec3 sides[2])
{
    const Vec3 axis = fabs(unit.c[0]) < 0.5 ? (Vec3){{1, 0, 0}} : (Vec3){{0, 1, 0}};
    sides[0] = vec3_unit(along_surface(axis, unit));
    sides[1] = vec3_cross(unit, sides[0]);
}

// The inward normal at a point of the surface, from two more of its points. They are found on
// lines beside the first, which crossed it in the direction and with the length of `way`.
static bool find_normal(const Material *material, Vec3 surface, Vec3 way, Vec3 *normal)
{
    Vec3 sides[2];
    perpendiculars(vec3_unit(way), sides);
    const Material other = {material->medium, material->threshold, !material->stiff};
    Vec3 tangent[2];
    for (int s = 0; s < 2; s++) {
        const Vec3 beside = vec3_step(surface, APART * vec3_norm(way), sides[s]);
        const Crossing line = {vec3_step(beside, REACH, way), vec3_step(beside, -REACH, way)};
        if (!holds(material, line.inside) || !holds(&other, line.outside))
            return false;
        tangent[s] = vec3_sub(middle(narrow(material, line, BISECTIONS)), surface);
    }
    *normal = vec3_unit(vec3_cross(tangent[0], tangent[1]));
    return true;
}

// The root of the squares is a cube's side in every direction. The extent is the smaller where
// an element's edges go up and down a column.
static double spacing_along(const Tetrahedron *element, Vec3 normal)
{
    double height = 0, low = 0, high = 0, squares = 0;
    for (int e = 0; e < 3; e++) {
        const double rise = vec3_dot(edge(element, e), normal);
        height += rise;
        low = fmin(low, height);
        high = fmax(high, height);
        squares += rise * rise;
    }
    return fmin(high - low, sqrt(squares));
}

// How far the material goes on from a place in it, or infinity if further than `limit`.
static double extent(const Material *material, Vec3 start, Vec3 direction, double limit)
{
    Crossing step = {.outside = start};
    for (int s = 1; s <= STEPS; s++) {
        step = (Crossing){step.outside, vec3_step(start, limit * s / STEPS, direction)};
        if (!holds(material, step.outside))
            return vec3_norm(vec3_sub(middle(narrow(material, step, BISECTIONS)), start));
    }
    return INFINITY;
}

static double chord(const Material *material, Vec3 place, Vec3 direction, double limit)
{
    return extent(material, place, direction, limit) +
           extent(material, place, vec3_scale(-1, direction), limit);
}

// A wedge, as where a jump meets a wall, is thin at its tip on any level.
static bool is_wedge(const Material *material, const Layer *layer, Vec3 normal)
{
    const double shift = layer->spacing / 32;
    Vec3 sides[2];
    perpendiculars(normal, sides);
    double growth[2];
    for (int s = 0; s < 2; s++)
        growth[s] =
            chord(material, vec3_step(layer->place, shift, sides[s]), normal, layer->spacing) -
            layer->thickness;
    return hypot(growth[0], growth[1]) > STEEPEST_TAPER * shift;
}

// Whether the layer is found again near a place, and is thin there too.
static bool is_thin_near(const Material *material, const Layer *layer, Vec3 normal, Vec3 near)
{
    const double stride = layer->thickness / 2;
    for (int s = 0; s <= 2 * SEARCHES && s * stride < 2 * layer->spacing; s++) {
        const int strides = s % 2 ? (s + 1) / 2 : -s / 2;
        const Vec3 place = vec3_step(near, strides * stride, normal);
        if (holds(material, place))
            return chord(material, place, normal, layer->spacing) < layer->spacing;
    }
    return false;
}

// A wall is no sign that the layer ends.
static bool goes_on(const Material *material, const Tetrahedron *element, const Layer *layer,
                    Vec3 normal)
{
    int found = 0, walls = 0;
    for (int way = 0; way < 6 && found < CONTINUATIONS; way++) {
        const Vec3 whole = edge(element, way / 2), sideways = along_surface(whole, normal);
        if (vec3_norm(sideways) < vec3_norm(whole) / 2)
            continue;
        const Vec3 near =
            vec3_step(layer->place, (way % 2 ? -2 : 2) * vec3_norm(whole), vec3_unit(sideways));
        if (is_thin_near(material, layer, normal, near))
            found++;
        else
            walls += isnan(viscosity_at(material->medium, near)) != 0;
    }
    return found > 0 && found + walls >= CONTINUATIONS;
}

// Finds the pressure element at a place, unless the material fills it: then the mesh is fitted to
// any layer there.
static bool find_unfilled_element(const Material *material, Vec3 place, Tetrahedron *element)
{
    const Medium *medium = material->medium;
    Location location = locator_find(medium->locator, place);
    if (location.macro == OUTSIDE)
        return false;
    const Tetrahedron macro = mesh_macro(medium->mesh, location.macro);
    const int64_t index = locate_descendant(medium->level - 1, location.barycentric);
    const Tetrahedron straight = tetrahedron_descendant(&macro, medium->level - 1, index);
    const Map map = map_of(medium->mesh, location.macro);
    *element = map_element(&map, &straight);
    for (int v = 0; v < 4; v++) {
        double weights[4] = {INSET / 4, INSET / 4, INSET / 4, INSET / 4};
        weights[v] += 1 - INSET;
        if (!holds(material, map_point(&map, tetrahedron_point(&straight, weights))))
            return true;
    }
    return false;
}

// `inwards` is a short step along the normal. A smooth slope that runs into a wall is no layer, so
// only a `sharp` jump may end at one.
static bool measure(const Material *material, Vec3 surface, Vec3 inwards, bool sharp, Layer *layer)
{
    const Vec3 start = vec3_add(surface, inwards), normal = vec3_unit(inwards);
    Tetrahedron element;
    if (!holds(material, start) || !find_unfilled_element(material, start, &element))
        return false;
    const double spacing = spacing_along(&element, normal);
    const double thickness = extent(material, surface, normal, THIN_SHARE * spacing);
    if (!isfinite(thickness))
        return false;
    if (!sharp &&
        isnan(viscosity_at(material->medium, vec3_step(surface, 1.1 * thickness, normal))))
        return false;
    *layer =
        (Layer){vec3_step(surface, thickness / 2, normal), thickness, spacing, material->stiff};
    return !is_wedge(material, layer, normal) && goes_on(material, &element, layer, normal);
}

Sounding layer_sound(const Medium *medium, Sample soft, Sample stiff, Layer *layer)
{
    const double threshold = sqrt(soft.value) * sqrt(stiff.value);
    const Material above = {medium, threshold, true}, below = {medium, threshold, false};
    const Crossing jump = narrow(&above, (Crossing){stiff.place, soft.place}, FIRST_BISECTIONS);
    const Vec3 surface = middle(jump), way = vec3_sub(stiff.place, soft.place);
    Vec3 normal;
    if (!find_normal(&above, surface, way, &normal))
        return SOUNDING_FAILED;
    const bool sharp =
        viscosity_at(medium, jump.inside) > LEAST_JUMP * viscosity_at(medium, jump.outside);
    const double step = APART * vec3_norm(way);
    return measure(&below, surface, vec3_scale(-step, normal), sharp, layer) ||
                   measure(&above, surface, vec3_scale(step, normal), sharp, layer)
               ? SOUNDING_THIN
               : SOUNDING_THICK;
}
