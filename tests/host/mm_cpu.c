/* The test machine's CPU and scheduler: runs instructions, and compares each access and each fault with the model. */
#include "tests/host/mm_rig.h"

enum { MOST_ROUNDS = 5000 };

static mm_addr_t address_of(uint32_t page)
{
    return rig_range(page, 1).start;
}

bool task_is_resident(const struct task *task, uint32_t page)
{
    return mm_is_resident(task->space, address_of(page));
}

/* MM_FAULT_DONE for an access that the model allows. */
static enum mm_fault_result judge(const struct task *task, struct access access)
{
    const struct cell *cell = &task->cells[access.page];

    if (!cell->mapped)
        return MM_FAULT_UNMAPPED;
    if (!(cell->flags & (access.write ? MM_WRITE : MM_READ)))
        return MM_FAULT_FORBIDDEN;
    return cell->object && cell->offset >= cell->object->pages ? MM_FAULT_PAST_END : MM_FAULT_DONE;
}

static struct contents *contents_of(struct cell *cell, bool write)
{
    if (!cell->object || cell->own_copy)
        return &cell->contents;
    if (!write || cell->flags & MM_SHARED)
        return &cell->object->contents[cell->offset];
    cell->own_copy = true;
    cell->contents = cell->object->contents[cell->offset];
    return &cell->contents;
}

/* A write changes one word, so the other shows whether the page was filled or copied rightly. */
static void carry_out(struct task *task, struct access access, mm_frame_t frame)
{
    struct cell *cell = &task->cells[access.page];
    struct contents *contents = contents_of(cell, access.write);
    const unsigned index = rig_random(2);

    CHECK_EQUAL(*rig_word(frame, 0), contents->word[0]);
    CHECK_EQUAL(*rig_word(frame, 1), contents->word[1]);
    CHECK(task_is_resident(task, access.page));
    if (access.write)
        *rig_word(frame, index) = contents->word[index] = rig_random(UINT32_MAX);
    cell->pinned = cell->locked;
    if (rig.setup.config.replay && rig.setup.config.policy->needs & MM_NEEDS_REFERENCES)
        mm_reference(task->space, address_of(access.page), rig_random(4) ? rig_random(1000) : MM_NEVER);
}

static bool is_mapped_anywhere(const struct object *object)
{
    for (size_t i = 0; i < rig.task_count; i++)
        for (uint32_t page = 0; page < RIG_PAGES; page++)
            if (rig.tasks[i]->cells[page].object == object)
                return true;
    return false;
}

/* As if no private page were shared, and all shared memory had been touched. */
static uint32_t most_anonymous_pages(void)
{
    uint32_t pages = 0;

    for (size_t i = 0; i < rig.task_count; i++)
        for (const struct cell *cell = rig.tasks[i]->cells; cell < rig.tasks[i]->cells + RIG_PAGES; cell++)
            pages += cell->touched && !(cell->flags & MM_SHARED);
    for (const struct object *object = rig.objects; object; object = object->next)
        pages += !object->file && is_mapped_anywhere(object) ? object->pages : 0;
    return pages;
}

/* A fault that the model allows may still fail, but only for a reason that is really there. */
static void check_excuse(const struct task *task, enum mm_fault_result result, uint64_t allocations_before)
{
    const uint32_t frames = rig.setup.config.frames;
    const bool cramped = task->instruction.count + model_locked_pages() > frames;
    /* In fewer than twelve frames, the reserve may be smaller than an instruction. */
    const size_t unreserved = frames < 2 * MM_INSTRUCTION_PAGES ? task->instruction.count : 0;

    if (result == MM_FAULT_READ_FAILED)
        CHECK(rig.lost_reads > task->lost_reads);
    else if (result == MM_FAULT_TOO_FEW_FRAMES)
        CHECK(cramped);
    else if (result != MM_FAULT_NO_MEMORY)
        CHECK_EQUAL(result, MM_FAULT_DONE);
    else if (!rig_allocation_failed(allocations_before) && !cramped)
        CHECK(most_anonymous_pages() + unreserved > mm_usage().capacity);
}

static void end_instruction(struct task *task, enum mm_fault_result result)
{
    task->instruction.count = 0;
    task->result = result;
    if (result != MM_FAULT_DONE)
        mm_progressed(task->space);
}

