#include "geometry/side_projection.h"

#include "geometry/map.h"
#include "geometry/sides.h"
#include "mesh/precision.h"

#include <string.h>

// A quadratic face's error is of higher order than its sag, and stays below this share of it even
// where one face spans 45 degrees.
static const double SHARE_OF_SAG = 0.25;
// The level whose nodes measure a face's distance from its sphere, and the margin on that.
enum { SAMPLED_LEVEL = 3 };
static const double SAMPLING_MARGIN = 1.5;

// In barycentric coordinates: the step of the differences, and that at which Gauss-Newton ends.
static const double DIFFERENCE_STEP = 1e-5, LAST_STEP = 1e-12;
enum { MOST_STEPS = 12 };

// The largest difference in radius between the first node of a level and the others.
static double radial_spread(const Mesh *mesh, int side, int level)
{
    SCOPED NodeArea *nodes = side_areas(mesh, side, level);
    double spread = 0;
    for (int n = 1; n < face_node_count(level); n++)
        spread = fmax(spread, fabs(vec3_norm(nodes[n].position) - vec3_norm(nodes->position)));
    return spread;
}

static double quadratic_error(const Mesh *mesh, int side)
{
    const Tetrahedron shape = mesh_macro(mesh, side / 4);
    const Map map = map_of(mesh, side / 4);
    double sag = 0;
    for (int c = 0; c < 3; c++) {
        const Vec3 middle =
            vec3_middle(shape.vertex[face_corner(side, c)], shape.vertex[face_corner(side, c + 1)]);
        sag = fmax(sag, vec3_norm(vec3_sub(map_point(&map, middle), middle)));
    }
    // Six nodes on a sphere around the origin stand for that sphere.
    const double rounding =
        mesh_radius_tolerance(mesh, vec3_norm(shape.vertex[face_corner(side, 0)]));
    if (radial_spread(mesh, side, 1) > rounding)
        return SHARE_OF_SAG * sag;
    return fmin(sag, rounding + SAMPLING_MARGIN * radial_spread(mesh, side, SAMPLED_LEVEL));
}

double side_uncertainty(const Mesh *mesh, int side)
{
    const bool quadratic = mesh->curvature.kind == CURVATURE_QUADRATIC;
    return 2 * mesh->precision + (quadratic ? quadratic_error(mesh, side) : 0);
}

// A side, and a position to project onto it.
typedef struct {
    Map map;
    Vec3 corner[3];
    Vec3 position;
} Projection;

static Vec3 point_at(const Projection *self, const double weight[3])
{
    Vec3 straight = self->corner[0];
    for (int c = 1; c < 3; c++)
        straight = vec3_step(straight, weight[c], vec3_sub(self->corner[c], self->corner[0]));
    return map_point(&self->map, straight);
}

static double distance_from(const Projection *self, const double weight[3])
{
    return vec3_norm(vec3_sub(self->position, point_at(self, weight)));
}

// The derivative of the point as weight passes from one corner to another.
static Vec3 tangent_at(const Projection *self, const double weight[3], int from, int to)
{
    Vec3 ends[2];
    for (int e = 0; e < 2; e++) {
        const double step = e ? DIFFERENCE_STEP : -DIFFERENCE_STEP;
        double moved[3] = {weight[0], weight[1], weight[2]};
        moved[from] -= step, moved[to] += step;
        ends[e] = point_at(self, moved);
    }
    return vec3_scale(0.5 / DIFFERENCE_STEP, vec3_sub(ends[1], ends[0]));
}

// Gauss-Newton over the face and its continuation.
static void project_on_face(const Projection *self, double weight[3])
{
    weight[0] = weight[1] = weight[2] = 1.0 / 3;
    for (int count = 0; count < MOST_STEPS; count++) {
        Vec3 axes[3] = {tangent_at(self, weight, 0, 1), tangent_at(self, weight, 0, 2)};
        axes[2] = vec3_unit(vec3_cross(axes[0], axes[1]));
        const Vec3 step = vec3_solve(axes, vec3_sub(self->position, point_at(self, weight)));
        weight[1] += step.c[0], weight[2] += step.c[1];
        weight[0] = 1 - weight[1] - weight[2];
        if (fabs(step.c[0]) + fabs(step.c[1]) < LAST_STEP)
            return;
    }
}

// The same along the edge opposite a corner, up to its ends.
static void project_on_edge(const Projection *self, int corner, double weight[3])
{
    const int from = (corner + 1) % 3, to = (corner + 2) % 3;
    weight[corner] = 0, weight[from] = weight[to] = 0.5;
    for (int count = 0; count < MOST_STEPS; count++) {
        const Vec3 tangent = tangent_at(self, weight, from, to);
        const Vec3 miss = vec3_sub(self->position, point_at(self, weight));
        const double before = weight[to];
        weight[to] =
            fmax(0, fmin(1, before + vec3_dot(miss, tangent) / vec3_dot(tangent, tangent)));
        weight[from] = 1 - weight[to];
        if (fabs(weight[to] - before) < LAST_STEP)
            return;
    }
}

static void project_on_rim(const Projection *self, double weight[3])
{
    project_on_edge(self, 0, weight);
    for (int corner = 1; corner < 3; corner++) {
        double other[3];
        project_on_edge(self, corner, other);
        if (distance_from(self, other) < distance_from(self, weight))
            memcpy(weight, other, sizeof other);
    }
}

double side_project(const Mesh *mesh, int side, Vec3 position, double barycentric[4])
{
    Projection self = {map_of(mesh, side / 4), .position = position};
    for (int c = 0; c < 3; c++)
        self.corner[c] = mesh->vertices[mesh->macros[side / 4][face_corner(side, c)]];
    double weight[3];
    project_on_face(&self, weight);
    if (!(weight[0] >= 0 && weight[1] >= 0 && weight[2] >= 0))
        project_on_rim(&self, weight);
    barycentric[side % 4] = 0;
    for (int c = 0; c < 3; c++)
        barycentric[face_corner(side, c)] = weight[c];
    return distance_from(&self, weight);
}
