#include "fuzz.h"

#include "formats/input/gmsh/msh.h"
#include "geometry/map.h"
#include "geometry/quality.h"

static void parse_as(const Source *source, bool curved)
{
    OWNED(mesh) Mesh *mesh = NULL;
    SCOPED Remarks remarks = {0};
    if (msh_parse(source, curved, &mesh, &remarks) != STATUS_OK)
        return;
    assert(map_volume(mesh) > 0 && mesh_quality(mesh).worst_refined >= 0);
    for (size_t f = 0; f < mesh->tagged_faces.count; f++) {
        const TaggedFace tagged = mesh->tagged_faces.items[f];
        assert(tagged.tag > 0 && mesh->neighbours[tagged.macro][tagged.face] == NO_NEIGHBOUR);
    }
    int tag = 0;
    if (mesh_find_tag(mesh, LABEL_BOUNDARY, "top", &tag) == STATUS_OK)
        assert(tag > 0);
}

static void parse(const Source *source)
{
    parse_as(source, false);
    parse_as(source, true);
}

FUZZ_MAIN(parse)
