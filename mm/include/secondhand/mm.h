/*
 * The pager's interface to a kernel.
 *
 * Call mm_init() once, make a space for each task, describe its memory with mm_map(), and pass
 * every page fault to mm_fault() and every timer tick to mm_tick().
 *
 * Nothing here sleeps. A fault that must wait returns MM_FAULT_WAIT; the kernel puts the task to
 * sleep until mm_port_wake() and then calls mm_fault_resume(). Calls must not overlap, those to
 * mm_request_done() included: keep interrupts off or hold one lock.
 *
 * <secondhand/thread.h> adds threads and pins, and <secondhand/file.h> files that are slow or written.
 */
#ifndef SECONDHAND_MM_H
#define SECONDHAND_MM_H

#include <secondhand/policy.h>
#include <secondhand/port.h>
#include <secondhand/store.h>
#include <secondhand/types.h>

enum { MM_MAX_MAPPINGS = 32768, MM_MIN_WINDOW = MM_INSTRUCTION_PAGES, MM_MAX_WINDOW = 64 };

enum mm_status {
    MM_OK,
    MM_INVALID,   /* the arguments make no sense */
    MM_NO_MEMORY, /* no metadata, no free addresses, or MM_MAX_MAPPINGS reached */
    MM_UNMAPPED,  /* the range has a hole */
    MM_DENIED,    /* a shared mapping of a read-only file cannot be written */
    MM_LOCK_LIMIT,
};

/* ---- Starting and stopping ---- */

enum mm_alloc { MM_ALLOC_GLOBAL, MM_ALLOC_EQUAL, MM_ALLOC_PROPORTIONAL, MM_ALLOC_WS, MM_ALLOC_PFF };

/* A decision of load control. */
struct mm_load_event {
    void *owner;
    bool suspended;       /* swapped out, or else brought back */
    bool turn;            /* to give a waiting task its turn, or else because of the fit */
    uint32_t working_set; /* this task's */
    uint32_t demand;      /* the sum of the working sets that ran before the decision */
    uint32_t waited;      /* ticks since the last decision about this task */
};

/* Zero turns each feature off, so `frames` and `policy` alone give pure demand paging without swap. */
struct mm_config {
    uint32_t frames;
    const struct mm_policy_class *policy;
    struct mm_policy_params params;
    struct mm_store *store;

    uint32_t pool;      /* frames kept ready; less than `frames` */
    uint32_t readahead; /* most pages read ahead of a fault */
    uint32_t cluster;   /* most pages in one write */
    bool clean;         /* write unused dirty pages while the store is idle */

    enum mm_alloc alloc;
    uint32_t pff_low, pff_high; /* faults in a tick of virtual time */
    bool load_control;
    uint32_t turn; /* ticks between two swaps of whole tasks */
    void (*on_load)(const struct mm_load_event *event);

    /* The caller reports each reference with mm_reference(). Otherwise a policy that needs them, and
     * `on_reference`, get them from faults: only each space's last `window` pages stay mapped. */
    bool replay;
    uint32_t window;
    void (*on_reference)(mm_page_id_t page, bool write);
    void (*on_free)(mm_page_id_t page); /* the page has ceased to exist */

    bool audit; /* poison free frames, and run mm_audit() as faults go by */

    /* The pool is running low, or a fault waits for the daemon: see that mm_daemon() runs soon.
     * Without it, a fault that finds half of the pool gone refills it. It must not call the pager. */
    void (*wake_daemon)(void);
    bool daemon_only;         /* no direct reclaim: only mm_daemon() and mm_tick() evict, and faults wait for them */
    uint32_t writeback_ticks; /* between two rounds in which the daemon writes the dirty pages of files */

    /* For an MMU with a no-execute bit, in place of mm_port_map(). `flags` has MM_READ, MM_WRITE and MM_EXECUTE. */
    void (*map)(struct mm_tables *tables, mm_addr_t address, mm_frame_t frame, unsigned flags);

