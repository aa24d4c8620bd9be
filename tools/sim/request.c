#include "tools/sim/request.h"

#include <inttypes.h>
#include <string.h>
#include <strings.h>

#include "tools/cli/terminal.h"
#include "tools/trace/arguments.h"

enum { DEFAULT_EXERCISE_PAGES = 6, MOST_REFS_QUOTED = 200 };

/* ---- The command line ---- */

void request_add_flags(struct request *request, struct command_line *line)
{
    line->kernel = request->kernel;
    trace_add_flags(line, &request->source);
    flags_add(
        line,
        (const struct flag[]){
            {"policy", 0, "NAME", .text = &request->policy_names,
             .help = "one of 'secondhand policies' (default clock); with --steps, a list such as clock,esc"},
            {"frames", 0, "N", .text = &request->frames,
             .help = "frames for the trace's pages; by default a quarter of the pages and at least 3, "
                     "or as many as --start has"},
            {"start", 0, "FRAMES", .text = &request->start_words,
             .help = "the frames before the first reference, as in '7(A) >0(AD) 1'"},
            {"steps", .on = &request->steps, .help = "show the frames after each reference, and why each victim went"},
            {"output", 'o', "FILE", .list = &request->outputs,
             .help = "write the steps to an .html player, or a .txt, .csv or .json file; repeatable"},
            {"json", .on = &request->json, .help = "print a JSON object, or an array with one for each policy"},
            {"csv", .on = &request->csv, .help = "print the steps as CSV"},
            {"blank", .on = &request->blank, .help = "show the steps with the answers left blank"},
            {"random", 0, "LENGTH", .number = &request->exercise.length, .minimum = 1, .maximum = MAX_EXERCISE_REFS,
             .help = "in place of TRACE, a reference string drawn from --seed"},
            {"pages", 0, "N", .number = &request->exercise.pages, .minimum = 1, .maximum = MAX_EXERCISE_REFS,
             .help = "distinct pages in that string (default 6)"},
            {"writes", 0, "PERCENT", .number = &request->exercise.writes, .maximum = 100,
             .help = "the share of its references that write (default 0)"},
            {0}});
}

static void draw_exercise(struct request *request, const struct command_line *line)
{
    struct exercise *exercise = &request->exercise;

    if (request->source.refs || line->operands.count)
        fail("--random makes the references, so it cannot go with --refs or a TRACE");
    if (request->source.format || request->source.columns || request->source.page_size)
        fail("--random makes page numbers, so it cannot go with --format, --columns or --page-size");
    if (exercise->pages > exercise->length)
        fail("a string of %" PRIu64 " references cannot have %" PRIu64 " pages", exercise->length, exercise->pages);
    if (!exercise->pages)
        exercise->pages = exercise->length < DEFAULT_EXERCISE_PAGES ? exercise->length : DEFAULT_EXERCISE_PAGES;
    request->source.refs = request->random_string = exercise_string(exercise, request->kernel->values.seed);
    if (!request->steps && exercise->length <= MOST_REFS_QUOTED)
        complain("the string is '%s'", request->random_string);
}

void request_check(struct request *request, const struct command_line *line)
{
    request->steps |= request->blank;
    request->policies =
        policy_list_parse(request->policy_names ? request->policy_names : option_table[OPTION_policy].initial);
    kernel_option_set(request->kernel, OPTION_policy, mm_policies[request->policies.policy[0]]->name);
    if (request->frames)
        kernel_option_set(request->kernel, OPTION_frames, request->frames);
    if (!request->steps && request->policies.count > 1)
        fail("--policy takes a list only with --steps; 'secondhand compare' gives the counts of several policies");
    if (!request->steps && (request->outputs.count || request->csv))
        fail("%s writes the steps, so it needs --steps", request->csv ? "--csv" : "-o");
    if (request->csv && request->json)
        fail("give --csv or --json, not both; -o writes several files");
    if (request->exercise.length)
        draw_exercise(request, line);
    else if (request->exercise.pages || request->exercise.writes)
        fail("--pages and --writes describe a random string, so they need --random LENGTH");
    trace_take_operand(line, &request->source);
    output_refuse_input(NULL, request->source.path);
}

/* ---- The views ---- */

static const struct view_kind *kind_for(const char *path)
{
    static const struct {
        const char *ending;
        const struct view_kind *kind;
    } kinds[] = {{".txt", &view_table},
                 {".csv", &view_csv},
                 {".json", &view_json},
                 {".html", &view_player},
                 {".htm", &view_player}};
    const char *ending = strrchr(path, '.');

    for (size_t i = 0; ending && i < sizeof kinds / sizeof *kinds; i++)
        if (strcasecmp(ending, kinds[i].ending) == 0)
            return kinds[i].kind;
    return NULL;
}

