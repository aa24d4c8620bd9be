#include "kernel/x86/cpu.h"

#include <stddef.h>

#include "drivers/page.h"
#include "kernel/log.h"
#include "kernel/x86/paging.h"

enum { CODE = 0x9a, DATA = 0x92, TSS = 0x89, FLAT = 0xc };
enum { HAS_SSE = 1 << 25, CR4_SSE_EXCEPTIONS = 1 << 10 };

struct tss {
    uint32_t link, esp0, ss0, other_rings[4], cr3, eip, eflags, eax, ecx, edx, ebx, esp, ebp, esi, edi;
    uint32_t es, cs, ss, ds, fs, gs, ldt;
    uint16_t trap, port_map;
};

static uint64_t gdt[DOUBLE_FAULT_SELECTOR / 8 + 1];
static struct tss tss, double_fault_tss;
static uint32_t double_fault_stack[1024];

uint64_t cpu_segment(uint32_t base, uint32_t limit, uint32_t access, uint32_t size_flags)
{
    const uint32_t high =
        (base & 0xff000000) | size_flags << 20 | (limit & 0xf0000) | access << 8 | (base >> 16 & 0xff);

    return (uint64_t)high << 32 | base << 16 | (limit & 0xffff);
}

/* Runs as a hardware task of its own, since the stack that was in use may be what failed. */
static _Noreturn void double_fault(void)
{
    const struct registers broken = {.edi = tss.edi,
                                     .esi = tss.esi,
                                     .ebp = tss.ebp,
                                     .ebx = tss.ebx,
                                     .edx = tss.edx,
                                     .ecx = tss.ecx,
                                     .eax = tss.eax,
                                     .eip = tss.eip,
                                     .cs = tss.cs,
                                     .eflags = tss.eflags,
                                     .esp = tss.esp,
                                     .vector = VECTOR_DOUBLE_FAULT};

    panic_at(cpu_fault_address() >= STACKS_BASE ? "double fault: a kernel stack overflowed" : "double fault", &broken);
}

static void load_segments(void)
{
    const struct table_pointer pointer = {sizeof gdt - 1, gdt};

    tss = (struct tss){.ss0 = KERNEL_STACK, .port_map = sizeof tss};
    double_fault_tss = (struct tss){
        .cr3 = physical_of(kernel_directory),
        .eip = (uintptr_t)double_fault,
        .eflags = 2,
        .esp = (uintptr_t)(double_fault_stack + sizeof double_fault_stack / sizeof *double_fault_stack),
        .cs = KERNEL_CODE,
        .ss = KERNEL_STACK,
        .ds = USER_DATA,
        .es = USER_DATA,
    };
    gdt[KERNEL_CODE / 8] = cpu_segment(0, 0xfffff, CODE, FLAT);
    gdt[KERNEL_STACK / 8] = cpu_segment(0, 0xfffff, DATA, FLAT);
    gdt[USER_CODE / 8] = cpu_segment(0, 0xfffff, CODE | RING_3, FLAT);
    gdt[USER_DATA / 8] = cpu_segment(0, 0xfffff, DATA | RING_3, FLAT);
    gdt[TSS_SELECTOR / 8] = cpu_segment((uintptr_t)&tss, sizeof tss - 1, TSS, 0);
    gdt[DOUBLE_FAULT_SELECTOR / 8] = cpu_segment((uintptr_t)&double_fault_tss, sizeof tss - 1, TSS, 0);
    __asm__ volatile("lgdt %0; ljmp %1, $1f; 1: mov %w2, %%ss; mov %w3, %%ds; mov %w3, %%es; ltr %w4"
                     :
                     : "m"(pointer), "i"(KERNEL_CODE), "r"(KERNEL_STACK), "r"(USER_DATA), "r"(TSS_SELECTOR)
                     : "memory");
    /* After a reset the LDT is 64 KB at address 0, where a task's use of a selector in it would fault. */
    __asm__ volatile("lldt %w0" : : "r"(0));
}

uint32_t cpu_features(void)
{
    uint32_t leaf = 1, features = 0;

    __asm__("cpuid" : "+a"(leaf), "=d"(features) : : "ebx", "ecx");
    return features;
}

USED_BY_ASSEMBLY void cpu_init(void)
{
    load_segments();
    page_moves_use_sse = cpu_features() & HAS_SSE;
    if (page_moves_use_sse)
        __asm__ volatile("mov %%cr4, %%eax; or %0, %%eax; mov %%eax, %%cr4" : : "i"(CR4_SSE_EXCEPTIONS) : "eax");
}

void cpu_set_kernel_stack(uintptr_t top)
{
    tss.esp0 = top;
}

void cpu_state_reset(struct cpu_state *state)
{
    *state = (struct cpu_state){.floats = {.control = 0x37f, .mxcsr = 0x1f80}};
}

void cpu_state_save(struct cpu_state *state)
{
    __asm__ volatile("fxsave %0; mov %%fs, %1; mov %%gs, %2" : "=m"(state->floats), "=m"(state->fs), "=m"(state->gs));
}

/* A task may have emptied the entry behind a selector that it still holds. Loading that would fault. */
static uint16_t loadable(uint16_t selector)
{
    bool readable = false;

    __asm__ volatile("verr %1; setz %0" : "=q"(readable) : "r"(selector) : "cc", "memory");
    return readable ? selector : 0;
}

void cpu_state_load(const struct cpu_state *state)
{
    for (size_t index = 0; index < TLS_ENTRIES; index++)
        gdt[FIRST_TLS_ENTRY + index] = state->tls[index];
    __asm__ volatile("fxrstor %0; mov %1, %%fs; mov %2, %%gs"
                     :
                     : "m"(state->floats), "r"(loadable(state->fs)), "r"(loadable(state->gs)));
}

void cpu_floats_sanitize(struct float_state *floats)
{
    struct cpu_state probe = {0};

    cpu_state_save(&probe);
    floats->mxcsr &= probe.floats.mxcsr_mask ? probe.floats.mxcsr_mask : 0xffbf;
}
