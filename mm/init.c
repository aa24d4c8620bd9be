/* Starting and stopping the pager. */
#include "mm/io/dispatch.h"
#include "mm/records/frame.h"
#include "mm/records/metadata.h"
#include "mm/records/set.h"
#include "mm/records/slot.h"

enum { MOST_FRAMES = 1 << 24, MOST_SLOTS = 1 << 28 };

static bool makes_sense(const struct mm_config *config)
{
    const struct mm_store *store = config->store;

    return config->frames && config->frames <= MOST_FRAMES && config->pool < config->frames && config->policy &&
           config->policy->victim && (config->replay || !(config->policy->needs & MM_NEEDS_FUTURE)) &&
           config->alloc <= MM_ALLOC_PFF && config->window <= MM_MAX_WINDOW && config->params.aging_bits <= 31 &&
           (!store || (store->depth && store->depth <= MM_STORE_DEPTH && store->slots <= MOST_SLOTS && store->submit));
}

enum mm_status mm_init(const struct mm_config *config)
{
    if (!makes_sense(config))
        return MM_INVALID;
    mm = (struct mm_pager){.config = *config};
    mm.config.cluster = mm_max(1, mm_min(config->cluster, MM_REQUEST_PAGES));
    mm.config.window = mm_max(config->window, MM_MIN_WINDOW);
    mm.config.params.tau = mm_max(config->params.tau, 1);
    mm.config.params.aging_bits = config->params.aging_bits ? config->params.aging_bits : 8;
    mm.windowed = !config->replay && (config->policy->needs & MM_NEEDS_REFERENCES || config->on_reference);

    struct mm_link *lists[] = {&mm.free, &mm.arrivals, &mm.unwritable, &mm.sets, &mm.spaces, &mm.files, &mm.waiters};
    for (size_t index = 0; index < sizeof lists / sizeof(struct mm_link *); index++)
        mm_list_init(lists[index]);
    mm_io_init();
    if (!mm_frames_init() || !mm_slots_init() || (mm.common_set = mm_set_create(config->frames)) == NULL) {
        mm_shutdown();
        return MM_NO_MEMORY;
    }
    mm_set_quota(mm.common_set, config->alloc == MM_ALLOC_GLOBAL ? config->frames : 0);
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