/* Returns whether it goes to standard output. */
static bool add_view(struct request *request, const char *path, const struct view_kind *kind)
{
    struct output *file = &request->files[request->view_count];

    if (request->blank && (kind == &view_json || kind == &view_player))
        fail("--blank makes a table to fill in, as text or CSV; JSON and the player would hold the answers");
    if (kind == &view_player)
        player_check_size(request->refs, request->kernel->values.frames, request->policies.count);
    output_refuse_input(path, request->source.path);
    for (const struct output *other = request->files; other < file; other++)
        output_refuse_twice(path, other->stream == stdout ? "-" : other->path);
    output_open(file, path);
    request->views[request->view_count++] = (struct view){.kind = kind,
                                                          .out = file->stream,
                                                          .trace = &request->trace,
                                                          .blank = request->blank,
                                                          .runs = request->policies.count};
    return file->stream == stdout;
}

/* Standard output gets what --csv or --json asks for when no file takes that; else the table, or beside files the
 * counts. */
static void open_views(struct request *request)
{
    const struct view_kind *asked = request->csv ? &view_csv : request->json ? &view_json : NULL;
    bool standard = false, taken = false;

    if (request->outputs.count >= MAX_VIEWS)
        fail("more than %d output files, which is the limit", MAX_VIEWS - 1);
    for (size_t i = 0; i < request->outputs.count; i++) {
        const char *path = request->outputs.word[i];
        const struct view_kind *kind = kind_for(path) ? kind_for(path) : asked;
        if (!kind)
            fail("cannot tell what to write to '%s'; end it in .html, .txt, .csv or .json", path);
        standard |= add_view(request, path, kind);
        taken |= kind == asked;
    }
    if (standard)
        return;
    if (asked && !taken)
        add_view(request, "-", asked);
    else if (!request->outputs.count)
        add_view(request, "-", &view_table);
    else if (!request->blank)
        add_view(request, "-", &view_counts);
}

/* ---- The trace ---- */

static bool needs_future(const struct policy_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        if (mm_policies[list->policy[i]]->needs & MM_NEEDS_FUTURE)
            return true;
    return false;
}

/* The table numbers references alone, so where opt's note names a step, frees must not count. */
static void count_next_uses_in_steps(struct trace *trace)
{
    uint32_t *step_at = allocate(trace->count, sizeof *step_at);

    for (uint32_t position = 1; position < trace->count; position++)
        step_at[position] = step_at[position - 1] + !(trace->refs[position - 1] & REFERENCE_FREE);
    for (uint32_t *next = trace->next_use; next < trace->next_use + trace->count; next++)
        *next = *next == MM_NEVER ? MM_NEVER : step_at[*next];
    free(step_at);
}

static void check_policy(const struct request *request, uint32_t policy)
{
    struct options options = request->kernel->values;
    char buffer[OPTION_ERROR_BYTES];
    struct text error = text_in(buffer, sizeof buffer);

    options.policy = policy;
    if (!options_check(&options, true, &error))
        fail("%s", buffer);
    start_check(&request->start, &options, &request->trace);
}

void request_load(struct request *request)
{
    struct options *options = &request->kernel->values;
    struct trace *trace = &request->trace;

    trace_load_or_fail(trace, &request->source, TRACE_MAX_LOADED, needs_future(&request->policies));
    request->refs = trace_references(trace);
    request->pages = trace->page_count;
    if (trace->next_use && request->refs != trace->count && (request->steps || request->start_words))
        count_next_uses_in_steps(trace);
    start_parse(&request->start, request->start_words, trace);
    if (options->frames == OPTION_AUTO)
        options->frames = request->start.given ? request->start.given : trace_default_frames(trace);
    if (request->steps && options->frames > MAX_STEP_FRAMES)
        fail("--steps shows at most %d frames, and %s %u", MAX_STEP_FRAMES,
             request->frames ? "--frames is" : "without --frames this trace gets", options->frames);
    start_add_entries(&request->start, options->frames, trace);
    for (size_t i = 0; i < request->policies.count; i++)
        check_policy(request, request->policies.policy[i]);
    if (request->steps)
        open_views(request);
}

/* ---- Playing ---- */

static void warn_of_no_ticks(const struct request *request, const struct replay_result *result)
{
    if (!result->ticks)
        policy_list_warn_of_no_ticks(&request->policies, result->refs, request->kernel->values.tick_refs);
}

void request_report(const struct request *request, const struct replay_result *result)
{
    progress_clear();
    warn_of_no_ticks(request, result);
    fputs(request->json ? "{" : "", stdout);
    (request->json ? result_print_members : result_print)(stdout, &request->kernel->values, result);
    fputs(request->json ? "}\n" : "", stdout);
}

void request_play(struct request *request)
{
    struct options *options = &request->kernel->values;
    struct replay_result result = {0};

    for (size_t run = 0; run < request->policies.count; run++) {
        options->policy = request->policies.policy[run];
        for (size_t i = 0; i < request->view_count; i++)
            request->views[i].run = run;
        struct steps *steps =
            request->steps ? steps_begin(options, &request->trace, &request->start, request->views, request->view_count)
                           : NULL;
        result = request->play(request, steps);
        result.pages = request->pages;
        if (steps)
            steps_end(steps, &result);
    }
    for (size_t i = 0; i < request->view_count; i++)
        output_commit(&request->files[i]);
    (request->steps ? warn_of_no_ticks : request_report)(request, &result);
}

void request_free(struct request *request)
{
    trace_free(&request->trace);
    words_free(&request->outputs);
    free(request->random_string);
}
