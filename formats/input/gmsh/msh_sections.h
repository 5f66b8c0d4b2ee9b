// What the sections of an MSH file hold, in one form for all versions. msh.c makes a mesh of it.
#pragma once

#include "formats/input/text/source.h"
#include "mesh/mesh.h"

enum { MSH_SECOND_ORDER_NODES = 10 };

typedef struct {
    int tag;
    Vec3 position;
} MshNode;

// A triangle or a tetrahedron, by the tags of its corners.
typedef struct {
    int nodes[4];
    int owner; // its physical group or 0; but its entity while `by_entity` is set
} MshElement;

typedef LIST(MshElement) MshElements;

// An entity belongs to a physical group.
typedef struct {
    int dimension, entity, group;
} MshMembership;

typedef struct {
    LIST(MshNode) nodes;
    MshElements triangles, tetrahedra;
    MshElements edges; // of second-order tetrahedra: the two ends, and the node between them
    bool by_entity;    // as in version 4. Version 2 repeats an element for each of its groups.
    LIST(MshMembership) memberships;
    LIST(Label) labels;
    int dimension;  // the highest of any element
    int most_nodes; // of any tetrahedron
    bool periodic;
} MshContents;

// Destroy the contents also after a failure.
Status msh_read_sections(const Source *source, MshContents **contents);
void msh_contents_destroy(MshContents *contents);
DEFINE_OWNED(msh_contents, MshContents)
