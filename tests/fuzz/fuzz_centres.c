#include "fuzz.h"

#include "formats/input/centres.h"

static void parse(const Source *source)
{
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
