/* A bug in the kernel: log the reason, the registers and a backtrace, and stop. */
#include <secondhand/port.h>

#include "kernel/log.h"
#include "kernel/x86/paging.h"

enum { MOST_CALLERS = 24 };

/* Follows the saved frame pointers for as long as they stay on a kernel stack. */
static void log_backtrace(uint32_t eip, uint32_t ebp)
{
    char buffer[(MOST_CALLERS + 1) * 11];
    struct text text = text_in(buffer, sizeof buffer);

    text_add_hex(&text, eip);
    for (unsigned depth = 0; depth < MOST_CALLERS && stack_is_mapped(ebp) && stack_is_mapped(ebp + 7); depth++) {
        const uint32_t *frame = (const uint32_t *)ebp;
        if (frame[1] < KERNEL_BASE)
            break;
        text_add(&text, " ");
        text_add_hex(&text, frame[1]);
        ebp = frame[0];
    }
    log_string("backtrace", buffer);
}

__attribute__((noinline, cold)) void panic_at(const char *reason, const struct registers *registers)
{
    static bool panicking;
    const bool has_esp = from_user(registers) || registers->vector == VECTOR_DOUBLE_FAULT;

    if (panicking)
        end_run(RESULT_PANIC);
    panicking = true;
    log_begin("panic");
    log_string("reason", reason);
    log_number("vector", registers->vector);
    log_hex("error", registers->error);
    log_hex("cr2", cpu_fault_address());
    log_hex("eip", registers->eip);
    log_hex("eflags", registers->eflags);
    log_hex("eax", registers->eax);
    log_hex("ebx", registers->ebx);
    log_hex("ecx", registers->ecx);
    log_hex("edx", registers->edx);
    log_hex("esi", registers->esi);
    log_hex("edi", registers->edi);
    log_hex("ebp", registers->ebp);
    log_hex("esp", has_esp ? registers->esp : (uintptr_t)&registers->esp);
    log_backtrace(registers->eip, registers->ebp);
    log_end();
    end_run(RESULT_PANIC);
}

/* A breakpoint gathers the registers: trap() finds the reason in eax. */
void panic(const char *reason)
{
    for (;;)
        __asm__ volatile("int3" : : "a"(reason) : "memory");
}

__attribute__((noinline, cold)) void mm_port_panic(const char *file, int line, const char *condition)
{
    char buffer[320];
    struct text reason = text_in(buffer, sizeof buffer);

    text_add(&reason, file);
    text_add(&reason, ":");
    text_add_number(&reason, (unsigned)line);
    text_add(&reason, ": expected ");
    text_add(&reason, condition);
    panic(buffer);
}
