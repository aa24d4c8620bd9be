/* `secondhand replay`: a ring-3 task touches a trace's pages on the real MMU. It prints what `sim` prints. */
#include <inttypes.h>

#include "tools/boot/boot.h"
#include "tools/cli/output.h"
#include "tools/cli/terminal.h"
#include "tools/commands.h"
#include "tools/log/record.h"
#include "tools/sim/result.h"
#include "tools/sim/steps.h"
#include "tools/trace/arguments.h"

struct replay {
    struct trace trace;
    struct steps *steps;            /* NULL without --steps */
    uint32_t steps_taken, position; /* the position in the trace counts frees too */
    struct replay_result counts;
};

static void take_step(struct replay *replay, const struct log_record *record)
{
    const struct replay_counts so_far = {log_number(record, "faults"), log_number(record, "writes")};
    const struct trace *trace = &replay->trace;

    progress_disable();
    while (replay->position < trace->count && trace->refs[replay->position] & REFERENCE_FREE)
        steps_forget(replay->steps, trace->refs[replay->position++]);
    if (replay->position < trace->count && log_number(record, "ref") == replay->steps_taken + 1 &&
        steps_add(replay->steps, trace->refs[replay->position++], so_far, log_string(record, "frames")))
        replay->steps_taken++;
}

static void observe(void *context, const struct log_record *record)
{
    struct replay *replay = context;

    if (replay->steps && log_is(record, "step"))
        take_step(replay, record);
    if (log_is(record, "replay"))
        replay->counts = (struct replay_result){.refs = log_number(record, "refs"),
                                                .faults = log_number(record, "faults"),
                                                .writes = log_number(record, "writes"),
                                                .ticks = log_number(record, "ticks"),
                                                .pages = replay->trace.page_count};
}

static void load(struct replay *replay, struct boot *boot, const struct trace_source *source, bool steps)
{
    struct options *options = &boot->kernel.values;
    const bool future = mm_policies[options->policy]->needs & MM_NEEDS_FUTURE;

    trace_load_or_fail(&replay->trace, source, TRACE_MAX_LOADED, future);
    if (options->frames == OPTION_AUTO)
        options->frames = trace_default_frames(&replay->trace);
    if (steps && options->frames > MAX_STEP_FRAMES)
        fail("--steps shows at most %d frames; give a smaller --frames", MAX_STEP_FRAMES);
    boot_load_replay(boot, &replay->trace, (future ? REPLAY_NEXT_USE : 0) | (steps ? REPLAY_STEPS : 0));
}

static int play(struct replay *replay, const struct boot *boot, bool steps, bool json)
{
    const uint32_t refs = trace_references(&replay->trace);
    struct boot_result result;

    if (steps && (replay->steps = steps_begin(stdout, &boot->kernel.values, replay->trace.pages, json)) == NULL)
        give_up("out of memory");
    boot_run(boot, &result);
    if (result.outcome != BOOT_OK)
        return result.outcome == BOOT_REFUSED ? STATUS_BAD_INPUT : STATUS_FAILED;
    if (replay->counts.refs != refs || (steps && replay->steps_taken != refs))
        give_up("the log does not account for all %" PRIu32 " references", refs);
    if (steps)
        steps_end(replay->steps);
    result_warn(&result.config, &replay->counts);
    result_print(stdout, &result.config, &replay->counts, json, steps);
    return STATUS_OK;
}

int command_replay(int argc, char **argv)
{
    struct replay replay = {0};
    struct boot boot = {.on_record = observe, .context = &replay};
    struct trace_source source = {.for_replay = true};
    bool steps = false, json = false;
    struct command_line line = {
        .usage = "replay [OPTIONS] TRACE\nreplay [OPTIONS] --refs STRING",
        .about = "Boots the kernel in QEMU, has a task touch the trace's pages on the real MMU,\n"
                 "and counts faults and writes. TRACE may be compressed, or - for standard input.",
        .notes = "Here auto means frames for a quarter of the trace's pages, and swap for those\n"
                 "that it writes.\n\n"
                 "Example:\n  secondhand replay --policy esc --frames 3 --steps --refs '7 0w 1 2 0 3w 0 4'",
        .kernel = &boot.kernel,
        .refused =
            OPTION_BIT(OPTION_record) | OPTION_BIT(OPTION_window) | OPTION_BIT(OPTION_raw) | OPTION_BIT(OPTION_files),
    };

    trace_add_flags(&line, &source);
    flags_add(&line, (const struct flag[]){{"steps", .on = &steps, .help = "print the frames after each reference"},
                                           {"json", .on = &json, .help = "print one JSON object"},
                                           {0}});
    boot_add_machine_flags(&line, &boot);
    boot_add_single_run_flags(&line, &boot);
    flags_parse(&line, argc, argv);
    trace_take_operand(&line, &source);
    output_refuse_input(NULL, source.path);
    output_refuse_input(boot.log_path, source.path);
    output_refuse_twice(boot.log_path, "-");

    load(&replay, &boot, &source, steps);
    const int status = play(&replay, &boot, steps, json);
    trace_free(&replay.trace);
    boot_free(&boot);
    flags_free(&line);
    return status;
}
