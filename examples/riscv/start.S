/* The ways into the kernel and out of it, and the bytes of the program. The kernel runs in machine mode, unpaged. */
#define BUT_T6 1,2,3,4,5,6,7,8,9,10,11,12,13,14,15,16,17,18,19,20,21,22,23,24,25,26,27,28,29,30

/* Each hart has 16 KB of stack, which starts afresh at each trap. */
.macro take_stack
    csrr t0, mhartid
    addi t0, t0, 1
    slli t0, t0, 14
    la sp, stacks
    add sp, sp, t0
.endm

    .section .start, "ax"
    .globl start
start:
    la t0, trap_entry
    csrw mtvec, t0
    take_stack
    tail boot

/* mscratch points to the running thread's registers. Place 0 holds its pc. */
    .text
    .balign 4
trap_entry:
    csrrw t6, mscratch, t6
    .irp n, BUT_T6
    sd x\n, 8 * \n(t6)
    .endr
    csrr t0, mscratch
    sd t0, 8 * 31(t6)
    csrr t0, mepc
    sd t0, 0(t6)
    take_stack
    tail trap

    .globl enter_user
enter_user:
    mv t6, a0
    csrw mscratch, t6
    ld t0, 0(t6)
    csrw mepc, t0
    .irp n, BUT_T6, 31
    ld x\n, 8 * \n(t6)
    .endr
    mret

    .data
    .balign 4096
    .globl program, program_end
program:
    .incbin "program.bin"
program_end:
    .balign 4096
