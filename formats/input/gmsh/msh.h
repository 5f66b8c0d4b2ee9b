// Gmsh's MSH files, versions 2.2, 4.0 and 4.1, ASCII and binary. See ../README.md.
#pragma once

#include "formats/input/text/source.h"
#include "mesh/mesh.h"

// Something that the user should know about a mesh that was accepted.
typedef struct {
    bool is_warning; // the mesh may not mean what its author thinks; otherwise a mere note
    char text[256];
} Remark;

// A variable of this type starts as {0}, and may be SCOPED.
typedef LIST(Remark) Remarks;

// The mesh comes connected, with its vertices in the best order for refinement. If `curved`, it
// follows the edges of second-order tetrahedra.
Status msh_parse(const Source *source, bool curved, Mesh **mesh, Remarks *remarks);
