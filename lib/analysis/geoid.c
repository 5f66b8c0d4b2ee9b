#include "analysis/geoid.h"

#include "geometry/map.h"

#include <string.h>

static const double GRAVITATIONAL_CONSTANT = 6.6743e-11;
// Gravity counts as uniform on a wall if it varies by less than this share.
static const double UNIFORM = 1e-6;

// The TOP or the BOTTOM of the shell.
typedef struct {
    const Topography *topography;
    int which, side_count;
    double area, jump, least_gravity, most_gravity;
    bool faces_wrongly; // under the solve's gravity, some of it faces the other way or neither
} ShellWall;

static ShellWall shell_wall(const Topography *topography, int which, const double radii[2])
{
    const Sides *boundary = topography->boundary;
    const Mesh *mesh = boundary->mesh;
    ShellWall wall = {topography, which, .jump = topography->jumps[which],
                      .least_gravity = INFINITY};
    for (int s = 0; s < boundary->count; s++) {
        const int side = boundary->sides[s];
        const double radius =
            vec3_norm(mesh->vertices[mesh->macros[side / 4][face_corner(side, 0)]]);
        if (fabs(radius - radii[which]) > fabs(radius - radii[1 - which]))
            continue;
        const SideTopography *own = &topography->sides[s];
        wall.side_count++;
        wall.area += own->area;
        wall.least_gravity = fmin(wall.least_gravity, own->least_gravity);
        wall.most_gravity = fmax(wall.most_gravity, own->most_gravity);
        wall.faces_wrongly |= own->which != which;
    }
    return wall;
}

// Adds height times area at this rank's nodes of a wall, unless `sum` is NULL. Returns the largest.
static double add_wall(const Solution *solution, const ShellWall *wall, Harmonics *harmonics,
                       HarmonicSum *sum)
{
    double largest = 0, weights[MAX_DEGREE + 1];
    for (int s = solution->first_side; s < solution->first_side + solution->side_count; s++) {
        const SideTopography *own = &wall->topography->sides[s];
        if (own->which != wall->which)
            continue;
        const int side = solution->boundary->sides[s];
        const WallNode *values = solution_wall(solution, side);
        SCOPED NodeArea *nodes = side_areas(solution->boundary->mesh, side, solution->level);
        for (int n = 0; n < face_node_count(solution->level); n++) {
            const double volume =
                nodes[n].area * topography_height(wall->topography, own, values[n]);
            largest = fmax(largest, fabs(volume));
            if (!sum)
                continue;
            for (int l = 0; l <= harmonics->degree; l++)
                weights[l] = volume;
            harmonics_evaluate(harmonics, nodes[n].position);
            harmonic_sum_add(sum, harmonics, weights);
        }
    }
    return largest;
}

static Harmonic *expand_wall(const Solution *solution, const ShellWall *wall, Harmonics *harmonics)
{
    const double terms = (double)wall->side_count * face_node_count(solution->level);
    SCOPED HarmonicSum sum =
        harmonic_sum_start(harmonics, terms, add_wall(solution, wall, harmonics, NULL));
    add_wall(solution, wall, harmonics, &sum);
    return harmonic_sum_finish(&sum, harmonics, 1 / wall->area);
}

// Finds the two vertices of a macro that lie on one radius. A bisected one may have none.
static bool find_column(const Tetrahedron *shape, int ends[2])
{
    double nearest = INFINITY;
    for (int a = 0; a < 4; a++)
        for (int b = 0; b < a; b++) {
            const double apart =
                vec3_norm(vec3_sub(vec3_unit(shape->vertex[a]), vec3_unit(shape->vertex[b])));
            if (apart < nearest)
                nearest = apart, ends[0] = a, ends[1] = b;
        }
    return nearest < 1e-10;
}

