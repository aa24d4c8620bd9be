/*
 * The map of every address space. C and assembly both read this file.
 *
 *   0xff000000  kernel stacks, each above an unmapped guard page
 *   0xc0000000  the first 1008 MB of RAM, the kernel among it, in 4 MB pages
 *   ----------  ring 3 below this line
 *   0xbf800000  the stack, which grows down from 0xc0000000
 *   0xbf700000  a gap that catches its overflow
 *       ...     mmap, downward; brk, upward
 *   0x00010000  the program, at its own addresses or from PIE_BASE
 *   0           never mapped
 */
#ifndef KERNEL_LAYOUT_H
#define KERNEL_LAYOUT_H

#define PAGE_SIZE 4096

#define STACKS_BASE 0xff000000
#define STACK_SLOT_BYTES 0x4000
#define MAX_THREADS 750 /* alive at once, over all tasks: each has such a slot */
#define KERNEL_BASE 0xc0000000
#define DIRECT_BYTES (STACKS_BASE - KERNEL_BASE)

#define USER_TOP KERNEL_BASE
#define USER_STACK_BYTES 0x800000
#define MMAP_TOP 0xbf700000
#define PIE_BASE 0x400000
#define USER_BOTTOM 0x10000

/* The replayer's two wired pages, and the call by which it asks for more references. */
#define REPLAYER_CODE 0x10000
#define REPLAYER_BUFFER 0x11000
#define SYS_REPLAY 0x5348

/* Selectors. The kernel keeps USER_DATA in ds and es, so a trap seldom has to load them. */
#define KERNEL_CODE 0x08
#define KERNEL_STACK 0x10
#define USER_CODE 0x1b
#define USER_DATA 0x23
#define USUAL_SEGMENTS (USER_DATA << 16 | USER_DATA)
#define TSS_SELECTOR 0x28
#define DOUBLE_FAULT_SELECTOR 0x48

#endif
