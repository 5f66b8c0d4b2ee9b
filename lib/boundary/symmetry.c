// Among the motions u that the flat walls allow, those wanted make the integral of (u . n)^2 over
// the curved walls least against that of |u|^2. Inverse iteration finds them one by one.
#include "boundary/symmetry.h"

#include "base/dense.h"
#include "boundary/rigidity.h"
#include "geometry/map.h"

enum { N = RIGID_MOTIONS, ITERATIONS = 50 };

// Its square must be well above what dense_orthonormalise() takes for zero.
static const double LEAST_UNCERTAINTY = 2e-4;
// The uncertainty is an estimate. A normal that would turn by this many times as much stays.
static const double MOST_TURN = 20;

typedef struct {
    Vec3 position, normal;
    double area;
} Sample;

typedef struct {
    LIST(Sample) samples; // of the curved walls
    double uncertainty;
    RigidFrame frame;
    double flat[N][N]; // see rigidity_add_side()
} Walls;

// A wall's normal is as uncertain as it differs from those of its faces.
static void sample_side(const Boundary *boundary, int side, Walls *walls)
{
    const Tetrahedron shape = mesh_macro(boundary->mesh, side / 4);
    const Map map = map_of(boundary->mesh, side / 4);
    for (int c = 0; c < 3; c++) {
        const Vec3 corner = shape.vertex[face_corner(side, c)];
        const Vec3 a = vec3_sub(shape.vertex[face_corner(side, c + 1)], corner);
        const Vec3 b = vec3_sub(shape.vertex[face_corner(side, c + 2)], corner);
        for (int half = 0; half < 2; half++) {
            const Vec3 straight = vec3_step(corner, 0.5 * half, a);
            const Vec3 position = map_point(&map, straight), area = map_area(&map, straight, a, b);
            const Vec3 normal = map_normal(&map, side % 4, position);
            LIST_PUSH(walls->samples, (Sample){position, normal, vec3_norm(area)});
            walls->uncertainty =
                fmax(walls->uncertainty, vec3_norm(vec3_cross(normal, vec3_unit(area))));
        }
    }
}

// Returns false if a wall holds every motion, or none is curved.
static bool survey(const Boundary *boundary, const int *piece_of_macro, int piece, Walls *walls)
{
    for (int side = 0; side < 4 * boundary->mesh->macro_count; side++) {
        const BoundaryCondition *condition = boundary_condition(boundary, side);
        if (!condition || piece_of_macro[side / 4] != piece)
            continue;
        if (condition->kind == BOUNDARY_VELOCITY)
            return false;
        if (walls->frame.length == 0)
            walls->frame =
                (RigidFrame){boundary_centre(boundary, side), cbrt(mesh_volume(boundary->mesh))};
        if (boundary_turns(boundary, side))
            sample_side(boundary, side, walls);
        else
            rigidity_add_side(boundary, side, walls->frame, walls->flat);
    }
    return walls->samples.count > 0;
}

// The motions that the flat walls allow, and the two integrals for each pair of them.
typedef struct {
    int count;
    RigidMotion basis[N];
    double across[N * N], whole[N * N];
} Pencil;

static Pencil pencil_of(const Walls *walls)
{
    Pencil pencil = {0};
    pencil.count = rigidity_free_motions(walls->flat[0], walls->frame, pencil.basis);
    const int n = pencil.count;
    for (size_t s = 0; s < walls->samples.count; s++) {
        const Sample *at = &walls->samples.items[s];
        Vec3 u[N];
        for (int m = 0; m < n; m++)
            u[m] = rigid_velocity(&pencil.basis[m], vec3_sub(at->position, walls->frame.centre));
        for (int e = 0; e < n * n; e++) {
            pencil.across[e] +=
                at->area * vec3_dot(u[e / n], at->normal) * vec3_dot(u[e % n], at->normal);
            pencil.whole[e] += at->area * vec3_dot(u[e / n], u[e % n]);
        }
    }
    return pencil;
}

static double product(int n, const double *a, const double *matrix, const double *b)
{
    double sum = 0;
    for (int e = 0; e < n * n; e++)
        sum += a[e / n] * matrix[e] * b[e % n];
    return sum;
}

