/* Starting and stopping the pager, and the life of a space. */
#include "mm/internal.h"

enum { FIRST_SEATS = 64, MOST_FRAMES = 1 << 24, MOST_SLOTS = 1 << 28 };

struct mm_pager mm;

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

    struct mm_link *lists[] = {&mm.free, &mm.arrivals, &mm.stuck, &mm.sets, &mm.spaces, &mm.files, &mm.waiters};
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

struct mm_space *mm_space_create(struct mm_tables *tables, mm_addr_t top, void *owner)
{
    struct mm_space *space = top.value >= MM_PAGE_SIZE ? mm_alloc(sizeof *space) : NULL;

    if (!space)
        return NULL;
    space->tables = tables;
    space->owner = owner;
    space->top = space->search_top = top.value & ~(uintptr_t)(MM_PAGE_SIZE - 1);
    space->load_tick = mm.ticks;
    if (mm_entries_init(space))
        space->set =
            mm.config.alloc == MM_ALLOC_GLOBAL ? mm.common_set : mm_set_create(mm_min(FIRST_SEATS, mm.config.frames));
    if (!space->set) {
        mm_entries_destroy(space);
        mm_free(space, sizeof *space);
        return NULL;
    }
    mm_list_append(&mm.spaces, &space->link);
    mm_quotas_divide();
    return space;
}

/* Shares the parent's private pages, read-only. The child finds the pages of files through its regions. */
enum mm_status mm_space_fork(struct mm_space *child, struct mm_space *parent)
{
    if (child->regions || child->top != parent->top)
        return MM_INVALID;
    MM_EACH_REGION (region, parent, 0, parent->top) {
        struct mm_region *copy = mm_region_copy(child, region, region->start);
        if (!copy)
            return MM_NO_MEMORY;
        copy->flags &= ~(unsigned)MM_LOCKED;
        mm_region_insert(child, copy);
    }
    mm_regions_merge(child, mm_range(0, child->top >> MM_PAGE_SHIFT));
    MM_EACH_ENTRY (entry, parent, 0, parent->top) {
        if (!entry->page || entry->page->file)
            continue;
        struct mm_entry *copy = mm_entry_make(child, mm_entry_address(entry).value);
        if (!copy)
            return MM_NO_MEMORY;
        copy->word |= entry->word & (MM_REGION_FLAGS & ~MM_LOCKED);
        mm_page_share(entry->page, copy);
        if (entry->word & MM_WRITABLE) {
            mm_entry_unmap(entry);
            mm_entry_map(entry, false);
        }
    }
    child->search_top = parent->search_top;
    child->time = parent->time;
    return MM_OK;
}

void mm_space_clear(struct mm_space *space)
{
    mm_fault_abandon(space);
    const enum mm_status status = mm_unmap(space, mm_range(0, space->top >> MM_PAGE_SHIFT));
    MM_ASSERT(status == MM_OK);
    space->load = MM_LOAD_RUNNING;
    mm_quotas_divide();
}

void mm_space_destroy(struct mm_space *space)
{
    if (mm.config.audit)
        mm_audit();
    mm_space_clear(space);
    mm_entries_destroy(space);
    mm_list_remove(&space->link);
    if (space->set != mm.common_set)
        mm_set_destroy(space->set);
    for (size_t counter = 0; counter < MM_COUNTERS; counter++)
        mm.counters.count[counter] += space->counters.count[counter];
    mm_free(space, sizeof *space);
    mm_quotas_divide();
}

void mm_space_set_blocked(struct mm_space *space, bool blocked)
{
    space->blocked = blocked;
}
