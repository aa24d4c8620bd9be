/* Two-level x86 page tables: the kernel's own, and the port of mm/ for the tasks'. */
#ifndef KERNEL_X86_PAGING_H
#define KERNEL_X86_PAGING_H

#include <secondhand/port.h>

#include "kernel/memory.h"

enum { TABLE_ENTRIES = 1024 };

extern uint32_t kernel_directory[TABLE_ENTRIES];
extern size_t peak_table_bytes;

void paging_init(void);

/* Says where frame 0 is. The others follow it. */
void paging_set_frames(void *first);

/* The frame number that mm_port_map() takes to mean this page, which lies outside the frames. */
mm_frame_t frame_outside(const void *page);

/* A page directory with only the kernel in it, or NULL. */
struct mm_tables *tables_create(void);
void tables_destroy(struct mm_tables *tables);

/* Makes these the tables in use. NULL means the kernel's alone. */
void tables_activate(struct mm_tables *tables);

/* Kernel stacks. stack_create() returns the top of a new one, or 0. */
uintptr_t stack_create(void);
void stack_destroy(uintptr_t top);
bool stack_is_mapped(uintptr_t address);

#endif
