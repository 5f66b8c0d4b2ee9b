#include "load/intended_traction.h"

#include "background/level_faces.h"
#include "geometry/sides.h"
#include "mesh/precision.h"

// The cosine above which a wall faces along the radius, and above which two facets continue each
// other.
static const double NEARLY_PARALLEL = 0.72;
// A sine below this is the rounding of double precision.
static const double EXACT = 1e-10;
// The normal of a quadratic face is off by at most this share of the angle through which it turns.
// On average, its error is below the second share of that bound.
static const double TILT_PER_TURN = 0.25, MEAN_QUADRATIC_TILT = 0.15;
// The errors of normals point every way. A shear is meant if this share of it adds up to a net
// force, torque or stretch, and it is not all due to rounded coordinates.
static const double LEAST_COHERENCE = 0.3;
enum { SAMPLES = 3 };

struct IntendedTractions {
    const Boundary *boundary;
    LevelFaces *spheres; // the sides that may stand for a sphere
    bool *is_round;      // per condition: whether its traction was written for that sphere
    double *tolerances;  // per side: the sine below which its traction is a pressure
    bool is_rounded;     // mesh_is_rounded(), which reads every macro
    double turn;
};

static bool is_on_sphere(const IntendedTractions *self, int side)
{
    return self->is_round[self->boundary->of_side[side]] &&
           !isnan(level_faces_height(self->spheres, side));
}

static Vec3 true_normal(const IntendedTractions *self, int side, Vec3 point)
{
    const Vec3 normal = boundary_normal(self->boundary, side, point);
    return is_on_sphere(self, side)
               ? vec3_scale(copysign(1, vec3_dot(normal, point)), vec3_unit(point))
               : normal;
}

static double sine_between(Vec3 traction, Vec3 normal)
{
    const double size = vec3_norm(traction);
    return size > 0 ? vec3_norm(vec3_cross(traction, normal)) / size : 0;
}

IntendedTraction intended_traction(const IntendedTractions *tractions, int side, Vec3 point)
{
    const Vec3 normal = true_normal(tractions, side, point);
    Vec3 traction = boundary_given(boundary_condition(tractions->boundary, side), point, normal);
    if (sine_between(traction, normal) < tractions->tolerances[side])
        traction = vec3_scale(copysign(vec3_norm(traction), vec3_dot(traction, normal)), normal);
    return (IntendedTraction){traction, normal};
}

// A point of a side's true surface, off its lines of symmetry.
static Vec3 sample_point(const Mesh *mesh, int side, int sample)
{
    const Tetrahedron shape = mesh_macro(mesh, side / 4);
    const Map map = map_of(mesh, side / 4);
    double weights[4] = {0};
    for (int c = 0; c < 3; c++)
        weights[face_corner(side, sample + c)] = (double[]){0.7, 0.2, 0.1}[c];
    return map_point(&map, tetrahedron_point(&shape, weights));
}

// The corners of a few faces of a box may share a radius by chance. On a sphere they all do where
// the wall faces along the radius, and a pressure follows the radius better than the faces.
static bool is_written_for_sphere(const IntendedTractions *self, int condition)
{
    const Boundary *boundary = self->boundary;
    double off_radius = 0, off_faces = 0;
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++)
        for (int sample = 0; boundary->of_side[side] == condition && sample < SAMPLES; sample++) {
            const Vec3 point = sample_point(boundary->mesh, side, sample),
                       radial = vec3_unit(point);
            const Vec3 normal = boundary_normal(boundary, side, point);
            if (isnan(level_faces_height(self->spheres, side))) {
                if (fabs(vec3_dot(normal, radial)) > NEARLY_PARALLEL)
                    return false;
                continue;
            }
            const Vec3 traction = boundary_given(&boundary->conditions[condition], point, normal);
            off_radius += vec3_norm(vec3_cross(traction, radial));
            off_faces += vec3_norm(vec3_cross(traction, normal));
        }
    return off_radius < off_faces;
}

// As sines: how far a side's normal may be off.
typedef struct {
    double by_rounding, by_shape, mean_by_shape;
} Uncertainty;

static double largest_bend_around(const Boundary *boundary, const Sides *sides, int side)
{
    const Vec3 normal = vec3_unit(boundary_area(boundary, side));
    double bend = 0;
    for (int c = 0; c < 3; c++) {
        int weight[4] = {0};
        weight[face_corner(side, c)] = 1;
        const SideAtVertex *cursor = NULL;
        for (int other; (other = sides_next_at(sides, side / 4, weight, &cursor)) >= 0;) {
            const Vec3 theirs = vec3_unit(boundary_area(boundary, other));
            if (boundary->of_side[other] == boundary->of_side[side] &&
                vec3_dot(normal, theirs) > NEARLY_PARALLEL)
                bend = fmax(bend, sine_between(theirs, normal));
        }
    }
    return bend;
}

static Uncertainty uncertainty_of(const IntendedTractions *self, const Sides *sides, int side)
{
    const Mesh *mesh = self->boundary->mesh;
    if (is_on_sphere(self, side))
        return (Uncertainty){0};
    const double rounding = self->is_rounded ? mesh_side_rounding_tilt(mesh, side) : 0;
    const Map map = map_of(mesh, side / 4);
    if (!map_wall_is_curved(&map, side % 4)) {
        const double bend = largest_bend_around(self->boundary, sides, side);
        return (Uncertainty){rounding, bend, bend / 2};
    }
    double turn = 0;
    for (int sample = 0; map.kind == CURVATURE_QUADRATIC && sample < SAMPLES; sample++)
        turn =
            fmax(turn, sine_between(true_normal(self, side, sample_point(mesh, side, sample)),
                                    true_normal(self, side, sample_point(mesh, side, sample + 1))));
    return (Uncertainty){rounding, TILT_PER_TURN * turn,
                         MEAN_QUADRATIC_TILT * TILT_PER_TURN * turn};
}

