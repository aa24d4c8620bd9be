/* The test machine's CPU and scheduler: runs instructions, and compares each access and each fault with the model. */
#include "tests/host/rig/parts.h"

enum { MOST_ROUNDS = 5000 };

bool task_is_resident(const struct task *task, uint32_t page)
{
    return mm_is_resident(task->space, rig_address(page));
}

unsigned access_flags(struct access access)
{
    return access.kind == STORE ? MM_ACCESS_WRITE : access.kind == FETCH ? MM_ACCESS_EXECUTE : 0;
}

static void carry_out(struct task *task, struct access access, mm_frame_t frame)
{
    struct cell *cell = task_cell(task, access.page);

    cell_observe(cell, frame);
    if (access.kind == STORE)
        cell_store(cell, frame);
    cell->kept = cell->locked && frame.number < rig.setup.config.frames;
}

static void end_instruction(struct task *task, enum mm_fault_result result)
{
    task->instruction.count = 0;
    task->result = result;
    task->ended_at = rig.steps;
    if (result != MM_FAULT_DONE)
        mm_thread_progressed(task->thread);
}

/* A space's first thread goes by turns through the calls of mm.h and those of thread.h. */
static enum mm_fault_result enter_pager(struct task *task)
{
    const unsigned access = access_flags(task->faulting) | (task->has_faulted ? MM_ACCESS_AGAIN : 0);
    const mm_addr_t address = mm_addr(rig_address(task->faulting.page).value + rig_random(MM_PAGE_SIZE));

    task->has_faulted = true;
    if (task == task->first && rig.steps % 2)
        return task->in_fault ? mm_fault_resume(task->space) : mm_fault(task->space, address, access);
    return task->in_fault ? mm_thread_resume(task->thread) : mm_thread_fault(task->thread, address, access);
}

static void check_mapped(const struct task *task, struct cell *cell)
{
    const bool write = task->faulting.kind == STORE;
    mm_frame_t frame;
    bool writable;

    CHECK(mm_port_lookup(task->tables, rig_address(task->faulting.page), &frame, &writable) && writable >= write);
    cell_observe(cell, frame);
    cell_page(cell, write);
}

static enum mm_fault_result try_fault(struct task *task)
{
    struct cell *cell = task_cell(task, task->faulting.page);
    const bool allowed = cell_judge(cell, task->faulting) == MM_FAULT_DONE, write = task->faulting.kind == STORE;

    cell->touched |= allowed;
    if (allowed && write && !cell->page)
        cell_await_write(cell);
    const enum mm_fault_result result = enter_pager(task);
    if (!task->in_fault)
        CHECK_EQUAL(mm_thread_cause(task->thread) == MM_CAUSE_INVALID, !allowed);
    if (allowed && write && result != MM_FAULT_DONE)
        cell_await_write(cell);
    if (allowed && result == MM_FAULT_DONE)
        check_mapped(task, cell);
    if (result != MM_FAULT_WAIT && rig.finished - task->began.finished > rig.longest_wait)
        rig.longest_wait = rig.finished - task->began.finished;
    return result;
}

/* As a kernel would, but the caller's own space is spared. */
static bool kill_for(const struct task *task)
{
    const enum mm_shortage shortage = mm_thread_shortage(task->thread);
    struct task *victim = rig_victim(shortage);

    if (victim == task->first || !mm_space_would_free(victim->space, shortage))
        return false;
    rig.kills++;
    task_exit(victim);
    return true;
}

static bool is_shortfall(enum mm_fault_result result)
{
    return result == MM_FAULT_READ_FAILED || result == MM_FAULT_NO_MEMORY || result == MM_FAULT_TOO_FEW_FRAMES;
}

/* One try of the task's fault or call. */
static void try_once(struct task *task)
{
    const bool faults = task->call.kind == CALL_NONE;
    const uint64_t counted = OWN(task, pgfault) + (faults && !task->in_fault);
    const enum mm_fault_result expected =
        faults ? cell_judge(task_cell(task, task->faulting.page), task->faulting) : call_judge(task);

    if (!task->in_fault)
        task->began = (struct counts){mmu.allocations, rig.lost_reads, rig.lost_file_writes, rig.finished};
    task->was_cramped &= task->in_fault;
    task->asleep = true; /* the wake-up may come before the call returns */
    const enum mm_fault_result result = faults ? try_fault(task) : call_try(task);
    /* A call may have failed while it waited, or may wait on, though its access has been forbidden since. */
    const bool overtaken = task->in_fault && (is_shortfall(result) || result == MM_FAULT_WAIT);
    task->in_fault = result == MM_FAULT_WAIT;
    task->asleep &= task->in_fault;
    CHECK_EQUAL(OWN(task, pgfault), counted);
    if (expected != MM_FAULT_DONE && !overtaken)
        CHECK_EQUAL(result, expected);
    else if (result != MM_FAULT_DONE && result != MM_FAULT_WAIT)
        check_excuse(task, result);

    if (result == MM_FAULT_NO_MEMORY && rig.setup.kills && kill_for(task))
        task->in_fault = true;
    else if (!faults && result != MM_FAULT_WAIT)
        call_end(task, result);
    else if (result != MM_FAULT_DONE && result != MM_FAULT_WAIT)
        end_instruction(task, result);
}

