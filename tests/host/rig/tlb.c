/*
 * What the MMU of a larger machine adds: a no-execute bit, and other CPUs' TLBs.
 *
 * With `lazy_flush` an entry stays usable until the pager has the flushes finished, and its CPU may store
 * through it at the very last moment. So a frame that is copied, written or reused too early loses data.
 */
#include "tests/host/rig/parts.h"

enum { TLB_ENTRIES = 24 };

static struct translation {
    struct task *task; /* the first of its space; NULL when the entry is empty */
    uint32_t page;
    mm_frame_t frame;
    bool writable, executable;
} tlb[TLB_ENTRIES];

#define EACH_TRANSLATION(name)                                                                                         \
    for (struct translation * (name) = tlb; rig.setup.lazy_flush && (name) < tlb + TLB_ENTRIES; (name)++)

static void map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, unsigned flags)
{
    CHECK(flags & MM_READ && !(flags & ~(unsigned)(READ_WRITE | MM_EXECUTE)));
    EACH_SPACE (task)
        if (task->tables == tables)
            task->memory->executable[(address.value >> MM_PAGE_SHIFT) - rig.setup.base] = flags & MM_EXECUTE;
    mm_port_map(tables, address, frame, flags & MM_WRITE);
}

/* Whether the port has been asked to flush it. A new mapping has both bits clear, so that counts too. */
static bool is_stale(const struct translation *entry)
{
    const unsigned bits = MM_ACCESSED | (entry->writable ? MM_DIRTY : 0);
    mm_frame_t frame;
    bool writable;

    return !mm_port_lookup(entry->task->tables, rig_address(entry->page), &frame, &writable) ||
           (mm_port_test(entry->task->tables, rig_address(entry->page)) & bits) != bits;
}

/* The model takes the call under way to come after this access. That is left open for the bytes of a page
 * that a fork copies for its pin, or a resize cuts off. */
static void race(const struct translation *entry)
{
    struct cell *cell = task_cell(entry->task, entry->page);

    if (cell->object && cell->object->resizing)
        return;
    cell_observe(cell, entry->frame);
    if (entry->writable && !cell_page(cell, false)->pins && rig_random(2)) {
        cell_store(cell, entry->frame);
        rig.racing_writes++;
    }
}

static void finish_flushes(void)
{
    EACH_TRANSLATION (entry) {
        if (entry->task && is_stale(entry)) {
            race(entry);
            entry->task = NULL;
        }
    }
}

void tlb_start(struct mm_config *config)
{
    memset(tlb, 0, sizeof tlb);
    config->map = rig.setup.no_execute ? map : NULL;
    config->finish_flushes = rig.setup.lazy_flush ? finish_flushes : NULL;
}

bool tlb_translate(struct task *task, struct access access, mm_frame_t *frame)
{
    const bool executable = task->memory->executable[access.page];

    EACH_TRANSLATION (entry) {
        if (entry->task != task->first || entry->page != access.page)
            continue;
        *frame = entry->frame;
        if (access.kind == STORE ? entry->writable : access.kind == LOAD || entry->executable)
            return true;
        entry->task = NULL;
    }
    CHECK(access.kind != FETCH || rig.setup.no_execute);
    if ((access.kind == FETCH && !executable) ||
        !mmu_access(task->tables, rig_address(access.page), access.kind == STORE, frame))
        return false;
    CHECK(task_is_resident(task, access.page));
    CHECK(!executable || task_cell(task, access.page)->flags & MM_EXECUTE);
    if (rig.setup.lazy_flush)
        tlb[rig_random(TLB_ENTRIES)] =
            (struct translation){task->first, access.page, *frame, access.kind == STORE, executable};
    return true;
}

void tlb_forget(const struct task *task)
{
    EACH_TRANSLATION (entry)
        if (entry->task == task->first)
            entry->task = NULL;
}

/* Between two calls, whatever a CPU could still do must be allowed, and must reach the right bytes. */
void tlb_check(void)
{
    EACH_TRANSLATION (entry) {
        if (!entry->task)
            continue;
        struct cell *cell = task_cell(entry->task, entry->page);
        CHECK_EQUAL(cell_judge(cell, (struct access){entry->page, entry->writable ? STORE : LOAD}), MM_FAULT_DONE);
        CHECK(!entry->executable || cell->flags & MM_EXECUTE);
        cell_observe(cell, entry->frame);
    }
}
