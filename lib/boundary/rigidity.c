#include "boundary/rigidity.h"

#include "geometry/quality.h"

// So many pieces are tried together, while all others stand still.
enum { MOST_LOOSE = 100, STILL = -1 };

// As a share of the Gram matrix's largest entry. The walls' normals leave a free motion exactly
// free (see planes.h and symmetry.h), so only the arithmetic's own errors need allowing for.
static const double ROUNDING = 1e-12;

static Vec3 unit_velocity(RigidFrame frame, int number, Vec3 position)
{
    const RigidMotion motion = rigid_unit_motion(number);
    return rigid_velocity(&motion, vec3_scale(1 / frame.length, vec3_sub(position, frame.centre)));
}

void rigidity_add_side(const Boundary *boundary, int side, RigidFrame frame,
                       double gram[RIGID_MOTIONS][RIGID_MOTIONS])
{
    const BoundaryCondition *condition = boundary_condition(boundary, side);
    if (!condition || condition->kind == BOUNDARY_OPEN)
        return;
    const Tetrahedron macro = mesh_macro(boundary->mesh, side / 4);
    for (int c = 0; c < 3; c++) {
        const Vec3 vertex = macro.vertex[face_corner(side, c)],
                   normal = boundary_normal(boundary, side, vertex);
        Vec3 held[RIGID_MOTIONS];
        for (int m = 0; m < RIGID_MOTIONS; m++) {
            held[m] = unit_velocity(frame, m, vertex);
            if (condition->kind == BOUNDARY_FREE_SLIP)
                held[m] = vec3_scale(vec3_dot(held[m], normal), normal);
        }
        for (int a = 0; a < RIGID_MOTIONS; a++)
            for (int b = 0; b < RIGID_MOTIONS; b++)
                gram[a][b] += vec3_dot(held[a], held[b]);
    }
}

// Gaussian elimination with the largest diagonal entry as the pivot. The rows that are left when
// that is only rounding span the null space. Row j of `basis` starts as unit vector j.
static void eliminate(int n, const double *gram, double *basis, bool *held)
{
    SCOPED double *rest = memory_copy(gram, (size_t)n * n, sizeof(double));
    double largest = 0;
    for (int j = 0; j < n; j++) {
        largest = fmax(largest, gram[j * n + j]);
        basis[j * n + j] = 1;
    }
    for (int step = 0; step < n; step++) {
        int pivot = -1;
        for (int j = 0; j < n; j++)
            if (!held[j] && (pivot < 0 || rest[j * n + j] > rest[pivot * n + pivot]))
                pivot = j;
        if (rest[pivot * n + pivot] <= ROUNDING * largest)
            return;
        held[pivot] = true;
        for (int j = 0; j < n; j++) {
            const double factor = rest[j * n + pivot] / rest[pivot * n + pivot];
            for (int c = 0; c < n && !held[j]; c++) {
                rest[j * n + c] -= factor * rest[pivot * n + c];
                basis[j * n + c] -= factor * basis[pivot * n + c];
            }
        }
    }
}

int rigidity_free_motions(const double *gram, RigidFrame frame, RigidMotion motions[RIGID_MOTIONS])
{
    RigidMotion basis[RIGID_MOTIONS] = {0};
    bool held[RIGID_MOTIONS] = {0};
    eliminate(RIGID_MOTIONS, gram, (double *)basis, held);
    int count = 0;
    for (int m = 0; m < RIGID_MOTIONS; m++)
        if (!held[m])
            motions[count++] =
                (RigidMotion){basis[m].shift, vec3_scale(1 / frame.length, basis[m].spin)};
    return count;
}

typedef struct {
    int macro; // its first
    int macro_count;
    RigidFrame frame;
    double walls[RIGID_MOTIONS][RIGID_MOTIONS];
    int slot; // among those that are being tried, or STILL
} Piece;

// Two pieces that share a vertex.
typedef struct {
    int vertex, piece[2];
} Joint;

typedef LIST(Joint) Joints;

static Piece *describe_pieces(const Boundary *boundary, const int *piece_of_macro, int count)
{
    const Mesh *mesh = boundary->mesh;
    Piece *pieces = NEW(Piece, count);
    for (int m = 0; m < mesh->macro_count; m++) {
        Piece *piece = &pieces[piece_of_macro[m]];
        const Tetrahedron macro = mesh_macro(mesh, m);
        if (piece->macro_count++ == 0)
            *piece =
                (Piece){m, 1, {macro.vertex[0], tetrahedron_longest_edge(&macro)}, .slot = STILL};
        for (int side = 4 * m; side < 4 * m + 4; side++)
            rigidity_add_side(boundary, side, piece->frame, piece->walls);
    }
    return pieces;
}

static Joints find_joints(const Mesh *mesh, const int *piece_of_macro)
{
    Joints joints = {0};
    SCOPED int *first = NEW(int, mesh->vertex_count); // 1 + the first piece there
    for (int m = 0; m < mesh->macro_count; m++)
        for (const int *v = mesh->macros[m]; v < mesh->macros[m + 1]; v++)
            if (first[*v] == 0)
                first[*v] = 1 + piece_of_macro[m];
            else if (first[*v] != 1 + piece_of_macro[m])
                LIST_PUSH(joints, (Joint){*v, {first[*v] - 1, piece_of_macro[m]}});
    return joints;
}

