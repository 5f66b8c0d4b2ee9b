#include "base/open_mpi.h"

#include <dlfcn.h>
#include <libgen.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char ISOLATED[] = "ess_singleton_isolated";

enum { MAX_LINE = 1024 };

// What the environment and the parameter files say. The later a setting is noted, the more it
// counts.
typedef struct {
    bool networks;  // they ask for another transport than pml/ob1 with btl/self, or exclude that
    bool daemon;    // they set ISOLATED
    bool uncertain; // some of them were not found or not understood
    char pml[MAX_LINE]; // the selection of pml components
} Choices;

static bool lists(const char *list, const char *component)
{
    const size_t length = strlen(component);
    for (const char *at = list; (at = strstr(at, component)); at += length)
        if ((at == list || strchr("^, ", at[-1])) && strchr(", ", at[length]))
            return true;
    return false;
}

// A selection is empty, "A,B" for only those components, or "^A,B" for all but those.
static bool allows(const char *selection, const char *component)
{
    return !*selection || lists(selection, component) != (*selection == '^');
}

static bool only_excludes(const char *selection)
{
    return !*selection || *selection == '^';
}

// Whether the parameter names further files, as the options --tune and --am of mpirun do.
static bool names_files(const char *name)
{
    return strstr(name, "param_file") || strstr(name, "envar_file");
}

static void note_setting(Choices *choices, const char *name, const char *value)
{
    if (names_files(name) || (!strncmp(name, "pml_", 4) && strstr(name, "_priority")))
        choices->uncertain = true;
    else if (!strcmp(name, ISOLATED))
        choices->daemon = true;
    else if (!strcmp(name, "pml"))
        snprintf(choices->pml, sizeof choices->pml, "%s", value);
    else if (!strcmp(name, "btl"))
        choices->networks |= !allows(value, "self");
    else if (!strcmp(name, "mtl"))
        choices->networks |= !only_excludes(value);
}

// A line is "NAME = VALUE", or has options of mpirun such as "--mca NAME VALUE", which are not
// parsed here. Returns whether the file exists.
static bool read_file(Choices *choices, const char *folder, const char *file_name)
{
    char path[2 * PATH_MAX], line[MAX_LINE], name[256];
    snprintf(path, sizeof path, "%s/%s", folder ? folder : "", file_name);
    FILE *file = folder ? fopen(path, "r") : NULL;
    if (!file)
        return false;
    while (fgets(line, sizeof line, file)) {
        char value[sizeof line] = "";
        if (sscanf(line, " %255[^#= \t\r\n] = %1023[^#\r\n]", name, value) < 1)
            continue;
        for (size_t end = strlen(value); end > 0 && strchr(" \t", value[end - 1]); end--)
            value[end - 1] = '\0';
        note_setting(choices, name, value);
        if (name[0] == '-') {
            choices->uncertain = true;
            choices->daemon |= strstr(line, ISOLATED) != NULL;
        }
    }
    fclose(file);
    return true;
}

// Open MPI warns of any attempt to change what the site's override file sets.
static bool read_site_files(Choices *choices, const char *folder)
{
    choices->uncertain |= read_file(choices, folder, "openmpi-mca-params-override.conf");
    return read_file(choices, folder, "openmpi-mca-params.conf");
}

// The folder of the site's files is compiled into Open MPI. MPI_T would give the settings in force,
// but it loads every component, which is the very delay to avoid.
static bool find_site_files(Choices *choices)
{
    char folder[PATH_MAX + sizeof "/../etc"], library[PATH_MAX];
    if (getenv("OPAL_SYSCONFDIR"))
        return read_site_files(choices, getenv("OPAL_SYSCONFDIR"));
    if (getenv("OPAL_PREFIX")) {
        snprintf(folder, sizeof folder, "%s/etc", getenv("OPAL_PREFIX"));
        return read_site_files(choices, folder);
    }
    Dl_info found;
    if (!dladdr(dlsym(RTLD_DEFAULT, "ompi_mpi_init"), &found) ||
        !realpath(found.dli_fname, library))
        return false;
    const bool packaged = !strncmp(library, "/usr/lib", strlen("/usr/lib"));
    snprintf(folder, sizeof folder, "%s/../etc", dirname(library));
    return read_site_files(choices, folder) ||
           (packaged && read_site_files(choices, "/etc/openmpi"));
}

static void read_named_files(Choices *choices, const char *list)
{
    char path[PATH_MAX];
    for (int length = 0; sscanf(list, "%4095[^,:]%n", path, &length) == 1;) {
        read_file(choices, path[0] == '/' ? "" : ".", path);
        list += length + (list[length] != '\0');
    }
}

static void read_environment(Choices *choices)
{
    char name[256];
    for (char **entry = environ; *entry; entry++) {
        const char *equals = strchr(*entry, '=');
        if (!equals || sscanf(*entry, "OMPI_MCA_%255[^=]", name) != 1)
            continue;
        note_setting(choices, name, equals + 1);
        if (names_files(name))
            read_named_files(choices, equals + 1);
    }
}

// A site's transport may need a network card that this machine, say a login node, does not have.
// Then ob1 takes over. Open MPI 4 uses only the first pml of a list, so the others are excluded.
static void add_last_resort(const char *selection)
{
    const bool ucx = !strcmp(selection, "ucx");
    if (!ucx && strcmp(selection, "cm") != 0)
        return;
    setenv("OMPI_MCA_pml", ucx ? "^cm,yalla" : "^ucx,yalla", 0);
    setenv("OMPI_MCA_pml_ob1_priority", "0", 0);
}

void open_mpi_start_alone(bool choose_transport)
{
    Choices choices = {0};
    const bool found = find_site_files(&choices);
    read_file(&choices, getenv("HOME"), ".openmpi/mca-params.conf");
    read_environment(&choices);
    if (!choices.daemon)
        setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    if (!choose_transport || !found || choices.uncertain)
        return;
    const char *pml = choices.pml;
    if (!choices.networks && (only_excludes(pml) ? allows(pml, "ob1") : !strcmp(pml, "ob1"))) {
        setenv("OMPI_MCA_pml", "ob1", 0);
        setenv("OMPI_MCA_btl", "self", 0);
    } else if (!getenv("OMPI_MCA_pml")) {
        add_last_resort(pml);
    }
}
