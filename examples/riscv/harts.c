/*
 * The lock, and the TLB shoot-down.
 *
 * The kernel never uses the program's mappings, so a stale TLB does harm only in user mode. A shoot-down marks
 * every TLB as stale and waits until no hart is in user mode. The way back there leads through the lock and a flush.
 * So a hart that waits for the lock need not answer, and the two waits cannot deadlock.
 */
#include <stdatomic.h>

#include "kernel.h"

static struct hart {
    atomic_uint in_user_mode;
    atomic_uint dozing; /* it wants an interrupt when a flag is cleared */
    bool stale;         /* its TLB may hold what the tables no longer say */
} harts[HARTS];

static atomic_uint locked;
static bool flush_pending;

/* It sleeps rather than spins, since the host may have stopped the very hart that it waits for. */
static void await_clear(const atomic_uint *flag)
{
    struct hart *self = &harts[this_hart()];

    CSR_WRITE(mie, SOFTWARE_INTERRUPT);
    self->dozing = true;
    while (*flag) {
        __asm__ volatile("wfi");
        set_interrupt(this_hart(), false);
    }
    self->dozing = false;
    CSR_WRITE(mie, SOFTWARE_INTERRUPT | TIMER_INTERRUPT);
}

static void clear(atomic_uint *flag)
{
    *flag = false;
    for (unsigned hart = 0; hart < HARTS; hart++)
        if (harts[hart].dozing)
            set_interrupt(hart, true);
}

void lock(void)
{
    while (atomic_exchange(&locked, true))
        await_clear(&locked);
}

void unlock(void)
{
    clear(&locked);
}

void leave_user_mode(void)
{
    clear(&harts[this_hart()].in_user_mode);
    lock();
}

void return_to_user_mode(uint64_t *registers)
{
    struct hart *self = &harts[this_hart()];

    if (self->stale)
        __asm__ volatile("sfence.vma; fence.i" : : : "memory");
    self->stale = false;
    self->in_user_mode = true;
    unlock();
    enter_user(registers);
}

/* Until the timer, or another hart, has something for this one. */
void idle(void)
{
    unlock();
    __asm__ volatile("wfi");
    lock();
}

void flush_later(void)
{
    flush_pending = true;
    tallies[this_hart()].flushes++;
}

static void shoot_down(unsigned hart)
{
    harts[hart].stale = true;
    if (!harts[hart].in_user_mode)
        return;
    tallies[this_hart()].interrupts++;
    set_interrupt(hart, true);
    await_clear(&harts[hart].in_user_mode);
}

/* The pager calls this before it relies on a flush: before it writes a page out, or gives a frame to another. */
void finish_flushes(void)
{
    if (!flush_pending)
        return;
    flush_pending = false;
    tallies[this_hart()].batches++;
    for (unsigned hart = 0; hart < HARTS; hart++)
        if (SHOOT_DOWN || hart == this_hart())
            shoot_down(hart);
}
