/* The signals that a thread's own instructions cause. */
#include "common/text.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/signal/context.h"
#include "kernel/linux_hooks.h"

enum { SEGV_MAPERR = 1, SEGV_ACCERR = 2, BUS_ADRERR = 2, ILL_ILLOPN = 2, TRAP_TRACE = 2, FPE_INTDIV = 1 };
enum { FPE_FLTDIV = 3, FPE_FLTOVF, FPE_FLTUND, FPE_FLTRES, FPE_FLTINV };

static void fault(uint32_t signal, int32_t code, uint32_t address, const char *what)
{
    const struct registers *registers = task_registers(current);
    struct thread_signals *signals = &current_thread()->signals;
    char buffer[REASON_BYTES];
    struct text reason = text_in(buffer, sizeof buffer);

    signals->last_trap.vector = registers->vector;
    signals->last_trap.error = registers->error;
    if (registers->vector == VECTOR_PAGE_FAULT)
        signals->last_trap.address = address;
    text_add(&reason, what);
    text_add(&reason, " at ");
    text_add_hex(&reason, address);
    text_add(&reason, ", eip ");
    text_add_hex(&reason, registers->eip);
    signal_force(&(struct signal_info){.signal = signal, .code = code, .address = code == SI_KERNEL ? 0 : address},
                 buffer);
}

void linux_bad_access(enum mm_fault_result result, uint32_t address, bool write)
{
    if (result == MM_FAULT_PAST_END)
        fault(SIGBUS, BUS_ADRERR, address, "access beyond the end of a file");
    else if (result == MM_FAULT_READ_FAILED)
        fault(SIGBUS, BUS_ADRERR, address, "a page could not be read from its file");
    else if (result == MM_FAULT_FORBIDDEN)
        fault(SIGSEGV, SEGV_ACCERR, address, write ? "write to a read-only page" : "read of a protected page");
    else if (address >= USER_TOP)
        fault(SIGSEGV, SEGV_MAPERR, address, write ? "write to the kernel" : "read of the kernel");
    else if (address >= MMAP_TOP && address < USER_TOP - USER_STACK_BYTES)
        fault(SIGSEGV, SEGV_MAPERR, address, "stack overflow past the limit of 8 MB");
    else
        fault(SIGSEGV, SEGV_MAPERR, address, write ? "write to an unmapped address" : "read of an unmapped address");
}

static int32_t float_code(bool simd)
{
    enum { INVALID = 1, DENORMAL = 2, BY_ZERO = 4, OVERFLOW = 8, UNDERFLOW = 16 };
    const uint32_t raised = context_float_exceptions(simd);

    return raised & INVALID                  ? FPE_FLTINV
           : raised & BY_ZERO                ? FPE_FLTDIV
           : raised & OVERFLOW               ? FPE_FLTOVF
           : raised & (DENORMAL | UNDERFLOW) ? FPE_FLTUND
                                             : FPE_FLTRES;
}

void linux_exception(const struct registers *registers, const char *name)
{
    enum { DIVISION = 0, ILLEGAL = 6, ABSENT_SEGMENT = 11, STACK_SEGMENT = 12, X87 = 16, SIMD = 19 };
    const uint32_t vector = registers->vector;

    if (vector == DIVISION)
        fault(SIGFPE, FPE_INTDIV, registers->eip, name);
    else if (vector == X87 || vector == SIMD)
        fault(SIGFPE, float_code(vector == SIMD), registers->eip, name);
    else if (vector == ILLEGAL)
        fault(SIGILL, ILL_ILLOPN, registers->eip, name);
    else if (vector == VECTOR_DEBUG || vector == VECTOR_BREAKPOINT)
        fault(SIGTRAP, vector == VECTOR_DEBUG ? TRAP_TRACE : SI_KERNEL, registers->eip, name);
    else
        fault(vector == ABSENT_SEGMENT || vector == STACK_SEGMENT ? SIGBUS : SIGSEGV, SI_KERNEL, registers->eip, name);
}
