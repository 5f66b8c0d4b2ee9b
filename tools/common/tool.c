#include "tools/common/tool.h"

#include "base/launcher.h"
#include "base/parallel.h"
#include "formats/input/text/source.h"
#include "formats/io/draft.h"
#include "formats/io/library.h"
#include "formats/io/path.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <unistd.h>

static void out_of_memory(double bytes)
{
    progress_abandon("out of memory: rank %d holds %s and cannot get %s more", parallel_rank(),
                     format_bytes((double)memory_in_use()).text, format_bytes(bytes).text);
}

static void prepare_process(void)
{
    // A closed pipe and a file size limit become errors that can be explained.
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    memory_start();
    memory_on_exhaustion(out_of_memory);
    source_on_warning(progress_warning);
}

// Quoted so that a shell would repeat the run. The caller frees it.
static char *command_line(const Tool *tool, int argc, char **argv)
{
    static const char PLAIN[] =
        "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=_";
    size_t size = strlen(tool->name) + 1;
    for (int a = 1; a < argc; a++)
        size += 4 * strlen(argv[a]) + 3;
    char *line = NEW(char, size), *end = stpcpy(line, tool->name);
    for (int a = 1; a < argc; a++) {
        const bool plain = argv[a][0] && !argv[a][strspn(argv[a], PLAIN)];
        end = stpcpy(end, plain ? " " : " '");
        for (const char *c = argv[a]; *c; c++)
            end = stpcpy(end, *c == '\'' ? "'\\''" : (char[]){*c, '\0'});
        end = stpcpy(end, plain ? "" : "'");
    }
    return line;
}

static void print_help(const Tool *tool, const Job *job)
{
    for (const char *form = tool->usage; *form; form += *form == '\n') {
        const int length = (int)strcspn(form, "\n");
        printf("%s %s %.*s\n", form == tool->usage ? "Usage:" : "  or: ", tool->name, length, form);
        form += length;
    }
    options_print_wrapped(tool->summary, 0, stdout);
    puts("\nOptions:");
    options_print(job->options, stdout);
    printf("\nExamples:\n%s%s", tool->examples,
           tool->examples[strlen(tool->examples) - 1] == '\n' ? "" : "\n");
    puts("\nExit status: 0 done; 1 bad input or failed I/O; 2 wrong usage; 3 not converged.");
}

// The reader of a text may leave early, as `head` does. The write that failed may be long past.
static bool reader_has_left(void)
{
    struct pollfd output = {.fd = STDOUT_FILENO};
    return poll(&output, 1, 0) > 0 && (output.revents & (POLLERR | POLLHUP));
}

static Status flush_standard_output(void)
{
    REQUIRE((fflush(stdout) == 0 && !ferror(stdout)) || reader_has_left(),
            "cannot write to standard output: %s", strerror(errno));
    return STATUS_OK;
}

// The report is written even if the output was lost. One message then names both failures.
static Status conclude(Job *job, Status status)
{
    if (status == STATUS_NOT_CONVERGED && job->output_error)
        progress_warning("%s", status_message());
    if (!job->output_error)
        tool_note_output(job, status_agree(flush_standard_output()));
    if (job->output_error)
        report_text(job->report, "output_error", job->output_error);
    const Status reported = job->json_path ? report_write(job->report, job->json_path) : STATUS_OK;
    if (!job->output_error)
        return reported == STATUS_OK ? status : reported;
    return reported == STATUS_OK
               ? FAIL(STATUS_BAD_INPUT, "%s", job->output_error)
               : FAIL(STATUS_BAD_INPUT, "%s; %s", job->output_error, status_message());
}

static Status run(const Tool *tool, Job *job)
{
    EXPECT(job->arguments.count <= (size_t)tool->max_arguments, "unexpected argument '%s'",
           job->arguments.items[tool->max_arguments]);
    budget_start();
    const Status status = tool->run(job);
    return status == STATUS_OK || status == STATUS_NOT_CONVERGED ? conclude(job, status) : status;
}

static void start_ranks(const Tool *tool)
{
    const int processes = launcher_process_count();
    if (tool->needs_mpi || launcher_kind() == LAUNCH_JOB)
        parallel_start();
    if (processes > 1 && parallel_size() == 1)
        progress_warning(
            "the launcher started %d processes, but MPI does not connect them, so each "
            "does the whole job; use the launcher of the MPI that agca was built with",
            processes);
}

// `parsing` is how the command line fared. It is told only now, when one rank can tell it.
static Status run_on_ranks(const Tool *tool, Job *job, Status parsing)
{
    hdf_start();
    start_ranks(tool);
    const Status status = parsing == STATUS_OK ? run(tool, job) : parsing;
    if (status == STATUS_BAD_USAGE)
        progress_error("%s (see --help)", status_message());
    else if (status != STATUS_OK)
        progress_error("%s", status_message());
    chain_destroy(job->input);
    parallel_stop();
    return status;
}

