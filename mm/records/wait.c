#include "mm/records/wait.h"

static struct mm_thread *waiter_at(struct mm_link *link)
{
    return MM_CONTAINER(link, struct mm_thread, in_wait);
}

static struct mm_link *waits_on(const struct mm_frame *frame)
{
    return &mm.page_waits[frame->id.number % MM_PAGE_WAIT_LISTS];
}

void mm_wait_cancel(struct mm_thread *thread)
{
    if (thread->wait == MM_WAIT_FRAME || thread->wait == MM_WAIT_TRANSFER)
        mm_list_remove(&thread->in_wait);
    mm.page_waiters -= thread->wait == MM_WAIT_TRANSFER;
    thread->wait = MM_WAIT_NONE;
}

static enum mm_fault_result begin_wait(struct mm_thread *thread, enum mm_wait reason)
{
    mm_wait_cancel(thread);
    thread->wait = reason;
    thread->asleep = true;
    return MM_FAULT_WAIT;
}

MM_NOINLINE enum mm_fault_result mm_wait_for_transfer(struct mm_thread *thread, const struct mm_page *page)
{
    begin_wait(thread, MM_WAIT_TRANSFER);
    thread->awaited = page;
    mm_list_append(waits_on(page->frame), &thread->in_wait);
    mm.page_waiters++;
    return MM_FAULT_WAIT;
}

MM_COLD enum mm_fault_result mm_wait_for_turn(struct mm_thread *thread)
{
    return begin_wait(thread, MM_WAIT_TURN);
}

MM_NOINLINE enum mm_fault_result mm_wait_for_frame(struct mm_thread *thread, bool starved)
{
    struct mm_link *next = &mm.waiters;

    thread->starved = starved;
    if (thread->wait == MM_WAIT_FRAME)
        return MM_FAULT_WAIT;
    begin_wait(thread, MM_WAIT_FRAME);
    while (next->previous != &mm.waiters && mm_ticket_is_older(thread->ticket, waiter_at(next->previous)->ticket))
        next = next->previous;
    mm_list_append(next, &thread->in_wait);
    return MM_FAULT_WAIT;
}

enum mm_fault_result mm_short_of(struct mm_thread *thread, enum mm_shortage shortage)
{
    thread->shortage = shortage;
    return MM_FAULT_NO_MEMORY;
}

static void rouse(struct mm_thread *thread)
{
    if (thread->asleep) {
        thread->asleep = false;
        mm_port_wake(thread->owner);
    }
}

MM_NOINLINE void mm_wake(struct mm_thread *thread, enum mm_fault_result failure)
{
    mm_wait_cancel(thread);
    thread->woken = true;
    thread->failure = failure;
    thread->failed_after = mm.pages_freed;
    rouse(thread);
}

static MM_NOINLINE void wake_those_waiting_on(const struct mm_frame *frame, enum mm_fault_result failure)
{
    const struct mm_link *list = waits_on(frame);

    for (struct mm_link *link = list->next; link != list;) {
        struct mm_thread *thread = waiter_at(link);
        link = link->next;
        if (thread->awaited == frame->page)
            mm_wake(thread, failure);
    }
}

void mm_wake_page_waiters(const struct mm_frame *frame, enum mm_fault_result failure)
{
    if (mm.page_waiters)
        wake_those_waiting_on(frame, failure);
}

void mm_wake_first_waiter(void)
{
    if (!mm_list_empty(&mm.waiters))
        rouse(waiter_at(mm.waiters.next));
}

void mm_wake_daemon(void)
{
    if (!mm.daemon_woken && mm.config.wake_daemon) {
        mm.daemon_woken = true;
        mm.config.wake_daemon();
    }
}
