#include "unit.h"

#include "formats/input/gmsh/msh.h"
#include "geometry/quality.h"
#include "msh_writer.h"

#define HEAD_2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
// Nodes 4 and 5 lie on either side of the triangle 1 2 3. Node 6 repeats 1, and 7 is in the plane.
#define NODES_2                                                                              \
    "$Nodes\n8\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 0 0 -1\n6 0 0 0\n7 1 1 0\n8 .2 .2 2\n" \
    "$EndNodes\n"
#define MESH_2(elements) HEAD_2 NODES_2 "$Elements\n" elements "\n$EndElements\n"

static Mesh *mesh;
static Remarks remarks;

static int forget(void **state)
{
    mesh_destroy(TAKE(mesh));
    memory_free(remarks.items);
    remarks = (Remarks){0};
    return 0;
}

static Status parse_source(const Source *source)
{
    forget(NULL);
    return msh_parse(source, false, &mesh, &remarks);
}

static Status parse(const char *text)
{
    return parse_source(&(Source){(char *)text, strlen(text), "test.msh"});
}

static void assert_remark(bool is_warning, const char *words)
{
    for (size_t r = 0; r < remarks.count; r++)
        if (remarks.items[r].is_warning == is_warning && strstr(remarks.items[r].text, words))
            return;
    fail_msg("no remark says '%s'", words);
}

static Vec3 boundary_area(const Mesh *of, const char *name)
{
    int tag = 0;
    assert_ok(mesh_find_tag(of, LABEL_BOUNDARY, name, &tag));
    Vec3 area = {{0}};
    for (size_t f = 0; f < of->tagged_faces.count; f++) {
        const TaggedFace tagged = of->tagged_faces.items[f];
        const Tetrahedron macro = mesh_macro(of, tagged.macro);
        if (tagged.tag == tag)
            area = vec3_add(area, tetrahedron_face_area(&macro, tagged.face));
    }
    return area;
}

static void every_form_gives_the_mesh_back(void **state)
{
    OWNED(mesh) Mesh *original = random_mesh(2, 7);
    for (int m = 0; m < original->macro_count; m++)
        original->regions[m] = m % 3;
    mesh_add_label(original, LABEL_REGION, 2, "lower mantle");
    for (int form = 0; form < MSH_FORM_COUNT; form++) {
        SCOPED Source source = write_msh(original, MSH_FORMS[form]);
        assert_ok(parse_source(&source));
        assert_int_equal(remarks.count, 0);
        assert_int_equal(mesh->vertex_count, original->vertex_count);
        assert_int_equal(mesh->macro_count, original->macro_count);
        assert_memory_equal(mesh->regions, original->regions, mesh->macro_count * sizeof(int));
        for (int m = 0; m < mesh->macro_count; m++) {
            const Tetrahedron read = mesh_macro(mesh, m), written = mesh_macro(original, m);
            assert_near(tetrahedron_volume(&read), tetrahedron_volume(&written), 1e-16);
        }
        assert_near(boundary_area(mesh, "top").c[2], 1, 1e-14);
        assert_near(boundary_area(mesh, "left").c[0], -1, 1e-14);
        assert_string_equal(mesh_tag_name(mesh, LABEL_REGION, 2), "lower mantle");
        assert_true(mesh_quality(mesh).worst_refined > mesh_quality(original).worst_refined);
    }
}

static void every_truncation_is_refused(void **state)
{
    OWNED(mesh) Mesh *original = random_mesh(1, 1);
    for (int form = 0; form < MSH_FORM_COUNT; form++) {
        SCOPED Source source = write_msh(original, MSH_FORMS[form]);
        for (source.size -= 2; source.size > 0; source.size--)
            assert_refused(parse_source(&source), "written.msh: ");
    }
}

static void version_2_repeats_elements_for_their_groups(void **state)
{
    assert_ok(parse(MESH_2("8\n1 15 2 9 1 1\n2 2 2 5 1 1 2 4\n3 2 2 6 1 4 2 1\n4 2 2 7 2 1 2 3\n"
                           "5 2 2 8 3 1 2 7\n6 4 2 1 1 1 2 3 4\n7 4 2 1 2 1 2 3 5\n"
                           "8 4 2 2 2 1 2 3 5")));
    assert_int_equal(mesh->macro_count, 2);
    assert_int_equal(mesh->vertex_count, 5);
    assert_memory_equal(mesh->regions, ((int[]){1, 2}), 2 * sizeof(int));
    assert_near(boundary_area(mesh, "5").c[1], -0.5, 1e-15);
    assert_near(boundary_area(mesh, "6").c[1], -0.5, 1e-15);
    assert_int_equal(mesh->tagged_faces.count, 2);
    assert_remark(false, "several physical volumes");
    assert_remark(false, "surface 7, lie inside");
    assert_remark(true, "surface 8, are not faces");
}

