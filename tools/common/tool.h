// The frame around every tool: the command line, the ranks, input and output, the report, and the
// exit status. A tool's main() is `return tool_main(&TOOL, argc, argv);`.
#pragma once

#include "formats/stage/chain.h"
#include "formats/stage/output.h"
#include "tools/common/budget.h"
#include "tools/common/options.h"
#include "tools/common/progress.h"
#include "tools/common/report.h"

enum { MAX_OPTION_TABLES = 8 };

// One run of a tool. The frame owns all of it.
typedef struct {
    TextList arguments; // the words that are not options
    Option *options[MAX_OPTION_TABLES + 2];
    const char *json_path; // or NULL
    Report *report;        // written if the run ends with STATUS_OK or STATUS_NOT_CONVERGED
    Output output;         // its path is NULL if there is nothing to write
    bool writes_text;      // the output is no stage file
    Chain *input;          // set by tool_open()
    char *output_error;    // set by tool_note_output(), or NULL
} Job;

typedef enum {
    WRITES_ALWAYS,     // to -o, or else to standard output
    WRITES_TEXT,       // the same, but rank 0 alone writes, and may do so to a terminal
    WRITES_ON_REQUEST, // only to -o
    WRITES_NOTHING,    // has no -o
} Writes;

typedef struct {
    const char *name;     // "agca-solve"
    const char *usage;    // what follows the name; one form per line
    const char *summary;  // one paragraph
    const char *examples; // lines that are indented by two spaces
    Option *options[MAX_OPTION_TABLES];
    int max_arguments;
    Writes writes;
    bool needs_mpi; // even as a single process, which otherwise saves the time to start it
    // Collective: it must end with the same status on every rank. Rank 0 prints the message.
    Status (*run)(Job *job);
} Tool;

int tool_main(const Tool *tool, int argc, char **argv);

// Collective. Call it once the options are found sound, and before the work. It checks that the
// output and the report can be written, and opens the input, a file of `stage`, from the first
// argument or standard input. With STAGE_NONE it opens nothing.
Status tool_open(Job *job, Stage stage);
// The same for a tool that takes a file of any stage from `first` to `last`.
Status tool_open_any(Job *job, Stage first, Stage last);

// Collective. Refuses an output or a report that would replace `path`, another file that the tool
// reads; and a stream, if there are several ranks. `path` may be NULL.
Status tool_protect(const Job *job, const char *path);

// Collective. Refuses work whose output, with `own_bytes` of its own stage, would find no room.
Status tool_require_room(const Job *job, Stage stage, double own_bytes, bool repeatedly);
// Takes the status of writing the output, and returns STATUS_OK so that the run goes on to its
// summary and its report. If the writing failed, the frame then ends with that error.
Status tool_note_output(Job *job, Status written);
