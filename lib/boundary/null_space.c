#include "boundary/null_space.h"

#include "base/dense.h"
#include "base/parallel.h"
#include "boundary/rigidity.h"
#include "boundary/symmetry.h"

// See gross_product().
static const double SHARE_ACROSS = 0.01;

static Vec3 mode_at(const NullMode *mode, Vec3 position)
{
    return rigid_velocity(&mode->motion, vec3_sub(position, mode->centre));
}

// Of a part whose first macro this is. NULL unless it is one piece, with curved walls.
static const Symmetry *symmetry_of(const Boundary *boundary, const int *part_of_macro, int first)
{
    const int *piece = boundary->piece_of_macro;
    for (int m = first; piece && m < boundary->mesh->macro_count; m++)
        if (part_of_macro[m] == part_of_macro[first] && piece[m] != piece[first])
            return NULL;
    return piece ? &boundary->symmetries[piece[first]] : NULL;
}

// Returns the number of its rigid motions that are free.
static int add_modes(const Boundary *boundary, int part, double length, NullSpace *velocity,
                     NullSpace *pressure)
{
    const Mesh *mesh = boundary->mesh;
    int first = 0;
    while (velocity->part_of_macro[first] != part)
        first++;
    const RigidFrame frame = {mesh->vertices[mesh->macros[first][0]], length};

    bool closed = true;
    double gram[RIGID_MOTIONS][RIGID_MOTIONS] = {{0}};
    for (int side = 4 * first; side < 4 * mesh->macro_count; side++) {
        const BoundaryCondition *condition = boundary_condition(boundary, side);
        if (!condition || velocity->part_of_macro[side / 4] != part)
            continue;
        closed = closed && condition->kind != BOUNDARY_OPEN;
        rigidity_add_side(boundary, side, frame, gram);
    }
    if (closed)
        LIST_PUSH(pressure->modes, (NullMode){.part = part, .motion = rigid_unit_motion(0)});

    // A normal on a fitted axis is not turned, and the matrix would take that for a hold.
    const Symmetry *fitted = symmetry_of(boundary, velocity->part_of_macro, first);
    if (fitted && (fitted->count == 1 || fitted->count == 2)) {
        for (int m = 0; m < fitted->count; m++)
            LIST_PUSH(velocity->modes, (NullMode){part, fitted->motions[m], fitted->centre});
        return fitted->count;
    }

    RigidMotion motions[RIGID_MOTIONS];
    const int count = rigidity_free_motions(gram[0], frame, motions);
    for (int m = 0; m < count; m++)
        LIST_PUSH(velocity->modes, (NullMode){part, motions[m], frame.centre});
    return count;
}

Status null_spaces_create(const Boundary *boundary, NullSpace **velocity, NullSpace **pressure)
{
    const Mesh *mesh = boundary->mesh;
    TRY(mesh_check_parts(mesh));
    SCOPED int *part_of_macro = NEW(int, mesh->macro_count);
    const int part_count = mesh_find_parts(mesh, part_of_macro);
    *velocity = NEW(NullSpace, 1);
    *pressure = NEW(NullSpace, 1);
    (*velocity)->part_of_macro = memory_copy(part_of_macro, (size_t)mesh->macro_count, sizeof(int));
    (*pressure)->part_of_macro = TAKE(part_of_macro);
    const double length = cbrt(mesh_volume(mesh));
    int free_motions[MAX_MESH_PARTS];
    for (int part = 0; part < part_count; part++)
        free_motions[part] = add_modes(boundary, part, length, *velocity, *pressure);
    return rigidity_check_hinges(boundary, part_count, (*velocity)->part_of_macro, free_motions);
}

void null_space_destroy(NullSpace *space)
{
    if (!space)
        return;
    memory_free(space->part_of_macro);
    memory_free(space->modes.items);
    memory_free(space);
}

// For a velocity's modes. A pressure's need none.
static Field positions_for(Field field)
{
    if (field.components == 1)
        return (Field){0};
    const Field positions = field_create(field.layout, 3, PRECISION_DOUBLE);
    FOR_EACH_NODE (field.layout, patch, p)
        field_set3(positions, layout_copy(field.layout, patch, p),
                   layout_position(field.layout, patch, p));
    return positions;
}

