/*
 * The threads: their faults, their system calls, and their turns.
 *
 * A thread has no kernel stack. When a call to the pager must wait, the thread notes what is to follow, and its hart
 * goes on with another. A kernel with a stack for each thread would sleep in a loop around mm_thread_resume().
 */
#include "kernel.h"

enum { PC = 0, RA = 1, SP = 2, A0 = 10, A7 = 17, REGISTERS = 32 };
enum { SYSTEM_CALL = 8, FETCH_FAULT = 12, LOAD_FAULT = 13, STORE_FAULT = 15 };
enum { TICK = MILLISECOND, RECEIVE_TIME = 20 * MILLISECOND };

static struct thread {
    uint64_t registers[REGISTERS], at_last_fault[REGISTERS];
    enum { READY, ASLEEP, WOKEN, RECEIVING, ENDED } state;
    bool fetching; /* its fault is for an instruction */
    struct mm_thread *pager;
    void (*then)(struct thread *thread, enum mm_fault_result result); /* gets the result of its call to the pager */
    mm_addr_t address;                                                /* of its fault */
    struct mm_pin pin;
    uint64_t received_at;
} threads[THREADS], *running[HARTS];

static struct mm_space *space;
static struct mm_tables *tables;
static struct mm_file *table;

void threads_create(struct mm_space *their_space, struct mm_tables *their_tables, struct mm_file *their_table)
{
    space = their_space;
    tables = their_tables;
    table = their_table;
    for (unsigned number = 0; number < THREADS; number++) {
        struct thread *thread = &threads[number];
        thread->registers[PC] = PROGRAM;
        thread->registers[SP] = stack_top_of(number);
        thread->registers[A0] = number;
        thread->pager = mm_thread_create(space, thread);
        if (!thread->pager)
            fail("there is no memory for a thread");
    }
}

/* ---- Waiting for the pager ---- */

static void proceed(struct thread *thread, enum mm_fault_result result)
{
    thread->state = result == MM_FAULT_WAIT ? ASLEEP : READY;
    if (result != MM_FAULT_WAIT)
        thread->then(thread, result);
}

void mm_port_wake(void *owner)
{
    struct thread *thread = owner;

    thread->state = WOKEN;
    set_interrupt((unsigned)(thread - threads) % HARTS, true);
}

/* ---- Faults ---- */

static bool has_got_on(const struct thread *thread)
{
    for (size_t index = 0; index < REGISTERS; index++)
        if (thread->registers[index] != thread->at_last_fault[index])
            return true;
    return false;
}

/* A TLB may also remember that an access was not allowed. */
static void flush_here(mm_addr_t address)
{
    __asm__ volatile("sfence.vma %0" : : "r"(address.value) : "memory");
}

static void end_fault(struct thread *thread, enum mm_fault_result result)
{
    struct tally *tally = &tallies[this_hart()];

    flush_here(thread->address);
    tally->swap_faults += mm_thread_cause(thread->pager) == MM_CAUSE_SWAP;
    tally->file_faults += mm_thread_cause(thread->pager) == MM_CAUSE_FILE;
    if (result == MM_FAULT_FORBIDDEN && thread->fetching) {
        /* In place of a signal, the function that was called returns true. */
        thread->registers[PC] = thread->registers[RA];
        thread->registers[A0] = true;
        tally->forbidden_jumps++;
    } else if (result != MM_FAULT_DONE) {
        fail("a fault could not be served");
    }
}

static void page_fault(struct thread *thread, mm_addr_t address, unsigned access)
{
    if (SOFTWARE_BITS && tables_note_access(tables, address, access)) {
        flush_here(address);
        tallies[this_hart()].bit_faults++;
        return;
    }
    const unsigned again = has_got_on(thread) ? 0 : MM_ACCESS_AGAIN;
    __builtin_memcpy(thread->at_last_fault, thread->registers, sizeof thread->registers);
    thread->address = address;
    thread->fetching = access == MM_ACCESS_EXECUTE;
    thread->then = end_fault;
    proceed(thread, mm_thread_fault(thread->pager, address, access | again));
}

/* ---- System calls ---- */

/* A copy from a task: pin its page, and read the frame. This one takes no more than the rest of that page. */
static void report_failure(struct thread *thread, enum mm_fault_result result)
{
    char reason[80] = {0};

    if (result != MM_FAULT_DONE)
        fail("the program failed, and its reason cannot be read");
    const size_t offset = thread->registers[A0] % MM_PAGE_SIZE, rest = MM_PAGE_SIZE - offset;
    __builtin_memcpy(reason, (char *)mm_port_frame_bytes(thread->pin.frame) + offset,
                     rest < sizeof reason ? rest : sizeof reason - 1);
    mm_unpin(&thread->pin, false);
    fail(reason);
}

