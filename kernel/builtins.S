/* The built-in tasks, as a cpio archive within the kernel. */
    .section .rodata
    .balign 4
    .globl builtins, builtins_end
builtins:
    .incbin BUILTINS_ARCHIVE
builtins_end:
