/* The kernel is loaded at 1 MB and runs at 3 GB + 1 MB. kernel/layout.h draws the map. */
ENTRY(boot_entry)
KERNEL_BASE = 0xc0000000;

PHDRS {
    text PT_LOAD FLAGS(5);
    data PT_LOAD FLAGS(6);
}

SECTIONS {
    . = KERNEL_BASE + 1M;
    kernel_start = .;
    .text : AT(ADDR(.text) - KERNEL_BASE) {
        KEEP(*(.multiboot))
        *(.text .text.*)
    } :text
    .rodata : { *(.rodata .rodata.*) } :text
    . = ALIGN(4K);
    .data : AT(ADDR(.data) - KERNEL_BASE) { *(.data .data.* .got .got.plt) } :data
    .bss : { *(.bss .bss.* COMMON) } :data
    kernel_end = .;
    /DISCARD/ : { *(.eh_frame .note .note.* .comment) }
}
