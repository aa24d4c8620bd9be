/* What each call on a range of addresses must answer and do, written for one array of cells a space. */
#include "tests/host/rig/parts.h"

/* An injected failure may turn any answer into MM_NO_MEMORY. Then nothing must have changed. */
bool answered(enum mm_status status, enum mm_status expected, uint64_t allocations_before)
{
    if (status == MM_NO_MEMORY && rig_allocation_failed(allocations_before))
        return false;
    CHECK_EQUAL(status, expected);
    return status == MM_OK;
}

static enum mm_status audited(enum mm_status status)
{
    rig_audit();
    return status;
}

static uint32_t count_mapped(struct task *task, uint32_t page, uint32_t pages)
{
    uint32_t mapped = 0;

    CHECK(page + pages <= RIG_PAGES);
    EACH_CELL (cell, task, page, pages)
        mapped += cell->mapped;
    CHECK_EQUAL(mm_is_mapped(task->space, rig_range(page, pages)), pages && mapped == pages);
    CHECK_EQUAL(mm_is_free(task->space, rig_range(page, pages)), pages && mapped == 0);
    return mapped;
}

static uint32_t count_locked(struct task *task, uint32_t page, uint32_t pages)
{
    uint32_t locked = 0;

    EACH_CELL (cell, task, page, pages)
        locked += cell->locked;
    return locked;
}

uint32_t locked_pages(void)
{
    uint32_t locked = 0;

    EACH_SPACE (task)
        locked += count_locked(task, 0, task->memory->extent);
    return locked;
}

void cells_unmap(struct task *task, uint32_t page, uint32_t pages)
{
    EACH_CELL (cell, task, page, pages) {
        cell_discard(cell);
        *cell = (struct cell){0};
    }
    if (page + pages > task->memory->extent)
        task->memory->extent = page + pages;
}

void check_unmapped(const struct task *task, uint32_t page, uint32_t pages)
{
    mm_frame_t frame;

    for (uint32_t i = 0; i < pages; i++)
        CHECK(!mmu_access(task->tables, rig_address(page + i), false, &frame));
}

static unsigned with_read(unsigned flags)
{
    return flags & (MM_WRITE | MM_EXECUTE) ? flags | MM_READ : flags;
}

static bool denies_writes(unsigned flags, const struct object *object)
{
    return flags & MM_NEVER_WRITE || (flags & MM_SHARED && object && object->writes == MM_FILE_READ_ONLY);
}

enum mm_status task_map(struct task *task, uint32_t page, uint32_t pages, unsigned flags, struct object *file,
                        uint32_t offset)
{
    const uint64_t before = mmu.allocations;
    const enum mm_status status = mm_map(task->space, rig_range(page, pages), flags, file ? file->file : NULL, offset);

    if (!answered(status, flags & MM_WRITE && denies_writes(flags, file) ? MM_DENIED : MM_OK, before))
        return audited(status);
    struct object *object = !file && flags & MM_SHARED ? object_create(pages, pages) : file;
    offset = file ? offset : 0;
    cells_unmap(task, page, pages);
    EACH_CELL (cell, task, page, pages)
        *cell = (struct cell){.mapped = true, .flags = with_read(flags), .object = object, .offset = offset++};
    return audited(status);
}

enum mm_status task_unmap(struct task *task, uint32_t page, uint32_t pages)
{
    const uint64_t before = mmu.allocations;
    const enum mm_status status = mm_unmap(task->space, rig_range(page, pages));

    if (answered(status, MM_OK, before)) {
        cells_unmap(task, page, pages);
        check_unmapped(task, page, pages);
    }
    return audited(status);
}

enum mm_status task_protect(struct task *task, uint32_t page, uint32_t pages, unsigned flags)
{
    const uint64_t before = mmu.allocations;
    enum mm_status expected = count_mapped(task, page, pages) == pages ? MM_OK : MM_UNMAPPED;

    EACH_CELL (cell, task, page, pages)
        if (flags & MM_WRITE && denies_writes(cell->flags, cell->object))
            expected = MM_DENIED;
    const enum mm_status status = mm_protect(task->space, rig_range(page, pages), flags);
    if (answered(status, expected, before))
        EACH_CELL (cell, task, page, pages)
            cell->flags = (cell->flags & (MM_SHARED | MM_NEVER_WRITE)) | with_read(flags);
    return audited(status);
}

static bool is_one_mapping(const struct cell *cells, uint32_t pages)
{
    for (uint32_t i = 0; i < pages; i++)
        if (!cells[i].mapped || cells[i].flags != cells->flags || cells[i].locked != cells->locked ||
            cells[i].unforked != cells->unforked || cells[i].advice != cells->advice ||
            cells[i].object != cells->object || (cells->object && cells[i].offset != cells->offset + i))
            return false;
    return true;
}

