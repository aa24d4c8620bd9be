/* A replay on the simulated MMU: what the kernel and its replayer do, without pages' contents or a disk's delay. */
#include "tools/sim/simulation.h"

#include "common/replay.h"
#include "common/witness.h"
#include "tools/cli/fail.h"
#include "tools/sim/mmu.h"

void simulation_check(const struct options *options)
{
    char buffer[OPTION_ERROR_BYTES];
    struct text error = text_in(buffer, sizeof buffer);

    if (!options->tick_refs)
        fail("--tick-refs cannot be 0 in a simulation, which has no timer; allowed: 1 or more, or use replay");
    if (!options_check(options, true, &error))
        fail("%s", buffer);
}

static void finish_at_once(struct mm_store *store, struct mm_request *request)
{
    (void)store;
    mm_request_done(request, true);
}

void simulation_start(struct simulation *simulation, const struct options *options, uint32_t pages)
{
    const uint32_t enough = pages + REPLAY_SPARE_SLOTS;
    struct mm_config config;

    *simulation = (struct simulation){
        .options = *options,
        .store = {.slots = options->swap < enough ? options->swap : enough, .depth = 1, .submit = finish_at_once},
        .until_tick = options->tick_refs,
    };
    options_configure(&simulation->options, true, &config);
    witness_prepare(&config, options->load_accessed);
    config.store = simulation->store.slots ? &simulation->store : NULL;
    const mm_range_t range = mm_range(REPLAY_BASE, pages);
    const mm_addr_t top = mm_addr(REPLAY_BASE + (uintptr_t)pages * MM_PAGE_SIZE);

    simulation->tables = mm_init(&config) == MM_OK ? mmu_tables_create() : NULL;
    simulation->space = simulation->tables ? mm_space_create(simulation->tables, top, simulation) : NULL;
    if (!simulation->space || mm_map(simulation->space, range, MM_READ | MM_WRITE, NULL, 0) != MM_OK)
        fail("out of memory for a simulation of %u frames and up to %u pages", options->frames, pages);
}

static void take_fault(struct simulation *simulation, mm_addr_t address, bool write)
{
    enum mm_fault_result result = mm_fault(simulation->space, address, write ? MM_ACCESS_WRITE : 0);

    while (result == MM_FAULT_WAIT) {
        if (!simulation->options.direct)
            mm_daemon();
        result = mm_fault_resume(simulation->space);
    }
    if (result == MM_FAULT_NO_MEMORY && mmu.exhausted)
        fail("out of memory after %ju distinct pages; in a trace of addresses, a larger --page-size makes fewer",
             (uintmax_t)(address.value - REPLAY_BASE) / MM_PAGE_SIZE);
    if (result == MM_FAULT_NO_MEMORY)
        give_up("frames and swap are full; give more --swap");
    if (result != MM_FAULT_DONE)
        give_up("the pager refused a reference, with result %d", result);
}

/* Takes faults until the reference gets through. Returns whether it loaded a page, if asked to `hide` that access. */
static __attribute__((noinline)) bool fault_in(struct simulation *simulation, reference_t reference, bool hide)
{
    const uint64_t faults = hide ? replay_counts(simulation->space, 0).faults : 0;
    const mm_addr_t address = replay_address(reference);
    mm_frame_t frame;

    do
        take_fault(simulation, address, reference & 1);
    while (!mmu_access(simulation->tables, address, reference & 1, &frame));
    if (!hide || replay_counts(simulation->space, 0).faults == faults)
        return false;
    replay_hide_access(simulation->tables, reference);
    return true;
}

void simulation_set_up(struct simulation *simulation, const reference_t *refs, const uint32_t *next_use, size_t count)
{
    const bool reports = mm_policies[simulation->options.policy]->needs & MM_NEEDS_REFERENCES;
    mm_frame_t frame;

    for (size_t i = 0; i < count; i++) {
        const mm_addr_t address = replay_address(refs[i]);
        if (refs[i] & REFERENCE_FREE)
            replay_free(simulation->space, refs[i]);
        else if (!mmu_access(simulation->tables, address, refs[i] & 1, &frame) && fault_in(simulation, refs[i], true) &&
                 reports)
            mm_reference(simulation->space, address, next_use ? next_use[i] : MM_NEVER);
    }
    simulation->start_faults = replay_counts(simulation->space, 0).faults;
}

void simulation_run(struct simulation *simulation, const reference_t *refs, const uint32_t *next_use, size_t count)
{
    const bool reports = mm_policies[simulation->options.policy]->needs & MM_NEEDS_REFERENCES;
    struct mm_tables *const tables = simulation->tables;
    uint32_t until_tick = simulation->until_tick;
    size_t frees = 0;
    mm_frame_t frame;

    for (size_t i = 0; i < count; i++) {
        if (refs[i] & REFERENCE_FREE) {
            replay_free(simulation->space, refs[i]);
            frees++;
            continue;
        }
        const mm_addr_t address = mm_addr(REPLAY_BASE + (uintptr_t)(refs[i] >> 1) * MM_PAGE_SIZE);
        if (!mmu_access(tables, address, refs[i] & 1, &frame))
            fault_in(simulation, refs[i], !simulation->options.load_accessed);
        if (reports)
            mm_reference(simulation->space, address, next_use ? next_use[i] : MM_NEVER);
        if (--until_tick == 0) {
            mm_tick(simulation->space);
            simulation->ticks++;
            until_tick = simulation->options.tick_refs;
        }
    }
    simulation->until_tick = until_tick;
    simulation->refs += count - frees;
}

struct replay_result simulation_finish(struct simulation *simulation)
{
    const struct replay_counts counts = replay_counts(simulation->space, simulation->start_faults);

    if (simulation->options.audit)
        mm_audit();
    mm_space_destroy(simulation->space);
    mmu_tables_destroy(simulation->tables);
    mm_shutdown();
    return (struct replay_result){
        .refs = simulation->refs, .faults = counts.faults, .writes = counts.writes, .ticks = simulation->ticks};
}

struct replay_result simulate(const struct options *options, const struct trace *trace)
{
    struct simulation simulation;

    simulation_start(&simulation, options, trace->page_count);
    simulation_run(&simulation, trace->refs, trace->next_use, trace->count);
    return simulation_finish(&simulation);
}
