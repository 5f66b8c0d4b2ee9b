// The macro mesh: a conforming mesh of tetrahedra, replicated on every rank.
#pragma once

#include "base/memory.h"
#include "base/status.h"
#include "mesh/tetrahedron.h"

#include <stdbool.h>

enum { MAX_MACROS = 50000000, MAX_NAME = 256, NO_NEIGHBOUR = -1, WHOLE_BOUNDARY = -1 };

// A boundary face that belongs to the boundary `tag`. A face may belong to several, or to none.
typedef struct {
    int macro, face, tag;
} TaggedFace;

typedef enum { LABEL_BOUNDARY = 2, LABEL_REGION = 3 } LabelKind;

// The name of a tag.
typedef struct {
    LabelKind kind;
    int tag;
    char name[MAX_NAME];
} Label;

typedef enum { CURVATURE_NONE, CURVATURE_SHELL, CURVATURE_QUADRATIC } CurvatureKind;

// A radius as equal layers would have it, and the one that it is moved to.
typedef struct {
    double radius[2];
} Knot;

// An edge between two vertices, and the point that it passes halfway.
typedef struct {
    int ends[2]; // ascending
    Vec3 middle;
} CurvedEdge;

typedef LIST(CurvedEdge) CurvedEdges;

// A vector for each edge of a macro, or for each vertex and edge of a face.
typedef struct {
    Vec3 at[6];
} Sextet;

enum { NOT_CURVED = -1 };

// How the macros are bent; see map.h.
typedef struct {
    CurvatureKind kind;
    // Of a shell. The radii ascend.
    int layers;
    bool bisected;
    LIST(double) interfaces;
    LIST(Knot) knots;
    // Of a quadratic mesh. The edges ascend, and the rest follows from them.
    CurvedEdges edges;
    LIST(Sextet) bulges, walls;
    int *bulges_of_macro, *wall_of_side; // places in those lists, or NOT_CURVED
} Curvature;

// Which way depth runs; see surface.h.
typedef enum { UP_BY_SHAPE, UP_Z, UP_RADIAL } Up;

typedef struct {
    int vertex_count, macro_count;
    Vec3 *vertices;
    int (*macros)[4]; // vertex numbers in refinement order, in either orientation
    int *regions;     // a tag per macro, 0 for none
    // Per macro and face: 4 * macro + face on its other side, or NO_NEIGHBOUR. See mesh_connect().
    int (*neighbours)[4];
    LIST(TaggedFace) tagged_faces;
    LIST(Label) labels;
    Curvature curvature;
    Up up;
    // How far rounding may have moved a vertex: along each axis, and in all. See precision.h.
    Vec3 rounding;
    double precision;
} Mesh;

// Allocates the arrays for the caller to fill. Then call mesh_connect().
Mesh *mesh_create(int vertex_count, int macro_count);
void mesh_destroy(Mesh *mesh);
DEFINE_OWNED(mesh, Mesh)

// Checks the vertices and macros, and finds the neighbours and the precision. It refuses numbers
// out of range, degenerate macros, and faces that more than two macros share.
Status mesh_connect(Mesh *mesh);

// Straight, like the volume below; see map.h.
Tetrahedron mesh_macro(const Mesh *mesh, int macro);
// The vertices of a face, in ascending order.
void mesh_face_vertices(const Mesh *mesh, int macro, int face, int vertices[3]);
double mesh_volume(const Mesh *mesh);

void mesh_add_label(Mesh *mesh, LabelKind kind, int tag, const char *name);
// For messages: a tag's name, or "no name".
const char *mesh_tag_name(const Mesh *mesh, LabelKind kind, int tag);
// The smallest tag in use that is above `tag`, or `tag` itself if there is none. Start from -1.
long mesh_next_tag(const Mesh *mesh, LabelKind kind, long tag);
// Finds a boundary or region by its name or number. The error lists those that exist. Refuses a
// text that would fit two of them.
Status mesh_find_tag(const Mesh *mesh, LabelKind kind, const char *name, int *tag);
// The same for a boundary, where "all" and "*" give WHOLE_BOUNDARY.
Status mesh_find_boundary(const Mesh *mesh, const char *name, int *tag);