// Makes row `last` the best combination that is orthogonal to the rows before it. Returns the share
// of it that crosses the walls.
static double next_motion(const Pencil *pencil, double uncertainty, double rows[][N], int last)
{
    const int n = pencil->count;
    double shifted[N * N], root[N * N], *x = rows[last]; // root^T root is the inverse of shifted
    for (int e = 0; e < n * n; e++)
        shifted[e] = pencil->across[e] + uncertainty * uncertainty * pencil->whole[e];
    dense_orthonormalise(n, shifted, root, (bool[N]){0});
    for (int m = 0; m < n; m++)
        x[m] = sin(1 + m * (last + 1.0)); // any start without a pattern
    for (int iteration = 0; iteration < ITERATIONS; iteration++) {
        double y[N] = {0};
        for (const double *row = root; row < root + (ptrdiff_t)n * n; row += n)
            for (int m = 0; m < n; m++)
                y[m] += product(n, row, pencil->whole, x) * row[m];
        for (int earlier = 0; earlier < last; earlier++) {
            const double overlap = product(n, rows[earlier], pencil->whole, y);
            for (int m = 0; m < n; m++)
                y[m] -= overlap * rows[earlier][m];
        }
        for (int m = 0; m < n; m++)
            x[m] = y[m] / sqrt(product(n, y, pencil->whole, y));
    }
    return sqrt(fabs(product(n, x, pencil->across, x)));
}

// The point nearest to all normals.
static Vec3 centre_of_spheres(const Walls *walls)
{
    Vec3 columns[3] = {{{0}}}, right = {{0}};
    for (size_t s = 0; s < walls->samples.count; s++) {
        const Sample *at = &walls->samples.items[s];
        const Vec3 n = at->normal;
        for (int c = 0; c < 3; c++) {
            columns[c] = vec3_step(columns[c], -at->area * n.c[c], n);
            columns[c].c[c] += at->area;
        }
        right = vec3_step(right, at->area, vec3_step(at->position, -vec3_dot(at->position, n), n));
    }
    return vec3_solve(columns, right);
}

// However slight, a drift along the axis would cross the wall at its poles.
static void remove_pitch(RigidMotion *motion, const Walls *walls)
{
    const double squared = vec3_dot(motion->spin, motion->spin);
    const double along = vec3_dot(motion->shift, motion->spin);
    if (fabs(along) < walls->uncertainty * walls->frame.length * squared)
        motion->shift = vec3_step(motion->shift, -along / squared, motion->spin);
}

Symmetry symmetry_find(const Boundary *boundary, const int *piece_of_macro, int piece)
{
    Walls walls = {.uncertainty = LEAST_UNCERTAINTY};
    const Pencil pencil =
        survey(boundary, piece_of_macro, piece, &walls) ? pencil_of(&walls) : (Pencil){0};
    Symmetry symmetry = {.centre = walls.frame.centre, .uncertainty = walls.uncertainty};
    double rows[3][N];
    while (symmetry.count < MIN(3, pencil.count) &&
           next_motion(&pencil, walls.uncertainty, rows, symmetry.count) < walls.uncertainty) {
        RigidMotion *motion = &symmetry.motions[symmetry.count];
        for (int m = 0; m < pencil.count; m++) {
            const double weight = rows[symmetry.count][m];
            motion->shift = vec3_step(motion->shift, weight, pencil.basis[m].shift);
            motion->spin = vec3_step(motion->spin, weight, pencil.basis[m].spin);
        }
        symmetry.count++;
    }
    if (symmetry.count == 1)
        remove_pitch(symmetry.motions, &walls);
    if (symmetry.count == 3)
        symmetry.centre = centre_of_spheres(&walls);
    memory_free(walls.samples.items);
    return symmetry;
}

Vec3 symmetry_align(const Symmetry *symmetry, Vec3 position, Vec3 normal)
{
    if (symmetry->count == 0)
        return normal;
    const Vec3 arm = vec3_sub(position, symmetry->centre);
    const Vec3 u = rigid_velocity(&symmetry->motions[0], arm);
    const Vec3 line = symmetry->count == 1 ? vec3_cross(u, vec3_cross(normal, u))
                      : symmetry->count == 2
                          ? vec3_cross(u, rigid_velocity(&symmetry->motions[1], arm))
                          : arm;
    const Vec3 turned = vec3_unit(vec3_scale(vec3_dot(line, normal) < 0 ? -1 : 1, line));
    // On an axis that is not a number, and any normal will do.
    return vec3_norm(vec3_sub(turned, normal)) < MOST_TURN * symmetry->uncertainty ? turned
                                                                                   : normal;
}