// Writes a combination of the modes into a field.
static void set_modes(const NullSpace *space, const double *weights, Field positions, Field field)
{
    const Layout *layout = field.layout;
    for (int copy = 0; copy < layout_copy_count(layout); copy++) {
        const int patch = layout_patch_of(layout, copy);
        const int part =
            patch < 0 ? -1 : space->part_of_macro[layout->domain->patches[patch].macro];
        Vec3 sum = {{0}};
        for (size_t m = 0; m < space->modes.count; m++) {
            const NullMode *mode = &space->modes.items[m];
            if (weights[m] != 0 && mode->part == part)
                sum = vec3_step(sum, weights[m],
                                field.components == 3 ? mode_at(mode, field_get3(positions, copy))
                                                      : mode->motion.shift);
        }
        for (int c = 0; c < field.components; c++)
            field_set(field, copy, c, sum.c[c]);
    }
}

static void set_mode(const NullSpace *space, int mode, Field positions, Field field)
{
    SCOPED double *weights = NEW(double, space->modes.count);
    weights[mode] = 1;
    set_modes(space, weights, positions, field);
}

static void apply_mass(Field mass, Field x, Field y)
{
    for (int copy = 0; copy < layout_copy_count(x.layout); copy++)
        field_set3(y, copy, vec3_scale(field_get(mass, copy, 0), field_get3(x, copy)));
}

// Combinations of the modes that are orthonormal under the mass, as rows. The caller frees them.
static double *orthonormal_modes(const NullSpace *space, Field mass, Field positions, Field mode,
                                 Field dual)
{
    const int count = (int)space->modes.count;
    SCOPED double *gram = NEW(double, count *count);
    for (int a = 0; a < count; a++) {
        set_mode(space, a, positions, mode);
        apply_mass(mass, mode, dual);
        for (int b = a; b >= 0 && space->modes.items[b].part == space->modes.items[a].part; b--) {
            if (b != a)
                set_mode(space, b, positions, mode);
            gram[a * count + b] = gram[b * count + a] = field_dot(mode, dual);
        }
    }
    double *basis = NEW(double, count *count);
    SCOPED bool *independent = NEW(bool, count);
    dense_orthonormalise(count, gram, basis, independent);
    return basis;
}

// What the product of two velocity fields would be if nothing cancelled. A force that lies across
// the motion counts a little, since the motion's own direction is known only to rounding.
static double gross_product(Field a, Field b)
{
    double sum = 0;
    for (int copy = 0; copy < layout_copy_count(a.layout); copy++) {
        const Vec3 x = field_get3(a, copy), y = field_get3(b, copy);
        double along = 0;
        for (int c = 0; c < 3; c++)
            along += fabs(x.c[c] * y.c[c]);
        sum += fmax(along, SHARE_ACROSS * sqrt(vec3_dot(x, x) * vec3_dot(y, y)));
    }
    return parallel_sum(sum);
}

// The same as project() for a pressure, and quick enough for every iteration.
static void project_constants(const NullSpace *space, Field mass, Field field, bool additive)
{
    const Layout *layout = field.layout;
    const Patch *patches = layout->domain->patches;
    struct {
        double total, mass;
    } sums[MAX_MESH_PARTS] = {{0}};
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        const int first = layout_copy(layout, patch, (LatticePoint){0});
        double total = 0, weight = 0;
        for (int copy = first; copy < first + LANES * layout->node_count; copy += LANES) {
            total += field_get(field, copy, 0) * (additive ? 1 : field_get(mass, copy, 0));
            weight += field_get(mass, copy, 0);
        }
        sums[space->part_of_macro[patches[patch].macro]].total += total;
        sums[space->part_of_macro[patches[patch].macro]].mass += weight;
    }
    parallel_reduce(sums, 2 * MAX_MESH_PARTS, MPI_DOUBLE, MPI_SUM);
    double means[MAX_MESH_PARTS] = {0};
    for (const NullMode *m = space->modes.items; m < space->modes.items + space->modes.count; m++)
        means[m->part] = sums[m->part].mass > 0 ? sums[m->part].total / sums[m->part].mass : 0;
    for (int patch = 0; patch < layout->domain->patch_count; patch++) {
        const int first = layout_copy(layout, patch, (LatticePoint){0});
        const double mean = means[space->part_of_macro[patches[patch].macro]];
        for (int copy = first; copy < first + LANES * layout->node_count; copy += LANES)
            field_add(field, copy, 0, -mean * (additive ? field_get(mass, copy, 0) : 1));
    }
}

