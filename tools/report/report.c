/* `secondhand report`: saved logs as one page of HTML, or as JSON. */
#include "tools/report/report.h"

#include <string.h>
#include <unistd.h>

#include "tools/cli/flags.h"
#include "tools/cli/output.h"
#include "tools/cli/printable.h"
#include "tools/commands.h"

struct request {
    const char *output_path, *title, *root;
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

static _Noreturn void refuse_unused(const struct report *report, const struct elf_choice *choice)
{
    bool logs_faults = false;

    LIST_EACH (run, report->runs)
        logs_faults |= run_option(run, "events") ? strcmp(run_option(run, "events"), "0") != 0 : run->faults.count > 0;
    if (!logs_faults)
        fail("--elf %s: no fault was logged; run with --events 1", choice->path);
    fail("--elf %s: no program or library named '%s' has a logged fault%s", choice->path, choice->name,
         strcmp(choice->name, basename(choice->path)) == 0 ? "; if it ran under another name, give --elf NAME=FILE"
                                                           : "");
}

static void make_profiles(struct report *report, const struct request *request)
{
    struct elf_search search;

    search_start(&search, &request->elf_files, request->root);
    LIST_EACH (choice, search.chosen)
        output_refuse_input(request->output_path, choice->path);
    for (size_t i = 0; i < report->runs.count; i++) {
        run_libraries_load(&report->libraries[i], &report->runs.item[i], &search);
        report->profiles[i] = profiles_make(&report->libraries[i], &search);
    }
    LIST_EACH (choice, search.chosen)
        if (!choice->used)
            refuse_unused(report, choice);
    search_free(&search);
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
    for (size_t i = 0; i < report.runs.count; i++) {
        profiles_free(&report.profiles[i]);
        run_libraries_free(&report.libraries[i]);
    }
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

    flags_add(
        &line,
        (const struct flag[]){
            {"output", 'o', "FILE", .text = &request.output_path, .help = "write to FILE, not standard output"},
            {"json", .on = &request.json, .help = "write JSON; so does a FILE that ends in .json"},
            {"elf", 0, "FILE", .list = &request.elf_files,
             .help = "take symbols from this file, for the program or library of its name; NAME=FILE gives another "
                     "name; repeatable, and not needed for built-in tasks"},
            {"root", 0, "DIR", .text = &request.root,
             .help = "take symbols from the programs and libraries in this tree, as given to run"},
            {"title", 0, "TEXT", .text = &request.title, .help = "the report's heading"},
            {0}});
    flags_parse(&line, argc, argv);
    check_request(&request, &line.operands);
    write_report(&request, &line.operands);
    words_free(&request.elf_files);
    flags_free(&line);
    return STATUS_OK;
}
