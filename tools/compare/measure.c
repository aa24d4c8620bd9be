/* Fills a sweep: by simulating a trace or a program's recording, or by booting the program for each cell. */
#include "tools/compare/measure.h"

#include <stdlib.h>
#include <zlib.h>

#include "tools/cli/fail.h"
#include "tools/compare/jobs.h"
#include "tools/sim/simulation.h"
#include "tools/trace/arguments.h"

enum { TRY_EVERY_COUNT_UP_TO = 32 };

static void describe_trace(struct subject *subject, uint32_t pages)
{
    const struct trace *trace = &subject->trace;

    subject->sweep->refs = trace_references(trace);
    subject->sweep->pages = pages;
    subject->sweep->checksum = (uint32_t)crc32_z(0, (const Bytef *)trace->refs, trace->count * sizeof *trace->refs);
}

void subject_load(struct subject *subject, const struct trace_source *source)
{
    trace_load_or_fail(&subject->trace, source, TRACE_MAX_LOADED, false);
    describe_trace(subject, subject->trace.page_count);
}

/* The options of the pager are for the cells. The recording takes only those of the machine. */
void subject_record(struct subject *subject)
{
    struct boot boot = subject->boot;
    struct boot_result result;
    struct recording recording;

    options_init(&boot.kernel.values);
    boot.kernel.given &= UNSIMULATED_OPTIONS;
    for (enum option_id id = 0; id < OPTIONS; id++)
        if (boot.kernel.given & OPTION_BIT(id))
            boot.kernel.values.value[id] = subject->boot.kernel.values.value[id];
    if (!record_program(&boot, &result, &recording))
        exit(result.outcome == BOOT_REFUSED ? STATUS_BAD_INPUT : STATUS_FAILED);
    if (result.outcome != BOOT_OK)
        give_up("the program ended with status %d; 'secondhand run' shows its output, and 'secondhand record' "
                "makes a trace of it all the same",
                result.status);
    if (recording.pages > TRACE_MAX_PAGES)
        fail("the program touched more than %d distinct pages, which is the limit", TRACE_MAX_PAGES);
    subject->trace =
        (struct trace){.refs = recording.references, .count = recording.count, .page_count = recording.pages};
    subject->window = recording.window;
    describe_trace(subject, recording.pages);
}

static bool has_need(const struct sweep *sweep, size_t column, enum mm_policy_needs need)
{
    return mm_policies[sweep->policies[column]]->needs & need;
}

static bool is_booted(const struct sweep *sweep, size_t column)
{
    return sweep->method == METHOD_BOOTED && !has_need(sweep, column, MM_NEEDS_FUTURE);
}

/* Every cell is pure demand paging unless the user asks for more, so that opt bounds a booted cell too. */
static struct kernel_options cell_options(const struct subject *subject, size_t column, uint32_t frames)
{
    struct kernel_options kernel = subject->boot.kernel;
    struct options *values = &kernel.values;

    values->policy = subject->sweep->policies[column];
    values->frames = frames;
    values->pool = kernel.given & OPTION_BIT(OPTION_pool) ? values->pool : 0;
    values->readahead = kernel.given & OPTION_BIT(OPTION_readahead) ? values->readahead : 0;
    values->record = 0;
    kernel.given |=
        OPTION_BIT(OPTION_policy) | OPTION_BIT(OPTION_frames) | OPTION_BIT(OPTION_pool) | OPTION_BIT(OPTION_readahead);
    kernel.given &= ~OPTION_BIT(OPTION_record);
    return kernel;
}

void subject_check(const struct subject *subject)
{
    const struct sweep *sweep = subject->sweep;
    const uint32_t tick_refs = subject->boot.kernel.values.tick_refs;
    struct policy_list simulated = {0};

    for (size_t column = 0; column < sweep->policy_count; column++) {
        const struct kernel_options kernel = cell_options(subject, column, sweep->frames[0]);
        simulation_check(&kernel.values);
        if (!is_booted(sweep, column))
            simulated.policy[simulated.count++] = sweep->policies[column];
    }
    if (sweep->refs < tick_refs)
        policy_list_warn_of_no_ticks(&simulated, sweep->refs, tick_refs);
    if (sweep->frames[0] < subject->window)
        warning("the recording leaves out references among the last %u pages, so fewer frames show too few faults",
                subject->window);
}