// Returns the dimension of the null space, and an unknown that one of its vectors needs.
static int count_free(int n, const double *gram, int *unknown)
{
    SCOPED double *basis = NEW(double, (size_t)n *n);
    SCOPED bool *held = NEW(bool, n);
    eliminate(n, gram, basis, held);
    int count = 0;
    for (int j = 0; j < n; j++)
        if (!held[j] && count++ == 0)
            *unknown = j;
    return count;
}

// Adds the products of the velocities with which the joint's two pieces would part.
static void add_joint(const Mesh *mesh, const Piece *pieces, const Joint *joint, int n,
                      double *gram)
{
    int unknowns[2 * RIGID_MOTIONS], count = 0;
    Vec3 parting[2 * RIGID_MOTIONS];
    for (int end = 0; end < 2; end++) {
        const Piece *piece = &pieces[joint->piece[end]];
        for (int m = 0; m < RIGID_MOTIONS && piece->slot != STILL; m++) {
            unknowns[count] = RIGID_MOTIONS * piece->slot + m;
            parting[count++] = vec3_scale(
                end ? -1 : 1, unit_velocity(piece->frame, m, mesh->vertices[joint->vertex]));
        }
    }
    for (int a = 0; a < count; a++)
        for (int b = 0; b < count; b++)
            gram[unknowns[a] * n + unknowns[b]] += vec3_dot(parting[a], parting[b]);
}

static Status refuse(const Mesh *mesh, const Piece *pieces, int loose, Joints joints)
{
    const Joint *joint = joints.items;
    while (joint->piece[0] != loose && joint->piece[1] != loose)
        joint++;
    const int region = mesh->regions[pieces[loose].macro];
    const Tetrahedron macro = mesh_macro(mesh, pieces[loose].macro);
    const Vec3 inside = tetrahedron_centre(&macro);
    const Vec3 hinge = mesh->vertices[joint->vertex];
    return FAIL(
        STATUS_BAD_INPUT,
        "the part of the mesh around (%g, %g, %g), %d macro%s in region %d (%s), is hinged: "
        "it shares only edges or vertices with the rest, as at (%g, %g, %g), and no wall "
        "keeps it from turning; join it through faces, or give it a no-slip boundary",
        inside.c[0], inside.c[1], inside.c[2], pieces[loose].macro_count,
        pieces[loose].macro_count == 1 ? "" : "s", region,
        mesh_tag_name(mesh, LABEL_REGION, region), hinge.c[0], hinge.c[1], hinge.c[2]);
}

// Lets some pieces move, and refuses any motion beyond the number `allowed`.
static Status try_pieces(const Mesh *mesh, Piece *pieces, Joints joints, const int *loose,
                         int count, int allowed)
{
    const int n = RIGID_MOTIONS * count;
    SCOPED double *gram = NEW(double, (size_t)n *n);
    for (int slot = 0; slot < count; slot++) {
        pieces[loose[slot]].slot = slot;
        for (int a = 0; a < RIGID_MOTIONS; a++)
            for (int b = 0; b < RIGID_MOTIONS; b++)
                gram[(RIGID_MOTIONS * slot + a) * n + RIGID_MOTIONS * slot + b] =
                    pieces[loose[slot]].walls[a][b];
    }
    for (size_t j = 0; j < joints.count; j++)
        add_joint(mesh, pieces, &joints.items[j], n, gram);
    for (int slot = 0; slot < count; slot++)
        pieces[loose[slot]].slot = STILL;
    int unknown = 0;
    return count_free(n, gram, &unknown) > allowed
               ? refuse(mesh, pieces, loose[unknown / RIGID_MOTIONS], joints)
               : STATUS_OK;
}

Status rigidity_check_hinges(const Boundary *boundary, int part_count, const int *part_of_macro,
                             const int *free_motions)
{
    const Mesh *mesh = boundary->mesh;
    SCOPED int *piece_of_macro = NEW(int, mesh->macro_count);
    const int piece_count = mesh_count_pieces(mesh, piece_of_macro);
    if (piece_count == part_count)
        return STATUS_OK;
    SCOPED Piece *pieces = describe_pieces(boundary, piece_of_macro, piece_count);
    SCOPED Joints joints = find_joints(mesh, piece_of_macro);
    SCOPED int *loose = NEW(int, piece_count);
    for (int part = 0; part < part_count; part++) {
        int count = 0, all = 0;
        for (int p = 0; p < piece_count; p++)
            if (part_of_macro[pieces[p].macro] == part) {
                all++;
                if (count_free(RIGID_MOTIONS, pieces[p].walls[0], &(int){0}) > 0)
                    loose[count++] = p;
            }
        for (int first = 0; first < count && all > 1; first += MOST_LOOSE)
            TRY(try_pieces(mesh, pieces, joints, loose + first, MIN(MOST_LOOSE, count - first),
                           all <= MOST_LOOSE ? free_motions[part] : 0));
    }
    return STATUS_OK;
}