    /* With this, mm_port_unmap() and mm_port_clear() may leave their flushes pending. It must complete them
     * on every CPU before it returns, and should be quick when there are none. */
    void (*finish_flushes)(void);

    /* The contents of this slot are no longer needed. The slot may never have been written. */
    void (*on_slot_free)(struct mm_store *store, mm_slot_t slot);
};

/* The parts that a small kernel may leave out of its link. A configuration that needs a missing one is invalid. */
struct mm_parts {
    const struct mm_audit_part *audit;
    const struct mm_quota_part *quotas; /* for any `alloc` but MM_ALLOC_GLOBAL */
    const struct mm_load_part *load_control;
    const struct mm_readahead_part *readahead;
    const struct mm_cleaning_part *cleaning; /* for `clean` and `writeback_ticks` */
};

extern const struct mm_audit_part mm_part_audit;
extern const struct mm_quota_part mm_part_quotas;
extern const struct mm_load_part mm_part_load_control;
extern const struct mm_readahead_part mm_part_readahead;
extern const struct mm_cleaning_part mm_part_cleaning;

/* The MM_PAGE_BITS that the pager was built with. mm_init() refuses a caller that has another. */
extern const unsigned mm_page_bits;

/* As mm_init(), for a configuration that is made at run time. */
enum mm_status mm_init_with(const struct mm_config *config, struct mm_parts parts);

/*
 * Starts the pager. It is inlined, so a configuration that the compiler can see names only the parts that it uses.
 * It takes its tables of frames and slots from mm_port_alloc(), each in one piece. From then on, with
 * MM_ALLOC_GLOBAL, the pager asks for at most MM_PAGE_SIZE bytes at a time.
 */
enum mm_status mm_init(const struct mm_config *config);

static inline __attribute__((always_inline)) enum mm_status mm_init_inline(const struct mm_config *config)
{
    const struct mm_parts parts = {
        config->audit ? &mm_part_audit : NULL,
        config->alloc != MM_ALLOC_GLOBAL ? &mm_part_quotas : NULL,
        config->load_control ? &mm_part_load_control : NULL,
        config->readahead ? &mm_part_readahead : NULL,
        config->clean || config->writeback_ticks ? &mm_part_cleaning : NULL,
    };

    return mm_page_bits == MM_PAGE_BITS ? mm_init_with(config, parts) : MM_INVALID;
}

#define mm_init(...) mm_init_inline(__VA_ARGS__)

/* Frees all metadata. No space, file, device, pin or request may be left. mm_init() may follow. */
void mm_shutdown(void);

/* ---- Spaces ---- */

/* An empty space for the addresses below `top`, or NULL. */
struct mm_space *mm_space_create(struct mm_tables *tables, mm_addr_t top, void *owner);

/* Fills an empty space with a copy-on-write image of another. After a failure, destroy the child. */
enum mm_status mm_space_fork(struct mm_space *child, struct mm_space *parent);

/* Unmaps everything and forgets the waiting calls of all its threads. The space stays usable. */
void mm_space_clear(struct mm_space *space);
void mm_space_destroy(struct mm_space *space);

/* Says that all of its threads wait for something other than paging, maybe for long, so load control discounts it. */
void mm_space_set_blocked(struct mm_space *space, bool blocked);

/* ---- Files ---- */

struct mm_file;

struct mm_file_source {
    uint32_t pages;
    void *context;
    /* Fills a frame with one page of the file. */
    void (*read)(void *context, uint32_t page, mm_frame_t frame);
    /* Optional: a frame number outside the budget at which the port can map this page where it lies. */
    mm_frame_t (*in_place)(void *context, uint32_t page);
};

/* A read-only file whose pages all its mappings share, or NULL. It lasts until released and unmapped. */
struct mm_file *mm_file_create(const struct mm_file_source *source);
void mm_file_release(struct mm_file *file);

/* ---- Mappings ---- */

