#include "kernel/fault.h"

#include "kernel/linux_hooks.h"
#include "kernel/log.h"
#include "kernel/oom.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"
#include "kernel/x86/user.h"

enum { ERROR_WRITE = 2 };

/* Out of line, it is nine plain moves; inlined, the compiler sends each through the stack. */
static __attribute__((noinline)) void note_instruction(struct instruction *restrict last,
                                                       const struct registers *restrict now)
{
    *last =
        (struct instruction){now->eip, now->eax, now->ebx, now->ecx, now->edx, now->esi, now->edi, now->ebp, now->esp};
}

/* Notes the registers, and returns whether they are those of the last fault: then the instruction has not moved. */
static bool is_same_instruction(const struct registers *now)
{
    struct instruction *last = &current->last_fault;

    if (last->eip == now->eip && last->eax == now->eax && last->ebx == now->ebx && last->ecx == now->ecx &&
        last->edx == now->edx && last->esi == now->esi && last->edi == now->edi && last->ebp == now->ebp &&
        last->esp == now->esp)
        return true;
    note_instruction(last, now);
    return false;
}

void fault_note_progress(void)
{
    current->faulted_since_tick = false;
    current->last_fault.eip = UINT32_MAX;
    if (current_space())
        mm_thread_progressed(current_pager());
}

void fault_note_tick(const struct registers *registers)
{
    if (!current->faulted_since_tick || !is_same_instruction(registers))
        fault_note_progress();
    current->faulted_since_tick = false;
}

enum mm_fault_result pager_wait(enum mm_fault_result result)
{
    while (result == MM_FAULT_WAIT && !current->killed) {
        scheduler_sleep(SLEEP_DISK, 0);
        if (!current->killed)
            result = mm_thread_resume(current_pager());
    }
    if (result == MM_FAULT_WAIT)
        mm_thread_abandon(current_pager());
    return result;
}

enum mm_fault_result pager_wait_or_kill(enum mm_fault_result result)
{
    while ((result = pager_wait(result)) == MM_FAULT_NO_MEMORY) {
        if (!current->killed)
            oom_kill(mm_thread_shortage(current_pager()));
        result = current->killed ? MM_FAULT_WAIT : mm_thread_resume(current_pager());
    }
    return result;
}

static bool maps_a_file(uint32_t address)
{
    struct mm_mapping mapping;

    return mm_find_mapping(current_space()->pages, mm_addr(address), &mapping) && mapping.context;
}

/* For a fault that the pager could not serve at once: waits and tries again, or deals with the failure. */
static __attribute__((noinline)) void finish_slow_fault(struct registers *registers, uint32_t address,
                                                        enum mm_fault_result result)
{
    result = pager_wait_or_kill(result);
    if (result == MM_FAULT_DONE)
        return;
    if (!from_user(registers))
        registers->eip = (uintptr_t)copy_failed;
    if (current->killed)
        return;
    if (result == MM_FAULT_READ_FAILED && !maps_a_file(address))
        group_kill(current->group, KILLED_BY_IO_ERROR, "a page could not be read from swap");
    else if (result == MM_FAULT_TOO_FEW_FRAMES)
        group_kill(current->group, KILLED_BY_KERNEL,
                   "too few frames: one instruction needs more pages than they can hold; 7 unlocked ones always do");
    else if (!current->thread)
        group_kill(current->group, KILLED_BY_BAD_ACCESS, "the replayer touched a page outside its trace");
    else if (from_user(registers))
        linux_bad_access(result, address, registers->error & ERROR_WRITE);
}

static bool is_user_copy(const struct registers *registers, uint32_t address)
{
    return address < USER_TOP && registers->eip >= (uintptr_t)copy_may_fault && registers->eip < (uintptr_t)copy_failed;
}

uint64_t page_fault(struct registers *registers, uint64_t began)
{
    const uint32_t address = cpu_fault_address();
    unsigned access = registers->error & ERROR_WRITE ? MM_ACCESS_WRITE : 0;

    if (!from_user(registers) && !is_user_copy(registers, address))
        panic_at("page fault in the kernel", registers);
    /* A replayer's own pages are wired, so it never needs two frames at once. */
    access |= is_same_instruction(registers) && current->thread ? MM_ACCESS_AGAIN : 0;
    current->faulted_since_tick = true;
    const enum mm_fault_result result = mm_thread_fault(current_pager(), mm_addr(address), access);
    if (result != MM_FAULT_DONE)
        finish_slow_fault(registers, address, result);

    const uint64_t ended = cpu_cycles();
    statistics_fault(registers, address, began, ended - began);
    return ended;
}
