/* `secondhand sim`: replays a trace through mm/ on the simulated MMU. */
#include "tools/cli/output.h"
#include "tools/cli/terminal.h"
#include "tools/commands.h"
#include "tools/sim/simulation.h"
#include "tools/sim/steps.h"
#include "tools/trace/arguments.h"

enum { SLICE_REFS = 1 << 16 };

struct request {
    struct trace_source source;
    struct kernel_options kernel;
    bool json, steps;
};

static void parse(struct request *request, int argc, char **argv)
{
    struct command_line line = {
        .usage = "sim [OPTIONS] TRACE\nsim [OPTIONS] --refs STRING",
        .about = "Replays references through the pager on a simulated MMU, and counts faults and writes.\n"
                 "TRACE may be compressed, or - for standard input. Without --frames it gets a quarter of its pages.",
        .notes = "Example:\n  secondhand sim --policy fifo --frames 3 --steps --refs '7 0 1 2w 0 3 0 4'",
        .kernel = &request->kernel,
        .refused = UNSIMULATED_OPTIONS,
    };

    trace_add_flags(&line, &request->source);
    flags_add(&line,
              (const struct flag[]){{"steps", .on = &request->steps, .help = "print the frames after each reference"},
                                    {"json", .on = &request->json, .help = "print one JSON object"},
                                    {0}});
    flags_parse(&line, argc, argv);
    trace_take_operand(&line, &request->source);
    flags_free(&line);
}

static struct replay_result run_stream(const struct request *request)
{
    char error[TRACE_ERROR_BYTES];
    struct trace_reader *reader = trace_open(&request->source, error);
    struct simulation simulation;
    const reference_t *refs;

    if (!reader)
        fail("%s", error);
    trace_announce(trace_about(reader));
    simulation_start(&simulation, &request->kernel.values, trace_page_limit());
    for (size_t count = 1; count;) {
        if (!trace_read(reader, &refs, &count, error))
            fail("%s", error);
        simulation_run(&simulation, refs, NULL, count);
        progress_show("%.1f million references", (double)simulation.refs / 1e6);
    }
    struct replay_result result = simulation_finish(&simulation);
    result.pages = trace_page_count(trace_pages(reader));
    trace_close(reader);
    return result;
}

static void add_step(struct steps *steps, const struct simulation *simulation, reference_t reference)
{
    char buffer[REPLAY_FRAMES_BYTES];
    struct text frames = text_in(buffer, sizeof buffer);

    replay_describe_frames(simulation->space, simulation->options.frames, &frames);
    if (!steps_add(steps, reference, replay_counts(simulation->space), buffer))
        give_up("cannot read the policy's description of its frames: %s", buffer);
}

static void run_slices(struct simulation *simulation, const struct trace *trace, struct steps *steps)
{
    for (uint32_t done = 0, count; done < trace->count; done += count) {
        count = steps ? 1 : trace->count - done < SLICE_REFS ? trace->count - done : SLICE_REFS;
        simulation_run(simulation, trace->refs + done, trace->next_use ? trace->next_use + done : NULL, count);
        if (steps && trace->refs[done] & REFERENCE_FREE)
            steps_forget(steps, trace->refs[done]);
        else if (steps)
            add_step(steps, simulation, trace->refs[done]);
        else
            progress_bar("references", done, trace->count);
    }
}

static struct replay_result run_loaded(struct request *request)
{
    struct options *options = &request->kernel.values;
    struct simulation simulation;
    struct trace trace;

    trace_load_or_fail(&trace, &request->source, TRACE_MAX_LOADED,
                       mm_policies[options->policy]->needs & MM_NEEDS_FUTURE);
    if (options->frames == OPTION_AUTO)
        options->frames = trace_default_frames(&trace);
    if (request->steps && options->frames > MAX_STEP_FRAMES)
        fail("--steps shows at most %d frames; give a smaller --frames", MAX_STEP_FRAMES);
    simulation_check(options);
    simulation_start(&simulation, options, trace.page_count);
    struct steps *steps = request->steps ? steps_begin(stdout, &simulation.options, trace.pages, request->json) : NULL;
    if (request->steps && !steps)
        give_up("out of memory");
    run_slices(&simulation, &trace, steps);
    if (steps)
        steps_end(steps);
    struct replay_result result = simulation_finish(&simulation);
    result.pages = trace.page_count;
    trace_free(&trace);
    return result;
}

/* Reading ahead stops at the trace's last page, as in a replay, so it needs the whole trace too. */
static bool can_stream(const struct request *request)
{
    const struct options *options = &request->kernel.values;

    return !request->steps && options->frames != OPTION_AUTO &&
           !(mm_policies[options->policy]->needs & MM_NEEDS_FUTURE) &&
           (options->readahead == OPTION_AUTO || !options->readahead);
}

int command_sim(int argc, char **argv)
{
    struct request request = {0};

    parse(&request, argc, argv);
    simulation_check(&request.kernel.values);
    output_refuse_input(NULL, request.source.path);
    const struct replay_result result = can_stream(&request) ? run_stream(&request) : run_loaded(&request);
    progress_clear();
    result_warn(&request.kernel.values, &result);
    result_print(stdout, &request.kernel.values, &result, request.json, request.steps);
    return STATUS_OK;
}
