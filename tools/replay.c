/* `secondhand replay`: a ring-3 task touches a trace's pages on the real MMU. It prints what `sim` prints. */
#include <inttypes.h>

#include "tools/boot/boot.h"
#include "tools/cli/terminal.h"
#include "tools/commands.h"
#include "tools/log/record.h"
#include "tools/sim/request.h"

struct replay {
    struct steps *steps; /* NULL without --steps */
    struct replay_result counts;
};

static void observe(void *context, const struct log_record *record)
{
    struct replay *replay = context;

    if (replay->steps && log_is(record, "choice"))
        steps_add_choice(replay->steps, &(struct witness_report){.victim = log_string(record, "victim"),
                                                                 .why = log_string(record, "why"),
                                                                 .cleared = log_string(record, "cleared"),
                                                                 .written = log_string(record, "written"),
                                                                 .peers = log_string(record, "peers")});
    if (replay->steps && log_is(record, "step")) {
        progress_disable();
        steps_add(replay->steps, log_number(record, "ref"),
                  (struct replay_counts){log_number(record, "faults"), log_number(record, "writes")},
                  log_string(record, "frames"));
    }
    if (log_is(record, "replay"))
        replay->counts = (struct replay_result){.refs = log_number(record, "refs"),
                                                .faults = log_number(record, "faults"),
                                                .writes = log_number(record, "writes"),
                                                .ticks = log_number(record, "ticks")};
}

static struct replay_result play(const struct request *request, struct steps *steps)
{
    struct boot *boot = request->context;
    struct replay replay = {.steps = steps};
    struct boot_result result;

    boot->context = &replay;
    boot_run(boot, &result);
    boot->context = NULL;
    if (result.outcome != BOOT_OK)
        exit(result.outcome == BOOT_REFUSED ? STATUS_BAD_INPUT : STATUS_FAILED);
    if (replay.counts.refs != request->refs)
        give_up("the log does not account for all %" PRIu32 " references", request->refs);
    return replay.counts;
}

static void refuse_clashes(const struct request *request, const struct boot *boot)
{
    if (request->policies.count > 1 && (boot->log_path || boot->keep))
        fail("each policy has a boot of its own, so --log and --keep take one policy only");
    output_refuse_input(boot->log_path, request->source.path);
    output_refuse_twice(boot->log_path, "-");
    for (size_t i = 0; i < request->outputs.count; i++)
        output_refuse_twice(boot->log_path, request->outputs.word[i]);
}

int command_replay(int argc, char **argv)
{
    struct boot boot = {.on_record = observe};
    struct request request = {.kernel = &boot.kernel, .play = play, .context = &boot, .source.for_replay = true};
    struct command_line line = {
        .usage = "replay [OPTIONS] TRACE\nreplay [OPTIONS] --refs STRING\nreplay [OPTIONS] --random LENGTH",
        .about = "Boots the kernel in QEMU, has a task touch the trace's pages on the real MMU,\n"
                 "and counts faults and writes. TRACE may be compressed, or - for standard input.",
        .notes = "Here auto means swap for the pages that the trace writes.\n\n"
                 "Example:\n  secondhand replay --policy esc --frames 3 --steps --refs '7 0w 1 2 0 3w 0 4'",
        .refused = OPTION_BIT(OPTION_record) | OPTION_BIT(OPTION_window) | OPTION_BIT(OPTION_raw) |
                   OPTION_BIT(OPTION_files) | OPTION_BIT(OPTION_file_latency_us) | OPTION_BIT(OPTION_fail_file_read) |
                   OPTION_BIT(OPTION_fail_file_write),
    };

    request_add_flags(&request, &line);
    boot_add_machine_flags(&line, &boot);
    boot_add_single_run_flags(&line, &boot);
    flags_parse(&line, argc, argv);
    request_check(&request, &line);
    refuse_clashes(&request, &boot);

    request_load(&request);
    boot_load_replay(&boot, &request.trace,
                     (request.trace.next_use ? REPLAY_NEXT_USE : 0U) | (request.steps ? REPLAY_STEPS : 0U) |
                         request.start.entries << REPLAY_START_SHIFT);
    for (size_t i = 0; i < request.outputs.count; i++)
        boot_refuse_output(&boot, request.outputs.word[i]);
    request_play(&request);
    request_free(&request);
    boot_free(&boot);
    flags_free(&line);
    return STATUS_OK;
}