/* The pin keeps the frame for the device, while the other threads go through all the rest. */
static void start_receiving(struct thread *thread, enum mm_fault_result result)
{
    if (result != MM_FAULT_DONE)
        fail("a buffer could not be pinned");
    thread->state = RECEIVING;
    thread->received_at = now() + RECEIVE_TIME;
    tallies[this_hart()].pins++;
}

static void end_receiving(struct thread *thread)
{
    uint64_t *words = mm_port_frame_bytes(thread->pin.frame);

    for (size_t index = 0; index < MM_PAGE_SIZE / sizeof *words; index++)
        words[index] = content(thread->registers[A0] + index * sizeof *words, RECEIVED);
    mm_unpin(&thread->pin, true);
    thread->state = READY;
}

static void end_sync(struct thread *thread, enum mm_fault_result result)
{
    if (result != MM_FAULT_DONE || mm_file_take_error(table))
        fail("the table could not be written");
    check_table_on_disk((unsigned)(thread - threads), (unsigned)thread->registers[A0]);
}

static void advise(mm_addr_t page, enum mm_advice advice)
{
    if (mm_advise(space, (mm_range_t){page, 1}, advice) != MM_OK)
        fail("there is no such page");
}

static void end_thread(struct thread *thread)
{
    static unsigned ended;

    mm_thread_destroy(thread->pager);
    thread->state = ENDED;
    if (++ended == THREADS)
        finish();
}

static void system_call(struct thread *thread)
{
    const mm_addr_t address = mm_addr(thread->registers[A0]);

    thread->registers[PC] += 4;
    mm_thread_progressed(thread->pager);
    switch (thread->registers[A7]) {
    case CALL_EXIT:
        end_thread(thread);
        break;
    case CALL_FAIL:
        thread->then = report_failure;
        proceed(thread, mm_pin(thread->pager, address, 0, &thread->pin));
        break;
    case CALL_PAGE_OUT:
        advise(address, MM_ADVISE_PAGEOUT);
        break;
    case CALL_DISCARD:
        advise(address, MM_ADVISE_DONTNEED);
        break;
    case CALL_RECEIVE:
        thread->then = start_receiving;
        proceed(thread, mm_pin(thread->pager, address, MM_ACCESS_WRITE, &thread->pin));
        break;
    case CALL_SYNC:
        thread->then = end_sync;
        proceed(thread, mm_file_sync(thread->pager, table, 0, TABLE_PAGES));
        break;
    default:
        fail("there is no such system call");
    }
}

/* ---- Time and turns ---- */

/* Hart 0 keeps the pager's time. The others only say what they were running. */
static void tick(struct thread *thread)
{
    if (thread && has_got_on(thread))
        mm_thread_progressed(thread->pager);
    disks_poll();
    if (this_hart() == 0)
        mm_tick(thread ? space : NULL);
    else if (thread)
        mm_ran(space);
    set_alarm(now() + TICK);
}

static bool can_run(struct thread *thread)
{
    if (thread->state == WOKEN)
        proceed(thread, mm_thread_resume(thread->pager));
    if (thread->state == RECEIVING && now() >= thread->received_at)
        end_receiving(thread);
    return thread->state == READY;
}

void schedule(void)
{
    static unsigned turns[HARTS];
    const unsigned hart = this_hart();

    for (;;) {
        if (CSR_READ(mip) & TIMER_INTERRUPT) {
            tick(running[hart]);
            turns[hart]++;
        }
        set_interrupt(hart, false); /* before the search, so that no wake-up is lost */
        for (unsigned tried = 0; tried < THREADS / HARTS; tried++, turns[hart]++) {
            running[hart] = &threads[(turns[hart] * HARTS + hart) % THREADS];
            if (can_run(running[hart]))
                return_to_user_mode(running[hart]->registers);
        }
        running[hart] = NULL;
        mm_idle();
        idle();
    }
}

void trap(void)
{
    const uint64_t cause = CSR_READ(mcause);
    const mm_addr_t address = mm_addr(CSR_READ(mtval));
    struct thread *thread = running[this_hart()];

    leave_user_mode();
    if (cause == SYSTEM_CALL)
        system_call(thread);
    else if (cause == FETCH_FAULT || cause == LOAD_FAULT || cause == STORE_FAULT)
        page_fault(thread, address,
                   cause == STORE_FAULT   ? MM_ACCESS_WRITE
                   : cause == FETCH_FAULT ? MM_ACCESS_EXECUTE
                                          : 0);
    else if ((int64_t)cause >= 0) /* no interrupt */
        fail("the program took a trap that it should not");
    if (thread->state != READY)
        running[this_hart()] = NULL;
    schedule();
}
