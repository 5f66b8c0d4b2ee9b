// Turns text as people save it into one form: UTF-8 with line feeds, and no byte-order mark.
#pragma once

#include "formats/input/text/source.h"
#include "formats/input/text/span.h"

// `text` points into `storage`, which the caller frees, also after a failure. Refuses what is empty
// or is not text.
Status decode_text(const Source *source, char **storage, Span *text);