/* MM_WRITE and MM_EXECUTE each imply MM_READ. */
enum mm_map_flags {
    MM_READ = 1,
    MM_WRITE = 2,
    MM_SHARED = 4,
    MM_EXECUTE = 8,
    MM_NEVER_WRITE = 1 << 16, /* for mm_map(): mm_protect() denies MM_WRITE, as for a file opened for reading */
};

enum mm_advice {
    MM_ADVISE_NORMAL,
    MM_ADVISE_RANDOM,     /* never read ahead */
    MM_ADVISE_SEQUENTIAL, /* read ahead in full from the first fault */
    MM_ADVISE_WILLNEED,   /* start to fetch the pages, up to half of the task's frames */
    MM_ADVISE_DONTNEED,   /* discard private pages */
    MM_ADVISE_COLD,       /* make these the next frames to be reused */
    MM_ADVISE_PAGEOUT,    /* evict now, and free the frames */
    MM_ADVISE_FREE,       /* private anonymous pages may become zeros, unless they are written first */
    MM_ADVISE_DONTFORK,   /* a child does not get these addresses */
    MM_ADVISE_DOFORK,
};

/* Maps zeros, or `file` from its page `offset`, in place of whatever was there. A failure changes nothing. */
enum mm_status mm_map(struct mm_space *space, mm_range_t range, unsigned flags, struct mm_file *file, uint32_t offset);
enum mm_status mm_unmap(struct mm_space *space, mm_range_t range);
enum mm_status mm_protect(struct mm_space *space, mm_range_t range, unsigned flags);

/* Moves and grows part of one mapping, with its pages. `to` has the same start, or does not overlap `from`.
 * In place, the added addresses must be free; a move replaces whatever is at `to`. */
enum mm_status mm_remap(struct mm_space *space, mm_range_t from, mm_range_t to);

enum mm_status mm_advise(struct mm_space *space, mm_range_t range, enum mm_advice advice);

/* A locked page is never evicted once it is in memory. Touch the pages to bring them in. */
enum mm_status mm_lock(struct mm_space *space, mm_range_t range, bool locked);

/* Finds free addresses within `bounds`, searching downward. */
enum mm_status mm_find_free(struct mm_space *space, mm_range_t bounds, size_t pages, mm_addr_t *start);
bool mm_is_free(const struct mm_space *space, mm_range_t range);
bool mm_is_mapped(const struct mm_space *space, mm_range_t range);
bool mm_is_locked(const struct mm_space *space, mm_addr_t address);

struct mm_mapping {
    mm_range_t range;
    unsigned flags; /* enum mm_map_flags */
    bool locked;
    struct mm_file *file; /* shared zeros have one too; NULL for private zeros */
    void *context;        /* the file's */
    uint32_t offset;      /* the file's page at the start of the range */
};

/* The mapping at this address, or else the next above it. False when there is none. */
bool mm_find_mapping(const struct mm_space *space, mm_addr_t address, struct mm_mapping *mapping);

/* Whether a touch of this address would need no read and no new frame. */
bool mm_is_resident(const struct mm_space *space, mm_addr_t address);

/* ---- Faults and time ---- */

enum mm_access {
    MM_ACCESS_WRITE = 1,
    MM_ACCESS_AGAIN = 2,   /* the instruction that faulted last has not got on: keep its pages */
    MM_ACCESS_EXECUTE = 4, /* an instruction fetch, which needs MM_EXECUTE */
};

enum mm_fault_result {
    MM_FAULT_DONE,      /* restart the instruction */
    MM_FAULT_WAIT,      /* sleep until mm_port_wake(), then call mm_fault_resume() */
    MM_FAULT_NO_MEMORY, /* free some memory and call mm_fault_resume(), or end the task */
    MM_FAULT_UNMAPPED,
    MM_FAULT_FORBIDDEN,
    MM_FAULT_PAST_END,       /* mapped, but beyond the end of the file or shared memory */
    MM_FAULT_READ_FAILED,    /* the store or the file's device could not give the page; a later access tries again */
    MM_FAULT_TOO_FEW_FRAMES, /* the budget cannot hold all the pages of one instruction */
};

