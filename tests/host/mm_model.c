/* What each call of mm.h must answer and do, written for one array of cells a task, with no thought of paging. */
#include <stdlib.h>
#include <string.h>

#include "tests/host/mm_rig.h"

#define EACH_CELL(name, task, page, pages)                                                                             \
    for (struct cell * (name) = (task)->cells + (page); (name) < (task)->cells + (page) + (pages); (name)++)

static uint64_t allocations_before;

static void before_call(void)
{
    allocations_before = mmu.allocations;
}

/* An injected failure may turn any answer into MM_NO_MEMORY. Then nothing must have changed. */
static bool answered(enum mm_status status, enum mm_status expected)
{
    rig_audit();
    if (status == MM_NO_MEMORY && rig_allocation_failed(allocations_before))
        return false;
    CHECK_EQUAL(status, expected);
    return status == MM_OK;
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

uint32_t model_locked_pages(void)
{
    uint32_t locked = 0;

    for (size_t i = 0; i < rig.task_count; i++)
        locked += count_locked(rig.tasks[i], 0, RIG_PAGES);
    return locked;
}

/* ---- Tasks ---- */

struct task *task_create(void)
{
    struct task *task = calloc(1, sizeof *task);

    CHECK(task && rig.task_count < RIG_TASKS);
    task->tables = mmu_tables_create();
    before_call();
    task->space = mm_space_create(task->tables, rig_range(RIG_PAGES, 0).start, task);
    if (answered(task->space ? MM_OK : MM_NO_MEMORY, MM_OK))
        return rig.tasks[rig.task_count++] = task;
    mmu_tables_destroy(task->tables);
    free(task);
    return NULL;
}

struct task *task_with(uint32_t pages)
{
    struct task *task = task_create();

    CHECK(task && task_map(task, 0, pages, READ_WRITE, NULL, 0) == MM_OK);
    return task;
}

struct task *task_fork(struct task *parent)
{
    struct task *child = task_create();

    if (!child)
        return NULL;
    before_call();
    if (!answered(mm_space_fork(child->space, parent->space), MM_OK)) {
        task_exit(child);
        return NULL;
    }
    memcpy(child->cells, parent->cells, sizeof child->cells);
    EACH_CELL (cell, child, 0, RIG_PAGES)
        cell->locked = cell->pinned = false;
    return child;
}

static void check_unmapped(const struct task *task, uint32_t page, uint32_t pages)
{
    mm_frame_t frame;

    for (uint32_t i = 0; i < pages; i++)
        CHECK(!mmu_access(task->tables, rig_range(page + i, 1).start, false, &frame));
}

void task_clear(struct task *task)
{
    mm_space_clear(task->space);
    *task = (struct task){.tables = task->tables, .space = task->space};
    check_unmapped(task, 0, RIG_PAGES);
    rig_audit();
}

void task_exit(struct task *task)
{
    size_t index = 0;

    while (rig.tasks[index] != task)
        index++;
    rig.tasks[index] = rig.tasks[--rig.task_count];
    mm_space_destroy(task->space);
    check_unmapped(task, 0, RIG_PAGES);
    mmu_tables_destroy(task->tables);
    free(task);
    rig_audit();
}

/* ---- Mappings ---- */

static unsigned with_read(unsigned flags)
{
    return flags & MM_WRITE ? flags | MM_READ : flags;
}

enum mm_status task_map(struct task *task, uint32_t page, uint32_t pages, unsigned flags, struct object *file,
                        uint32_t offset)
{
    const bool denied = file && flags & MM_SHARED && flags & MM_WRITE;

    before_call();
    const enum mm_status status = mm_map(task->space, rig_range(page, pages), flags, file ? file->file : NULL, offset);
    if (!answered(status, denied ? MM_DENIED : MM_OK))
        return status;
    struct object *object = !file && flags & MM_SHARED ? rig_shared_memory(pages) : file;
    offset = file ? offset : 0;
    EACH_CELL (cell, task, page, pages)
        *cell = (struct cell){.mapped = true, .flags = with_read(flags), .object = object, .offset = offset++};
    return status;
}

enum mm_status task_unmap(struct task *task, uint32_t page, uint32_t pages)
{
    before_call();
    const enum mm_status status = mm_unmap(task->space, rig_range(page, pages));
    if (answered(status, MM_OK)) {
        memset(task->cells + page, 0, pages * sizeof *task->cells);
        check_unmapped(task, page, pages);
    }
    return status;
}

enum mm_status task_protect(struct task *task, uint32_t page, uint32_t pages, unsigned flags)
{
    enum mm_status expected = count_mapped(task, page, pages) == pages ? MM_OK : MM_UNMAPPED;

    EACH_CELL (cell, task, page, pages)
        if (flags & MM_WRITE && cell->flags & MM_SHARED && cell->object->file)
            expected = MM_DENIED;
    before_call();
    const enum mm_status status = mm_protect(task->space, rig_range(page, pages), flags);
    if (answered(status, expected))
        EACH_CELL (cell, task, page, pages)
            cell->flags = (cell->flags & MM_SHARED) | with_read(flags);
    return status;
}

static bool is_one_mapping(const struct cell *cells, uint32_t pages)
{
    for (uint32_t i = 0; i < pages; i++)
        if (!cells[i].mapped || cells[i].flags != cells->flags || cells[i].locked != cells->locked ||
            cells[i].advice != cells->advice || cells[i].object != cells->object ||
            (cells->object && cells[i].offset != cells->offset + i))
            return false;
    return true;
}

static enum mm_status expect_remap(struct task *task, uint32_t from, uint32_t pages, uint32_t to, uint32_t new_pages)
{
    if (!is_one_mapping(task->cells + from, pages))
        return MM_UNMAPPED;
    if (task->cells[from].locked && model_locked_pages() + new_pages - pages > mm_usage().lock_limit)
        return MM_LOCK_LIMIT;
    if (to == from)
        return count_mapped(task, from + pages, new_pages - pages) ? MM_NO_MEMORY : MM_OK;
    return to < from + pages && from < to + new_pages ? MM_INVALID : MM_OK;
}

enum mm_status task_remap(struct task *task, uint32_t from, uint32_t pages, uint32_t to, uint32_t new_pages)
{
    const enum mm_status expected = expect_remap(task, from, pages, to, new_pages);
    const struct cell first = task->cells[from];

    before_call();
    const enum mm_status status = mm_remap(task->space, rig_range(from, pages), rig_range(to, new_pages));
    if (!answered(status, expected))
        return status;
    if (to != from) {
        memcpy(task->cells + to, task->cells + from, pages * sizeof first);
        memset(task->cells + from, 0, pages * sizeof first);
    }
    for (uint32_t i = pages; i < new_pages; i++)
        task->cells[to + i] = (struct cell){.mapped = true,
                                            .locked = first.locked,
                                            .flags = first.flags,
                                            .advice = first.advice,
                                            .object = first.object,
                                            .offset = first.offset + i};
    return status;
}

enum mm_status task_advise(struct task *task, uint32_t page, uint32_t pages, enum mm_advice advice)
{
    const bool refused = advice >= MM_ADVISE_DONTNEED && count_locked(task, page, pages);
    const bool whole = count_mapped(task, page, pages) == pages;

    before_call();
    const enum mm_status status = mm_advise(task->space, rig_range(page, pages), advice);
    const bool done = answered(status, refused ? MM_INVALID : whole ? MM_OK : MM_UNMAPPED);
    EACH_CELL (cell, task, page, pages) {
        if (advice <= MM_ADVISE_SEQUENTIAL && done)
            cell->advice = advice;
        if (advice == MM_ADVISE_DONTNEED && !refused) {
            cell->touched = cell->own_copy = false;
            cell->contents = (struct contents){0};
        }
    }
    return status;
}

enum mm_status task_lock(struct task *task, uint32_t page, uint32_t pages, bool locked)
{
    const bool too_many = model_locked_pages() + pages - count_locked(task, page, pages) > mm_usage().lock_limit;
    const bool whole = count_mapped(task, page, pages) == pages;

    before_call();
    const enum mm_status status = mm_lock(task->space, rig_range(page, pages), locked);
    if (answered(status, !whole ? MM_UNMAPPED : locked && too_many ? MM_LOCK_LIMIT : MM_OK)) {
        EACH_CELL (cell, task, page, pages) {
            cell->locked = locked;
            cell->pinned &= locked;
        }
    }
    CHECK_EQUAL(mm_is_locked(task->space, rig_range(page, 1).start), task->cells[page].locked);
    return status;
}