static void version_4_has_groups_partitions_and_parameters(void **state)
{
    assert_ok(parse("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
                    "$PartitionedEntities\n2\n1\n9 2\n0 0 1 1\n"
                    "3 2 1 1 2 0 0 0 1 1 0 3 5 -5 6 0\n4 3 1 2 1 2 0 0 0 1 1 1 1 7 1 3\n"
                    "$EndPartitionedEntities\n"
                    "$Nodes\n2 4 1 4\n2 3 1 3\n1 2 3\n0 0 0 0 0\n1 0 0 1 0\n0 1 0 0 1\n"
                    "3 4 0 1\n4\n0 0 1\n$EndNodes\n"
                    "$Elements\n2 2 1 2\n2 3 2 1\n1 1 2 3\n3 4 4 1\n2 1 2 3 4\n$EndElements\n"));
    assert_int_equal(mesh->regions[0], 7);
    assert_int_equal(mesh->tagged_faces.count, 2);
    assert_near(boundary_area(mesh, "5").c[2], -0.5, 1e-15);
    assert_near(boundary_area(mesh, "6").c[2], -0.5, 1e-15);
}

static void what_is_ignored_is_reported(void **state)
{
    assert_ok(parse(MESH_2("1\n1 11 0 1 2 3 4 5 5 5 5 5 5")));
    assert_int_equal(mesh->vertex_count, 4);
    assert_remark(false, "only their corners");

    assert_ok(parse(MESH_2("2\n1 4 0 1 2 3 4\n2 4 0 6 2 3 5")));
    assert_remark(true, "1 duplicate nodes, such as at (0, 0, 0)");
    assert_remark(true, "2 pieces");

    assert_ok(parse(MESH_2("1\n1 4 0 1 2 3 4") "$Periodic\n1\n0 1 2\n1\n1 2\n$EndPeriodic\n"));
    assert_remark(true, "periodic");
    assert_ok(parse(MESH_2("1\n1 4 0 1 2 3 4") "$PhysicalNames\n1\n3 1 \"a\"\n$EndPhysicalNames"));
    assert_remark(true, "no element is in one");
    assert_ok(parse(MESH_2("1\n1 4 0 1 2 3 4") "$Periodic\n0\n$EndPeriodic\n"));
    assert_int_equal(remarks.count, 0);
}

static void bad_meshes_are_refused_with_the_cause(void **state)
{
    static const char *const CASES[][2] = {
        {"", "empty"},
        {"Point(1) = {0, 0, 0};\n", "not a Gmsh mesh"},
        {"$MeshFormat\n3.0 0 8\n$EndMeshFormat\n", "version '3.0'"},
        {HEAD_2, "no tetrahedra"},
        {MESH_2("1\n1 2 0 1 2 3"), "2D"},
        {MESH_2("1\n1 5 0 1 2 3 4 5 6 7 8"), "line 17: the mesh has hexahedra"},
        {MESH_2("2\n1 4 0 1 2 3 4\n2 7 0 1 2 7 3 5"), "pyramids"},
        {MESH_2("1\n1 140 0 1 2 3 4"), "type 140"},
        {MESH_2("1\n1 4 0 1 2 3 7"), "degenerate"},
        {MESH_2("1\n1 4 0 1 2 3 3"), "degenerate"},
        {MESH_2("3\n1 4 0 1 2 3 4\n2 4 0 1 2 3 5\n3 4 0 1 2 3 8"), "non-manifold"},
        {MESH_2("2\n1 4 0 1 2 3 4\n2 4 0 1 2 4 3"), "overlap"},
        {MESH_2("1\n1 4 0 1 2 3 9"), "node 9"},
        {MESH_2("1\n1 4 0 1 2 3 4.5"), "line 17: '4.5'"},
        {MESH_2("2\n1 4 0 1 2 3 4"), "holds less"},
        {MESH_2("1\n1 4 0 1 2 3 4\n2 4 0 1 2 3 5"), "holds more"},
        {MESH_2("1\n1 4 0 1 2 3 4") NODES_2, "node 1 is listed twice"},
        {HEAD_2 "$Nodes\n99999999999\n1 0 0 0\n$EndNodes\n", "promises 99999999999"},
        {HEAD_2 "$Nodes\n1\n1 0 nan 0\n$EndNodes\n", "line 6: a node has the coordinate nan"},
    };
    for (int c = 0; c < LENGTH(CASES); c++)
        assert_refused(parse(CASES[c][0]), CASES[c][1]);
}

#define TEST(name) cmocka_unit_test_teardown(name, forget)

UNIT_MAIN(TEST(every_form_gives_the_mesh_back), TEST(every_truncation_is_refused),
          TEST(version_2_repeats_elements_for_their_groups),
          TEST(version_4_has_groups_partitions_and_parameters), TEST(what_is_ignored_is_reported),
          TEST(bad_meshes_are_refused_with_the_cause))
