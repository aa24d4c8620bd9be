/* Every exception, interrupt and system call comes here from entry.S. */
#include "drivers/pic.h"
#include "drivers/pit.h"
#include "kernel/fault.h"
#include "kernel/log.h"
#include "kernel/scheduler.h"
#include "kernel/swap.h"
#include "kernel/syscall.h"

void trap(struct registers *registers);
void page_fault_trap(struct registers *registers);

static void interrupt(unsigned line)
{
    if (line == PIT_LINE)
        timer_interrupt();
    else
        swap_interrupt();
    pic_acknowledge(line);
}

static void exception(const struct registers *registers)
{
    static const struct {
        uint32_t signal;
        const char *name;
    } known[PIC_FIRST_VECTOR] = {
        [0] = {SIGFPE, "division error"},
        [1] = {SIGTRAP, "debug trap"},
        [3] = {SIGTRAP, "breakpoint"},
        [6] = {SIGILL, "illegal instruction"},
        [12] = {SIGBUS, "stack-segment fault"},
        [13] = {SIGSEGV, "general protection fault"},
        [16] = {SIGFPE, "floating-point exception"},
        [19] = {SIGFPE, "SIMD floating-point exception"},
    };
    const uint32_t vector = registers->vector;
    const char *name = known[vector].name ? known[vector].name : "processor exception";

    /* A task that single-steps can carry a debug trap over into the kernel's first instruction. */
    if (vector == VECTOR_NMI || (vector == VECTOR_DEBUG && !from_user(registers)))
        return;
    if (!from_user(registers))
        panic_at(vector == VECTOR_BREAKPOINT ? (const char *)registers->eax : name, registers);
    signal_fault(known[vector].signal ? known[vector].signal : SIGSEGV, 1, registers->eip, name);
}

/* Ring 3 has had the time since the kernel last left. */
static void enter_kernel(const struct registers *registers, uint64_t now)
{
    if (from_user(registers))
        current->times.user += now - machine_time.left_kernel;
}

static void leave_kernel(struct registers *registers, uint64_t now)
{
    machine_time.left_kernel = now;
    if (attention && from_user(registers))
        scheduler_attend(registers);
}

USED_BY_ASSEMBLY __attribute__((flatten)) void page_fault_trap(struct registers *registers)
{
    const uint64_t began = cpu_cycles();

    enter_kernel(registers, began);
    leave_kernel(registers, page_fault(registers, began));
}

USED_BY_ASSEMBLY void trap(struct registers *registers)
{
    enter_kernel(registers, cpu_cycles());
    if (registers->vector == VECTOR_SYSCALL)
        syscall(registers);
    else if (registers->vector >= PIC_FIRST_VECTOR)
        interrupt(registers->vector - PIC_FIRST_VECTOR);
    else
        exception(registers);
    leave_kernel(registers, cpu_cycles());
}
