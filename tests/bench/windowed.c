/*
 * windowed TRACE POLICY FRAMES WINDOW: the pages that a trace loads when the pager treats it as a running
 * program, and so learns its references only from soft faults. Compare that with `secondhand sim`.
 */
#include <stdio.h>

#include "common/options.h"
#include "tools/cli/fail.h"
#include "tools/sim/mmu.h"
#include "tools/trace/trace.h"

static void transfer_at_once(struct mm_store *store, struct mm_request *request)
{
    (void)store;
    mm_request_done(request, true);
}

static void read_arguments(char **words, struct trace *trace, struct mm_config *config)
{
    char buffer[TRACE_ERROR_BYTES];
    struct text error = text_in(buffer, sizeof buffer);
    struct options options;

    options_init(&options);
    options.pool = options.readahead = 0;
    if (!options_set(&options, "policy", words[1], &error) || !options_set(&options, "frames", words[2], &error) ||
        !options_set(&options, "window", words[3], &error) ||
        !trace_load(trace, &(struct trace_source){.path = words[0]}, TRACE_MAX_LOADED, buffer))
        fail("%s", buffer);
    options_configure(&options, false, config);
}

int main(int argc, char **argv)
{
    struct trace trace;
    struct mm_config config;
    mm_frame_t frame;

    if (argc != 5)
        fail("usage: windowed TRACE POLICY FRAMES WINDOW");
    read_arguments(argv + 1, &trace, &config);
    struct mm_store store = {.slots = 2 * trace.page_count, .depth = 1, .submit = transfer_at_once};
    config.store = &store;

    const mm_addr_t top = mm_addr((uintptr_t)(1 + trace.page_count) * MM_PAGE_SIZE);
    struct mm_tables *tables = mm_init(&config) == MM_OK ? mmu_tables_create() : NULL;
    struct mm_space *space = tables ? mm_space_create(tables, top, NULL) : NULL;
    if (!space || mm_map(space, mm_range(MM_PAGE_SIZE, trace.page_count), MM_READ | MM_WRITE, NULL, 0) != MM_OK)
        give_up("out of memory");
    for (const reference_t *ref = trace.refs; ref < trace.refs + trace.count; ref++) {
        const mm_addr_t address = mm_addr((uintptr_t)(1 + *ref / 2) * MM_PAGE_SIZE);
        while (!mmu_access(tables, address, *ref % 2, &frame))
            if (mm_fault(space, address, *ref % 2 ? MM_ACCESS_WRITE : 0) != MM_FAULT_DONE)
                give_up("the pager refused a reference");
    }
    printf("%llu\n", (unsigned long long)mm_space_counters(space)->count[MM_COUNT_pgalloc]);
    return 0;
}
