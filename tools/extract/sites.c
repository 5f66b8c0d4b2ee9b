#include "tools/extract/sites.h"

#include "geometry/map.h"

#include <string.h>

static const double DEGREE = M_PI / 180;
// Depths that differ by less than this share of the coordinates are the same.
static const double SAME_DEPTH = 1e-10;
// A site at some depth is sampled deeper by this share, so that on an interface it is not rounding
// that picks the layer.
static const double NUDGE = 1e-13;

static const MapGrid GLOBE = {{361, 181}, {{-180, 180}, {-90, 90}}};
enum { BOX_POINTS = 101 };

static void start(const Mesh *mesh, bool (*next)(Sites *, Site *), int64_t count, Sites *sites)
{
    *sites = (Sites){next, .mesh = mesh, .depth = depth_create(mesh), .count = count};
    sites->spherical = depth_surface(sites->depth).spherical;
}

void sites_release(Sites *sites)
{
    locator_destroy(sites->locator);
    depth_destroy(sites->depth);
}

bool sites_any_inside(const Sites *sites, Site *first)
{
    Sites ahead = *sites;
    bool more = ahead.next(&ahead, first);
    for (Site site = *first; more; more = ahead.next(&ahead, &site))
        if (site.location.macro != OUTSIDE)
            return true;
    return false;
}

static Vec3 direction_of(double lon, double lat)
{
    return (Vec3){{cos(lat * DEGREE) * cos(lon * DEGREE), cos(lat * DEGREE) * sin(lon * DEGREE),
                   sin(lat * DEGREE)}};
}

Vec3 sites_components(const Sites *sites, const Site *site, Vec3 vector)
{
    if (!sites->geographic)
        return vector;
    const double lon = site->coordinates.c[0], lat = site->coordinates.c[1];
    return (Vec3){{vec3_dot(vector, direction_of(lon + 90, 0)),
                   vec3_dot(vector, direction_of(lon, lat + 90)),
                   vec3_dot(vector, direction_of(lon, lat))}};
}

static double elevation_of(const Sites *sites, Vec3 position)
{
    return sites->spherical ? vec3_norm(position) : position.c[2];
}

// The most by which rounding may part two depths, at this distance from the origin.
static double depth_tolerance(const Sites *sites, double distance)
{
    return fmax(SAME_DEPTH * distance, 2 * sites->mesh->precision);
}

static double depth_of(const Sites *sites, Vec3 position)
{
    const double depth = depth_at(sites->depth, position);
    return fabs(depth) > depth_tolerance(sites, vec3_norm(position)) ? depth : 0;
}

static Site site_at(const Sites *sites, Vec3 position)
{
    return (Site){position, position, .location = locator_find(sites->locator, position)};
}

// On a sphere, a and b are the longitude and the latitude, and else x and y.
static Site site_in_column(const Sites *sites, double a, double b, Altitude altitude)
{
    const Vec3 mark = sites->spherical ? direction_of(a, b) : (Vec3){{a, b, 0}};
    const double top = elevation_of(sites, mark) + depth_at(sites->depth, mark);
    const double elevation = altitude.is_depth ? top - altitude.value : altitude.value;
    const double nudge = elevation < top ? NUDGE * (fabs(top) + fabs(elevation)) : 0;
    Site site = {.coordinates = {{a, b, elevation}}, .position = {{a, b, elevation - nudge}}};
    if (sites->spherical) {
        site.coordinates.c[2] = altitude.is_depth ? altitude.value : top - elevation;
        // Beyond the centre there is nothing, and not the antipode.
        site.position = vec3_scale(elevation >= 0 ? elevation - nudge : NAN, mark);
    }
    site.location = sites->wall ? locator_find_on_side(sites->locator, site.position, &site.face)
                                : locator_find(sites->locator, site.position);
    return site;
}

// Value `index` of `count` that are evenly spaced, with both ends exact.
static double between(double from, double to, int64_t index, int64_t count)
{
    return index == count - 1 ? to : from + (to - from) * (double)index / (double)(count - 1);
}

// Points and lines -------------------------------------------------------------------------------

static bool next_point(Sites *sites, Site *site)
{
    if (sites->index == sites->count)
        return false;
    const Vec3 row = sites->points->rows.items[sites->index++];
    const Altitude altitude = {sites->points->kind == POINTS_BY_DEPTH, row.c[2]};
    *site = sites->geographic ? site_in_column(sites, row.c[0], row.c[1], altitude)
                              : site_at(sites, row);
    return true;
}

Status sites_at_points(const Mesh *mesh, const PointList *points, Sites *sites)
{
    start(mesh, next_point, (int64_t)points->rows.count, sites);
    REQUIRE(sites->count <= MAX_ROWS, "there are %zu points, and the limit is %d; split the table",
            points->rows.count, MAX_ROWS);
    sites->geographic = points->kind != POINTS_XYZ;
    REQUIRE(sites->spherical || !sites->geographic,
            "the points have a longitude and a latitude, but the mesh is not spherical; give x, y "
            "and z");
    sites->points = points;
    sites->locator = locator_create(mesh, NULL);
    return STATUS_OK;
}

static bool next_on_line(Sites *sites, Site *site)
{
    if (sites->index == sites->count)
        return false;
    Vec3 position;
    for (int c = 0; c < 3; c++)
        position.c[c] =
            between(sites->ends[0].c[c], sites->ends[1].c[c], sites->index, sites->count);
    sites->index++;
    *site = site_at(sites, position);
    site->distance = vec3_norm(vec3_sub(position, sites->ends[0]));
    return true;
}

void sites_on_line(const Mesh *mesh, Vec3 from, Vec3 to, int count, Sites *sites)
{
    start(mesh, next_on_line, count, sites);
    sites->on_line = true;
    sites->ends[0] = from, sites->ends[1] = to;
    sites->locator = locator_create(mesh, NULL);
}

