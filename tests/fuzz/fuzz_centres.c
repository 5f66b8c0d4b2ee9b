#include "fuzz.h"

#include "formats/input/points/centres.h"
#include "formats/input/points/points.h"

static void parse(const Source *source)
{
    SCOPED PointList points = {0};
    assert(points_parse(source, &points) != STATUS_OK || points.rows.count > 0);
    SCOPED Vec3 *centres = NULL;
    int count = 0;
    if (centres_parse(source, &centres, &count) != STATUS_OK)
        return;
    assert(count > 0);
    for (int c = 0; c < count; c++)
        for (int a = 0; a < 3; a++)
            assert(isfinite(centres[c].c[a]));
}

FUZZ_MAIN(parse)
