// write_seeds TARGET: writes valid inputs for a fuzzer to start from into the current folder.
#include "meshgen/box.h"
#include "tests/unit/msh_writer.h"

#include <endian.h>
#include <err.h>
#include <stdio.h>
#include <string.h>

static const char *const SEEDS[][2] = {
    {"centres", "0.25 0.5 0.75\n1e-1 2.0D-1 .3 # comment\n"},
    {"centres", "\ufeff\"name\";x;y;z\r\na;0,25;1,500;3\r\n"},
    {"grid", "# POINTS: 3\ndepth viscosity\n0 1e21\n0.5 2.0D+21\n1 1.0+100\n"},
    {"grid", "radius (m),density,viscosity (Pa s)\n2,1,5\n1,1,5\n1,2,6\n0,2,7\n"},
    {"grid", "# POINTS: 2 2 1\nx y z eta\n0 0 0 1\n1 0 0 2\n0 1 0 3\n1 1 0 4\n"},
    {"grid", "# Columns: r phi theta viscosity\n1 0 0 1\n1 0 3 2\n1 3.2 0 3\n1 3.2 3 4\n"},
    {"grid", "Lon (\u00b0E),Lat,Depth (km),v\n170,0,0,1\n-170,9,0,2\n170,9,0,nan\n-170,0,0,4\n"},
    {"grid", "#r/R\t\tlayer name\teta\n#-\t\t-\tPa s\n0.5\tlower mantle\t5e22\n0.9\t\t1e21\n"},
    {"grid", "height in km  viscosity Pa s\n-1 3e22\n0 1e21\n-0.5 4e20\n"},
    {"grid", "| site | depth (ft) | v |\n|---|---|---|\n| Site #1, a | 0 | 1 |\n#2|1|1\n|b|9|2|\n"},
    {"grid", "rlon lat(S) z_up v\ndeg deg kbar K\n0 0 0 1\n9 0 0 2\n"},
    {"formula", "z > 2.5 && !(x <= 0.1) ? 1e21 * exp(-y^2) : min(r, lon, lat) / avg(1, pi)"},
    {"formula", "abs(x - .3) < 1 || floor(y) != 0 ? atan2(0 * y, -1) : sqrt(z) == mod(5, sign(x))"},
    {"msh",
     "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$ParametricNodes\n4\n1 0 0 0 0 1\n2 1 0 0 1 1 .5\n"
     "3 0 1 0 2 1 .5 .5\n4 0 0 1 3 1\n$EndParametricNodes\n$Elements\n2\n1 4 1 1 1 2 3 4\n"
     "2 11 1 2 1 2 3 4 1 1 1 1 1 1\n$EndElements\n$Periodic\n1\n$EndPeriodic\n"},
    {"msh", "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$PartitionedEntities\n1\n0\n0 0 0 1\n"
            "1 3 1 1 1 0 0 0 1 1 1 2 7 8 0\n$EndPartitionedEntities\n$Nodes\n1 4 1 4\n3 1 0 4\n"
            "1 2 3 4\n0 0 0\n1 0 0\n0 1 0\n0 0 1\n$EndNodes\n$Elements\n1 1 1 1\n3 1 4 1\n"
            "1 1 2 3 4\n$EndElements\n"},
};

static void write_seed(const char *bytes, size_t size)
{
    static int count;
    char name[32];
    snprintf(name, sizeof name, "seed-%d", count++);
    FILE *file = fopen(name, "wb");
    if (!file || fwrite(bytes, 1, size, file) != size || fclose(file) != 0)
        err(1, "%s", name);
}

static void write_as_utf16(const char *text)
{
    SCOPED char *wide = NEW(char, 2 * strlen(text));
    for (size_t c = 0; text[c]; c++)
        wide[2 * c] = text[c];
    write_seed(wide, 2 * strlen(text));
}

static void write_meshes(void)
{
    OWNED(mesh) Mesh *cube = NULL;
    if (box_create((int[]){1, 1, 1}, (Vec3){{1, 1, 1}}, &cube) != STATUS_OK)
        errx(1, "%s", status_message());
    for (int form = 0; form < MSH_FORM_COUNT; form++) {
        SCOPED Source source = write_msh(cube, MSH_FORMS[form]);
        write_seed(source.bytes, source.size);
    }
}

// A classic file with the records v(t, x) = {{1, 2}}, and an attribute.
static void write_netcdf(void)
{
    // clang-format off
    static const uint32_t WORDS[] = {
        0x43444601, 1,                               // CDF-1, with one record
        10, 2, 1, 't' << 24, 0, 1, 'x' << 24, 2,     // dimensions
        12, 1, 1, 'a' << 24, 4, 1, 7,                // attributes
        11, 1, 1, 'v' << 24, 2, 0, 1, 0, 0, 4, 8, 116, // variables
        1, 2};
    // clang-format on
    uint32_t bytes[LENGTH(WORDS)];
    for (int w = 0; w < LENGTH(WORDS); w++)
        bytes[w] = htobe32(WORDS[w]);
    write_seed((const char *)bytes, sizeof bytes);
}

int main(int argc, char **argv)
{
    if (argc != 2)
        errx(2, "usage: write_seeds TARGET");
    for (int s = 0; s < LENGTH(SEEDS); s++)
        if (!strcmp(SEEDS[s][0], argv[1])) {
            write_seed(SEEDS[s][1], strlen(SEEDS[s][1]));
            write_as_utf16(SEEDS[s][1]);
        }
    if (!strcmp(argv[1], "msh"))
        write_meshes();
    if (!strcmp(argv[1], "netcdf"))
        write_netcdf();
    return 0;
}
