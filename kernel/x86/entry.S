/* Into the kernel: every trap saves the registers and calls trap.c. switch.S has the way out. */
#include "kernel/layout.h"

/* Completes a struct registers, and calls the handler with it. */
.macro handle_with handler
    pusha
    cld
    mov %es, %ebx
    shl $16, %ebx
    mov %ds, %bx
    push %ebx
    cmp $USUAL_SEGMENTS, %ebx
    je 1f
    mov $USER_DATA, %eax
    mov %eax, %ds
    mov %eax, %es
1:  push %esp
    call \handler
    pop %eax
.endm

/* A stub makes every trap look alike: an error code, then the vector. */
.macro stub vector
    .balign 16
    .if !(\vector == 8 || (\vector >= 10 && \vector <= 14) || \vector == 17 || \vector == 21 || \vector == 29 || \vector == 30)
    push $0
    .endif
    push $\vector
    .if \vector == 14
    jmp page_fault_entry
    .else
    jmp trap_entry
    .endif
.endm

    .text
    .balign 16
    .globl trap_stubs
trap_stubs:
    .set number, 0
    .rept 48
    stub number
    .set number, number + 1
    .endr
    stub 0x80

/* In place of stub 14, for a screen that shows each fault. */
    .globl watched_fault_stub
watched_fault_stub:
    push $14

trap_entry:
    handle_with trap
    jmp trap_exit

page_fault_entry:
    handle_with page_fault_trap
    jmp trap_exit
