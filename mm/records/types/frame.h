/* The records of memory: frames, their states, and the sets that policies govern. See state.h. */
#ifndef MM_RECORDS_TYPES_FRAME_H
#define MM_RECORDS_TYPES_FRAME_H

#include <secondhand/policy.h>

#include "mm/records/list.h"

/*
 *   FREE --> READING --> ARRIVED --> SEATED --> LAUNDRY --> POOL --> FREE, or another page
 *     `------------------------------^ | ^---------+---------'
 *                           WIRED, UNWRITABLE, COLD
 */
enum mm_frame_state {
    MM_FRAME_FREE,       /* on mm.free */
    MM_FRAME_ISOLATED,   /* between two states, within one call */
    MM_FRAME_SEATED,     /* in use, and the policy may choose it */
    MM_FRAME_WIRED,      /* in use: it was chosen, but is locked, held or pinned */
    MM_FRAME_UNWRITABLE, /* in use: it was chosen, but is dirty and could not be written */
    MM_FRAME_READING,    /* waits for its page to come from swap or a file */
    MM_FRAME_ARRIVED,    /* on its reader's list of arrivals: read, and not yet seen in use */
    MM_FRAME_COLD,       /* on its set's cold list: goes before any page that the policy would choose */
    MM_FRAME_LAUNDRY,    /* evicted, and waits for its write */
    MM_FRAME_POOL,       /* in its set's pool: evicted and clean, and still holds its page */
    MM_FRAME_ORPHAN,     /* its page is dead */
};

enum mm_transfer { MM_IO_NONE, MM_IO_READ_QUEUED, MM_IO_WRITE_QUEUED, MM_IO_WITH_STORE };

enum mm_frame_flags {
    MM_FRAME_AHEAD = 1,      /* read ahead, and not yet seen in use */
    MM_FRAME_PREFETCHED = 2, /* gets its seat as soon as it arrives */
    MM_FRAME_PRECLEANED = 4, /* was written while in use */
    MM_FRAME_ALONE = 8,      /* its transfer failed as part of a run, and is tried again by itself */
    MM_FRAME_DISCARD = 16,   /* once clean it is freed, not pooled */
    MM_FRAME_REWRITE = 32,   /* changed while the store had it, so another write follows */
    MM_FRAME_MARKER = 64,    /* read ahead and left unmapped: its fault starts the next window */
    MM_FRAME_LEADER = 128,   /* its fault started a window of read-ahead */
};

struct mm_frame {
    struct mm_link link; /* the list of its state, or the queue of its transfer; never both */
    struct mm_page *page;
    struct mm_set *set;
    mm_frame_t id;
    union {
        mm_seat_t seat;          /* SEATED */
        struct mm_space *reader; /* READING: the space that asked for it, unless that is gone */
        uint32_t age;            /* ARRIVED: how often it was found unused */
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
    uint32_t taken;        /* from the pool for other pages, since it was last refilled */
    bool laundry_awaited;  /* a fault waits for one of its LAUNDRY frames */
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

static inline struct mm_frame *mm_frame_at(struct mm_link *link)
{
    return MM_CONTAINER(link, struct mm_frame, link);
}

static inline bool mm_frame_is_in_use(const struct mm_frame *frame)
{
    return frame->state >= MM_FRAME_SEATED && frame->state <= MM_FRAME_UNWRITABLE;
}

static inline bool mm_frame_is_evicted(const struct mm_frame *frame)
{
    return frame->state == MM_FRAME_LAUNDRY || frame->state == MM_FRAME_POOL;
}

#endif
