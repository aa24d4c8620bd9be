/* A thread's registers as a handler sees them, and may change them: Linux's sigcontext and _fpstate. */
#ifndef KERNEL_LINUX_SIGNAL_CONTEXT_H
#define KERNEL_LINUX_SIGNAL_CONTEXT_H

#include "kernel/linux/user.h"
#include "kernel/x86/cpu.h"

struct signal_context {
    uint32_t gs, fs, es, ds;
    uint32_t edi, esi, ebp, esp, ebx, edx, ecx, eax;
    uint32_t vector, error, eip, cs, eflags, esp_at_signal, ss;
    user_addr_t floats_at;
    uint32_t low_mask, fault_address;
};

/* The x87's state as `fsave` lays it out, and then everything as `fxsave` does. */
struct signal_floats {
    uint32_t control, status, tags, code_offset, code_segment, data_offset, data_segment;
    uint8_t stack[8][10];
    uint16_t status_again, magic;
    uint8_t extended[sizeof(struct float_state)];
};

/* Writes the current thread's floating-point state to `floats_at`, and fills in the context but for `low_mask`. */
bool context_save(struct signal_context *context, user_addr_t floats_at);

/* Gives the thread the segments and floating-point state that a handler starts with. */
void context_reset(void);

/* The exceptions that are raised and not masked, in the x87 or in SSE. Both use the same six bits. */
uint32_t context_float_exceptions(bool simd);

/* False if the thread cannot go on with this context. */
bool context_restore(const struct signal_context *context);

#endif