// Subtracts from a field its parts along the modes, or along their duals if it is additive.
static double project(const NullSpace *space, Field mass, Field field, bool additive)
{
    const size_t count = space->modes.count;
    if (count == 0)
        return 0;
    if (field.components == 1) {
        project_constants(space, mass, field, additive);
        return 0;
    }
    SCOPED_FIELD Field mode = field_like(field), dual = field_like(field),
                       positions = positions_for(field);
    SCOPED double *basis = orthonormal_modes(space, mass, positions, mode, dual);
    double net[MAX_MESH_PARTS] = {0}, gross[MAX_MESH_PARTS] = {0}, largest = 0;
    for (size_t m = 0; m < count; m++) {
        set_modes(space, basis + m * count, positions, mode);
        apply_mass(mass, mode, dual);
        const double along = field_dot(field, additive ? mode : dual);
        const int part = space->modes.items[m].part;
        net[part] = fmax(net[part], fabs(along));
        gross[part] = fmax(gross[part], gross_product(field, mode));
        array_update(field.array, 1, -along, additive ? dual.array : mode.array);
    }
    for (int part = 0; part < MAX_MESH_PARTS; part++)
        largest = gross[part] > 0 ? fmax(largest, net[part] / gross[part]) : largest;
    return largest;
}

void null_space_remove(const NullSpace *space, Field mass, Field x)
{
    project(space, mass, x, false);
}

double null_space_balance(const NullSpace *space, Field mass, Field rhs)
{
    return project(space, mass, rhs, true);
}

// The entry where the mode has most energy. Returns false on all ranks but the one that has it.
static bool find_pivot(Field mode, Field diagonal, size_t *pivot)
{
    struct {
        double energy;
        int rank;
    } best = {0, parallel_rank()};
    for (size_t i = 0; i < LANES * mode.array.length; i++) {
        const double value = ((const double *)mode.array.data)[i];
        const double energy =
            value * value * real_load(diagonal.array.data, diagonal.array.precision, i);
        if (energy > best.energy) {
            best.energy = energy;
            *pivot = i;
        }
    }
    parallel_reduce(&best, 1, MPI_DOUBLE_INT, MPI_MAXLOC);
    return best.rank == parallel_rank() && best.energy > 0;
}

// Gaussian elimination on the modes, with the pins as its pivots.
Field null_space_pins(const NullSpace *space, Field diagonal)
{
    const size_t count = space->modes.count;
    const Field pins = field_create(diagonal.layout, diagonal.components, PRECISION_DOUBLE);
    SCOPED_FIELD Field mode = field_like(pins), positions = positions_for(pins);
    SCOPED double *rows = NEW(double, count *count);
    for (size_t m = 0; m < count; m++)
        rows[m * count + m] = 1;

    for (size_t m = 0; m < count; m++) {
        size_t pivot = 0;
        set_modes(space, rows + m * count, positions, mode);
        const bool here = find_pivot(mode, diagonal, &pivot);
        if (here)
            ((double *)pins.array.data)[pivot] = 1;
        const double *values = mode.array.data, own = parallel_sum(here ? values[pivot] : 0);
        for (size_t later = m + 1;
             later < count && space->modes.items[later].part == space->modes.items[m].part;
             later++) {
            set_modes(space, rows + later * count, positions, mode);
            const double factor = parallel_sum(here ? values[pivot] / own : 0);
            for (size_t c = 0; c < count; c++)
                rows[later * count + c] -= factor * rows[m * count + c];
        }
    }
    return pins;
}