/* In the order of the pgfault_* counters. */
enum mm_cause {
    MM_CAUSE_ZERO,
    MM_CAUSE_FILE,
    MM_CAUSE_SWAP,
    MM_CAUSE_COW,
    MM_CAUSE_POOL,
    MM_CAUSE_INFLIGHT,
    MM_CAUSE_MINOR,
    MM_CAUSE_INVALID,
};

enum mm_fault_result mm_fault(struct mm_space *space, mm_addr_t address, unsigned access);
enum mm_fault_result mm_fault_resume(struct mm_space *space);

/* Gives up a fault that was told to wait, for a task that is killed meanwhile. */
void mm_fault_abandon(struct mm_space *space);

/* The cause of the space's latest fault. */
enum mm_cause mm_fault_cause(const struct mm_space *space);

/* The task got past the instruction that faulted. Call it at system calls and ticks: it frees held pages. */
void mm_progressed(struct mm_space *space);

/* The page daemon: the policy's tick, quotas, load control, the pool, cleaning. `running` may be NULL. */
void mm_tick(struct mm_space *running);

/* From each other CPU's timer: a tick of this space's virtual time has passed. The pager's own time stands. */
void mm_ran(struct mm_space *running);

/* The daemon between ticks: it refills the pool and serves waiting faults. Returns how many frames were taken
 * from the pool, or found missing there, since the last call. Pace the calls by that. */
uint32_t mm_daemon(void);

/* The CPU has nothing to do: a chance to clean pages. */
void mm_idle(void);

/* In a replay, after each touch, for a policy with MM_NEEDS_REFERENCES. `next_use` serves MM_NEEDS_FUTURE. */
void mm_reference(struct mm_space *space, mm_addr_t address, uint32_t next_use);

/* ---- Looking in ---- */

enum mm_counter {
#define COUNTER(name, help) MM_COUNT_##name,
#include <secondhand/counters.def>
#undef COUNTER
    MM_COUNTERS
};

struct mm_counters {
    uint64_t count[MM_COUNTERS];
};

/* Faults are charged to the space that took them; evictions and transfers to a space that has the page. */
const struct mm_counters *mm_space_counters(const struct mm_space *space);
void mm_total_counters(struct mm_counters *total);

struct mm_space_usage {
    uint32_t pages;       /* touched, wherever they are now */
    uint32_t resident;    /* of those, in use in a frame */
    uint32_t working_set; /* referenced within the last tau ticks of its virtual time */
    uint32_t quota;       /* the frames that its set may hold */
    bool suspended;
    uint32_t peak_resident;
    uint32_t seats; /* of its policy: how many have been used */
};

struct mm_space_usage mm_space_usage(const struct mm_space *space);

struct mm_usage {
    uint32_t frames_used, slots_used;
    uint32_t file_frames;  /* frames that hold pages of files */
    uint32_t transfers;    /* pages queued for a store or device, or with it */
    uint32_t capacity;     /* the most pages that anonymous memory can have */
    uint32_t lock_limit;   /* the most pages that mm_lock() allows, over all spaces */
    size_t frame_metadata; /* bytes: the frame table and the policies' state */
    size_t other_metadata; /* bytes: everything else from mm_port_alloc() */
    size_t peak_other_metadata;
    uint32_t committed; /* anonymous pages that have a frame or a slot; at most `capacity` */
};

struct mm_usage mm_usage(void);

struct mm_seat_view {
    mm_addr_t address;
    bool accessed, dirty, at_hand;
    char note[MM_NOTE_BYTES];
    mm_frame_t frame;
    void *owner; /* of the space that `address` is in, or NULL */
};

/* One seat of the policy that governs this space, or for NULL of the common one.
 * False when it is empty, and then only `at_hand` is set. */
bool mm_inspect_seat(const struct mm_space *space, mm_seat_t seat, struct mm_seat_view *view);

/* Checks every invariant, and calls mm_port_panic() at the first that fails. */
void mm_audit(void);

#endif
