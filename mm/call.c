#include "mm/call.h"

#include "mm/io/dispatch.h"
#include "mm/records/hold.h"
#include "mm/records/wait.h"

/* These results could not be found out again: the read would be repeated, and only the daemon may evict. */
static bool must_be_reported(const struct mm_thread *thread, enum mm_fault_result result)
{
    return (result == MM_FAULT_NO_MEMORY && thread->shortage != MM_SHORT_OF_METADATA) ||
           result == MM_FAULT_READ_FAILED || result == MM_FAULT_TOO_FEW_FRAMES;
}

static MM_NOINLINE void serve_in_order(void)
{
    mm.serving = true;
    MM_EACH_SET (set)
        set->laundry_awaited = false;
    for (struct mm_link *link = mm.waiters.next; link != &mm.waiters;) {
        struct mm_thread *thread = MM_CONTAINER(link, struct mm_thread, in_wait);
        link = link->next;
        const enum mm_fault_result result = thread->step(thread);
        if (result != MM_FAULT_WAIT)
            mm_wake(thread, must_be_reported(thread, result) ? result : MM_FAULT_DONE);
        else if (thread->wait == MM_WAIT_FRAME && thread->starved && mm.io.pages)
            break; /* the end of a transfer brings the others their turn */
    }
    mm.serving = false;
}

void mm_serve_waiters(void)
{
    if (!mm_list_empty(&mm.waiters))
        serve_in_order();
}

MM_NOINLINE void mm_settle(void)
{
    mm_finish_flushes();
    mm_io_dispatch();
    mm_serve_waiters();
}

void mm_call_begin(struct mm_thread *thread)
{
    if (thread->hold_count)
        mm_holds_release(thread);
    thread->ticket = ++mm.last_ticket;
}

/* The page that a fault has just mapped is free to go, so the waiters are not served before the access has run. */
static enum mm_fault_result end_step(struct mm_thread *thread, enum mm_fault_result result)
{
    if (result != MM_FAULT_WAIT && !(thread->access & MM_ACCESS_AGAIN)) {
        mm_holds_release(thread);
        mm_wake_first_waiter();
    }
    return result;
}

enum mm_fault_result mm_call(struct mm_thread *thread, enum mm_fault_result (*step)(struct mm_thread *thread))
{
    mm_call_begin(thread);
    mm_serve_waiters();
    thread->step = step;
    return end_step(thread, step(thread));
}

enum mm_fault_result mm_thread_resume(struct mm_thread *thread)
{
    thread->asleep = false;
    mm_serve_waiters();
    thread->woken = false;
    thread->asleep = thread->wait != MM_WAIT_NONE;
    if (thread->asleep)
        return MM_FAULT_WAIT;

    /* A shortage that was found during the wait is out of date once any page has been freed. */
    const enum mm_fault_result failure = thread->failure;
    const bool failed =
        failure == MM_FAULT_NO_MEMORY ? thread->failed_after == mm.pages_freed : failure != MM_FAULT_DONE;
    thread->failure = MM_FAULT_DONE;
    return end_step(thread, failed ? failure : thread->step(thread));
}

void mm_call_forget(struct mm_thread *thread)
{
    mm_wait_cancel(thread);
    thread->asleep = thread->woken = false;
    thread->failure = MM_FAULT_DONE;
    mm_holds_release(thread);
}

void mm_thread_abandon(struct mm_thread *thread)
{
    mm_call_forget(thread);
    mm_serve_waiters();
}

void mm_thread_progressed(struct mm_thread *thread)
{
    if (thread->hold_count) {
        mm_holds_release(thread);
        mm_serve_waiters();
    }
}

enum mm_shortage mm_thread_shortage(const struct mm_thread *thread)
{
    return thread->shortage;
}

enum mm_fault_result mm_fault_resume(struct mm_space *space)
{
    return mm_thread_resume(&space->thread);
}

void mm_fault_abandon(struct mm_space *space)
{
    mm_thread_abandon(&space->thread);
}

void mm_progressed(struct mm_space *space)
{
    mm_thread_progressed(&space->thread);
}
