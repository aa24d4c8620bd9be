/*
 * bool copy_may_fault(void *target, const void *source, size_t bytes)
 * A fault in here that the pager cannot serve goes on at copy_failed.
 */
    .text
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
