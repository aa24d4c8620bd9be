/*
 * A machine for the tests of mm/, on the simulated MMU: disks that delay, reorder, fail and refuse requests,
 * CPUs with stale TLB entries, and tasks and files whose memory is mirrored in plain arrays. rig/ has the parts.
 *
 * Each operation here calls the pager, fails the test unless the answer is the model's, and audits.
 * So a test only has to say what is special about its case. Pages are numbered from 0.
 */
#ifndef TESTS_HOST_MM_RIG_H
#define TESTS_HOST_MM_RIG_H

#include <criterion/criterion.h>

#include "tests/host/rig/model.h"

/* These say which run and step it was, so that a seeded failure can be repeated. */
#define CHECK(condition) ((condition) ? (void)0 : rig_fail(__FILE__, __LINE__, #condition))
#define CHECK_EQUAL(actual, expected) rig_check_equal(__FILE__, __LINE__, #actual, actual, expected)
#define CHECK_BETWEEN(actual, least, most) rig_check_between(__FILE__, __LINE__, #actual, actual, least, most)

#define TOTAL(name) rig_total(MM_COUNT_##name)
#define OWN(task, name) (mm_space_counters((task)->space)->count[MM_COUNT_##name])
#define ONE_OF(...) rig_one_of((const uint32_t[]){__VA_ARGS__}, sizeof((uint32_t[]){__VA_ARGS__}) / sizeof(uint32_t))

struct rig_setup {
    struct mm_config config; /* the policy is `clock` unless it names one */
    uint32_t slots, depth;
    uint32_t room;       /* a store that refuses: a page of data takes 1 to 4 of these units */
    uint32_t compressed; /* the real compressed store, with this many bytes */
    bool delayed;        /* swap's requests wait for rig_finish_request() */
    bool slow_files;     /* and so do those of files */
    bool fair;           /* rig_settle() finishes the oldest request first */
    bool no_execute;     /* the MMU has that bit */
    bool lazy_flush;     /* TLB entries stay usable until the pager has the flushes finished */
    bool daemon;         /* the pager may wake the daemon; `config.daemon_only` implies it */
    bool kills;          /* a call that is out of memory ends another space, if that frees any, and goes on */
    uint32_t base;       /* the page number at which page 0 lies */
    uint32_t seed;
    uint64_t fail_allocation, fail_read, fail_write, fail_file_read, fail_file_write; /* the Nth of each, or 0 */
};

struct rig {
    struct rig_setup setup;
    char about[600]; /* for messages */
    uint64_t steps;
    bool skip_audits;
    bool daemon_wanted;

    uint64_t reads, writes, file_reads, file_writes; /* requests so far */
    uint64_t finished;                               /* of all those */
    uint64_t lost_reads;                             /* failed ones of a single page */
    uint64_t lost_swap_writes, lost_file_writes, refusals;
    uint64_t failed_allocation; /* the latest before the one that is planned */
    uint32_t bad_slot;          /* no read of it succeeds */
    size_t pending;
    struct pending {
        struct mm_request *request;
        struct mm_store *disk;
        bool fails, moved;
        uint32_t accepted; /* pages that there was room for */
    } requests[(1 + RIG_DEVICES) * MM_STORE_DEPTH];

    uint64_t longest_wait; /* the most requests that finished during one fault */
    uint64_t racing_writes, kills;

    size_t task_count, pin_count;
    struct task *tasks[RIG_TASKS];
    struct pin *pins[RIG_PINS];
    struct object *objects;
};

extern struct rig rig;

/* ---- The machine ---- */

/* False when an injected failure kept the pager from starting. */
bool rig_start(struct rig_setup setup);

/* Ends every pin, task and file, and fails on any leak or any change that a file's device lacks. */
void rig_stop(void);

_Noreturn void rig_fail(const char *file, int line, const char *what);
void rig_check_equal(const char *file, int line, const char *what, uint64_t actual, uint64_t expected);
void rig_check_between(const char *file, int line, const char *what, uint64_t actual, uint64_t least, uint64_t most);
void rig_audit(void);

void rig_seed(uint32_t seed);
uint32_t rig_random(uint32_t bound);
uint32_t rig_one_of(const uint32_t *values, uint32_t count);
uint64_t rig_total(enum mm_counter counter);
const struct mm_policy_class *rig_policy(const char *name);
mm_range_t rig_range(uint32_t page, uint32_t pages);
uint32_t *rig_word(mm_frame_t frame, unsigned index);

