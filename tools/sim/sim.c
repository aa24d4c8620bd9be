/* `secondhand sim`: replays a trace through mm/ on the simulated MMU. */
#include <sys/param.h>

#include "tools/cli/terminal.h"
#include "tools/commands.h"
#include "tools/sim/request.h"
#include "tools/sim/simulation.h"
#include "tools/trace/arguments.h"

enum { SLICE_REFS = 1 << 16 };

static void parse(struct request *request, int argc, char **argv)
{
    struct command_line line = {
        .usage = "sim [OPTIONS] TRACE\nsim [OPTIONS] --refs STRING\nsim [OPTIONS] --random LENGTH",
        .about = "Replays references through the pager on a simulated MMU, and counts faults and writes.\n"
                 "TRACE may be compressed, or - for standard input.",
        .notes = "Examples:\n"
                 "  secondhand sim --policy fifo --frames 3 --steps --refs '7 0 1 2w 0 3 0 4'\n"
                 "  secondhand sim --policy clock,esc --steps -o steps.html --refs '1w 2 3 4 1 5'\n"
                 "  secondhand sim --policy lru --frames 3 --random 12 --seed 7 --blank",
        .refused = UNSIMULATED_OPTIONS,
    };

    request_add_flags(request, &line);
    flags_parse(&line, argc, argv);
    request_check(request, &line);
    flags_free(&line);
}

static void run_stream(const struct request *request)
{
    char error[TRACE_ERROR_BYTES];
    struct trace_reader *reader = trace_open(&request->source, error);
    struct simulation simulation;
    const reference_t *refs;

    if (!reader)
        fail("%s", error);
    trace_announce(trace_about(reader));
    simulation_start(&simulation, &request->kernel->values, trace_page_limit());
    for (size_t count = 1; count;) {
        if (!trace_read(reader, &refs, &count, error))
            fail("%s", error);
        simulation_run(&simulation, refs, NULL, count);
        progress_show("%.1f million references", (double)simulation.refs / 1e6);
    }
    struct replay_result result = simulation_finish(&simulation);
    result.pages = trace_page_count(trace_pages(reader));
    trace_close(reader);
    request_report(request, &result);
}

static void add_step(struct steps *steps, const struct simulation *simulation)
{
    char buffer[REPLAY_FRAMES_BYTES];
    struct text frames = text_in(buffer, sizeof buffer);

    replay_describe_frames(simulation->space, simulation->options.frames, &frames);
    steps_add(steps, simulation->refs, replay_counts(simulation->space, simulation->start_faults), buffer);
}

static struct replay_result play(const struct request *request, struct steps *steps)
{
    const struct trace *trace = &request->trace;
    struct simulation simulation;

    simulation_start(&simulation, &request->kernel->values, trace->page_count);
    simulation_set_up(&simulation, trace->refs, trace->next_use, request->start.entries);
    if (steps)
        witness_watch(simulation.space, steps_add_choice, steps);
    if (steps && request->start.entries)
        add_step(steps, &simulation);
    for (uint32_t done = request->start.entries, count; done < trace->count; done += count) {
        count = steps ? 1 : MIN(trace->count - done, SLICE_REFS);
        simulation_run(&simulation, trace->refs + done, trace->next_use ? trace->next_use + done : NULL, count);
        if (!steps)
            progress_bar("references", done, trace->count);
        else if (!(trace->refs[done] & REFERENCE_FREE))
            add_step(steps, &simulation);
    }
    return simulation_finish(&simulation);
}

/* Reading ahead stops at the trace's last page, as in a replay, so it needs the whole trace too. */
static bool can_stream(const struct request *request)
{
    const struct options *options = &request->kernel->values;

    return !request->steps && !request->start_words && options->frames != OPTION_AUTO &&
           !(mm_policies[options->policy]->needs & MM_NEEDS_FUTURE) &&
           (options->readahead == OPTION_AUTO || !options->readahead);
}

int command_sim(int argc, char **argv)
{
    struct kernel_options kernel;
    struct request request = {.kernel = &kernel, .play = play};

    parse(&request, argc, argv);
    simulation_check(&kernel.values);
    if (can_stream(&request)) {
        run_stream(&request);
    } else {
        request_load(&request);
        request_play(&request);
    }
    request_free(&request);
    return STATUS_OK;
}
