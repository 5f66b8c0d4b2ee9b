#include "mesh/tetrahedron.h"

const int BEY_CHILD[CHILDREN][4][2] = {
    {{0, 0}, {0, 1}, {0, 2}, {0, 3}}, {{0, 1}, {1, 1}, {1, 2}, {1, 3}},
    {{0, 2}, {1, 2}, {2, 2}, {2, 3}}, {{0, 3}, {1, 3}, {2, 3}, {3, 3}},
    {{0, 1}, {0, 2}, {1, 2}, {1, 3}}, {{0, 1}, {0, 2}, {0, 3}, {1, 3}},
    {{0, 2}, {1, 2}, {1, 3}, {2, 3}}, {{0, 2}, {0, 3}, {1, 3}, {2, 3}},
};

int bey_parent_face(int child, int face)
{
    unsigned unused = 0xf;
    for (int v = 0; v < 4; v++)
        if (v != face)
            unused &= ~(1U << BEY_CHILD[child][v][0] | 1U << BEY_CHILD[child][v][1]);
    return unused ? __builtin_ctz(unused) : -1;
}

Tetrahedron tetrahedron_child(const Tetrahedron *parent, int child)
{
    Tetrahedron result;
    for (int v = 0; v < 4; v++) {
        const int *ends = BEY_CHILD[child][v];
        result.vertex[v] =
            vec3_scale(0.5, vec3_add(parent->vertex[ends[0]], parent->vertex[ends[1]]));
    }
    return result;
}

Tetrahedron tetrahedron_descendant(const Tetrahedron *ancestor, int depth, int64_t index)
{
    Tetrahedron result = *ancestor;
    for (int d = depth - 1; d >= 0; d--)
        result = tetrahedron_child(&result, (int)((index >> (3 * d)) % CHILDREN));
    return result;
}

Vec3 tetrahedron_point(const Tetrahedron *tetrahedron, const double barycentric[4])
{
    Vec3 point = {{0}};
    for (int v = 0; v < 4; v++)
        point = vec3_step(point, barycentric[v], tetrahedron->vertex[v]);
    return point;
}

Vec3 tetrahedron_centre(const Tetrahedron *tetrahedron)
{
    return tetrahedron_point(tetrahedron, (double[]){0.25, 0.25, 0.25, 0.25});
}

void tetrahedron_barycentric(const Tetrahedron *tetrahedron, Vec3 point, double barycentric[4])
{
    Vec3 gradient[4];
    tetrahedron_gradients(tetrahedron, gradient);
    for (int v = 0; v < 4; v++)
        barycentric[v] = vec3_dot(gradient[v], vec3_sub(point, tetrahedron->vertex[(v + 1) % 4]));
}

double tetrahedron_volume(const Tetrahedron *tetrahedron)
{
    return fabs(tetrahedron_signed_volume(tetrahedron));
}

double tetrahedron_longest_edge(const Tetrahedron *tetrahedron)
{
    double longest = 0;
    for (int a = 0; a < 4; a++)
        for (int b = 0; b < a; b++)
            longest =
                fmax(longest, vec3_norm(vec3_sub(tetrahedron->vertex[a], tetrahedron->vertex[b])));
    return longest;
}

void tetrahedron_gradients(const Tetrahedron *tetrahedron, Vec3 gradient[4])
{
    const Vec3 *v = tetrahedron->vertex;
    const Vec3 a = vec3_sub(v[1], v[0]), b = vec3_sub(v[2], v[0]), c = vec3_sub(v[3], v[0]);
    const double inverse = 1 / vec3_dot(a, vec3_cross(b, c));
    gradient[1] = vec3_scale(inverse, vec3_cross(b, c));
    gradient[2] = vec3_scale(inverse, vec3_cross(c, a));
    gradient[3] = vec3_scale(inverse, vec3_cross(a, b));
    gradient[0] = vec3_scale(-1, vec3_add(gradient[1], vec3_add(gradient[2], gradient[3])));
}

Vec3 tetrahedron_face_area(const Tetrahedron *tetrahedron, int face)
{
    Vec3 gradient[4];
    tetrahedron_gradients(tetrahedron, gradient);
    return vec3_scale(-3 * tetrahedron_volume(tetrahedron), gradient[face]);
}
