/*
 * The first instructions. The loader comes here in 32-bit mode with paging off, the Multiboot magic in
 * eax and its information in ebx. Nothing before `paged` may need more than a 386.
 */
#include "common/version.h"
#include "kernel/layout.h"

#define PHYSICAL(label) (label - KERNEL_BASE)
#define MULTIBOOT_MAGIC 0x1badb002
#define MULTIBOOT_FLAGS 3 /* page-aligned modules, and a memory map */
#define LARGE_PAGE 0x83   /* present, writable, 4 MB */
#define COM1 0x3f8

    .section .multiboot, "a"
    .balign 4
    .long MULTIBOOT_MAGIC, MULTIBOOT_FLAGS, -(MULTIBOOT_MAGIC + MULTIBOOT_FLAGS)

    .text
    .globl boot_entry
boot_entry:
    mov $PHYSICAL(boot_stack + STACK_SLOT_BYTES - PAGE_SIZE), %esp
    push $0 /* the loader may leave any flag but VM and IF set, and NT would turn an iret into a task switch */
    popf
    push %ebx
    push %eax
    call cpu_features
    not %edx
    and $(1 << 3 | 1 << 4 | 1 << 15 | 1 << 24), %edx
    jnz too_old

    /* Map RAM at KERNEL_BASE, and its first 4 MB at 0 too until the jump. */
    mov $PHYSICAL(kernel_directory), %ebx
    movl $LARGE_PAGE, (%ebx)
    lea (KERNEL_BASE >> 20)(%ebx), %edi
    mov $LARGE_PAGE, %eax
1:  stosl
    add $0x400000, %eax
    cmp $DIRECT_BYTES, %eax
    jb 1b
    mov %ebx, %cr3
    mov $0x210, %eax      /* OSFXSR, PSE */
    mov %eax, %cr4
    mov $0x80010033, %eax /* PG, WP, NE, ET, MP, PE */
    mov %eax, %cr0
    add $KERNEL_BASE, %esp
    mov $paged, %eax
    jmp *%eax

paged:
    pop %esi
    pop %edi
    xor %ebp, %ebp
    call cpu_init
    call trap_init
    call paging_init
    mov $(STACKS_BASE + STACK_SLOT_BYTES), %esp /* the same stack, now above a guard page */
    push %edi
    push %esi
    call kernel_main

/* CPUID's feature bits in edx, or none on a CPU without CPUID. */
cpu_features:
    xor %edx, %edx
    pushf
    mov (%esp), %ecx
    xorl $(1 << 21), (%esp)
    popf
    pushf
    pop %eax
    xor %ecx, %eax
    test $(1 << 21), %eax
    jz 1f
    mov $1, %eax
    cpuid
1:  ret

/* Writes a whole log that names the features in edx, and stops as the kernel would. */
too_old:
    mov %edx, %ebx
    mov $(COM1 + 3), %dx
    mov $3, %al
    out %al, %dx
    mov $PHYSICAL(log_start), %esi
    call print
1:  lodsb /* each feature is its bit number and its name */
    movzbl %al, %eax
    test %eax, %eax
    jz 3f
    bt %eax, %ebx
    jnc 2f
    call print
    jmp 1b
2:  lodsb
    test %al, %al
    jnz 2b
    jmp 1b
3:  call print
    mov $18, %al /* RESULT_ERROR */
    out %al, $0xf4
    mov $0x604, %dx
    mov $0x2000, %ax
    out %ax, %dx
4:  hlt
    jmp 4b

/* Prints the string at esi, and leaves esi after it. */
print:
    mov $(COM1 + 5), %dx
    in %dx, %al
    test $0x40, %al
    jz print
    lodsb
    test %al, %al
    jz 1f
    mov $COM1, %dx
    out %al, %dx
    jmp print
1:  ret

    .section .rodata
log_start:
    .ascii "\nboot version=", SECONDHAND_VERSION, " log=1 loader=\"unknown\"\n"
    .asciz "error reason=\"the CPU must be a Pentium II or later; it lacks"
    .asciz "\003 PSE"
    .asciz "\004 TSC"
    .asciz "\017 CMOV"
    .asciz "\030 FXSR"
    .byte 0
    .asciz "\"\nend result=error\n"

    .bss
    .balign PAGE_SIZE
    .globl boot_stack
boot_stack:
    .skip STACK_SLOT_BYTES - PAGE_SIZE
