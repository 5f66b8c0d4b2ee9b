// Writes meshes in every form of MSH, for the tests of the reader and as seeds for its fuzzer.
#pragma once

#include "formats/input/text/source.h"
#include "mesh/mesh.h"

typedef struct {
    int version;    // 22, 40 or 41
    int size_width; // 0 for ASCII
    bool swapped;   // in the other byte order
} MshForm;

enum { MSH_FORM_COUNT = 10 };
extern const MshForm MSH_FORMS[MSH_FORM_COUNT];

// Node tags descend and have gaps. Each element has an entity of its own.
Source write_msh(const Mesh *mesh, MshForm form);
