/* Out of the kernel, and from one task's stack to another's. */
#include "kernel/layout.h"

    .text
    .globl trap_exit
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