// Maps -------------------------------------------------------------------------------------------

static bool next_on_map(Sites *sites, Site *site)
{
    if (sites->index == sites->count)
        return false;
    const MapGrid *grid = &sites->grid;
    const int64_t place[2] = {sites->index % grid->counts[0], sites->index / grid->counts[0]};
    sites->index++;
    double at[2];
    for (int a = 0; a < 2; a++)
        at[a] = between(grid->region[a][0], grid->region[a][1], place[a], grid->counts[a]);
    *site = site_in_column(sites, at[0], at[1], sites->altitude);
    return true;
}

static MapGrid grid_over_box(const Mesh *mesh)
{
    MapGrid grid = {{BOX_POINTS, BOX_POINTS}, {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}};
    for (int v = 0; v < mesh->vertex_count; v++)
        for (int a = 0; a < 2; a++) {
            grid.region[a][0] = fmin(grid.region[a][0], mesh->vertices[v].c[a]);
            grid.region[a][1] = fmax(grid.region[a][1], mesh->vertices[v].c[a]);
        }
    return grid;
}

static Status lay_grid(const Sides *wall, MapGrid grid, Sites *sites)
{
    const Mesh *mesh = sites->mesh;
    sites->geographic = sites->spherical;
    sites->grid = sites->geographic ? GLOBE : grid_over_box(mesh);
    if (grid.counts[0] > 0)
        memcpy(sites->grid.counts, grid.counts, sizeof grid.counts);
    if (grid.region[0][0] < grid.region[0][1])
        memcpy(sites->grid.region, grid.region, sizeof grid.region);
    REQUIRE(!sites->geographic || (grid.region[1][0] >= -90 && grid.region[1][1] <= 90),
            "on a sphere, --region ends with two latitudes between -90 and 90");
    sites->count = (int64_t)sites->grid.counts[0] * sites->grid.counts[1];
    sites->locator = locator_create(mesh, wall);
    return STATUS_OK;
}

Status sites_on_map(const Mesh *mesh, MapGrid grid, double depth, Sites *sites)
{
    start(mesh, next_on_map, 0, sites);
    sites->altitude = (Altitude){true, depth};
    return lay_grid(NULL, grid, sites);
}

// Walls ------------------------------------------------------------------------------------------

static Site site_at_node(const Sites *sites, int side, const int weight[4])
{
    Site site = {.location.macro = side / 4, .face = side % 4};
    for (int v = 0; v < 4; v++)
        site.location.barycentric[v] = ldexp(weight[v], -sites->level);
    const Map map = map_of(sites->mesh, side / 4);
    const Tetrahedron shape = mesh_macro(sites->mesh, side / 4);
    const Vec3 at = map_point(&map, tetrahedron_point(&shape, site.location.barycentric));
    site.position = site.coordinates = at;
    if (sites->geographic)
        site.coordinates =
            (Vec3){{atan2(at.c[1], at.c[0]) / DEGREE,
                    atan2(at.c[2], hypot(at.c[0], at.c[1])) / DEGREE, depth_of(sites, at)}};
    return site;
}

// A node belongs to the first side that has it.
static bool next_node(Sites *sites, Site *site)
{
    while (sites->index < sites->count) {
        const int side = sites->wall->sides[sites->index];
        int weight[4];
        face_node_weights(sites->level, side % 4, sites->node, weight);
        sites->node = face_node_after(sites->node);
        if (sites->node.row > 1 << sites->level) {
            sites->node = (FaceNode){0};
            sites->index++;
        }
        if (sides_next_at(sites->wall, side / 4, weight, &(const SideAtVertex *){NULL}) == side) {
            *site = site_at_node(sites, side, weight);
            return true;
        }
    }
    return false;
}

Status sites_at_nodes(const Sides *wall, const char *name, int level, Sites *sites)
{
    const double nodes = ldexp(wall->count, 2 * level - 1);
    REQUIRE(nodes <= MAX_ROWS,
            "the boundary '%s' has about %.3g nodes, and the limit is %d rows; sample it with "
            "--grid or --points",
            name, nodes, MAX_ROWS);
    start(wall->mesh, next_node, wall->count, sites);
    sites->geographic = sites->spherical;
    sites->wall = wall;
    sites->level = level;
    return STATUS_OK;
}

// Whether a wall has one depth, or one elevation. The nodes of level 1 tell a facet from a sphere.
static bool find_altitude(const Sites *sites, bool is_depth, Altitude *altitude)
{
    const Sides *wall = sites->wall;
    double least = INFINITY, most = -INFINITY, size = 0;
    for (int s = 0; s < wall->count; s++) {
        SCOPED NodeArea *nodes = side_areas(wall->mesh, wall->sides[s], 1);
        for (const NodeArea *node = nodes; node < nodes + face_node_count(1); node++) {
            const double value = (is_depth ? depth_of : elevation_of)(sites, node->position);
            least = fmin(least, value), most = fmax(most, value);
            size = fmax(size, vec3_norm(node->position));
        }
    }
    *altitude = (Altitude){is_depth, most};
    return most - least <= depth_tolerance(sites, size);
}

Status sites_on_wall_map(const Sides *wall, const char *name, MapGrid grid, Sites *sites)
{
    start(wall->mesh, next_on_map, 0, sites);
    sites->wall = wall;
    REQUIRE(find_altitude(sites, true, &sites->altitude) ||
                find_altitude(sites, false, &sites->altitude),
            "the boundary '%s' does not lie at one depth, so it has no map; without --grid and "
            "--region you get its nodes",
            name);
    return lay_grid(wall, grid, sites);
}
