/* `secondhand compare`: runs policies by frame counts on a trace or a program, and shows the result. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/cli/fail.h"
#include "tools/cli/help.h"
#include "tools/cli/output.h"
#include "tools/cli/printable.h"
#include "tools/cli/shell.h"
#include "tools/commands.h"
#include "tools/compare/jobs.h"
#include "tools/compare/measure.h"
#include "tools/sim/simulation.h"
#include "tools/trace/arguments.h"
#include "tools/trace/fields.h"

enum { MAX_JOBS = 1024, MAX_OUTPUTS = 8, NAME_BYTES = 256, OPTIONS_BYTES = 1024 };

typedef void printer_t(FILE *out, const struct sweep *sweep);

struct request {
    struct command_line line;
    struct trace_source source;
    struct words policies, frames, outputs, plots, write_plots;
    const char *fault_rate, *part;
    uint64_t jobs;
    bool csv, json, live, print_jobs, merge;
    struct subject subject;

    struct {
        struct output file;
        printer_t *print;
    } output[MAX_OUTPUTS + 1];
    size_t output_count;
};

/* ---- The command line ---- */

static void parse(struct request *request, int argc, char **argv)
{
    request->line = (struct command_line){
        .usage = "compare [OPTIONS] TRACE\ncompare [OPTIONS] --refs STRING\ncompare [OPTIONS] -- PROGRAM [ARG...]\n"
                 "compare [OPTIONS] --merge RESULTS...",
        .about = "Runs several policies at several frame counts, and shows their faults and writes.\n"
                 "A program is recorded once and then simulated, unless --live is given.",
        .notes = "Examples:\n"
                 "  secondhand compare --refs '1 2 3 4 1 2 5 1 2 3 4 5'\n"
                 "  secondhand compare --policy all --frames 16-1024x2 --plot faults.svg trace.gz\n"
                 "  secondhand compare --print-jobs trace.gz | parallel |\n"
                 "      secondhand compare --merge -",
        .kernel = &request->subject.boot.kernel,
        .takes_program = true,
    };
    flags_add(
        &request->line,
        (const struct flag[]){
            {"policy", 0, "LIST", .list = &request->policies,
             .help = "names, as in fifo,lru,opt, or all; by default a varied set"},
            {"policies", 0, "LIST", .list = &request->policies, .help = "the same as --policy"},
            {"frames", 0, "LIST", .list = &request->frames,
             .help = "counts and ranges, as in 3,4 or 1-8 or 100-900:50 or 16-1024x2; by default up to the pages"},
            {"fault-rate", 0, "RATE", .text = &request->fault_rate,
             .help = "say how many frames reach this rate, as in 1%"},
            {"csv", .on = &request->csv, .help = "print CSV"},
            {"json", .on = &request->json, .help = "print one JSON object"},
            {"output", 'o', "FILE", .list = &request->outputs,
             .help = "also write a .txt, .csv, .json, .svg or .png file; repeatable"},
            {"plot", 0, "FILE", .list = &request->plots, .help = "plot faults against frames in an .svg or .png file"},
            {"plot-writes", 0, "FILE", .list = &request->write_plots, .help = "the same for writes"},
            {"jobs", 'j', "N", .number = &request->jobs, .minimum = 1, .maximum = MAX_JOBS,
             .help = "runs at the same time; by default one for each processor"},
            {"live", .on = &request->live, .help = "boot the program for each policy and frame count"},
            {"print-jobs", .on = &request->print_jobs, .help = "print a command for each run, for GNU parallel"},
            {"part", 0, "K/N", .text = &request->part, .help = "do only every Nth run, from the Kth, and print JSON"},
            {"merge", .on = &request->merge, .help = "show the results that the parts printed"},
            {0}});
    trace_add_flags(&request->line, &request->source);
    boot_add_machine_flags(&request->line, &request->subject.boot);
    boot_add_task_flags(&request->line, &request->subject.boot);
    flags_parse(&request->line, argc, argv);
}

static bool has_program(const struct request *request)
{
    return request->line.program.count || request->subject.boot.tasks.count;
}

static void refuse_options(const struct request *request, option_set_t set, const char *where)
{
    for (enum option_id id = 0; id < OPTIONS; id++)
        if (request->subject.boot.kernel.given & set & OPTION_BIT(id))
            fail("--%s does not apply to %s", host_option_name(id), where);
}

static void refuse_flags(const struct request *request, const char *names, const char *where)
{
    for (size_t i = 0; i < request->line.flag_count; i++) {
        const struct flag *flag = &request->line.flags[i];
        if (flag->given && span_among((struct span){flag->name, flag->name + strlen(flag->name)}, names))
            fail("--%s does not apply to %s", flag->name, where);
    }
}

#define BOOT_FLAGS "live task file env stdin kernel boot mem timeout realtime qemu-arg"
#define TRACE_FLAGS "refs format columns page-size"

