/* Starting and stopping the pager. */
#include "mm/io/dispatch.h"
#include "mm/records/frame.h"
#include "mm/records/metadata.h"
#include "mm/records/set.h"
#include "mm/records/slot.h"

enum { MOST_FRAMES = 1 << 24, MOST_SLOTS = 1 << 28 };

_Static_assert(MM_PAGE_SHIFT >= 12 && MM_PAGE_SHIFT <= 16, "an entry keeps 12 bits of flags below its address");

const unsigned mm_page_bits = MM_PAGE_BITS;

static bool makes_sense(const struct mm_config *config)
{
    const struct mm_store *store = config->store;

    return config->frames && config->frames <= MOST_FRAMES && config->pool < config->frames && config->policy &&
           config->policy->victim && (config->replay || !(config->policy->needs & MM_NEEDS_FUTURE)) &&
           config->alloc <= MM_ALLOC_PFF && config->window <= MM_MAX_WINDOW && config->params.aging_bits <= 31 &&
           (!store || (mm_store_makes_sense(store) && store->slots <= MOST_SLOTS));
}

/* The part, if the configuration uses it. */
static const void *choose(const void *part, bool used, bool *missing)
{
    *missing |= used && !part;
    return used ? part : NULL;
}

/* Keeps only the parts that the configuration uses. False when one of those is missing. */
static bool choose_parts(const struct mm_config *config, struct mm_parts *parts)
{
    bool missing = false;

    parts->audit = choose(parts->audit, config->audit, &missing);
    parts->quotas = choose(parts->quotas, config->alloc != MM_ALLOC_GLOBAL, &missing);
    parts->load_control = choose(parts->load_control, config->load_control, &missing);
    parts->readahead = choose(parts->readahead, config->readahead, &missing);
    parts->cleaning = choose(parts->cleaning, config->clean || config->writeback_ticks, &missing);
    return !missing;
}

static void init_lists(void)
{
    static struct mm_link *const lists[] = {
        &mm.free,
        &mm.unwritable,
        &mm.write_failed,
        &mm.sets,
        &mm.spaces,
        &mm.files,
        &mm.pins,
        &mm.readers,
        &mm.holders,
        &mm.waiters,
        &mm.io.devices,
        &mm.swap.empty_groups,
        &mm.swap.partial_groups,
    };

    for (size_t index = 0; index < sizeof lists / sizeof(struct mm_link *); index++)
        mm_list_init(lists[index]);
    for (size_t index = 0; index < MM_PAGE_WAIT_LISTS; index++)
        mm_list_init(&mm.page_waits[index]);
}

enum mm_status mm_init_with(const struct mm_config *config, struct mm_parts parts)
{
    if (!makes_sense(config) || !choose_parts(config, &parts))
        return MM_INVALID;
    __builtin_memset(&mm, 0, sizeof mm);
    mm.config = *config;
    mm.parts = parts;
    mm.config.cluster = mm_max(1, mm_min(config->cluster, MM_REQUEST_PAGES));
    mm.config.window = mm_max(config->window, MM_MIN_WINDOW);
    mm.config.params.tau = mm_max(config->params.tau, 1);
    mm.config.params.aging_bits = config->params.aging_bits ? config->params.aging_bits : 8;
    mm.windowed = !config->replay && (config->policy->needs & MM_NEEDS_REFERENCES || config->on_reference);
    mm.checks_reuse = config->audit || config->finish_flushes;

    init_lists();
    mm_device_init(&mm.io.swap, config->store);
    if (!mm_frames_init() || !mm_slots_init() || (mm.common_set = mm_set_create(config->frames)) == NULL) {
        mm_shutdown();
        return MM_NO_MEMORY;
    }
    if (parts.quotas)
        mm_set_quota(mm.common_set, 0, 0);
    else
        mm_set_quota(mm.common_set, config->frames, config->pool);
    return MM_OK;
}

void mm_shutdown(void)
{
    MM_ASSERT(mm_list_empty(&mm.spaces) && mm_list_empty(&mm.files) && !mm.io.pages && !mm.page_count);
    if (mm.common_set)
        mm_set_destroy(mm.common_set);
    mm_slots_destroy();
    mm_free_for_frames(mm.frames, mm.config.frames * sizeof *mm.frames);
}
