// What the libFuzzer targets share. A target asserts what callers rely on in an accepted input.
#pragma once

#include "base/memory.h"
#include "formats/input/text/source.h"

#include <assert.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

// Defines libFuzzer's entry point, which also checks that `parse` frees all that it allocates.
#define FUZZ_MAIN(parse)                                         \
    int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) \
    {                                                            \
        parse(&(Source){(char *)data, size, "input"});           \
        assert(memory_in_use() == 0);                            \
        return 0;                                                \
    }
