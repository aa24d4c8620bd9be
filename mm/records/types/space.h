/* The records of tasks: spaces, their regions, and their threads. See state.h. */
#ifndef MM_RECORDS_TYPES_SPACE_H
#define MM_RECORDS_TYPES_SPACE_H

#include <secondhand/file.h>

#include "mm/records/list.h"
#include "mm/records/tree.h"

struct mm_region {
    uintptr_t start, end;
    unsigned flags;
    struct mm_file *file; /* NULL for private zeros */
    uint32_t offset;      /* the file's page at `start` */
    uint32_t priority;
    struct mm_region *lower, *higher;
    struct mm_space *space;
    struct mm_link link; /* among its file's regions */
};

/* A run of faults on consecutive pages. Its positions count pages: of the space, or of `file`. */
struct mm_stream {
    uintptr_t next;      /* where its next fault is expected */
    uintptr_t last;      /* where its last one was */
    uintptr_t marker;    /* the page whose fault starts its next window */
    uintptr_t direction; /* 1, or -1 downward */
    const struct mm_file *file;
    uint32_t faults;
    uint32_t window; /* pages read ahead at its last fault */
    bool recent;
};

enum { MM_STREAMS = 4, MM_MAX_HOLDS = MM_MOST_INSTRUCTION_PAGES + 2 };

enum mm_wait { MM_WAIT_NONE, MM_WAIT_TRANSFER, MM_WAIT_FRAME, MM_WAIT_TURN };

struct mm_thread {
    struct mm_space *space;
    void *owner;

    /* The call under way: a fault, a pin, a sync or a resize. `step` takes it as far as it can go. */
    enum mm_fault_result (*step)(struct mm_thread *thread);
    uint32_t ticket; /* when it began; for a fault, when its instruction first faulted */
    uintptr_t address;
    unsigned access;
    enum mm_cause cause;
    struct mm_call {
        struct mm_pin *pin;
        struct mm_file *file;
        uint32_t index, end; /* the pages of that file that are left to do */
        uint32_t progress;
        uint64_t bytes;
    } call;

    enum mm_wait wait;
    bool asleep;    /* it waits, and has not been woken */
    bool woken;     /* its wait is over, and it has not run since */
    bool starved;   /* it waits for a frame, and no younger thread could get one either */
    bool preempted; /* an older instruction took the pages that this one held */
    bool retried_writeback;
    bool stale_holds; /* another thread may have unmapped a page that it holds */
    struct mm_link in_wait;
    const struct mm_page *awaited; /* MM_WAIT_TRANSFER */
    enum mm_fault_result failure;  /* that came about while it waited, or MM_FAULT_DONE */
    uint32_t failed_after;         /* mm.pages_freed at that time */
    enum mm_shortage shortage;
    uint32_t return_ticket; /* its ticket when load control last brought its task back */

    uint32_t hold_count;
    struct mm_page *holds[MM_MAX_HOLDS];
    struct mm_link in_holders;
    struct mm_frame *fresh; /* what its last fault seated, if that first use is not to count */

    uint32_t next_stream;
    struct mm_stream streams[MM_STREAMS];
    struct mm_link link;
};

enum mm_load { MM_LOAD_RUNNING, MM_LOAD_SUSPENDED, MM_LOAD_RETURNING };

struct mm_space {
    struct mm_counters counters;
    struct mm_link link;
    struct mm_tables *tables;
    struct mm_set *set;
    uintptr_t top;
    struct mm_link threads;
    struct mm_thread thread; /* the first of them */

    struct mm_region *regions;
    const struct mm_region *recent_region; /* of the latest first touch */
    uint32_t region_count;
    uintptr_t search_top; /* where the search for free addresses starts */
    struct mm_tree leaves;
    struct mm_entry *recent_leaf;
    uint32_t leaf_count;
    uint32_t pages;    /* entries with a page, or with the id of one */
    uint32_t resident; /* entries whose page has a frame and is not evicted */
    uint32_t peak_resident;

    struct mm_link arrivals, in_readers;
    uint32_t recent_misses; /* grows with pages read ahead in vain, and shrinks with those that are used */

    uint32_t time; /* virtual: ticks at which it was running */
    uint32_t used_pages, was_used_pages;
    uint32_t demand; /* the frames that it wanted at the last division */
    uint32_t pff_frames, pff_faults;
    bool pff_grew;

    enum mm_load load;
    bool blocked;
    uint32_t load_tick;      /* of the last decision about it */
    uintptr_t return_cursor; /* MM_LOAD_RETURNING: the next address to fetch */

    uint32_t window_next;
    uintptr_t window_extra;          /* stays mapped for an instruction that needs more than the window */
    uintptr_t window[MM_MAX_WINDOW]; /* addresses, with bit 0 set */
};

#define MM_EACH_THREAD(thread, space) MM_EACH (struct mm_thread, thread, &(space)->threads)

static inline uintptr_t mm_range_end(mm_range_t range)
{
    return range.start.value + ((uintptr_t)range.pages << MM_PAGE_SHIFT);
}

/* Tickets wrap. */
static inline bool mm_ticket_is_older(uint32_t ticket, uint32_t other)
{
    return (int32_t)(ticket - other) < 0;
}

#endif
