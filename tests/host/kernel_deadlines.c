/* The kernel's queue of deadlines, against a plain search for the earliest. */
#include <criterion/criterion.h>
#include <stdlib.h>

#include "kernel/deadlines.h"

enum { TIMERS = 600 };

static struct timer timers[TIMERS];

static uint64_t earliest(void)
{
    uint64_t deadline = UINT64_MAX;

    for (size_t index = 0; index < TIMERS; index++)
        if (timer_is_running(&timers[index]) && timers[index].deadline < deadline)
            deadline = timers[index].deadline;
    return deadline;
}

Test(deadlines, the_first_is_always_the_earliest)
{
    struct deadlines queue = {0};
    uint64_t now = UINT32_MAX - 1000; /* the deadlines cross 2^32 */
    unsigned seed = 1, running = 0;

    for (unsigned step = 0; step < 30000; step++) {
        struct timer *timer = &timers[rand_r(&seed) % TIMERS];
        if (!queue.first || !timer_is_running(timer)) {
            timer->deadline = now + (unsigned)rand_r(&seed) % (step % 2 ? 8 : 100000);
            deadlines_add(&queue, timer);
            running++;
        } else {
            timer = rand_r(&seed) % 2 ? queue.first : timer;
            now = queue.first->deadline;
            deadlines_remove(&queue, timer);
            running--;
        }
        if ((queue.first ? queue.first->deadline : UINT64_MAX) != earliest())
            cr_assert_fail("wrong at step %u", step);
    }
    for (; queue.first; running--)
        deadlines_remove(&queue, queue.first);
    cr_assert_eq(running, 0);
    cr_assert_eq(earliest(), UINT64_MAX);
}
