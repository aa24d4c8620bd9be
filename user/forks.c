/*
 * forks: a family of tasks that share PAGES copy-on-write.
 *
 * In each of ROUNDS the parent forks CHILDREN, and each of those forks one child of its own. All of them
 * touch random pages at the same time, each with its own stamps, and then check every word.
 */
#include "user/lib/pages.h"

const char task_name[] = "forks";
const char task_usage[] = "[PAGES [CHILDREN [ROUNDS]]]";

enum { GENERATIONS = 2, SIGNAL_BITS = 0x7f, STATUS_SHIFT = 8 };

static void collect_child(struct pages *pages)
{
    uint32_t status = 0;

    if (linux_call(LINUX_WAIT4, (uint32_t)-1, (uint32_t)&status, 0, 0) < 0)
        task_give_up("wait4 failed");
    if (status & SIGNAL_BITS || status >> STATUS_SHIFT == TASK_REFUSED)
        task_give_up("a child was killed, or could not fork");
    pages->damaged += status != 0;
}

/* Works beside `children` new tasks, and waits for them. */
static void raise_family(struct pages *pages, uint32_t children, uint32_t generations)
{
    for (uint32_t child = 0; child < children; child++) {
        uint32_t seed = scramble(next_random(&pages->random)) | 1;
        int32_t id = linux_call(LINUX_FORK, 0, 0, 0, 0);

        if (id < 0)
            task_give_up("fork failed");
        if (id == 0) {
            pages->random = seed;
            raise_family(pages, generations > 1, generations - 1);
            task_exit(pages_check(pages) ? TASK_DAMAGED : TASK_INTACT);
        }
    }
    for (uint32_t touch = 0; touch < pages->count; touch++)
        pages_touch(pages, 0, pages->count);
    for (uint32_t child = 0; child < children; child++)
        collect_child(pages);
}

uint32_t task_main(void)
{
    uint32_t count = argument_number("pages", 512, 1, MAX_PAGES);
    uint32_t children = argument_number("children", 4, 1, 200);
    uint32_t rounds = argument_number("rounds", 2, 0, UINT32_MAX);
    arguments_end();

    struct pages pages = pages_create(count);

    for (uint32_t round = 0; round < rounds; round++)
        raise_family(&pages, children, GENERATIONS);
    return pages_check(&pages);
}
