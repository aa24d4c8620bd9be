/* `secondhand report`: saved logs as one page of HTML, or as JSON. */
#include "tools/report/report.h"

#include <string.h>
#include <unistd.h>

#include "tools/cli/flags.h"
#include "tools/cli/installed.h"
#include "tools/cli/output.h"
#include "tools/cli/printable.h"
#include "tools/commands.h"

struct request {
    const char *output_path, *title;
    struct words elf_files;
    bool json;
};

static bool has_suffix(const char *path, const char *suffix)
{
    return path && strrchr(path, '.') && strcasecmp(strrchr(path, '.'), suffix) == 0;
}

static void check_request(struct request *request, const struct words *logs)
{
    size_t piped = 0;

    if (logs->count == 0)
        fail("report needs a LOG, as in: secondhand report run.log -o report.html");
    if (request->json && has_suffix(request->output_path, ".html"))
        fail("--json does not go with the name %s", request->output_path);
    request->json |= has_suffix(request->output_path, ".json");
    if (!request->json && !request->output_path && isatty(STDOUT_FILENO))
        fail("give -o FILE.html for a page to open in a browser, or --json");
    for (size_t i = 0; i < logs->count; i++) {
        output_refuse_input(request->output_path, logs->word[i]);
        if (strcmp(logs->word[i], "-") == 0 && piped++)
            fail("only one log can be standard input");
    }
}

static void load_runs(struct report *report, const struct words *logs)
{
    for (size_t i = 0; i < logs->count; i++) {
        runs_load(&report->runs, logs->word[i], LOG_DETAILS);
        if (report->runs.count > REPORT_MAX_RUNS)
            fail("a report shows at most %d runs", REPORT_MAX_RUNS);
    }
    LIST_EACH (run, report->runs) {
        if (run->no_records)
            fail("%s: %s", run->name, run->problem);
        if (run->problem)
            warning("%s: %s", run->name, run->problem);
    }
}

/* FILE, or NAME=FILE for a file that is not named after its task. */
static struct elf_choice choose_elf(const char *word)
{
    const char *equals = access(word, F_OK) == 0 ? NULL : strchr(word, '=');

    if (equals)
        return (struct elf_choice){.name = format_string("%.*s", (int)(equals - word), word), .path = equals + 1};
    return (struct elf_choice){.name = format_string("%s", basename(word)), .path = word};
}

static void make_profiles(struct report *report, const struct request *request)
{
    struct elf_search search = {.builtins = installed_file("user")};

    for (size_t i = 0; i < request->elf_files.count; i++)
        *LIST_ADD(search.chosen) = choose_elf(request->elf_files.word[i]);
    LIST_EACH (choice, search.chosen)
        output_refuse_input(request->output_path, choice->path);
    for (size_t i = 0; i < report->runs.count; i++)
        report->profiles[i] = profiles_make(&report->runs.item[i], &search);
    LIST_EACH (choice, search.chosen) {
        if (!choice->used)
            fail("--elf %s: no fault of a task named '%s' was logged; run with --events 1, or give --elf NAME=FILE",
                 choice->path, choice->name);
        free(choice->name);
    }
    free(search.chosen.item);
    free(search.builtins);
}

static void write_report(const struct request *request, const struct words *logs)
{
    char *title = printable(request->title, strlen(request->title), ONE_LINE);
    struct report report = {.title = title};
    struct output output;

    output_open(&output, request->output_path);
    load_runs(&report, logs);
    make_profiles(&report, request);
    (request->json ? report_write_json : report_write_html)(&report, output.stream);
    output_commit(&output);
    for (size_t i = 0; i < report.runs.count; i++)
        profiles_free(&report.profiles[i]);
    runs_free(&report.runs);
    free(title);
}

int command_report(int argc, char **argv)
{
    struct request request = {.title = "Paging report"};
    struct command_line line = {
        .usage = "report [OPTIONS] LOG... [-o FILE.html | --json]",
        .about = "Draws saved serial logs, side by side, as one self-contained page of HTML.",
        .notes = "For finer charts, run with --sample 1. For a map of faults and the hottest\n"
                 "pages, run with --events 1, or with --events N to log every Nth fault.",
    };

    flags_add(&line,
              (const struct flag[]){
                  {"output", 'o', "FILE", .text = &request.output_path, .help = "write to FILE, not standard output"},
                  {"json", .on = &request.json, .help = "write JSON; so does a FILE that ends in .json"},
                  {"elf", 0, "FILE", .list = &request.elf_files,
                   .help = "take symbols from this program, for the tasks of its name; NAME=FILE gives another name; "
                           "repeatable, and not needed for built-in tasks"},
                  {"title", 0, "TEXT", .text = &request.title, .help = "the report's heading"},
                  {0}});
    flags_parse(&line, argc, argv);
    check_request(&request, &line.operands);
    write_report(&request, &line.operands);
    words_free(&request.elf_files);
    flags_free(&line);
    return STATUS_OK;
}