static enum mm_status expect_remap(struct task *task, uint32_t from, uint32_t pages, uint32_t to, uint32_t new_pages)
{
    if (!is_one_mapping(task_cell(task, from), pages))
        return MM_UNMAPPED;
    if (task_cell(task, from)->locked && locked_pages() + new_pages - pages > mm_usage().lock_limit)
        return MM_LOCK_LIMIT;
    if (to == from)
        return count_mapped(task, from + pages, new_pages - pages) ? MM_NO_MEMORY : MM_OK;
    return to < from + pages && from < to + new_pages ? MM_INVALID : MM_OK;
}

enum mm_status task_remap(struct task *task, uint32_t from, uint32_t pages, uint32_t to, uint32_t new_pages)
{
    const uint64_t before = mmu.allocations;
    const enum mm_status expected = expect_remap(task, from, pages, to, new_pages);
    const enum mm_status status = mm_remap(task->space, rig_range(from, pages), rig_range(to, new_pages));
    struct cell added = *task_cell(task, from);

    if (!answered(status, expected, before))
        return audited(status);
    if (to != from) {
        cells_unmap(task, to, pages);
        memcpy(task_cell(task, to), task_cell(task, from), pages * sizeof added);
        memset(task_cell(task, from), 0, pages * sizeof added);
    }
    cells_unmap(task, to + pages, new_pages - pages);
    added.page = NULL;
    added.offset += pages;
    cell_discard(&added);
    EACH_CELL (cell, task, to + pages, new_pages - pages) {
        *cell = added;
        added.offset++;
    }
    return audited(status);
}

/* The advice that gives pages up is refused for locked ones, and holds for what is mapped in a range with holes. */
static bool gives_up(enum mm_advice advice)
{
    return advice >= MM_ADVISE_DONTNEED && advice <= MM_ADVISE_FREE;
}

static void follow_advice(struct cell *cell, enum mm_advice advice)
{
    if (advice <= MM_ADVISE_SEQUENTIAL)
        cell->advice = advice;
    else if (advice >= MM_ADVISE_DONTFORK)
        cell->unforked = advice == MM_ADVISE_DONTFORK;
    else if (advice == MM_ADVISE_DONTNEED)
        cell_discard(cell);
    else if (advice == MM_ADVISE_FREE && cell->page)
        cell->freeable = cell->page->uncertain = true;
}

enum mm_status task_advise(struct task *task, uint32_t page, uint32_t pages, enum mm_advice advice)
{
    const uint64_t before = mmu.allocations;
    const bool whole = count_mapped(task, page, pages) == pages;
    bool refused = gives_up(advice) && count_locked(task, page, pages);

    EACH_CELL (cell, task, page, pages)
        refused |= advice == MM_ADVISE_FREE && cell->object;
    const enum mm_status status = mm_advise(task->space, rig_range(page, pages), advice);
    if (answered(status, refused ? MM_INVALID : whole ? MM_OK : MM_UNMAPPED, before) || (gives_up(advice) && !refused))
        EACH_CELL (cell, task, page, pages)
            follow_advice(cell, advice);
    return audited(status);
}

enum mm_status task_lock(struct task *task, uint32_t page, uint32_t pages, bool locked)
{
    const uint64_t before = mmu.allocations;
    const bool too_many = locked_pages() + pages - count_locked(task, page, pages) > mm_usage().lock_limit;
    const bool whole = count_mapped(task, page, pages) == pages;
    const enum mm_status status = mm_lock(task->space, rig_range(page, pages), locked);

    if (answered(status, !whole ? MM_UNMAPPED : locked && too_many ? MM_LOCK_LIMIT : MM_OK, before)) {
        EACH_CELL (cell, task, page, pages) {
            cell->locked = locked;
            cell->kept &= locked;
        }
    }
    CHECK_EQUAL(mm_is_locked(task->space, rig_address(page)), task_cell(task, page)->locked);
    return audited(status);
}

void task_find_mapping(const struct task *task, uint32_t page)
{
    struct mm_mapping mapping;
    const bool found = mm_find_mapping(task->space, rig_address(page), &mapping);

    while (page < RIG_PAGES && !task_cell(task, page)->mapped)
        page++;
    CHECK_EQUAL(found, page < RIG_PAGES);
    if (!found)
        return;
    const uint32_t first = (uint32_t)(mapping.range.start.value >> MM_PAGE_SHIFT) - rig.setup.base;
    const struct cell *cell = task_cell(task, first);
    CHECK(page - first < mapping.range.pages && is_one_mapping(cell, (uint32_t)mapping.range.pages));
    CHECK_EQUAL(mapping.flags & ~(unsigned)MM_NEVER_WRITE, cell->flags & ~(unsigned)MM_NEVER_WRITE);
    CHECK(mapping.locked == cell->locked && !mapping.file == !cell->object);
    CHECK(!cell->object || mapping.offset == cell->offset);
    CHECK(!cell->object || !cell->object->file ||
          (mapping.file == cell->object->file && mapping.context == cell->object));
}
