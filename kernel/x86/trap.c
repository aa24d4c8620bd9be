/* Every exception, interrupt and system call comes here from entry.S. */
#include "drivers/pic.h"
#include "drivers/pit.h"
#include "drivers/uart.h"
#include "kernel/fault.h"
#include "kernel/linux_hooks.h"
#include "kernel/log.h"
#include "kernel/replay.h"
#include "kernel/resume.h"
#include "kernel/scheduler.h"
#include "kernel/screen/screen.h"
#include "kernel/statistics.h"
#include "kernel/swap.h"
#include "kernel/x86/apic.h"

enum { STUB_BYTES = 16, STUBS = PIC_FIRST_VECTOR + PIC_LINES, INTERRUPT_GATE = 0x8e, TASK_GATE = 0x85 };

extern const uint8_t trap_stubs[], watched_fault_stub[];

static uint64_t idt[VECTOR_SYSCALL + 1];

void trap_init(void);
void trap(struct registers *registers);
void page_fault_trap(struct registers *registers);

static uint64_t gate(uint32_t selector, uintptr_t handler, uint32_t access)
{
    return (uint64_t)((handler & 0xffff0000) | access << 8) << 32 | selector << 16 | (handler & 0xffff);
}

USED_BY_ASSEMBLY void trap_init(void)
{
    const struct table_pointer pointer = {sizeof idt - 1, idt};

    for (size_t vector = 0; vector < STUBS; vector++)
        idt[vector] = gate(KERNEL_CODE, (uintptr_t)trap_stubs + vector * STUB_BYTES,
                           INTERRUPT_GATE | (vector == VECTOR_BREAKPOINT ? RING_3 : 0));
    idt[VECTOR_SYSCALL] = gate(KERNEL_CODE, (uintptr_t)trap_stubs + STUBS * STUB_BYTES, INTERRUPT_GATE | RING_3);
    idt[VECTOR_DOUBLE_FAULT] = gate(DOUBLE_FAULT_SELECTOR, 0, TASK_GATE);
    __asm__ volatile("lidt %0" : : "m"(pointer) : "memory");
    pic_init();
    apic_pass_interrupts();
}

void trap_watch_faults(void)
{
    idt[VECTOR_PAGE_FAULT] = gate(KERNEL_CODE, (uintptr_t)watched_fault_stub, INTERRUPT_GATE);
}

static __attribute__((noinline, cold)) void watched_fault(struct registers *registers)
{
    enum { ERROR_WRITE = 2 };
    const uint32_t address = cpu_fault_address();

    if (address < USER_TOP && current_space())
        screen_before_fault(address, registers->error & ERROR_WRITE);
    page_fault(registers, cpu_cycles());
    if (address < USER_TOP)
        screen_after_fault(address);
}

static void interrupt(unsigned line)
{
    if (line == PIT_LINE)
        timer_interrupt();
    else if (line == UART_LINE)
        uart_interrupt();
    else
        swap_interrupt();
    pic_acknowledge(line);
}

static void exception(const struct registers *registers)
{
    static const char *const names[PIC_FIRST_VECTOR] = {
        [0] = "division error",
        [1] = "debug trap",
        [3] = "breakpoint",
        [6] = "illegal instruction",
        [12] = "stack-segment fault",
        [13] = "general protection fault",
        [16] = "floating-point exception",
        [19] = "SIMD floating-point exception",
    };
    const uint32_t vector = registers->vector;
    const char *name = names[vector] ? names[vector] : "processor exception";

    /* A task that single-steps can carry a debug trap over into the kernel's first instruction. */
    if (vector == VECTOR_NMI || (vector == VECTOR_DEBUG && !from_user(registers)))
        return;
    if (!from_user(registers))
        panic_at(vector == VECTOR_BREAKPOINT ? (const char *)registers->eax : name, registers);
    if (current->thread)
        linux_exception(registers, name);
    else
        group_kill(current->group, KILLED_BY_BAD_ACCESS, name);
}

static void system_call(struct registers *registers)
{
    statistics.syscalls++;
    fault_note_progress();
    if (current->thread)
        linux_system_call(registers);
    else
        replay_call(registers);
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
        attend(registers);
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
        system_call(registers);
    else if (registers->vector >= PIC_FIRST_VECTOR)
        interrupt(registers->vector - PIC_FIRST_VECTOR);
    else if (registers->vector == VECTOR_PAGE_FAULT)
        watched_fault(registers);
    else
        exception(registers);
    leave_kernel(registers, cpu_cycles());
}