/* Whether the allocation that is to fail has been tried since there were this many. */
bool rig_allocation_failed(uint64_t allocations_before);

/* Ends one of the `pending` requests, or all of them and those that follow. */
void rig_finish_request(size_t index);
void rig_drain(void);

/* ---- Files ---- */

/* These two return NULL after an injected failure. The first makes a read-only file with mm_file_create(). */
struct object *rig_file(uint32_t pages, bool in_place);
struct object *file_open(enum source source, enum mm_file_writes writes, uint64_t bytes);
void file_release(struct object *file);
void file_evict(struct object *file, uint32_t page, uint32_t pages);

/* Reads a page from its source, or writes it there, if the pager says that the kernel may. False if not. */
bool file_go_direct(struct object *file, uint32_t page, bool write);

/* ---- Calls that never wait ---- */

/* These three return NULL after an injected failure. */
struct task *task_create(void);
struct task *task_fork(struct task *parent);
struct task *task_thread(struct task *sibling);

void task_clear(struct task *task);

/* Ends a thread. The end of a space's first thread ends them all, and the space. */
void task_exit(struct task *task);

/* The first thread of the space whose end frees most. */
struct task *rig_victim(enum mm_shortage shortage);

enum mm_status task_map(struct task *task, uint32_t page, uint32_t pages, unsigned flags, struct object *file,
                        uint32_t offset);
enum mm_status task_unmap(struct task *task, uint32_t page, uint32_t pages);
enum mm_status task_protect(struct task *task, uint32_t page, uint32_t pages, unsigned flags);
enum mm_status task_remap(struct task *task, uint32_t from, uint32_t pages, uint32_t to, uint32_t new_pages);
enum mm_status task_advise(struct task *task, uint32_t page, uint32_t pages, enum mm_advice advice);
enum mm_status task_lock(struct task *task, uint32_t page, uint32_t pages, bool locked);

/* Compares what mm_find_mapping() says from this page on with the model. */
void task_find_mapping(const struct task *task, uint32_t page);

/* A new task with this many pages of private zeros. */
struct task *task_with(uint32_t pages);

/* A device's write through the frame. */
void pin_write(struct pin *pin);
void pin_release(struct pin *pin);

/* ---- Instructions, and calls that may wait ---- */

void task_begin(struct task *task, struct instruction instruction);
void task_begin_call(struct task *task, struct call call);

/* Takes a task that is awake through one fault or one try of its call, or to the end of its instruction. */
void task_step(struct task *task);

/* Gives up the fault or call on which the task waits. */
void task_abandon(struct task *task);

/* The timer, and the daemon between ticks. `running` may be NULL. */
void rig_tick(struct task *running);
void rig_daemon(void);

/* Runs every instruction and call under way to its end. Fails on a lost wake-up or a livelock. */
void rig_settle(void);

/* In each round every thread that is awake runs, then the daemon if it was woken, and the oldest request ends.
 * `load` gives a thread, by its place in rig.tasks, its next instruction. */
typedef struct instruction rig_load_t(size_t thread);
void rig_run_fairly(uint32_t rounds, rig_load_t *load);

/* rig.longest_wait, or more if a fault that is still under way has seen more. */
uint64_t rig_longest_wait(void);

/* One whole instruction or call. */
enum mm_fault_result task_run(struct task *task, struct instruction instruction);
enum mm_fault_result task_call(struct task *task, struct call call);
enum mm_fault_result task_touch(struct task *task, uint32_t page, bool write);
enum mm_fault_result task_execute(struct task *task, uint32_t page);
enum mm_fault_result task_resize(struct task *task, struct object *file, uint64_t bytes);

/* Syncs the whole file. False if that reported an error. */
bool task_sync(struct task *task, struct object *file);

/* These fail unless they get the pin. */
struct pin *task_pin(struct task *task, uint32_t page, bool write);
struct pin *task_pin_file(struct task *task, struct object *file, uint32_t page, bool write);

/* These touch pages in order, and fail unless each touch succeeds. */
void task_read(struct task *task, uint32_t page, uint32_t pages);
void task_write(struct task *task, uint32_t page, uint32_t pages);

/* Touches the first pages of a task, whether or not they are mapped, and so compares them with the model. */
void task_verify(struct task *task, uint32_t pages);

bool task_is_resident(const struct task *task, uint32_t page);

#endif
