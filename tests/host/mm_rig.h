/*
 * A machine for the tests of mm/, on the simulated MMU: a store that can delay, reorder and fail
 * requests (mm_rig.c), and tasks whose memory is mirrored in plain arrays (mm_model.c, mm_cpu.c).
 *
 * Each operation here calls the pager, fails the test unless the answer is the model's, and audits.
 * So a test only has to say what is special about its case. Pages are numbered from 0.
 */
#ifndef TESTS_HOST_MM_RIG_H
#define TESTS_HOST_MM_RIG_H

#include <criterion/criterion.h>

#include "tools/sim/mmu.h"

/* These say which run and step it was, so that a seeded failure can be repeated. */
#define CHECK(condition) ((condition) ? (void)0 : rig_fail(__FILE__, __LINE__, #condition))
#define CHECK_EQUAL(actual, expected) rig_check_equal(__FILE__, __LINE__, #actual, actual, expected)

#define TOTAL(name) rig_total(MM_COUNT_##name)
#define OWN(task, name) (mm_space_counters((task)->space)->count[MM_COUNT_##name])

enum { RIG_PAGES = 512, RIG_TASKS = 320, READ_WRITE = MM_READ | MM_WRITE };

/* The first and the last word of a page stand for all of it. */
struct contents {
    uint32_t word[2];
};

/* A file, or shared anonymous memory. */
struct object {
    struct object *next;
    struct mm_file *file; /* NULL for shared memory */
    uint32_t pages;
    uint32_t first_frame; /* of a file that is mapped in place */
    struct contents contents[];
};

/* What one address of a task must be. */
struct cell {
    bool mapped, locked;
    bool touched;  /* so it may have a page */
    bool pinned;   /* touched since it was locked */
    bool own_copy; /* of a file's page */
    unsigned flags;
    enum mm_advice advice;
    uint32_t offset;
    struct object *object;
    struct contents contents;
};

struct access {
    uint32_t page;
    bool write;
};

/* Its accesses take effect together, once none of them faults. */
struct instruction {
    size_t count;
    struct access access[MM_INSTRUCTION_PAGES];
};

struct task {
    struct mm_tables *tables;
    struct mm_space *space;
    struct instruction instruction; /* the one under way; `count` is 0 between two */
    struct access faulting;
    bool has_faulted, in_fault, asleep;
    enum mm_fault_result result; /* of its last instruction */
    uint64_t lost_reads;         /* rig.lost_reads when the fault began */
    struct cell cells[RIG_PAGES];
};

struct rig_setup {
    struct mm_config config; /* the policy is `clock` unless it names one */
    uint32_t slots, depth;
    bool delayed;  /* requests wait for rig_finish_request() */
    uint32_t base; /* the page number at which page 0 lies */
    uint32_t seed;
    uint64_t fail_allocation, fail_read, fail_write; /* the Nth of each, or 0 */
};

struct rig {
    struct rig_setup setup;
    char about[400]; /* for messages */
    uint64_t steps;
    bool skip_audits;

    uint64_t reads, writes; /* requests so far */
    uint64_t lost_reads;    /* failed ones of a single page */
    uint32_t bad_slot;      /* no read of it succeeds */
    size_t pending;
    struct pending {
        struct mm_request *request;
        bool fails, moved;
    } requests[MM_STORE_DEPTH];

    size_t task_count;
    struct task *tasks[RIG_TASKS];
    struct object *objects;
};

extern struct rig rig;

/* ---- The machine ---- */

/* False when an injected failure kept the pager from starting. */
bool rig_start(struct rig_setup setup);

/* Ends every task, and fails on any leak. */
void rig_stop(void);

_Noreturn void rig_fail(const char *file, int line, const char *what);
void rig_check_equal(const char *file, int line, const char *what, uint64_t actual, uint64_t expected);
void rig_audit(void);

void rig_seed(uint32_t seed);
uint32_t rig_random(uint32_t bound);
uint64_t rig_total(enum mm_counter counter);
const struct mm_policy_class *rig_policy(const char *name);
mm_range_t rig_range(uint32_t page, uint32_t pages);
uint32_t *rig_word(mm_frame_t frame, unsigned index);

/* Whether the allocation that is to fail has been tried since there were this many. */
bool rig_allocation_failed(uint64_t allocations_before);

/* Ends one of the `pending` requests, or all of them and those that follow. */
void rig_finish_request(size_t index);
void rig_drain(void);

/* NULL after an injected failure. rig_stop() releases it. */
struct object *rig_file(uint32_t pages, bool in_place);
struct object *rig_shared_memory(uint32_t pages);

/* ---- Calls ---- */

/* These two return NULL after an injected failure. */
struct task *task_create(void);
struct task *task_fork(struct task *parent);
void task_clear(struct task *task);
void task_exit(struct task *task);

enum mm_status task_map(struct task *task, uint32_t page, uint32_t pages, unsigned flags, struct object *file,
                        uint32_t offset);
enum mm_status task_unmap(struct task *task, uint32_t page, uint32_t pages);
enum mm_status task_protect(struct task *task, uint32_t page, uint32_t pages, unsigned flags);
enum mm_status task_remap(struct task *task, uint32_t from, uint32_t pages, uint32_t to, uint32_t new_pages);
enum mm_status task_advise(struct task *task, uint32_t page, uint32_t pages, enum mm_advice advice);
enum mm_status task_lock(struct task *task, uint32_t page, uint32_t pages, bool locked);

/* A new task with this many pages of private zeros. */
struct task *task_with(uint32_t pages);

uint32_t model_locked_pages(void);

/* ---- Running ---- */

void task_begin(struct task *task, struct instruction instruction);

/* Takes the instruction of a task that is awake through one fault, or to its end. */
void task_step(struct task *task);

/* Gives up the fault on which the task waits. */
void task_abandon(struct task *task);

/* The timer. `running` may be NULL. */
void rig_tick(struct task *running);

/* Runs every instruction under way to its end. Fails on a lost wake-up or a livelock. */
void rig_settle(void);

/* One whole instruction. */
enum mm_fault_result task_run(struct task *task, struct instruction instruction);
enum mm_fault_result task_touch(struct task *task, uint32_t page, bool write);

/* These touch pages in order, and fail unless each touch succeeds. */
void task_read(struct task *task, uint32_t page, uint32_t pages);
void task_write(struct task *task, uint32_t page, uint32_t pages);

/* Touches the first pages of a task, whether or not they are mapped, and so compares them with the model. */
void task_verify(struct task *task, uint32_t pages);

bool task_is_resident(const struct task *task, uint32_t page);

#endif