// The part of a traction's direction that lies along the wall.
typedef struct {
    Vec3 point, along;
    double area;
} Shear;

typedef LIST(Shear) Shears;

static double coherence_of(Shears shears)
{
    double area = 0, size = 0, square_radius = 0;
    Vec3 centre = {{0}}, net = {{0}}, moments[3] = {{{0}}};
    for (const Shear *s = shears.items; s < shears.items + shears.count; s++) {
        area += s->area;
        centre = vec3_step(centre, s->area / area, vec3_sub(s->point, centre));
    }
    for (const Shear *s = shears.items; s < shears.items + shears.count; s++) {
        const Vec3 arm = vec3_sub(s->point, centre);
        size += s->area * vec3_norm(s->along);
        square_radius += s->area / area * vec3_dot(arm, arm);
        net = vec3_step(net, s->area, s->along);
        for (int c = 0; c < 3; c++)
            moments[c] = vec3_step(moments[c], s->area * arm.c[c], s->along);
    }
    double square = vec3_dot(net, net);
    for (int c = 0; c < 3; c++)
        square += vec3_dot(moments[c], moments[c]) / square_radius;
    return sqrt(square) / size;
}

// Sets the tolerances of a condition's sides, and returns the largest sine that they hide. Returns
// zero if the traction is not a pressure, or exactly one.
static double measure_stray(IntendedTractions *self, const Sides *sides, int condition)
{
    const Boundary *boundary = self->boundary;
    SCOPED Shears shears = {0};
    double largest = 0, surplus = 0;
    bool is_rounding = true, has_one_direction = true;
    Vec3 first = {{0}};
    for (const int *side = sides->sides; side < sides->sides + sides->count; side++) {
        if (boundary->of_side[*side] != condition)
            continue;
        const Uncertainty off = uncertainty_of(self, sides, *side);
        self->tolerances[*side] = off.by_rounding + off.by_shape;
        for (int sample = 0; sample < SAMPLES; sample++) {
            const Vec3 point = sample_point(boundary->mesh, *side, sample),
                       normal = true_normal(self, *side, point);
            const Vec3 traction = boundary_given(&boundary->conditions[condition], point, normal);
            const double sine = sine_between(traction, normal);
            if (!(sine <= self->tolerances[*side] + EXACT))
                return 0;
            largest = fmax(largest, sine);
            surplus += sine - off.by_rounding - off.mean_by_shape;
            is_rounding &= sine <= off.by_rounding + EXACT;
            first = vec3_dot(first, first) > 0 ? first : traction;
            has_one_direction &= sine <= 0 || sine_between(traction, vec3_unit(first)) < EXACT;
            const Vec3 way = sine > 0 ? vec3_unit(traction) : normal;
            LIST_PUSH(shears, (Shear){point, vec3_step(way, -vec3_dot(way, normal), normal),
                                      vec3_norm(boundary_area(boundary, *side))});
        }
    }
    // A load of one direction on an uneven wall is no pressure, however gentle the slopes are.
    const bool is_by_shape = !has_one_direction && coherence_of(shears) < LEAST_COHERENCE;
    const bool is_pressure = largest > EXACT && surplus <= 0 && (is_rounding || is_by_shape);
    return is_pressure ? largest : 0;
}

static void read_condition(IntendedTractions *self, const Sides *sides, int condition)
{
    self->is_round[condition] = is_written_for_sphere(self, condition);
    const double stray = measure_stray(self, sides, condition);
    self->turn = fmax(self->turn, asin(stray));
    for (const int *side = sides->sides; stray == 0 && side < sides->sides + sides->count; side++)
        if (self->boundary->of_side[*side] == condition)
            self->tolerances[*side] = 0;
}

IntendedTractions *intended_tractions_create(const Boundary *boundary, bool as_is)
{
    const Mesh *mesh = boundary->mesh;
    IntendedTractions *self = NEW(IntendedTractions, 1);
    *self = (IntendedTractions){boundary,
                                level_faces_create(mesh, &(Vertical){.radial = true}),
                                NEW(bool, boundary->condition_count),
                                NEW(double, 4 * mesh->macro_count),
                                mesh_is_rounded(mesh),
                                0};
    OWNED(sides) Sides *sides = sides_create(mesh, WHOLE_BOUNDARY);
    for (int c = 0; !as_is && c < boundary->condition_count; c++)
        if (boundary->conditions[c].kind == BOUNDARY_OPEN && boundary->conditions[c].given[0])
            read_condition(self, sides, c);
    return self;
}

void intended_tractions_destroy(IntendedTractions *tractions)
{
    if (!tractions)
        return;
    level_faces_destroy(tractions->spheres);
    memory_free(tractions->is_round);
    memory_free(tractions->tolerances);
    memory_free(tractions);
}

double intended_tractions_turn(const IntendedTractions *tractions)
{
    return tractions ? tractions->turn : 0;
}