static struct cell boot_cell(const struct subject *subject, size_t column, uint32_t frames)
{
    struct boot boot = subject->boot;
    struct boot_result result;
    const uint64_t *count = result.count;

    boot.kernel = cell_options(subject, column, frames);
    boot.quiet = column || frames != subject->sweep->frames[0] || subject->trace.count; /* warn only once */
    boot_run(&boot, &result);
    if (result.outcome != BOOT_OK) {
        complain("the run under %s in %u frames failed", sweep_policy_name(subject->sweep, column), frames);
        exit(result.outcome == BOOT_REFUSED ? STATUS_BAD_INPUT : STATUS_FAILED);
    }
    return (struct cell){
        .done = true,
        .faults = count[BOOT_COUNT_pgfault_zero] + count[BOOT_COUNT_pgfault_file] + count[BOOT_COUNT_pgfault_swap] +
                  count[BOOT_COUNT_pgfault_cow],
        .writes = count[BOOT_COUNT_pswpout],
    };
}

static struct cell simulate_cell(const struct subject *subject, size_t column, uint32_t frames)
{
    const struct kernel_options kernel = cell_options(subject, column, frames);
    const struct replay_result result = simulate(&kernel.values, &subject->trace);

    return (struct cell){.done = true, .faults = result.faults, .writes = result.writes};
}

static size_t cell_number(const struct subject *subject, size_t job)
{
    return subject->part + job * subject->parts;
}

static void run_cell(const void *context, size_t job, void *result)
{
    const struct subject *subject = context;
    const struct sweep *sweep = subject->sweep;
    const size_t column = cell_number(subject, job) % sweep->policy_count;
    const uint32_t frames = sweep->frames[cell_number(subject, job) / sweep->policy_count];

    *(struct cell *)result = (is_booted(sweep, column) ? boot_cell : simulate_cell)(subject, column, frames);
}

void measure_cells(struct subject *subject)
{
    struct sweep *sweep = subject->sweep;
    const size_t cells = sweep->policy_count * sweep->frame_count;
    const size_t count = (cells + subject->parts - 1 - subject->part) / subject->parts;
    char error[TRACE_ERROR_BYTES];

    if (!count)
        return;
    for (size_t column = 0; column < sweep->policy_count; column++)
        if (has_need(sweep, column, MM_NEEDS_FUTURE) && !subject->trace.next_use &&
            !trace_find_next_uses(&subject->trace, error))
            fail("%s", error);
    struct cell *results = allocate(count, sizeof *results);
    jobs_run(&(struct jobs){"runs", count, subject->at_once, run_cell, subject, results, sizeof *results});
    for (size_t job = 0; job < count; job++)
        sweep->cells[cell_number(subject, job)] = results[job];
    free(results);
}

static bool reaches(const struct subject *subject, size_t column, uint32_t frames)
{
    return sweep_reaches_rate(subject->sweep, simulate_cell(subject, column, frames).faults);
}

/*
 * Bisects between the last frame count that misses the rate and the first that reaches it. Where
 * Belady's anomaly may hide a smaller answer, a small range is tried in full.
 */
static void search_column(const void *context, size_t column, void *result)
{
    const struct subject *subject = context;
    const struct sweep *sweep = subject->sweep;
    const uint32_t pool = cell_options(subject, column, 0).values.pool;
    uint32_t too_few = pool == OPTION_AUTO ? 0 : pool;
    uint32_t enough = sweep->enough[column] ? sweep->enough[column] : sweep->pages + too_few;

    if (!sweep->enough[column] && !reaches(subject, column, enough))
        return;
    if (enough <= TRY_EVERY_COUNT_UP_TO) {
        while (too_few + 1 < enough && !reaches(subject, column, too_few + 1))
            too_few++;
        enough = too_few + 1;
    }
    for (size_t row = 0; row < sweep->frame_count && sweep->frames[row] < enough; row++)
        too_few = sweep->frames[row] > too_few ? sweep->frames[row] : too_few;
    while (too_few + 1 < enough) {
        const uint32_t middle = too_few + (enough - too_few) / 2;
        *(reaches(subject, column, middle) ? &enough : &too_few) = middle;
    }
    *(uint32_t *)result = enough;
}

void measure_enough(const struct subject *subject)
{
    struct sweep *sweep = subject->sweep;

    jobs_run(&(struct jobs){"searches", sweep->policy_count, subject->at_once, search_column, subject, sweep->enough,
                            sizeof *sweep->enough});
    sweep->searched = true;
}
