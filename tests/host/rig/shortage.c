/* When memory may be said to have run out, and what the end of a space frees. */
#include "tests/host/rig/parts.h"

static bool may_use_swap(const struct object *object)
{
    if (object->writes != MM_FILE_WRITE_TO_SWAP)
        return false;
    return object->file ? !object->closed : object_is_mapped(object, 0, UINT32_MAX, NULL) || rig.pin_count;
}

/* As if no private page were shared, and all shared memory had been touched. */
static uint32_t most_anonymous_pages(void)
{
    uint32_t pages = (uint32_t)rig.pin_count;

    EACH_SPACE (task)
        EACH_CELL (cell, task, 0, task->memory->extent)
            pages += cell->touched && !(cell->flags & MM_SHARED);
    for (const struct object *object = rig.objects; object; object = object->next)
        pages += may_use_swap(object) ? object->pages : 0;
    return pages;
}

static bool has_run_out(enum mm_shortage shortage, uint32_t needed)
{
    /* In fewer than twelve frames, the reserve may be smaller than an instruction. */
    const uint32_t unreserved = rig.setup.config.frames < 2 * MM_INSTRUCTION_PAGES ? needed : 0;

    if (shortage == MM_SHORT_OF_STORE)
        return TOTAL(swap_refused) > 0;
    if (shortage == MM_SHORT_OF_WRITEBACK)
        return rig.lost_file_writes > 0;
    return most_anonymous_pages() + unreserved > mm_usage().capacity;
}

static uint32_t pages_needed(const struct task *task)
{
    return task->instruction.count ? (uint32_t)task->instruction.count : 1;
}

bool is_cramped(const struct task *task)
{
    return pages_needed(task) + locked_pages() + rig.pin_count > rig.setup.config.frames;
}

bool may_wait_for_pin(const struct task *task)
{
    return rig.pin_count && (is_cramped(task) || has_run_out(MM_SHORT_OF_SWAP, pages_needed(task)) ||
                             has_run_out(MM_SHORT_OF_STORE, 0) || has_run_out(MM_SHORT_OF_WRITEBACK, 0));
}

/* A fault or call that the model allows may still fail, but only for a reason that is really there. */
void check_excuse(const struct task *task, enum mm_fault_result result)
{
    if (result == MM_FAULT_READ_FAILED)
        CHECK(rig.lost_reads > task->began.lost_reads);
    else if (result == MM_FAULT_TOO_FEW_FRAMES)
        CHECK(task->was_cramped || is_cramped(task));
    else if (result != MM_FAULT_NO_MEMORY)
        CHECK_EQUAL(result, MM_FAULT_DONE);
    else if (mm_thread_shortage(task->thread) == MM_SHORT_OF_METADATA)
        CHECK(rig_allocation_failed(task->began.allocations) || rig.failed_allocation > task->began.allocations);
    else
        CHECK(task->was_cramped || is_cramped(task) ||
              has_run_out(mm_thread_shortage(task->thread), pages_needed(task)));
}

/* ---- What a kill frees ---- */

struct bounds {
    size_t least, most;
};

/* A page of zeros may or may not take room, and one that has been given up may or may not be gone. */
static void count_private_page(const struct cell *cell, struct bounds *bounds)
{
    const struct page *page = cell->page;
    const bool certain = page && !is_zero(page->contents) && !page->uncertain && !cell->freeable;

    bounds->least += certain && page->owners == 1 && !page->pins;
    bounds->most += cell->touched && !(cell->flags & MM_SHARED) && (!certain || page->owners == 1);
}

static bool ends_with(const struct object *object, const struct task *task)
{
    return object->writes == MM_FILE_WRITE_TO_SWAP && (!object->file || object->released) &&
           object_is_mapped(object, 0, UINT32_MAX, NULL) && !object_is_mapped(object, 0, UINT32_MAX, task);
}

static void count_object(const struct object *object, struct bounds *bounds)
{
    bounds->most += object->pages;
    for (const struct block *block = object->blocks; block < object->blocks + object->pages; block++)
        bounds->least += !rig.pin_count && block->page && block->page->contents.word[0] > block->stored.word[0];
}

/* The pager's answer in pages, once it has been compared with the model's. */
size_t checked_would_free(const struct task *task)
{
    const size_t pages = mm_space_would_free(task->space, MM_SHORT_OF_SWAP);
    struct bounds bounds = {0};

    EACH_CELL (cell, task, 0, task->memory->extent)
        count_private_page(cell, &bounds);
    for (const struct object *object = rig.objects; object; object = object->next)
        if (ends_with(object, task->first))
            count_object(object, &bounds);
    CHECK_BETWEEN(pages, bounds.least, bounds.most);
    return pages;
}

struct task *rig_victim(enum mm_shortage shortage)
{
    struct task *victim = NULL;

    EACH_SPACE (task) {
        checked_would_free(task);
        if (!victim || mm_space_would_free(task->space, shortage) > mm_space_would_free(victim->space, shortage))
            victim = task;
    }
    return victim;
}
