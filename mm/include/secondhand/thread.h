/*
 * Threads and pins.
 *
 * A fault belongs to a thread, and an address to a space. Each thread has its own fault under way, its
 * own held pages and its own wake-up. A space comes with one thread, which mm_fault() and its like use,
 * so a kernel without threads needs this header only for pins.
 *
 * A call that takes a thread and returns enum mm_fault_result may have to wait, as a fault does. After
 * MM_FAULT_WAIT, sleep until mm_port_wake() and call mm_thread_resume(), until it returns something else.
 * A thread has one such call under way at a time. If pins fill memory, it waits for another thread's mm_unpin().
 */
#ifndef SECONDHAND_THREAD_H
#define SECONDHAND_THREAD_H

#include <secondhand/mm.h>

struct mm_thread;

/* Another thread of the space, or NULL. mm_port_wake() gets this `owner`. Destroy it before its space. */
struct mm_thread *mm_thread_create(struct mm_space *space, void *owner);
void mm_thread_destroy(struct mm_thread *thread);

/* The thread that the space came with. It has the space's owner, and ends with the space. */
struct mm_thread *mm_space_thread(struct mm_space *space);

/* As mm_fault(), mm_fault_resume(), mm_fault_abandon(), mm_fault_cause() and mm_progressed(). */
enum mm_fault_result mm_thread_fault(struct mm_thread *thread, mm_addr_t address, unsigned access);
enum mm_fault_result mm_thread_resume(struct mm_thread *thread);
void mm_thread_abandon(struct mm_thread *thread);
enum mm_cause mm_thread_cause(const struct mm_thread *thread);
void mm_thread_progressed(struct mm_thread *thread);

/* What has run out. */
enum mm_shortage {
    MM_SHORT_OF_SWAP,      /* frames and slots hold all the anonymous pages that they can */
    MM_SHORT_OF_METADATA,  /* mm_port_alloc() or mm_port_prepare() failed */
    MM_SHORT_OF_STORE,     /* the store has slots, but refuses more data */
    MM_SHORT_OF_WRITEBACK, /* the frames are full of files' pages whose write-back fails */
};

/* Why the thread's latest call returned MM_FAULT_NO_MEMORY. */
enum mm_shortage mm_thread_shortage(const struct mm_thread *thread);

/* What the end of this space would free: bytes of metadata for that shortage, and otherwise pages.
 * On MM_FAULT_NO_MEMORY, end the task for which it is largest. Takes time in proportion to its pages. */
size_t mm_space_would_free(const struct mm_space *space, enum mm_shortage shortage);

/* A claim on one frame. The caller provides the record, and keeps it in place until mm_unpin(). */
struct mm_pin {
    mm_frame_t frame;
    struct mm_pin_state { /* the pager's own */
        struct mm_link link;
        struct mm_page *page;
        struct mm_file *file;
        struct mm_thread *thread;
        bool writable;
    } state;
};

/*
 * Brings in the page at `address`, as a fault with this access would, and keeps it in `pin->frame`.
 * It counts as no fault. A page may have any number of pins. The frame stays valid if the address is
 * unmapped. With MM_ACCESS_WRITE it is the space's own, and stays so: a fork gives the child a copy.
 */
enum mm_fault_result mm_pin(struct mm_thread *thread, mm_addr_t address, unsigned access, struct mm_pin *pin);

/* `written` makes the page dirty. It needs a pin that was taken with MM_ACCESS_WRITE. */
void mm_unpin(struct mm_pin *pin, bool written);

#endif
