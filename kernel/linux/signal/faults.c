/* The signals that a thread's own instructions cause. */
#include "common/text.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux_hooks.h"

enum { SEGV_MAPERR = 1, SEGV_ACCERR = 2, BUS_ADRERR = 2 };

/* Its handler runs, or else the process ends. */
static void signal_fault(uint32_t signal, uint32_t code, uint32_t address, const char *what)
{
    struct thread_signals *signals = &current_thread()->signals;
    char buffer[REASON_BYTES];
    struct text reason = text_in(buffer, sizeof buffer);

    if (current_process()->actions[signal - 1].handler > SIG_IGN && !(signals->blocked & signal_bit(signal))) {
        signals->fault_signal = signal;
        signals->fault_code = code;
        signals->fault_address = address;
        signal_raise(signal, NULL);
        return;
    }
    text_add(&reason, what);
    text_add(&reason, " at ");
    text_add_hex(&reason, address);
    text_add(&reason, ", eip ");
    text_add_hex(&reason, task_registers(current)->eip);
    group_kill(current->group, signal, buffer);
}

void linux_bad_access(enum mm_fault_result result, uint32_t address, bool write)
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

void linux_exception(const struct registers *registers, const char *name)
{
    static const uint8_t signals[32] = {
        [0] = SIGFPE, [1] = SIGTRAP, [3] = SIGTRAP, [6] = SIGILL, [12] = SIGBUS, [16] = SIGFPE, [19] = SIGFPE};

    signal_fault(signals[registers->vector] ?: SIGSEGV, 1, registers->eip, name);
}