void task_begin(struct task *task, struct instruction instruction)
{
    CHECK(!task_is_busy(task));
    task->instruction = instruction;
    task->has_faulted = false;
}

/* False at the first access that faults. */
static bool translate_all(struct task *task, mm_frame_t *frames)
{
    for (size_t i = 0; i < task->instruction.count; i++) {
        const struct access access = task->instruction.access[i];
        const struct cell *cell = task_cell(task, access.page);
        CHECK(!cell->kept || task_is_resident(task, access.page));
        if (!tlb_translate(task, access, &frames[i])) {
            task->faulting = access;
            return false;
        }
        CHECK_EQUAL(cell_judge(cell, access), MM_FAULT_DONE);
        if (access.kind == STORE && cell->flags & MM_SHARED)
            file_changed(cell->object, cell->offset); /* the dirty bit is set even if a later access faults */
    }
    return true;
}

static void report_references(const struct task *task)
{
    for (size_t i = 0; i < task->instruction.count; i++)
        mm_reference(task->space, rig_address(task->instruction.access[i].page),
                     rig_random(4) ? rig_random(1000) : MM_NEVER);
}

void task_step(struct task *task)
{
    mm_frame_t frames[MM_MOST_INSTRUCTION_PAGES] = {0};

    CHECK(task_is_busy(task) && !task->asleep);
    if (task->in_fault || task->call.kind != CALL_NONE || !translate_all(task, frames)) {
        try_once(task);
    } else {
        for (size_t i = 0; i < task->instruction.count; i++)
            carry_out(task, task->instruction.access[i], frames[i]);
        if (rig.setup.config.replay && rig.setup.config.policy->needs & MM_NEEDS_REFERENCES)
            report_references(task);
        end_instruction(task, MM_FAULT_DONE);
    }
    rig_audit();
}

void rig_tick(struct task *running)
{
    if (running && !task_is_busy(running))
        mm_thread_progressed(running->thread);
    mm_tick(running ? running->space : NULL);
    rig_audit();
}

void rig_daemon(void)
{
    rig.daemon_wanted = false;
    mm_daemon();
    rig_audit();
}

/* With the disks idle and nobody awake, a task may wait only for its turn, or for a frame that is pinned. */
static void end_a_wait(void)
{
    bool for_turn = false, for_pin = false;

    for (size_t i = 0; i < rig.task_count; i++) {
        for_turn |= rig.tasks[i]->asleep && mm_space_usage(rig.tasks[i]->space).suspended;
        for_pin |= rig.tasks[i]->asleep && may_wait_for_pin(rig.tasks[i]);
    }
    if (for_pin)
        pin_release(rig.pins[0]);
    else if (for_turn)
        rig_tick(NULL);
    else
        rig_fail(__FILE__, __LINE__, "no wake-up to be lost");
}

void rig_settle(void)
{
    for (unsigned round = 0; round < MOST_ROUNDS; round++) {
        bool busy = false, ran = false;
        for (size_t i = 0; i < rig.task_count; i++)
            if (!task_is_busy(rig.tasks[i]))
                mm_thread_progressed(rig.tasks[i]->thread);
        for (size_t i = 0; i < rig.task_count; i++) {
            struct task *task = rig.tasks[i];
            busy |= task_is_busy(task);
            if (task_is_busy(task) && !task->asleep) {
                task_step(task);
                ran = true;
            }
        }
        if (!busy)
            return;
        if (ran)
            continue;
        if (rig.daemon_wanted && (!rig.pending || rig_random(2)))
            rig_daemon();
        else if (rig.pending)
            rig_finish_request(rig.setup.fair ? 0 : rig_random((uint32_t)rig.pending));
        else
            end_a_wait();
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
    return task_run(task, (struct instruction){1, {{page, write ? STORE : LOAD}}});
}

enum mm_fault_result task_execute(struct task *task, uint32_t page)
{
    return task_run(task, (struct instruction){1, {{page, FETCH}}});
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
