/*
 * Everything that the pager knows.
 *
 *   space --> regions        what each range of addresses means
 *     `-----> entries --.    one for each address that was touched
 *             entries --+--> page --> frame --> set --> policy
 *               file ---'      `----> slot
 *
 * A page lists the entries that share it. That list is both its reference count, which cannot
 * wrap, and the way from a frame back to its mappings. A frame and a slot each belong to one page.
 */
#ifndef MM_STATE_H
#define MM_STATE_H

#include <secondhand/mm.h>

#include "mm/records/list.h"

#define MM_ASSERT(condition)                                                                                           \
    (__builtin_expect(!!(condition), 1) ? (void)0 : mm_port_panic(__FILE__, __LINE__, #condition))

/* Keeps a rare path out of line, so that the common one stays short. */
#define MM_COLD __attribute__((cold, noinline))

/* The same, for a path that is common in some runs. */
#define MM_NOINLINE __attribute__((noinline))

/* A stage of the fault path: all that it calls is inlined into it, but for what is marked in one of these ways. */
#define MM_FLATTEN __attribute__((flatten, noinline))

#define MM_NO_SLOT UINT32_MAX

/* Flags of a region, after mm_map_flags. Its entries repeat them, so most faults never look for the region. */
enum {
    MM_LOCKED = 1 << 3,
    MM_RANDOM = 1 << 4,
    MM_SEQUENTIAL = 1 << 5,
    MM_REGION_FLAGS = (1 << 6) - 1,
};

/* Flags of an entry alone. */
enum {
    MM_MAPPED = 1 << 6,   /* the hardware has a mapping for it */
    MM_WRITABLE = 1 << 7, /* and that mapping allows writes */
    MM_HELD = 1 << 8,     /* an instruction waits for its page, or cannot finish without it */
    MM_USED = 1 << 9,     /* referenced in this window of the working set */
    MM_WAS_USED = 1 << 10 /* referenced in the window before */
};

struct mm_region {
    uintptr_t start, end;
    unsigned flags;
    struct mm_file *file; /* NULL for private zeros */
    uint32_t offset;      /* the file's page at `start` */
    uint32_t priority;
    struct mm_region *lower, *higher;
};

/* Mapped without a page, an entry stands for a file page that is mapped where it lies. */
struct mm_entry {
    uintptr_t word; /* the address, with flags in its low bits */
    struct mm_page *page;
    struct mm_entry *next_sharer;
    struct mm_space *space;
};

/* With neither frame nor slot, a page holds what its file holds, or zeros. */
struct mm_page {
    struct mm_entry *sharers;
    struct mm_frame *frame;
    mm_slot_t slot; /* kept while the page is resident, so a clean page needs no write */
    mm_page_id_t id;
    struct mm_file *file; /* the file or shared memory that owns it; NULL when its sharers do */
    uint32_t index : 31;  /* in that file */
    uint32_t was_evicted : 1;
};

/* Shared anonymous memory is a file with no `source.read`. */
struct mm_file {
    struct mm_link link;
    struct mm_file_source source;
    size_t references;
    struct mm_page *pages[];
};

/*
 *   FREE --> ISOLATED --> READING --> ARRIVED --> SEATED --> LAUNDRY --> POOL --> ISOLATED or FREE
 *              `-------------------------------^ | ^---------+---------'
 *                                         WIRED, UNWRITABLE, COLD
 */
enum mm_frame_state {
    MM_FRAME_FREE,       /* on mm.free */
    MM_FRAME_ISOLATED,   /* between two states, within one call */
    MM_FRAME_READING,    /* waits for its page to come from swap */
    MM_FRAME_ARRIVED,    /* on mm.arrivals: read, and not yet seen in use */
    MM_FRAME_SEATED,     /* the policy may choose it */
    MM_FRAME_WIRED,      /* was chosen, but is locked or held */
    MM_FRAME_UNWRITABLE, /* on mm.unwritable: was chosen, but is dirty and found no slot */
    MM_FRAME_COLD,       /* on its set's cold list: goes before any page that the policy would choose */
    MM_FRAME_LAUNDRY,    /* evicted, and waits for its write */
    MM_FRAME_POOL,       /* in its set's pool: evicted and clean, and still holds its page */
    MM_FRAME_ORPHAN,     /* its page died during a transfer */
};

enum mm_transfer { MM_IO_NONE, MM_IO_READ_QUEUED, MM_IO_WRITE_QUEUED, MM_IO_WITH_STORE };

enum mm_frame_flags {
    MM_FRAME_AHEAD = 1,      /* read ahead, and not yet seen in use */
    MM_FRAME_PREFETCHED = 2, /* gets its seat as soon as it arrives */
    MM_FRAME_PRECLEANED = 4, /* was written while in use */
    MM_FRAME_ALONE = 8,      /* its read failed as part of a run, and is tried again by itself */
    MM_FRAME_DISCARD = 16,   /* once clean it is freed, not pooled */
    MM_FRAME_REWRITE = 32,   /* changed while the store had it, so another write follows */
};

struct mm_frame {
    struct mm_link link; /* the list of its state, or the queue of its transfer; never both */
    struct mm_page *page;
    struct mm_set *set;
    mm_frame_t id;
    union {
        mm_seat_t seat; /* SEATED */
        uint32_t age;   /* ARRIVED: how often it was found unused */
    };
    uint8_t state;    /* enum mm_frame_state */
    uint8_t transfer; /* enum mm_transfer */
    uint8_t bits;     /* the mm_bits that have been taken out of its mappings */
    uint8_t flags;    /* enum mm_frame_flags */
};

/* The frames that one policy instance governs. */
struct mm_set {
    struct mm_link link;
    uint32_t quota;        /* the frames that it may hold */
    uint32_t pool_target;  /* of those, how many to keep evicted and ready */
    uint32_t refill_above; /* with more frames than this in use, half of that pool is gone */
    uint32_t held;         /* the frames that it holds */
    uint32_t evicted;      /* of those, LAUNDRY and POOL */
    struct mm_link pool, cold;

    struct mm_frame **seats;
    mm_seat_t *next_empty, first_empty, last_empty; /* the queue of emptied seats */
    uint32_t looks;                                 /* at accessed bits, for pgscan */
    uint32_t random;
    uint32_t array_count;
    struct mm_array {
        void *pointer;
        size_t bits_per_seat, extra_bytes;
    } arrays[MM_POLICY_ARRAYS + 2];

    _Alignas(uint64_t) struct mm_policy policy; /* last: the policy's own state follows */
};

/* A run of faults on consecutive pages. */
struct mm_stream {
    uintptr_t next; /* the address at which its next fault is expected */
    uint32_t faults;
    uint32_t window; /* pages read ahead at its last fault */
    bool recent;
};

enum { MM_STREAMS = 4, MM_MAX_HOLDS = MM_INSTRUCTION_PAGES + 2 };

enum mm_wait { MM_WAIT_NONE, MM_WAIT_READ, MM_WAIT_FRAME, MM_WAIT_TURN };
enum mm_load { MM_LOAD_RUNNING, MM_LOAD_SUSPENDED, MM_LOAD_RETURNING };

struct mm_space {
    struct mm_counters counters;
    struct mm_link link;
    struct mm_tables *tables;
    void *owner;
    struct mm_set *set;
    uintptr_t top;

    struct mm_region *regions;
    const struct mm_region *recent_region; /* of the latest first touch */
    uint32_t region_count;
    uintptr_t search_top; /* where the search for free addresses starts */
    void *entry_root;
    unsigned root_shift;
    struct mm_entry *recent_leaf;
    uint32_t pages; /* entries with a page */

    struct {
        uintptr_t address;
        unsigned access;
        enum mm_cause cause;
        enum mm_wait wait;
        struct mm_link link;           /* MM_WAIT_FRAME: on mm.waiters */
        const struct mm_page *awaited; /* MM_WAIT_READ */
        bool read_failed;
        bool preempted;         /* an older instruction took the pages that this one held */
        uint32_t ticket;        /* when its instruction first faulted */
        struct mm_frame *fresh; /* what the last fault seated, for MM_NEEDS_REUSE_BIT */
    } fault;
    struct mm_entry *holds[MM_MAX_HOLDS];
    uint32_t hold_count;

    struct mm_stream streams[MM_STREAMS];
    uint32_t next_stream;
    uint32_t recent_misses; /* grows with pages read ahead in vain */

    uint32_t time; /* virtual: ticks at which it was running */
    uint32_t used_pages, was_used_pages;
    uint32_t demand; /* the frames that it wanted at the last division */
    uint32_t pff_frames, pff_faults;
    bool pff_grew;

    enum mm_load load;
    bool blocked;
    uint32_t load_tick;      /* of the last decision about it */
    uint32_t return_ticket;  /* `fault.ticket` when it was last brought back */
    uintptr_t return_cursor; /* MM_LOAD_RETURNING: the next address to fetch */

    uint32_t window_next;
    uintptr_t window[MM_MAX_WINDOW]; /* addresses, with bit 0 set */
};

struct mm_swap {
    uint32_t slots, free, retired;
    struct mm_page **owners;
    uint32_t *taken; /* a bit for each slot */
    uint32_t words, empty_words, cursor;
    bool none_to_reclaim; /* the last search found no resident page with a slot */
    uint32_t reclaim_cursor;
};

struct mm_io {
    struct mm_link reads, writes;
    uint32_t pages; /* queued or with the store */
    bool dispatching;
    bool gathering; /* more reads are coming, so keep those that are queued for one request */
    uint32_t idle_count;
    struct mm_request *idle[MM_STORE_DEPTH];
    struct mm_request requests[MM_STORE_DEPTH];
};

struct mm_pager {
    struct mm_config config;
    bool windowed; /* references are learnt from faults */

    struct mm_frame *frames;
    struct mm_link free, arrivals, unwritable;
    struct mm_set *common_set; /* all frames under global replacement; otherwise those that no task answers for */
    struct mm_link sets, spaces, files, waiters;
    struct mm_swap swap;
    struct mm_io io;

    uint32_t committed; /* anonymous pages that have a frame or a slot */
    uint32_t capacity;  /* the most that there may be */
    uint32_t locked_pages;
    uint32_t page_count, leaf_count;
    mm_page_id_t last_page_id;
    uint32_t last_ticket, next_use, region_random;
    uint32_t ticks, last_turn, clean_cursor, zero_cursor, faults_until_audit;
    uint32_t recent_evictions; /* since the last tick */
    uint32_t clean_credit;     /* pages that idle cleaning may still write; evictions earn it */

    struct mm_counters counters; /* of spaces that are gone, and of pages that no space has */
    size_t frame_metadata, other_metadata;
    size_t peak_other_metadata; /* as of the last time that any was freed */
};

extern struct mm_pager mm;

#define MM_COUNT(counters, name) ((counters)->count[MM_COUNT_##name]++)

#define MM_EACH_SHARER(entry, page)                                                                                    \
    for (struct mm_entry * (entry) = (page)->sharers; (entry); (entry) = (entry)->next_sharer)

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

static inline uintptr_t mm_range_end(mm_range_t range)
{
    return range.start.value + ((uintptr_t)range.pages << MM_PAGE_SHIFT);
}

static inline mm_addr_t mm_entry_address(const struct mm_entry *entry)
{
    return mm_addr(entry->word & ~(uintptr_t)(MM_PAGE_SIZE - 1));
}

static inline struct mm_frame *mm_frame_at(struct mm_link *link)
{
    return MM_CONTAINER(link, struct mm_frame, link);
}

static inline bool mm_frame_is_evicted(const struct mm_frame *frame)
{
    return frame->state == MM_FRAME_LAUNDRY || frame->state == MM_FRAME_POOL;
}

static inline bool mm_page_has_slot(const struct mm_page *page)
{
    return page->slot.number != MM_NO_SLOT;
}

static inline bool mm_page_is_anonymous(const struct mm_page *page)
{
    return !page->file || !page->file->source.read;
}

/* The counters that answer for what happens to a page. */
static inline struct mm_counters *mm_page_counters(const struct mm_page *page)
{
    return page->sharers ? &page->sharers->space->counters : &mm.counters;
}

#endif
