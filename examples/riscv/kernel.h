/*
 * A small kernel for QEMU's `virt` machine, which shows how the pager goes into one with threads and several CPUs.
 *
 *   port.c     Sv39 page tables and memory: all of <secondhand/port.h>
 *   harts.c    the lock, and the TLB shoot-down
 *   disk.c     slow disks, for swap and for files
 *   threads.c  faults, system calls and the timer
 *   main.c     the start, and the verdict at the end
 *   board.c    the clock, the serial line and the power switch
 *   program.c  what the threads do in user mode
 */
#ifndef RISCV_KERNEL_H
#define RISCV_KERNEL_H

#include <secondhand/file.h>

#include "abi.h"

/* With 1, the kernel keeps the accessed and dirty bits itself, as it must where the MMU does not. */
#ifndef SOFTWARE_BITS
#define SOFTWARE_BITS 0
#endif

/* With 0, a hart flushes no TLB but its own. The program must then fail. */
#ifndef SHOOT_DOWN
#define SHOOT_DOWN 1
#endif

#define CSR_WRITE(name, value) __asm__ volatile("csrw " #name ", %0" : : "r"((uint64_t)(value)) : "memory")
#define CSR_READ(name)                                                                                                 \
    ({                                                                                                                 \
        uint64_t value_;                                                                                               \
        __asm__ volatile("csrr %0, " #name : "=r"(value_));                                                            \
        value_;                                                                                                        \
    })

enum { FRAMES = 32, SLOTS = 2 * HEAP_PAGES, STACK_BYTES = 1 << 14 };

/* What each hart has done. */
extern struct tally {
    uint64_t swap_faults, file_faults, bit_faults, forbidden_jumps, pins;
    uint64_t flushes;    /* that the pager asked for */
    uint64_t batches;    /* in which they were done */
    uint64_t interrupts; /* to take another hart out of user mode for one */
} tallies[HARTS];

static inline unsigned this_hart(void)
{
    return (unsigned)CSR_READ(mhartid);
}

/* ---- port.c ---- */

struct mm_tables {
    _Alignas(MM_PAGE_SIZE) _Atomic uint64_t entries[MM_PAGE_SIZE / sizeof(uint64_t)];
};

void tables_map(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, unsigned flags);

/* Sets the bits that this access would have set in hardware. False when the fault is one for the pager. */
bool tables_note_access(struct mm_tables *tables, mm_addr_t address, unsigned access);

/* ---- harts.c ---- */

/* One lock guards the pager and all else. A hart holds it whenever it is neither in user mode nor idle. */
void lock(void);
void unlock(void);
void leave_user_mode(void);
_Noreturn void return_to_user_mode(uint64_t *registers);
void idle(void);

void flush_later(void);
void finish_flushes(void);

/* ---- disk.c ---- */

extern struct mm_store swap_disk, file_disk; /* the `context` of a file is the address of its bytes */

/* Finishes the requests whose time has come. Returns how many are left. */
size_t disks_poll(void);

/* ---- threads.c ---- */

void threads_create(struct mm_space *space, struct mm_tables *tables, struct mm_file *table);

/* Runs this hart's threads. The end of the last of all calls finish(). */
_Noreturn void schedule(void);

/* ---- main.c ---- */

void check_table_on_disk(unsigned thread, unsigned round);
_Noreturn void finish(void);
_Noreturn void fail(const char *reason);

/* ---- board.c ---- */

enum { MILLISECOND = 10000 }; /* in the clock's units */
enum { SOFTWARE_INTERRUPT = 1 << 3, TIMER_INTERRUPT = 1 << 7 };

uint64_t now(void);
void set_alarm(uint64_t time);
void set_interrupt(unsigned hart, bool pending);
void print(const char *text);
void print_number(const char *before, uint64_t number);
_Noreturn void power_off(bool succeeded);

/* ---- start.S ---- */

_Noreturn void boot(void);
_Noreturn void trap(void);
_Noreturn void enter_user(uint64_t *registers);
extern char program[], program_end[];

#endif
