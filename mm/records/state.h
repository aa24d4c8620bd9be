/*
 * Everything that the pager knows.
 *
 *   thread --> space --> regions        what each range of addresses means
 *                `-----> entries --.    one for each address that was touched
 *                        entries --+--> page --> frame --> set --> policy
 *               device <-- file ---'      `----> slot
 *
 * A page lists the entries that share it. That list is both its reference count, which cannot
 * wrap, and the way from a frame back to its mappings. A frame and a slot each belong to one page.
 */
#ifndef MM_RECORDS_STATE_H
#define MM_RECORDS_STATE_H

#include <secondhand/file.h>

#include "mm/records/types/frame.h"
#include "mm/records/types/page.h"
#include "mm/records/types/space.h"

#define MM_ASSERT(condition)                                                                                           \
    (__builtin_expect(!!(condition), 1) ? (void)0 : mm_port_panic(__FILE__, __LINE__, #condition))

/* Keeps a rare path out of line, so that the common one stays short. */
#define MM_COLD __attribute__((cold, noinline))

/* The same, for a path that is common in some runs. */
#define MM_NOINLINE __attribute__((noinline))

/* A stage of the fault path: all that it calls is inlined into it, but for what is marked in one of these ways. */
#ifdef __OPTIMIZE_SIZE__
#define MM_FLATTEN
#else
#define MM_FLATTEN __attribute__((flatten, noinline))
#endif

enum { MM_SLOT_GROUP = 32, MM_SLOT_HINTS = 64, MM_PAGE_WAIT_LISTS = 32 };

struct mm_slot_group {
    struct mm_link link; /* on `empty_groups` or `partial_groups`, unless it is full or untouched */
    uint32_t taken;      /* a bit for each slot */
};

struct mm_swap {
    uint32_t slots, free, retired;
    struct mm_page **owners;
    struct mm_slot_group *groups;
    uint32_t group_count;
    uint32_t untouched; /* the last whole groups, never used yet; a host need not back their part of the table */
    struct mm_link empty_groups, partial_groups;
    bool refused; /* the store had no room for a write, and no slot has been freed since */

    /* For taking slots from resident pages. */
    bool none_to_reclaim; /* the last search found no resident page with a slot */
    uint32_t reclaim_cursor;
    uint32_t hint_count;
    struct mm_frame *hints[MM_SLOT_HINTS]; /* read while no slot was free */
};

/* Swap, or a disk of files: its queues, and the requests that it can have at once. */
struct mm_device {
    struct mm_link link;
    struct mm_store *store;
    struct mm_link reads, writes;
    uint32_t reads_in_a_row; /* that have gone ahead of a queued write */
    uint32_t idle_count;
    struct mm_device_request *idle[MM_STORE_DEPTH];
    struct mm_device_request {
        struct mm_request request;
        struct mm_device *device;
        bool busy;
    } requests[MM_STORE_DEPTH];
};

struct mm_io {
    uint32_t pages; /* queued or with a device */
    bool dispatching;
    bool gathering; /* more reads are coming, so keep those that are queued for one request */
    struct mm_link devices;
    struct mm_device swap;
};

/* The optional parts are reached only through these, so a link can leave them out. */
struct mm_audit_part {
    void (*audit)(void);
    void (*after_fault)(void);
};

struct mm_quota_part {
    bool (*join)(struct mm_space *space); /* gives a new space its own set */
    void (*leave)(struct mm_space *space);
    void (*divide)(void);
    void (*fault)(struct mm_space *space);
    void (*tick)(struct mm_space *space);
};

struct mm_load_part {
    void (*tick)(void);
};

struct mm_readahead_part {
    /* Queues the window beyond this page, whose own read is queued, and dispatches. Without a mapping, no `entry`. */
    void (*read)(struct mm_thread *thread, const struct mm_page *page, const struct mm_entry *entry);
    void (*at_marker)(struct mm_thread *thread, struct mm_page *page, const struct mm_entry *entry);
};

struct mm_cleaning_part {
    void (*idle_pages)(void);
    void (*files)(void);
};

struct mm_pager {
    struct mm_config config;
    struct mm_parts parts;
    bool windowed;       /* references are learnt from faults */
    bool checks_reuse;   /* reusing a frame takes a flush or a poison */
    bool in_daemon;      /* within mm_daemon() or mm_tick() */
    bool daemon_woken;   /* and has not run since */
    bool serving;        /* a waiting thread's call is being taken on for it */
    bool stale_arrivals; /* some await the daemon, since a fault may not evict them */

    struct mm_frame *frames;
    struct mm_link free;
    struct mm_link unwritable, write_failed; /* UNWRITABLE frames: for want of swap, and of files */
    struct mm_set *common_set; /* all frames under global replacement; otherwise those that no task answers for */
    struct mm_link sets, spaces, files, pins;
    struct mm_link readers; /* spaces that may have arrivals */
    struct mm_link holders; /* threads that hold pages */
    struct mm_link waiters; /* threads that wait for a frame, oldest ticket first */
    uint32_t page_waiters;
    struct mm_link page_waits[MM_PAGE_WAIT_LISTS]; /* threads that wait for a transfer, by its frame's number */
    struct mm_swap swap;
    struct mm_io io;

    uint32_t committed;      /* anonymous pages that have a frame or a slot */
    uint32_t dead_committed; /* of those, the dead */
    uint32_t capacity;       /* the most live ones that there may be */
    uint32_t frames_used, file_frames, arrivals, locked_pages;
    uint32_t page_count, pages_freed, leaf_count;
    mm_page_id_t last_page_id;
    uint32_t last_ticket, next_use, region_random;
    uint32_t ticks, last_turn, faults_until_audit;
    uint32_t clean_cursor, zero_cursor, writeback_left; /* sweeps over the frames */
    uint32_t frames_taken;                              /* from the pools, since mm_daemon() last said */
    uint32_t recent_evictions;                          /* since the last tick */
    uint32_t clean_credit; /* pages that idle cleaning may still write; evictions earn it */

    struct mm_counters counters; /* of spaces that are gone, and of pages that no space has */
    size_t frame_metadata, other_metadata;
    size_t peak_other_metadata; /* as of the last time that any was freed */
};

extern struct mm_pager mm;

#define MM_COUNT(counters, name) ((counters)->count[MM_COUNT_##name]++)

/* Counts swap_NAME or file_NAME, by where the page is kept. */
#define MM_COUNT_IO(counters, page, name)                                                                              \
    ((counters)->count[mm_page_is_anonymous(page) ? MM_COUNT_swap_##name : MM_COUNT_file_##name]++)

#define MM_EACH_SPACE(space) MM_EACH (struct mm_space, space, &mm.spaces)
#define MM_EACH_SET(set) MM_EACH (struct mm_set, set, &mm.sets)

static inline uint32_t mm_min(uint32_t a, uint32_t b)
{
    return a < b ? a : b;
}

static inline uint32_t mm_max(uint32_t a, uint32_t b)
{
    return a > b ? a : b;
}

/* The counters that answer for what happens to a page. */
static inline struct mm_counters *mm_page_counters(const struct mm_page *page)
{
    return page->sharers ? &page->sharers->space->counters : &mm.counters;
}

/* Without direct reclaim, only the daemon may. */
static inline bool mm_may_evict(void)
{
    return !mm.config.daemon_only || mm.in_daemon;
}

/* After this, no CPU uses a mapping that was removed, or skips setting a bit that was cleared. */
static inline void mm_finish_flushes(void)
{
    if (mm.config.finish_flushes)
        mm.config.finish_flushes();
}

static inline void mm_divide_quotas(void)
{
    if (mm.parts.quotas)
        mm.parts.quotas->divide();
}

#endif
