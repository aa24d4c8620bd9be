/*
 * The policy: which page to evict. A policy includes this header and no other of the pager's.
 *
 * An instance governs one set of frames: all of them, or one task's share. It numbers them itself,
 * from 0, and those numbers are called seats. Seats fill from 0 upward, and emptied seats are
 * refilled in the order in which they were emptied, so a new page takes its victim's seat.
 * In a replay a seat is the textbook's frame number.
 *
 * A policy sees only pages that can be evicted. Pages in flight, in the free pool, or read ahead and
 * not yet used have no seat. Hooks never sleep and never run inside one another, `cleaned` aside.
 */
#ifndef SECONDHAND_POLICY_H
#define SECONDHAND_POLICY_H

#include <secondhand/types.h>

typedef uint32_t mm_seat_t;
#define MM_NO_SEAT UINT32_MAX

/* Names a page for as long as it exists, in memory or not. Never 0, and not reused for 2^32 pages.
 * After that two pages may have one id, which may spoil a guess but must do no other harm. */
typedef uint32_t mm_page_id_t;

/* mm_seat_next_use() of a page that is never referenced again. */
#define MM_NEVER UINT32_MAX

enum { MM_NOTE_BYTES = 40, MM_POLICY_ARRAYS = 16, MM_EXPLAINED_SEATS = 64 };

struct mm_policy_params {
    uint32_t seed;
    uint32_t tau;        /* the working-set window, in ticks of a task's virtual time */
    uint32_t aging_bits; /* the width of the aging history */
};

/* The first member of every policy's state. The pager writes it; the policy reads it. */
struct mm_policy {
    const struct mm_policy_class *kind;
    const struct mm_policy_params *params;
    uint32_t seats;    /* seats 0 to seats - 1 have been used; some may be empty now. Only grows */
    uint32_t capacity; /* the length of each array from mm_policy_array(), at least `seats`. Only grows */
    uint32_t pages;    /* seats in use */
    uint32_t quota;    /* the papers' cache size: about how many pages it will hold. 1 to `capacity` */
};

enum mm_policy_needs {
    MM_NEEDS_TICKS = 1,      /* it is blind without them */
    MM_NEEDS_REFERENCES = 2, /* `referenced` for every reference */
    MM_NEEDS_FUTURE = 4,     /* mm_seat_next_use(), which only a replay knows */
    MM_NEEDS_REUSE_BIT = 8,  /* the accessed bit that loading a page sets is cleared at the next fault */
};

struct mm_seat_list {
    uint32_t count;
    mm_seat_t seat[MM_EXPLAINED_SEATS];
};

/* What one call of `victim` did, as seen from the pages' bits before and after it. */
struct mm_choice {
    mm_seat_t victim;
    struct mm_seat_list cleared; /* lost the accessed bit, in the order of their seats from where the hand was */
    struct mm_seat_list written; /* lost the dirty bit, in the same order */
    struct mm_seat_list peers;   /* empty; `explain` may list the pages that tied with the victim */
    bool came_round;             /* the victim is among `cleared` */
};

/* Only `victim` is required. */
struct mm_policy_class {
    const char *name;
    const char *summary; /* one line, for lists */
    const char *legend;  /* what `describe` writes, for the table of steps */
    size_t size;         /* of the state, which starts zeroed and begins with a struct mm_policy */
    unsigned needs;

    /* Once, first, with capacity 0: set up, and call mm_policy_array(). */
    void (*start)(struct mm_policy *policy);
    /* `capacity` or `quota` has changed. Also called once between `start` and the first `admit`. */
    void (*resize)(struct mm_policy *policy);
    /* A page has taken this seat, and `pages` counts it. The access that faulted has not run yet. */
    void (*admit)(struct mm_policy *policy, mm_seat_t seat);
    /* With MM_NEEDS_REFERENCES: the page was referenced. The faulting reference follows its `admit`. */
    void (*referenced)(struct mm_policy *policy, mm_seat_t seat);
    /* Chooses among at least one page. `remove` of that seat always follows. Several calls may come in a row. */
    mm_seat_t (*victim)(struct mm_policy *policy);
    /* The page is about to leave: `evicted` as the victim, or else unmapped, locked or taken by the pager. */
    void (*remove)(struct mm_policy *policy, mm_seat_t seat, bool evicted);
    /* From the page daemon at each timer tick, or every so many references in a replay. */
    void (*tick)(struct mm_policy *policy);
    /* The page's dirty bit was cleared: by the daemon, or within the policy's own mm_seat_clean(). */
    void (*cleaned)(struct mm_policy *policy, mm_seat_t seat);

    /* For the table of steps: the seat under the hand, and a word about one page, with no blank in it. */
    mm_seat_t (*hand)(const struct mm_policy *policy);
    void (*describe)(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES]);
    /* For the audit: whether the policy's own lists agree with the seats in use. */
    bool (*consistent)(const struct mm_policy *policy);
    /* For the table of steps, between `victim` and `remove`: a constant sentence about the choice. It may name
     * {victim} and the other facts that docs/writing-a-policy.md lists, and may put `cleared` in another order. */
    const char *(*explain)(const struct mm_policy *policy, struct mm_choice *choice);
};

/*
 * From `start` only, at most MM_POLICY_ARRAYS times. `array` is the address of a pointer in the
 * policy's state. The pager keeps that pointer at `capacity * bytes_per_seat` bytes: it keeps the
 * contents, zeroes what it adds, and frees the array with the policy.
 */
void mm_policy_array(struct mm_policy *policy, void *array, size_t bytes_per_seat);

/* The same, for an array of a few bits a seat: `capacity * bits_per_seat` bits, and 64 bytes more. */
void mm_policy_bits(struct mm_policy *policy, void *array, size_t bits_per_seat);

/* A number below `bound`, drawn from the seed. */
uint32_t mm_policy_random(struct mm_policy *policy, uint32_t bound);

/* For any seat below `seats`. */
bool mm_seat_used(const struct mm_policy *policy, mm_seat_t seat);

/* For seats in use. The bits are the OR over all mappings of the page. */
bool mm_seat_accessed(const struct mm_policy *policy, mm_seat_t seat);
bool mm_seat_dirty(const struct mm_policy *policy, mm_seat_t seat);
mm_page_id_t mm_seat_page(const struct mm_policy *policy, mm_seat_t seat);

/* Clears the accessed bit, and returns what it was. */
bool mm_seat_take_accessed(struct mm_policy *policy, mm_seat_t seat);

/* Starts the write of a dirty page, which counts as clean from now on. False when swap has no room. */
bool mm_seat_clean(struct mm_policy *policy, mm_seat_t seat);

/* The virtual time of the task that owns the page. It can step back when a shared page changes owner. */
uint32_t mm_seat_time(const struct mm_policy *policy, mm_seat_t seat);

/* Within `referenced`, with MM_NEEDS_FUTURE: the position of this page's next reference, or MM_NEVER. */
uint32_t mm_seat_next_use(const struct mm_policy *policy, mm_seat_t seat);

/* The built-in policies, ending in NULL. */
extern const struct mm_policy_class *const mm_policies[];

#endif