static void refuse_conflicting_flags(const struct request *request)
{
    if (request->csv && request->json)
        fail("give --csv or --json, not both; -o writes several files");
    if (request->print_jobs || request->part)
        refuse_flags(request, "csv output plot plot-writes fault-rate", "jobs; give it to --merge");
    if (request->print_jobs && !request->part)
        refuse_flags(request, "json stdin", "--print-jobs");
    if (request->merge) {
        refuse_flags(request, "policy policies frames jobs print-jobs part " TRACE_FLAGS " " BOOT_FLAGS, "--merge");
        refuse_options(request, ALL_OPTIONS, "--merge");
        if (!request->line.operands.count || has_program(request))
            fail("--merge needs files of results, or - for standard input");
    } else if (has_program(request)) {
        refuse_flags(request, TRACE_FLAGS, "a program");
        refuse_options(request, request->live ? REPLAY_OPTIONS : 0, "--live");
        if (request->line.operands.count)
            fail("give a TRACE or a program, not both");
    } else {
        refuse_flags(request, BOOT_FLAGS, "a trace, which is simulated; a program follows --");
        refuse_options(request, UNSIMULATED_OPTIONS, "a trace, which is simulated");
    }
}

static void parse_part(struct request *request)
{
    char *slash, *end = NULL;

    request->subject.parts = 1;
    if (!request->part)
        return;
    const size_t part = strtoul(request->part, &slash, 10), parts = *slash == '/' ? strtoul(slash + 1, &end, 10) : 0;
    if (!end || *end || part < 1 || part > parts || parts > MAX_POLICIES * MAX_FRAME_COUNTS)
        fail("--part cannot be '%s'; allowed: K/N with K from 1 to N, as in 3/8", request->part);
    request->subject.part = part - 1;
    request->subject.parts = parts;
}

/* ---- Outputs ---- */

static printer_t *printer_for(const char *path)
{
    static const struct {
        const char *ending;
        printer_t *print;
    } kinds[] = {
        {".txt", print_table}, {".csv", print_csv}, {".json", print_json}, {".svg", print_svg}, {".png", print_png}};
    const char *ending = strrchr(path, '.');

    for (size_t i = 0; ending && i < sizeof kinds / sizeof *kinds; i++)
        if (strcasecmp(ending, kinds[i].ending) == 0)
            return kinds[i].print;
    return NULL;
}

static bool is_plot(printer_t *print)
{
    return print == print_svg || print == print_png;
}

static void add_output(struct request *request, const char *path, printer_t *print)
{
    if (request->output_count > MAX_OUTPUTS)
        fail("more than %d output files, which is the limit", MAX_OUTPUTS);
    for (size_t i = 0; i < request->line.operands.count; i++)
        output_refuse_input(path, request->line.operands.word[i]);
    if (has_program(request))
        boot_refuse_output(&request->subject.boot, path);
    for (size_t i = 0; i < request->output_count; i++)
        output_refuse_twice(path, request->output[i].file.stream == stdout ? "-" : request->output[i].file.path);
    request->output[request->output_count].print = print;
    output_open(&request->output[request->output_count++].file, path);
}

static void add_plots(struct request *request, const char *flag, const struct words *paths, printer_t *svg,
                      printer_t *png)
{
    for (size_t i = 0; i < paths->count; i++) {
        if (!is_plot(printer_for(paths->word[i])))
            fail("%s cannot be '%s'; allowed: a name that ends in .svg or .png", flag, paths->word[i]);
        add_output(request, paths->word[i], printer_for(paths->word[i]) == print_svg ? svg : png);
    }
}

/* Standard output gets the table, or what --csv or --json asks for when no file takes that. */
static void open_outputs(struct request *request)
{
    printer_t *const asked = request->csv ? print_csv : request->json || request->part ? print_json : NULL;
    bool taken = false, standard = false;

    add_plots(request, "--plot", &request->plots, print_svg, print_png);
    add_plots(request, "--plot-writes", &request->write_plots, print_writes_svg, print_writes_png);
    for (size_t i = 0; i < request->outputs.count; i++) {
        const char *path = request->outputs.word[i];
        printer_t *const print = printer_for(path) ? printer_for(path) : asked;
        if (!print)
            fail("cannot tell what to write to '%s'; end it in .txt, .csv, .json, .svg or .png, or add --csv or --json",
                 path);
        add_output(request, path, print);
        taken |= print == asked;
        standard |= request->output[request->output_count - 1].file.stream == stdout;
    }
    if (!standard)
        add_output(request, "-", asked && !taken ? asked : print_table);
}

/* Last first: what the user sees does not wait for gnuplot, or get lost with it. */
static void write_outputs(struct request *request, const struct sweep *sweep)
{
    for (size_t i = request->output_count; i-- > 0;) {
        request->output[i].print(request->output[i].file.stream, sweep);
        output_commit(&request->output[i].file);
    }
}

/* ---- The sweep ---- */

