/* What memory must hold, with no thought of frames, slots or time. */
#ifndef TESTS_HOST_RIG_MODEL_H
#define TESTS_HOST_RIG_MODEL_H

#include <secondhand/file.h>

#include "tools/sim/mmu.h"

enum { RIG_PAGES = 512, RIG_TASKS = 320, RIG_PINS = 320, RIG_DEVICES = 2, READ_WRITE = MM_READ | MM_WRITE };

#define BYTES(pages) ((uint64_t)(pages)*MM_PAGE_SIZE)

/* The first and the last word of a page stand for all of it. Each write stores a higher number than any before. */
struct contents {
    uint32_t word[2];
};

struct page {
    struct contents contents;
    unsigned owners; /* cells that share it until one writes, or the object that has it */
    unsigned pins, write_pins;
    unsigned unreported; /* pins that have written to it, which the pager learns when they end */
    bool uncertain;      /* the pager may have fewer owners for it, or give it no room */
};

enum source { SOURCE_NONE, SOURCE_READ, SOURCE_IN_PLACE, SOURCE_DEVICE };

/* A file, or shared anonymous memory. */
struct object {
    struct object *next;
    struct mm_file *file; /* NULL for shared memory */
    enum source source;
    enum mm_file_writes writes;
    struct mm_store *disk;
    uint32_t first_frame; /* SOURCE_IN_PLACE */
    uint64_t bytes;
    uint32_t pages, most_pages;
    uint32_t stored_pages; /* that its source has room for */

    bool broken; /* no write of it succeeds */
    bool resizing, released, closed, saved;
    bool unwatched; /* it is from mm_file_create(), which does not report its end */
    bool lost_a_write;
    bool error_possible, error_due; /* since the last mm_file_take_error() */

    struct block {
        struct page *page;      /* NULL for zeros */
        struct contents stored; /* what the source has */
        unsigned writes_allowed;
        uint64_t failed_at; /* rig.lost_file_writes after its latest write that failed */
    } blocks[];
};

/* What one address of a space must be. */
struct cell {
    bool mapped, locked, unforked;
    bool touched;  /* so it may have a page */
    bool kept;     /* touched since it was locked */
    bool freeable; /* it may turn to zeros */
    bool copying;  /* a write has waited, so the pager may have copied the file's page at any time since `before` */
    struct contents before;
    unsigned flags;
    enum mm_advice advice;
    uint32_t offset;
    struct object *object;
    struct page *page; /* its private page, or NULL */
};

struct memory {
    uint32_t extent; /* no cell from here on was ever mapped */
    struct cell cells[RIG_PAGES];
    bool executable[RIG_PAGES]; /* the MMU's bit */
};

struct access {
    uint32_t page;
    enum { LOAD, STORE, FETCH } kind;
};

/* Its accesses take effect together, once none of them faults. */
struct instruction {
    size_t count;
    struct access access[MM_MOST_INSTRUCTION_PAGES];
};

struct call {
    enum { CALL_NONE, CALL_PIN, CALL_FILE_PIN, CALL_RESIZE, CALL_SYNC } kind;
    struct object *file;
    struct access access; /* a pin's; a sync starts at its page */
    uint32_t pages;       /* to sync */
    uint64_t bytes;       /* to resize to */
};

struct pin {
    struct mm_pin claim;
    struct page *page;
    struct object *object; /* whose page it is, or NULL */
    uint32_t offset;
    struct contents seen; /* what was last put in its frame */
    bool write, written;
};

/* A thread. */
struct task {
    struct task *first; /* the thread that its space came with */
    struct mm_thread *thread;
    struct mm_tables *tables;
    struct mm_space *space;
    struct memory *memory;

    struct instruction instruction; /* the one under way; `count` is 0 between two */
    struct access faulting;
    struct call call;        /* the one under way */
    struct pin *pin;         /* that its latest call asked for */
    struct contents *synced; /* the file when its sync began */
    bool has_faulted, in_fault, asleep;
    bool was_cramped;            /* when it was woken, locks and pins left it too few frames */
    enum mm_fault_result result; /* of its last instruction or call */
    uint64_t ended_at;           /* the step at which its last instruction ended */
    bool sync_failed;
    struct counts {
        uint64_t allocations, lost_reads, lost_file_writes, finished;
    } began; /* the rig's counts when the fault or call began */
};

static inline bool task_is_busy(const struct task *task)
{
    return task->instruction.count || task->call.kind != CALL_NONE;
}

static inline struct cell *task_cell(const struct task *task, uint32_t page)
{
    return &task->memory->cells[page];
}

#endif
