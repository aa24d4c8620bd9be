#include "kernel/x86/apic.h"

#include "kernel/x86/cpu.h"
#include "kernel/x86/paging.h"

enum { HAS_APIC = 1 << 9, BASE_MSR = 0x1b, BASE_ENABLED = 1 << 11, BASE_X2APIC = 1 << 10, FIRST_X2APIC_MSR = 0x800 };
enum { SPURIOUS = 0xf0, LINT0 = 0x350, SOFTWARE_ENABLED = 0x100, FROM_THE_8259 = 0x700 };
enum { SPURIOUS_VECTOR = 47 }; /* the last of the 8259's, so it has a handler that expects to find no work */
enum { LARGE_PAGE_BYTES = 4 << 20, UNCACHED_LARGE_PAGE = 0x9b, WINDOW = 1 };

static void write_register(uint32_t base, uint32_t offset, uint32_t value)
{
    if (base & BASE_X2APIC) {
        __asm__ volatile("wrmsr" : : "c"(FIRST_X2APIC_MSR + offset / 16), "a"(value), "d"(0));
        return;
    }
    /* The registers lie above the kernel's map. They borrow an entry, which paging_init() drops from the TLB. */
    volatile uint32_t *entry = &kernel_directory[WINDOW];
    *entry = base / LARGE_PAGE_BYTES * LARGE_PAGE_BYTES | UNCACHED_LARGE_PAGE;
    *(volatile uint32_t *)(WINDOW * LARGE_PAGE_BYTES + base % LARGE_PAGE_BYTES / PAGE_SIZE * PAGE_SIZE + offset) =
        value;
    *entry = 0;
}

void apic_pass_interrupts(void)
{
    uint32_t base = 0;

    if (cpu_features() & HAS_APIC)
        __asm__ volatile("rdmsr" : "=a"(base) : "c"(BASE_MSR) : "edx");
    if (!(base & BASE_ENABLED))
        return;
    write_register(base, SPURIOUS, SOFTWARE_ENABLED | SPURIOUS_VECTOR);
    write_register(base, LINT0, FROM_THE_8259);
}