int tool_main(const Tool *tool, int argc, char **argv)
{
    prepare_process();
    OWNED(report) Report *report = report_create();
    SCOPED char *command = command_line(tool, argc, argv);
    const bool always = tool->writes == WRITES_ALWAYS || tool->writes == WRITES_TEXT;
    Job job = {.report = report,
               .writes_text = tool->writes == WRITES_TEXT,
               .output = {always ? "-" : NULL, tool->name, command, NULL}};
    bool quiet = false, help = false, version = false;
    Option common[] = {
        {"--output", "PATH",
         always ? "write here instead of to standard output" : "write the result here",
         .text = &job.output.path, .letter = 'o'},
        {"--json", "PATH", "write a report in JSON; - is standard output", .text = &job.json_path},
        {"--quiet", NULL, "print only warnings and errors", .flag = &quiet, .letter = 'q'},
        {"--help", NULL, "print this help", .flag = &help, .letter = 'h'},
        {"--version", NULL, "print the version", .flag = &version},
        {0},
    };
    int table_count = 0;
    for (; table_count < MAX_OPTION_TABLES && tool->options[table_count]; table_count++)
        job.options[table_count] = tool->options[table_count];
    job.options[table_count] = tool->writes == WRITES_NOTHING ? common + 1 : common;

    Status status = options_parse(job.options, argc, argv, &job.arguments);
    progress_start(tool->name, quiet);
    if (help)
        print_help(tool, &job);
    else if (version)
        printf("%s %s\n", tool->name, AGCA_VERSION);
    status = help || version ? flush_standard_output() : run_on_ranks(tool, &job, status);
    options_release(job.options);
    memory_free(job.arguments.items);
    memory_free(job.output_error);
    return status;
}

static Status check_report_path(const Job *job)
{
    EXPECT(!job->output.path || !paths_collide(job->json_path, job->output.path),
           "the output and the report would go to the same place; change -o or --json");
    return draft_check(job->json_path);
}

static Status spare_input(const Job *job)
{
    if (job->output.path)
        TRY(chain_protect(job->input, job->output.path));
    return job->json_path ? chain_protect(job->input, job->json_path) : STATUS_OK;
}

Status tool_open_any(Job *job, Stage first, Stage last)
{
    if (job->output.path && job->writes_text)
        TRY(status_agree(parallel_rank() == 0 ? draft_check(job->output.path) : STATUS_OK));
    else if (job->output.path)
        TRY(output_check(&job->output));
    if (job->json_path)
        TRY(status_agree(parallel_rank() == 0 ? check_report_path(job) : STATUS_OK));
    if (first == STAGE_NONE)
        return STATUS_OK;
    TRY(chain_open(job->arguments.count ? job->arguments.items[0] : "-", first, last, &job->input));
    job->output.input = job->input;
    return status_agree(parallel_rank() == 0 ? spare_input(job) : STATUS_OK);
}

Status tool_open(Job *job, Stage stage)
{
    return tool_open_any(job, stage, stage);
}

static Status spare_file(const Job *job, const char *path)
{
    TRY(path_check_shared(path));
    struct stat file;
    if ((path_is_standard(path) ? fstat(STDIN_FILENO, &file) : stat(path, &file)) != 0)
        return STATUS_OK; // its reader will say what is wrong
    if (job->output.path)
        TRY(path_spares(job->output.path, &file));
    return job->json_path ? path_spares(job->json_path, &file) : STATUS_OK;
}

Status tool_protect(const Job *job, const char *path)
{
    if (!path)
        return STATUS_OK;
    path_refresh(path);
    return status_agree(parallel_rank() == 0 ? spare_file(job, path) : STATUS_OK);
}

static Status check_room(const Job *job, Stage stage, double own_bytes, bool repeatedly)
{
    const double bytes = output_size(&job->output, stage, own_bytes);
    REQUIRE(output_check_room(&job->output, bytes, repeatedly) == STATUS_OK,
            "%s; the output needs %s %s%s", status_message(),
            stage == STAGE_SOLUTION ? "about" : "at least", format_bytes(bytes).text,
            repeatedly ? ", and twice that with --checkpoint" : "");
    return STATUS_OK;
}

Status tool_require_room(const Job *job, Stage stage, double own_bytes, bool repeatedly)
{
    const bool checks = job->output.path && parallel_rank() == 0;
    return status_agree(checks ? check_room(job, stage, own_bytes, repeatedly) : STATUS_OK);
}

Status tool_note_output(Job *job, Status written)
{
    if (written != STATUS_OK && !job->output_error)
        job->output_error = memory_copy(status_message(), strlen(status_message()) + 1, 1);
    return STATUS_OK;
}
