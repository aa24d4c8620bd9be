/* The life of spaces and their threads. */
#include "tests/host/rig/parts.h"

static struct task *enlist(struct task *task)
{
    CHECK(rig.task_count < RIG_TASKS);
    rig.tasks[rig.task_count++] = task;
    rig_audit();
    return task;
}

static void discharge(struct task *task)
{
    size_t index = 0;

    while (rig.tasks[index] != task)
        index++;
    rig.tasks[index] = rig.tasks[--rig.task_count];
    free(task);
}

struct task *task_create(void)
{
    const uint64_t before = mmu.allocations;
    struct task *task = rig_allocate(sizeof *task);

    task->first = task;
    task->tables = mmu_tables_create();
    task->space = mm_space_create(task->tables, rig_address(RIG_PAGES), task);
    if (!answered(task->space ? MM_OK : MM_NO_MEMORY, MM_OK, before)) {
        mmu_tables_destroy(task->tables);
        free(task);
        return NULL;
    }
    task->thread = mm_space_thread(task->space);
    task->memory = rig_allocate(sizeof *task->memory);
    return enlist(task);
}

struct task *task_with(uint32_t pages)
{
    struct task *task = task_create();

    CHECK(task && task_map(task, 0, pages, READ_WRITE, NULL, 0) == MM_OK);
    return task;
}

struct task *task_thread(struct task *sibling)
{
    const uint64_t before = mmu.allocations;
    struct task *task = rig_allocate(sizeof *task);

    *task = (struct task){sibling->first, mm_thread_create(sibling->space, task), sibling->tables, sibling->space,
                          .memory = sibling->memory};
    if (answered(task->thread ? MM_OK : MM_NO_MEMORY, MM_OK, before))
        return enlist(task);
    free(task);
    return NULL;
}

/* ---- Forking ---- */

static void inherit(struct cell *cell, const struct cell *parent)
{
    *cell = *parent;
    cell->locked = cell->kept = false;
    if (cell->page && cell->page->write_pins)
        cell->page = page_create(cell->page->contents);
    else if (cell->page)
        cell->page->owners++;
    if (cell->page)
        cell->page->uncertain |= rig.pin_count; /* the copy of a pinned page takes no room until it is touched */
}

struct task *task_fork(struct task *parent)
{
    struct task *child = task_create();

    if (!child)
        return NULL;
    const uint64_t before = mmu.allocations;
    if (!answered(mm_space_fork(child->space, parent->space), MM_OK, before)) {
        task_clear(child);
        task_exit(child);
        return NULL;
    }
    child->memory->extent = parent->memory->extent;
    for (uint32_t page = 0; page < child->memory->extent; page++)
        if (!task_cell(parent, page)->unforked)
            inherit(task_cell(child, page), task_cell(parent, page));
    rig_audit();
    return child;
}

/* ---- Ending ---- */

static void forget_work(struct task *task)
{
    if (task->call.kind != CALL_NONE)
        call_end(task, MM_FAULT_WAIT);
    task->in_fault = task->asleep = false;
    task->instruction.count = 0;
}

void task_abandon(struct task *task)
{
    if (task == task->first)
        mm_fault_abandon(task->space);
    else
        mm_thread_abandon(task->thread);
    forget_work(task);
    rig_audit();
}

static void check_emptied(struct task *task)
{
    cells_unmap(task, 0, task->memory->extent);
    check_unmapped(task, 0, task->memory->extent);
    for (size_t i = 0; i < rig.task_count; i++)
        if (rig.tasks[i]->first == task->first)
            forget_work(rig.tasks[i]);
}

void task_clear(struct task *task)
{
    tlb_forget(task);
    mm_space_clear(task->space);
    check_emptied(task);
    rig_audit();
}

static void end_thread(struct task *task)
{
    mm_thread_destroy(task->thread);
    forget_work(task);
    discharge(task);
}

/* Pages that are on their way or pinned are freed later, and a fault that waits may take the room at once. */
static void end_space(struct task *task)
{
    const size_t promised = checked_would_free(task);
    const struct mm_usage before = mm_usage();
    bool quiet = !before.transfers && !rig.pin_count;

    for (size_t i = 0; i < rig.task_count; i++)
        quiet &= !rig.tasks[i]->in_fault;
    tlb_forget(task);
    mm_space_destroy(task->space);
    if (quiet)
        CHECK_EQUAL(before.committed - mm_usage().committed, promised);
    check_emptied(task);
    mmu_tables_destroy(task->tables);
    free(task->memory);
    discharge(task);
}

void task_exit(struct task *task)
{
    for (size_t i = rig.task_count; i--;)
        if (rig.tasks[i] != task && rig.tasks[i]->first == task)
            end_thread(rig.tasks[i]);
    if (task == task->first)
        end_space(task);
    else
        end_thread(task);
    rig_audit();
}