static void take_fault(struct task *task)
{
    const uint64_t allocations_before = mmu.allocations, counted = OWN(task, pgfault) + !task->in_fault;
    const enum mm_fault_result expected = judge(task, task->faulting);
    const unsigned access = (task->faulting.write ? MM_ACCESS_WRITE : 0) | (task->has_faulted ? MM_ACCESS_AGAIN : 0);
    const mm_addr_t address = mm_addr(address_of(task->faulting.page).value + rig_random(MM_PAGE_SIZE));

    task->cells[task->faulting.page].touched |= expected == MM_FAULT_DONE;
    task->asleep = true; /* the wake-up may come before the call returns */
    const enum mm_fault_result result =
        task->in_fault ? mm_fault_resume(task->space) : mm_fault(task->space, address, access);
    task->has_faulted = true;
    task->in_fault = result == MM_FAULT_WAIT;
    task->asleep &= task->in_fault;
    CHECK_EQUAL(OWN(task, pgfault), counted);
    CHECK_EQUAL(mm_fault_cause(task->space) == MM_CAUSE_INVALID, expected != MM_FAULT_DONE);
    if (expected != MM_FAULT_DONE)
        CHECK_EQUAL(result, expected);
    if (result == MM_FAULT_DONE || result == MM_FAULT_WAIT)
        return;
    if (expected == MM_FAULT_DONE)
        check_excuse(task, result, allocations_before);
    task->cells[task->faulting.page].pinned = false; /* a write gives up a file's page before it has its own */
    end_instruction(task, result);
}

void task_begin(struct task *task, struct instruction instruction)
{
    CHECK(task->instruction.count == 0);
    task->instruction = instruction;
    task->has_faulted = false;
}

/* False at the first access that faults. */
static bool translate_all(struct task *task, mm_frame_t *frames)
{
    for (size_t i = 0; i < task->instruction.count; i++) {
        const struct access access = task->instruction.access[i];
        CHECK(!task->cells[access.page].pinned || task_is_resident(task, access.page));
        if (!mmu_access(task->tables, address_of(access.page), access.write, &frames[i])) {
            task->faulting = access;
            task->lost_reads = rig.lost_reads;
            return false;
        }
        CHECK_EQUAL(judge(task, access), MM_FAULT_DONE);
    }
    return true;
}

void task_step(struct task *task)
{
    mm_frame_t frames[MM_INSTRUCTION_PAGES] = {0};

    CHECK(task->instruction.count && !task->asleep);
    if (task->in_fault || !translate_all(task, frames)) {
        take_fault(task);
    } else {
        for (size_t i = 0; i < task->instruction.count; i++)
            carry_out(task, task->instruction.access[i], frames[i]);
        end_instruction(task, MM_FAULT_DONE);
    }
    rig_audit();
}

void task_abandon(struct task *task)
{
    mm_fault_abandon(task->space);
    task->in_fault = task->asleep = task->cells[task->faulting.page].pinned = false;
    task->instruction.count = 0;
    rig_audit();
}

void rig_tick(struct task *running)
{
    if (running && !running->instruction.count)
        mm_progressed(running->space);
    mm_tick(running ? running->space : NULL);
    rig_audit();
}

/* With the store idle and nobody awake, only load control may keep a task waiting: for its turn. */
static void wait_for_a_turn(void)
{
    bool someone_is_out = false;

    for (size_t i = 0; i < rig.task_count; i++)
        someone_is_out |= rig.tasks[i]->asleep && mm_space_usage(rig.tasks[i]->space).suspended;
    if (!someone_is_out)
        rig_fail(__FILE__, __LINE__, "no wake-up to be lost");
    rig_tick(NULL);
}

void rig_settle(void)
{
    for (unsigned round = 0; round < MOST_ROUNDS; round++) {
        bool busy = false, ran = false;
        for (size_t i = 0; i < rig.task_count; i++)
            if (!rig.tasks[i]->instruction.count)
                mm_progressed(rig.tasks[i]->space);
        for (size_t i = 0; i < rig.task_count; i++) {
            struct task *task = rig.tasks[i];
            busy |= task->instruction.count > 0;
            if (task->instruction.count && !task->asleep) {
                task_step(task);
                ran = true;
            }
        }
        if (!busy)
            return;
        if (!ran && rig.pending)
            rig_finish_request(rig_random((uint32_t)rig.pending));
        else if (!ran)
            wait_for_a_turn();
    }
    rig_fail(__FILE__, __LINE__, "no livelock");
}

enum mm_fault_result task_run(struct task *task, struct instruction instruction)
{
    task_begin(task, instruction);
    rig_settle();
    return task->result;
}

enum mm_fault_result task_touch(struct task *task, uint32_t page, bool write)
{
    return task_run(task, (struct instruction){1, {{page, write}}});
}

void task_read(struct task *task, uint32_t page, uint32_t pages)
{
    for (uint32_t i = 0; i < pages; i++)
        CHECK_EQUAL(task_touch(task, page + i, false), MM_FAULT_DONE);
}

void task_write(struct task *task, uint32_t page, uint32_t pages)
{
    for (uint32_t i = 0; i < pages; i++)
        CHECK_EQUAL(task_touch(task, page + i, true), MM_FAULT_DONE);
}

void task_verify(struct task *task, uint32_t pages)
{
    for (uint32_t page = 0; page < pages; page++)
        task_touch(task, page, false);
}
