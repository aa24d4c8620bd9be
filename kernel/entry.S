/* Into the kernel and out again, from one task's stack to another's, and copies that may fault. */
#include "kernel/layout.h"

#define USUAL_SEGMENTS (USER_DATA << 16 | USER_DATA)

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

trap_entry:
    handle_with trap
    jmp trap_exit

page_fault_entry:
    handle_with page_fault_trap
trap_exit:
    pop %ebx
    cmp $USUAL_SEGMENTS, %ebx
    jne restore_segments
2:  popa
    add $8, %esp
    iret

/* A selector that can no longer be loaded becomes null. */
restore_segments:
    xor %eax, %eax
    verr %bx
    cmovz %ebx, %eax
    mov %ax, %ds
    shr $16, %ebx
    xor %eax, %eax
    verr %bx
    cmovz %ebx, %eax
    mov %ax, %es
    jmp 2b

/* void return_to_user(const struct registers *registers) */
    .globl return_to_user
return_to_user:
    mov 4(%esp), %esp
    jmp trap_exit

/* void switch_stacks(uintptr_t *save, uintptr_t load) */
    .globl switch_stacks
switch_stacks:
    mov 4(%esp), %eax
    mov 8(%esp), %edx
    push %ebp
    push %ebx
    push %esi
    push %edi
    mov %esp, (%eax)
    mov %edx, %esp
    pop %edi
    pop %esi
    pop %ebx
    pop %ebp
    ret

/*
 * bool copy_may_fault(void *target, const void *source, size_t bytes)
 * A fault in here that the pager cannot serve goes on at copy_failed.
 */
    .globl copy_may_fault, copy_failed
copy_may_fault:
    push %esi
    push %edi
    mov 12(%esp), %edi
    mov 16(%esp), %esi
    mov 20(%esp), %ecx
    shr $2, %ecx
    rep movsl
    mov 20(%esp), %ecx
    and $3, %ecx
    rep movsb
    mov $1, %eax
1:  pop %edi
    pop %esi
    ret
copy_failed:
    xor %eax, %eax
    jmp 1b
