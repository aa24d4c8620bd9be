/* The kernel's part: start the pager, pass it faults and ticks, and check that every word comes back. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "machine.h"

enum { ROUNDS = 3, PAGES_A_TICK = 10 };

static _Noreturn void stop(const char *reason)
{
    fprintf(stderr, "example: %s\n", reason);
    exit(EXIT_FAILURE);
}

/* A real kernel would run another task while this one sleeps. */
static void page_fault(struct task *task, mm_addr_t address, bool write)
{
    enum mm_fault_result result = mm_fault(task->space, address, write ? MM_ACCESS_WRITE : 0);

    while (result == MM_FAULT_WAIT) {
        for (task->asleep = true; task->asleep;)
            if (!disk_interrupt())
                mm_tick(NULL);
        result = mm_fault_resume(task->space);
    }
    if (result != MM_FAULT_DONE)
        stop("a fault could not be served");
}

static uint32_t *word_at(struct task *task, uint32_t address, bool write)
{
    uint32_t *word;

    while (!(word = translate(&task->tables, mm_addr(address), write)))
        page_fault(task, mm_addr(address), write);
    return word;
}

/* New memory holds zeros, as round 0 expects. */
static uint32_t content(uint32_t address, uint32_t round)
{
    return (address + 1) * round * 2654435761U;
}

/* Each round checks what the one before wrote, in another order of pages. Returns the words that were wrong. */
static uint32_t run_round(struct task *task, uint32_t round)
{
    uint32_t damaged = 0;

    for (uint32_t step = 0; step < PAGES; step++) {
        const uint32_t start = step * (2 * round + 1) % PAGES * MM_PAGE_SIZE;
        for (uint32_t address = start; address < start + MM_PAGE_SIZE; address += sizeof(uint32_t)) {
            damaged += *word_at(task, address, false) != content(address, round);
            *word_at(task, address, true) = content(address, round + 1);
        }
        if (step % PAGES_A_TICK == 0) {
            mm_progressed(task->space);
            mm_tick(task->space);
        }
    }
    return damaged;
}

static const struct mm_policy_class *find_policy(const char *name)
{
    for (const struct mm_policy_class *const *policy = mm_policies; *policy; policy++)
        if (strcmp((*policy)->name, name) == 0)
            return *policy;
    stop("there is no such policy");
}

int main(int argc, char **argv)
{
    static struct task task;
    const struct mm_config config = {
        .frames = FRAMES,
        .policy = find_policy(argc > 1 ? argv[1] : "clock"),
        .params = {.seed = 1, .tau = 10, .aging_bits = 8},
        .store = disk_open(2 * PAGES),
        .pool = 4,
        .readahead = 3,
        .cluster = 8,
        .window = MM_MIN_WINDOW,
        .audit = true,
    };
    struct mm_counters total;
    uint32_t damaged = 0;

    if (!config.store || mm_init(&config) != MM_OK)
        stop("the pager cannot start");
    task.space = mm_space_create(&task.tables, mm_addr(PAGES * MM_PAGE_SIZE), &task);
    if (!task.space || mm_map(task.space, mm_range(0, PAGES), MM_READ | MM_WRITE, NULL, 0) != MM_OK)
        stop("there is no memory for the task");
    for (uint32_t round = 0; round < ROUNDS; round++)
        damaged += run_round(&task, round);

    mm_space_destroy(task.space);
    while (disk_interrupt())
        continue;
    mm_total_counters(&total);
    mm_shutdown();
    printf("pages=%d frames=%d pswpin=%" PRIu64 " pswpout=%" PRIu64 " damaged=%" PRIu32 "\n", PAGES, FRAMES,
           total.count[MM_COUNT_pswpin], total.count[MM_COUNT_pswpout], damaged);
    return damaged ? EXIT_FAILURE : EXIT_SUCCESS;
}