// The nodes of a column share their harmonics, which are most of the work. A column starts on the
// face opposite one of its ends.
static void add_macro(const Mesh *mesh, int macro, int level, const double *mass,
                      const double radii[2], Harmonics *harmonics, HarmonicSum sums[2])
{
    const Map map = map_of(mesh, macro);
    const Tetrahedron shape = mesh_macro(mesh, macro);
    int ends[2] = {0, 1};
    const bool radial = find_column(&shape, ends);
    const int count = harmonics->degree + 1;
    SCOPED double *moments = NEW(double, 2 * count);
    FOR_EACH_FACE_NODE (level, foot) {
        int weight[4];
        face_node_weights(level, ends[0], foot, weight);
        for (; weight[ends[1]] >= 0; weight[ends[1]]--, weight[ends[0]]++) {
            const LatticePoint p = lattice_from_weights(weight);
            const Vec3 position = map_point(&map, lattice_position(&shape, level, p));
            const double up = vec3_norm(position) / radii[TOP];
            const double down = radii[BOTTOM] / vec3_norm(position);
            double above = mass[lattice_index(p)], below = down * above;
            for (int l = 0; l < count; l++) {
                moments[l] += above, moments[count + l] += below;
                above *= up, below *= down;
            }
            if (radial && weight[ends[1]] > 0)
                continue;
            harmonics_evaluate(harmonics, position);
            harmonic_sum_add(&sums[TOP], harmonics, moments);
            harmonic_sum_add(&sums[BOTTOM], harmonics, moments + count);
            memset(moments, 0, 2 * count * sizeof *moments);
        }
    }
}

// The interior's potentials at both walls, times (2 l + 1) / G.
static void expand_mass(const Mesh *mesh, const Solution *solution, const double radii[2],
                        Harmonics *harmonics, Harmonic *potentials[2])
{
    const Shards *macros = solution->shards;
    const int level = solution->level;
    const int64_t nodes = lattice_node_count(level);
    double largest = 0;
    for (int64_t n = 0; n < macros->count * nodes; n++)
        largest = fmax(largest, fabs(solution->mass[n]));
    HarmonicSum sums[2];
    for (int w = 0; w < 2; w++)
        sums[w] = harmonic_sum_start(harmonics, (double)(mesh->macro_count * nodes), largest);
    for (int slot = 0; slot < macros->count; slot++)
        add_macro(mesh, macros->numbers[slot], level, solution->mass + slot * nodes, radii,
                  harmonics, sums);
    for (int w = 0; w < 2; w++) {
        potentials[w] = harmonic_sum_finish(&sums[w], harmonics, 1 / radii[w]);
        memory_free(sums[w].sums);
    }
}

// How the equipotential at each wall rises, for one degree.
typedef struct {
    double by_interior[2]; // per unit of expand_mass()
    double by_wall[2][2];  // [at][of]: per unit of a wall's height
    double feedback[2][2]; // (1 - by_wall)^-1 with self-gravitation, and else 1
} Response;

static Status respond(const ShellWall walls[2], const double radii[2], int l, bool self_gravitation,
                      Response *response)
{
    double(*k)[2] = response->by_wall;
    const double reach = pow(radii[BOTTOM] / radii[TOP], l);
    for (int at = 0; at < 2; at++) {
        response->by_interior[at] = GRAVITATIONAL_CONSTANT / (2 * l + 1) / walls[at].most_gravity;
        for (int of = 0; of < 2; of++)
            k[at][of] = response->by_interior[at] * 4 * M_PI * radii[of] * radii[of] *
                        walls[of].jump * (at == of ? 1 / radii[at] : reach / radii[TOP]);
    }
    const double s = self_gravitation;
    const double inverse[2][2] = {{1 - s * k[1][1], s * k[0][1]}, {s * k[1][0], 1 - s * k[0][0]}};
    const double determinant = inverse[0][0] * inverse[1][1] - inverse[0][1] * inverse[1][0];
    REQUIRE(determinant > 0 && inverse[0][0] > 0,
            "with self-gravitation, degree %d has no stable shape: the walls attract themselves "
            "more than the solve's gravity holds them; all must be in SI units",
            l);
    for (int e = 0; e < 4; e++)
        response->feedback[e / 2][e % 2] = inverse[e / 2][e % 2] / determinant;
    return STATUS_OK;
}