static void name_sweep(const struct request *request, struct sweep *sweep)
{
    const struct words *words = request->line.program.count ? &request->line.program : &request->subject.boot.tasks;
    const struct kernel_options *kernel = &request->subject.boot.kernel;
    char name[NAME_BYTES], options[OPTIONS_BYTES];
    struct text text = text_in(name, sizeof name);

    if (!has_program(request))
        text_add(&text, request->source.refs                     ? request->source.refs
                        : strcmp(request->source.path, "-") == 0 ? "standard input"
                                                                 : request->source.path);
    for (size_t i = 0; i < words->count; i++) {
        text_add(&text, !i ? "" : request->line.program.count ? " " : ", ");
        text_add(&text, !i && request->line.program.count ? basename(words->word[i]) : words->word[i]);
    }
    if (text.length == sizeof name - 1)
        memcpy(name + sizeof name - sizeof "...", "...", sizeof "...");
    sweep->name = printable(name, text.length, ONE_LINE);
    text = text_in(options, sizeof options);
    for (enum option_id id = 0; id < OPTIONS; id++) {
        if (kernel->given & OPTION_BIT(id)) {
            text_add(&text, text.length ? " " : "");
            text_add(&text, option_table[id].name);
            text_add(&text, "=");
            options_spell(&kernel->values, id, &text);
        }
    }
    sweep->options = format_string("%s", options);
}

static void plan_lists(const struct request *request, struct sweep *sweep)
{
    for (size_t i = 0; i < request->policies.count; i++)
        plan_policies(sweep, request->policies.word[i]);
    if (!sweep->policy_count)
        plan_default_policies(sweep);
    for (size_t i = 0; i < request->output_count; i++)
        if (is_plot(request->output[i].print))
            plan_policies(sweep, "opt");
    for (size_t i = 0; i < request->frames.count; i++)
        plan_frames(sweep, request->frames.word[i]);
}

static void plan(struct request *request, struct sweep *sweep)
{
    struct subject *subject = &request->subject;
    const uint32_t pool = subject->boot.kernel.values.pool;

    sweep->method = request->live ? METHOD_BOOTED : has_program(request) ? METHOD_RECORDED : METHOD_SIMULATED;
    name_sweep(request, sweep);
    plan_lists(request, sweep);
    if (!has_program(request))
        subject_load(subject, &request->source);
    else if (!request->live || !sweep->frame_count || sweep_bound(sweep) >= 0 || request->fault_rate)
        subject_record(subject);
    if (!sweep->frame_count) {
        const uint32_t above_pool = pool == OPTION_AUTO ? 1 : pool + 1;
        const uint32_t clear_of_window = 2 * subject->window;
        plan_default_frames(sweep, clear_of_window > above_pool ? clear_of_window : above_pool);
    }
    subject_check(subject);
    sweep_make_cells(sweep);
}

/* Each job is this same command with --part, and plans the same grid. */
static void print_jobs(const struct sweep *sweep, int argc, char **argv)
{
    const size_t cells = sweep->policy_count * sweep->frame_count;

    for (size_t cell = 1; cell <= cells; cell++) {
        bool options = true;
        shell_print(stdout, program_invocation_name);
        printf(" compare --part %zu/%zu", cell, cells);
        for (int i = 1; i < argc; i++) {
            options &= strcmp(argv[i], "--") != 0;
            if (options && strcmp(argv[i], "--print-jobs") == 0)
                continue;
            putchar(' ');
            shell_print(stdout, argv[i]);
        }
        putchar('\n');
    }
}

static void free_request(struct request *request)
{
    words_free(&request->policies);
    words_free(&request->frames);
    words_free(&request->outputs);
    words_free(&request->plots);
    words_free(&request->write_plots);
    trace_free(&request->subject.trace);
    boot_free(&request->subject.boot);
    flags_free(&request->line);
}

int command_compare(int argc, char **argv)
{
    struct sweep sweep = {0};
    struct request request = {.jobs = usable_processors(), .subject.sweep = &sweep};

    parse(&request, argc, argv);
    refuse_conflicting_flags(&request);
    parse_part(&request);
    const double fault_rate = request.fault_rate ? parse_fault_rate(request.fault_rate) : 0;
    const bool only_jobs = request.print_jobs && !request.part;
    request.subject.at_once = request.jobs;
    if (has_program(&request))
        boot_load_tasks(&request.subject.boot, &request.line.program);
    else if (!request.merge)
        trace_take_operand(&request.line, &request.source);
    if (only_jobs && request.source.path && strcmp(request.source.path, "-") == 0)
        fail("each job reads the trace again, so --print-jobs needs a file");
    open_outputs(&request);

    if (request.merge)
        merge_files(&sweep, &request.line.operands);
    else
        plan(&request, &sweep);
    if (only_jobs)
        print_jobs(&sweep, argc, argv);
    else if (!request.merge)
        measure_cells(&request.subject);
    if (fault_rate > 0 && !sweep.refs)
        fail("--fault-rate needs a count of references, and these runs were not recorded; add opt to their policies");
    sweep.fault_rate = fault_rate;
    if (fault_rate > 0)
        sweep_find_enough(&sweep);
    if (fault_rate > 0 && !request.merge && !request.live)
        measure_enough(&request.subject);
    if (!only_jobs)
        write_outputs(&request, &sweep);
    free_request(&request);
    sweep_free(&sweep);
    return STATUS_OK;
}
