// Where a table samples the solution: one site after the other, the same on every rank.
#pragma once

#include "formats/input/points/points.h"
#include "geometry/locator.h"
#include "geometry/sides.h"
#include "geometry/surface.h"

// The most rows of a table, which are about 10 GB of text.
enum { MAX_ROWS = 100000000 };

typedef struct {
    Vec3 position;
    Vec3 coordinates; // as the table shows them: the position, or lon, lat and depth
    double distance;  // along a line
    Location location;
    int face; // of that macro, on a wall
} Site;

// A regular grid in x and y, or in longitude and latitude. Zeros ask for the defaults.
typedef struct {
    int counts[2];
    double region[2][2]; // per axis: from, to
} MapGrid;

// A depth, or an elevation; see surface.h.
typedef struct {
    bool is_depth;
    double value;
} Altitude;

typedef struct Sites Sites;
struct Sites {
    bool (*next)(Sites *sites, Site *site); // returns false after the last
    bool geographic, on_line;
    const Sides *wall; // borrowed, like the points; NULL unless the sites lie on it

    const Mesh *mesh;
    Depth *depth;
    bool spherical;
    Locator *locator;
    int64_t index, count;
    const PointList *points;
    Vec3 ends[2];
    MapGrid grid;
    Altitude altitude; // of a map
    int level;
    FaceNode node;
};

// Each of these starts a Sites that is zero.
Status sites_at_points(const Mesh *mesh, const PointList *points, Sites *sites);
void sites_on_line(const Mesh *mesh, Vec3 from, Vec3 to, int count, Sites *sites);
Status sites_on_map(const Mesh *mesh, MapGrid grid, double depth, Sites *sites);
// Each node of the wall once. `name` is for messages.
Status sites_at_nodes(const Sides *wall, const char *name, int level, Sites *sites);
// Refuses a wall that does not lie at one depth.
Status sites_on_wall_map(const Sides *wall, const char *name, MapGrid grid, Sites *sites);
void sites_release(Sites *sites);

// Whether any of the sites that are still to come lies in the mesh. It sets the first of them.
bool sites_any_inside(const Sites *sites, Site *first);

// A vector's components as the table shows them: as they are, or east, north and up.
Vec3 sites_components(const Sites *sites, const Site *site, Vec3 vector);
