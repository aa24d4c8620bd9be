/* The processor: descriptor tables, the state that each task has of it, and the instructions that C lacks. */
#ifndef KERNEL_X86_CPU_H
#define KERNEL_X86_CPU_H

#include <stdbool.h>
#include <stdint.h>

#include "kernel/layout.h"

/* For what assembly calls or names, which link-time optimisation cannot see. */
#define USED_BY_ASSEMBLY __attribute__((used))

enum {
    VECTOR_DEBUG = 1,
    VECTOR_NMI,
    VECTOR_BREAKPOINT,
    VECTOR_DOUBLE_FAULT = 8,
    VECTOR_PAGE_FAULT = 14,
    VECTOR_SYSCALL = 0x80
};
enum { FLAG_INTERRUPTS = 0x200, FLAG_DIRECTION = 0x400, FLAG_TRACE = 0x100 };
enum { FIRST_TLS_ENTRY = 6, TLS_ENTRIES = 3 };
enum { RING_3 = 0x60 }; /* in the access byte of a segment or gate */

/* For lgdt and lidt. */
struct __attribute__((packed)) table_pointer {
    uint16_t limit;
    const void *base;
};

/* As entry.S saves them. `esp` and `ss` are there only for a trap from ring 3. */
struct registers {
    uint16_t ds, es;
    uint32_t edi, esi, ebp, kernel_esp, ebx, edx, ecx, eax;
    uint32_t vector, error;
    uint32_t eip, cs, eflags, esp, ss;
};

struct float_state {
    _Alignas(16) uint16_t control;
    uint8_t x87[22];
    uint32_t mxcsr, mxcsr_mask;
    uint8_t registers[480];
};

/* What the kernel leaves as it finds it, and so saves only when it switches tasks. */
struct cpu_state {
    struct float_state floats;
    uint64_t tls[TLS_ENTRIES];
    uint16_t fs, gs;
};

void cpu_init(void);
uint32_t cpu_features(void);
uint64_t cpu_segment(uint32_t base, uint32_t limit, uint32_t access, uint32_t size_flags);
void cpu_set_kernel_stack(uintptr_t top);

void cpu_state_reset(struct cpu_state *state);
void cpu_state_save(struct cpu_state *state);
void cpu_state_load(const struct cpu_state *state);

/* Makes floating-point state from ring 3 safe to load. */
void cpu_floats_sanitize(struct float_state *floats);

/* The registers with which a task first enters ring 3. */
static inline struct registers first_registers(uint32_t entry, uint32_t stack)
{
    return (struct registers){.ds = USER_DATA,
                              .es = USER_DATA,
                              .eip = entry,
                              .cs = USER_CODE,
                              .eflags = FLAG_INTERRUPTS | 2,
                              .esp = stack,
                              .ss = USER_DATA};
}

static inline bool from_user(const struct registers *registers)
{
    return registers->cs & 3;
}

static inline uint64_t cpu_cycles(void)
{
    return __builtin_ia32_rdtsc();
}

static inline uint32_t cpu_fault_address(void)
{
    uint32_t address;

    __asm__ volatile("mov %%cr2, %0" : "=r"(address));
    return address;
}

/* The kernel runs with interrupts off, except within these two. */
static inline void cpu_await_interrupt(void)
{
    __asm__ volatile("sti; hlt; cli" : : : "memory");
}

static inline void cpu_poll_interrupts(void)
{
    __asm__ volatile("sti; nop; pause; cli" : : : "memory");
}

/* trap.c: from now on, tell the screen of each page fault. The usual path has no test for this. */
void trap_watch_faults(void);

/* switch.S */
_Noreturn void return_to_user(const struct registers *registers);
void switch_stacks(uintptr_t *save, uintptr_t load);

#endif
