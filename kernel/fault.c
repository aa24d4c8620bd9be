#include "kernel/fault.h"

#include "kernel/log.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

enum { ERROR_WRITE = 2, SEGV_MAPERR = 1, SEGV_ACCERR = 2, BUS_ADRERR = 2 };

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
    if (current->space)
        mm_progressed(current->space->pages);
}

void fault_note_tick(const struct registers *registers)
{
    if (!current->faulted_since_tick || !is_same_instruction(registers))
        fault_note_progress();
    current->faulted_since_tick = false;
}

/* Kills the task with the most pages, and frees them at once. */
static void kill_largest(void)
{
    struct address_space *largest = current->space;
    uint32_t most = mm_space_usage(largest->pages).pages;
    char buffer[REASON_BYTES];
    struct text reason = text_in(buffer, sizeof buffer);

    EACH_TASK (task) {
        const uint32_t pages = task->space ? mm_space_usage(task->space->pages).pages : 0;
        if (pages > most) {
            most = pages;
            largest = task->space;
        }
    }
    text_add(&reason, "out of memory and swap; this was the largest task, with ");
    text_add_number(&reason, most);
    text_add(&reason, " pages");
    EACH_TASK (task) {
        if (task->space == largest) {
            statistics.oom_kill += !signal_is_fatal(task);
            signal_kill(task, SIGKILL, buffer);
        }
    }
    mm_space_clear(largest->pages);
}

static void bad_address(enum mm_fault_result result, uint32_t address, bool write)
{
    if (result == MM_FAULT_PAST_END)
        signal_fault(SIGBUS, BUS_ADRERR, address, "access beyond the end of a file");
    else if (result == MM_FAULT_FORBIDDEN)
        signal_fault(SIGSEGV, SEGV_ACCERR, address, write ? "write to a read-only page" : "read of a protected page");
    else if (address >= USER_TOP)
        signal_fault(SIGSEGV, SEGV_MAPERR, address, write ? "write to the kernel" : "read of the kernel");
    else if (address >= MMAP_TOP && address < USER_TOP - USER_STACK_BYTES)
        signal_fault(SIGSEGV, SEGV_MAPERR, address, "stack overflow past the limit of 8 MB");
    else
        signal_fault(SIGSEGV, SEGV_MAPERR, address,
                     write ? "write to an unmapped address" : "read of an unmapped address");
}

/* Everything but a fault that is served at once. */
static __attribute__((noinline)) void persist(struct registers *registers, uint32_t address,
                                              enum mm_fault_result result)
{
    while ((result == MM_FAULT_WAIT || result == MM_FAULT_NO_MEMORY) && !signal_is_fatal(current)) {
        if (result == MM_FAULT_WAIT)
            scheduler_sleep(SLEEP_DISK, NULL, 0);
        else
            kill_largest();
        if (!signal_is_fatal(current))
            result = mm_fault_resume(current->space->pages);
    }
    if (result == MM_FAULT_DONE)
        return;
    if (signal_is_fatal(current))
        mm_fault_abandon(current->space->pages);
    else if (result == MM_FAULT_READ_FAILED)
        signal_kill(current, SIGBUS, "a page could not be read from swap");
    else if (result == MM_FAULT_TOO_FEW_FRAMES)
        signal_kill(current, SIGKILL,
                    "too few frames: one instruction needs more pages than they can hold; 6 always do");
    else if (from_user(registers))
        bad_address(result, address, registers->error & ERROR_WRITE);
    if (!from_user(registers))
        registers->eip = (uintptr_t)copy_failed;
}

static bool is_user_copy(const struct registers *registers, uint32_t address)
{
    return address < USER_TOP && registers->eip >= (uintptr_t)copy_may_fault && registers->eip < (uintptr_t)copy_failed;
}

uint64_t page_fault(struct registers *registers, uint64_t began)
{
    const uint32_t address = cpu_fault_address();
    unsigned access = registers->error & ERROR_WRITE ? MM_ACCESS_WRITE : 0;

    if (from_user(registers)) {
        /* A replayer's own pages are wired, so it never needs two frames at once. */
        access |= is_same_instruction(registers) && current->program ? MM_ACCESS_AGAIN : 0;
        current->faulted_since_tick = true;
    } else if (!is_user_copy(registers, address)) {
        panic_at("page fault in the kernel", registers);
    }
    const enum mm_fault_result result = mm_fault(current->space->pages, mm_addr(address), access);
    if (result != MM_FAULT_DONE)
        persist(registers, address, result);

    const uint64_t ended = cpu_cycles();
    statistics_fault(registers, address, began, ended - began);
    return ended;
}
