/* The program is a flat file of code and constants, which starts at PROGRAM of abi.h. */
ENTRY(start)
SECTIONS {
    . = 0x10000;
    .text : { *(.start) *(.text .text.* .rodata .rodata.* .srodata .srodata.*) }
}
