/*
 * The ring-3 half of a replay: it touches real pages, as the trace says.
 *
 * The kernel wires this page and a buffer of references, so only the trace's pages can fault. A write
 * stores the page's own address in it, and every touch checks that it holds that address or zero.
 */
#include "kernel/layout.h"

    .section .rodata.replayer, "a"
    .balign PAGE_SIZE
    .globl replayer_code
replayer_code:
    mov %ebx, %ebp /* the address of the trace's page 0 */
batch:
    mov $SYS_REPLAY, %eax
    int $0x80
    xor %ebx, %ebx
    mov %eax, %ecx
    jecxz finish
    mov $REPLAYER_BUFFER, %esi
reference:
    lodsl
    mov %eax, %edi
    shr $1, %edi
    shl $12, %edi
    add %ebp, %edi
    test $1, %al
    jnz write
    mov (%edi), %eax
    jmp check
write:
    mov %edi, 4(%edi) /* a plain store first, since an emulator may fault on the exchange as on a read */
    mov %edi, %eax
    xchg %eax, (%edi)
check:
    test %eax, %eax
    jz intact
    cmp %edi, %eax
    jne damaged
intact:
    loop reference
    jmp batch
damaged:
    inc %ebx
finish:
    mov $1, %eax /* exit(ebx) */
    int $0x80
    .balign PAGE_SIZE