// The rise of the equipotential at both walls, for one coefficient.
static void equipotentials(const Response *response, const double interior[2],
                           const double height[2], double rise[2])
{
    double direct[2];
    for (int at = 0; at < 2; at++)
        direct[at] = response->by_interior[at] * interior[at] +
                     response->by_wall[at][TOP] * height[TOP] +
                     response->by_wall[at][BOTTOM] * height[BOTTOM];
    for (int at = 0; at < 2; at++)
        rise[at] = response->feedback[at][TOP] * direct[TOP] +
                   response->feedback[at][BOTTOM] * direct[BOTTOM];
}

static void add_gravitation(const Response *response, Harmonic *const interior[2],
                            bool self_gravitation, int h, Spectra *spectra)
{
    Harmonic *const *walls = spectra->topography;
    double cosines[2], sines[2];
    equipotentials(response, (double[]){interior[TOP][h].cos, interior[BOTTOM][h].cos},
                   (double[]){walls[TOP][h].cos, walls[BOTTOM][h].cos}, cosines);
    equipotentials(response, (double[]){interior[TOP][h].sin, interior[BOTTOM][h].sin},
                   (double[]){walls[TOP][h].sin, walls[BOTTOM][h].sin}, sines);
    spectra->geoid[h] = (Harmonic){cosines[TOP], sines[TOP]};
    for (int w = 0; self_gravitation && w < 2; w++) {
        spectra->rise[w][h] = (Harmonic){cosines[w], sines[w]};
        walls[w][h] = (Harmonic){walls[w][h].cos + cosines[w], walls[w][h].sin + sines[w]};
    }
}

Status spectra_create(const Solution *solution, const Topography *topography, int degree,
                      bool self_gravitation, Spectra **result)
{
    const Mesh *mesh = solution->boundary->mesh;
    double shell[2] = {0};
    mesh_true_shell(mesh, shell);
    const double radii[2] = {[TOP] = shell[1], [BOTTOM] = shell[0]};
    const ShellWall walls[2] = {shell_wall(topography, TOP, radii),
                                shell_wall(topography, BOTTOM, radii)};
    for (int w = 0; w < 2; w++)
        REQUIRE(solution->mass && !walls[w].faces_wrongly &&
                    walls[w].least_gravity >= (1 - UNIFORM) * walls[w].most_gravity,
                "a geoid needs gravity that points inwards, depends only on the radius, and "
                "vanishes nowhere in the shell");
    TRY(topography_check(topography, topography->boundary, "all"));

    OWNED(harmonics) Harmonics *harmonics = harmonics_create(degree);
    OWNED(spectra) Spectra *spectra = NEW(Spectra, 1);
    spectra->degree = degree;
    spectra->geoid = NEW(Harmonic, harmonic_count(degree));
    for (int w = 0; w < 2; w++) {
        spectra->rise[w] = NEW(Harmonic, harmonic_count(degree));
        spectra->topography[w] = expand_wall(solution, &walls[w], harmonics);
        memset(spectra->topography[w], 0, harmonic_count(1) * sizeof(Harmonic));
    }
    Harmonic *interior[2];
    expand_mass(mesh, solution, radii, harmonics, interior);
    Status status = STATUS_OK;
    for (int l = 2; l <= degree && status == STATUS_OK; l++) {
        Response response;
        status = respond(walls, radii, l, self_gravitation, &response);
        for (int m = 0; m <= l && status == STATUS_OK; m++)
            add_gravitation(&response, interior, self_gravitation, harmonic_index(l, m), spectra);
    }
    memory_free(interior[TOP]);
    memory_free(interior[BOTTOM]);
    TRY(status);
    *result = TAKE(spectra);
    return STATUS_OK;
}

void spectra_destroy(Spectra *spectra)
{
    if (!spectra)
        return;
    for (int w = 0; w < 2; w++) {
        memory_free(spectra->topography[w]);
        memory_free(spectra->rise[w]);
    }
    memory_free(spectra->geoid);
    memory_free(spectra);
}
