// One group of a file of named arrays with attributes. netCDF and plain HDF5 both implement it, so
// that both are read by the same conventions.
#pragma once

#include "base/memory.h"
#include "base/status.h"

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <sys/stat.h>

enum { MAX_ARRAY_NAME = 257, MAX_ARRAY_RANK = 8, ANONYMOUS = -1 };

typedef struct {
    int64_t length;
    int id; // shared by all arrays along it, or ANONYMOUS in plain HDF5
    char name[MAX_ARRAY_NAME];
    int64_t chunk; // the length of the array's chunks, or 0 if it is stored in one piece
} Dimension;

// An array of numbers, or a scalar that may only carry attributes. Other objects are not listed.
typedef struct {
    char name[MAX_ARRAY_NAME];
    int rank;
    Dimension dimensions[MAX_ARRAY_RANK]; // the last runs fastest
    bool compressed;                      // or its chunks pass through some other filter
    bool is_integer;
    int bits;
    double default_fill; // what stands where nothing was written, or NaN
    bool inherited;      // from a group further up
    int group, id;       // for the implementation
} Variable;

typedef struct {
    int count; // 0 if there is no such attribute, or it holds text
    bool is_integer;
    double values[16];
} Numbers;

typedef struct {
    char text[MAX_ARRAY_NAME]; // empty if there is no such attribute
} Text;

// A part of an array.
typedef struct {
    size_t start[MAX_ARRAY_RANK], count[MAX_ARRAY_RANK];
} Section;

typedef struct Arrays Arrays;

// An implementation puts this first in its own struct.
struct Arrays {
    LIST(Variable) variables;
    const char *noun; // what the format calls an array
    Numbers (*numbers)(const Arrays *self, const Variable *variable, const char *attribute);
    Text (*text)(const Arrays *self, const Variable *variable, const char *attribute);
    Status (*read)(const Arrays *self, const Variable *variable, const Section *section,
                   double *values);
    void (*close)(Arrays *self);
    FILE *stream; // these two are set by arrays_watch()
    struct stat opened;
};

#define FOR_EACH_VARIABLE(variable, arrays)                    \
    for (const Variable *variable = (arrays)->variables.items; \
         variable && variable < (arrays)->variables.items + (arrays)->variables.count; variable++)

// Without the dimensions of length 1, such as a single time, which say nothing.
int variable_true_rank(const Variable *variable);

// An implementation calls this before its library opens the file.
Status arrays_watch(Arrays *arrays, const char *path);
// Fails also if the file has changed since then.
Status arrays_read(const Arrays *arrays, const Variable *variable, const Section *section,
                   double *values);

// Fails, with the reason that a library could not open the file. `detail` is the library's own.
Status arrays_refuse(const Arrays *arrays, const char *detail);

void arrays_destroy(Arrays *arrays);
DEFINE_OWNED(arrays, Arrays)
