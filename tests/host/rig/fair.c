/* A fair machine under a load that never rests, on which every wait must be short. */
#include "tests/host/rig/parts.h"

enum { SLICE = 4, ROUNDS_PER_TICK = 10 };

/* The wait for a turn has a bound of its own, in ticks. */
static void leave_out_suspensions(void)
{
    for (size_t i = 0; i < rig.task_count; i++)
        if (mm_space_usage(rig.tasks[i]->space).suspended)
            rig.tasks[i]->began.finished = rig.finished;
}

static void run_slice(struct task *task, rig_load_t *load, size_t index)
{
    for (int step = 0; step < SLICE && !task->asleep; step++) {
        if (!task_is_busy(task))
            task_begin(task, load(index));
        task_step(task);
        if (!task_is_busy(task))
            mm_thread_progressed(task->thread);
    }
}

void rig_run_fairly(uint32_t rounds, rig_load_t *load)
{
    while (rounds--) {
        for (size_t i = 0; i < rig.task_count; i++)
            run_slice(rig.tasks[i], load, i);
        if (rig.daemon_wanted)
            rig_daemon();
        if (rig.pending)
            rig_finish_request(0);
        leave_out_suspensions();
        if (rig_random(ROUNDS_PER_TICK) == 0)
            rig_tick(rig.tasks[rig_random((uint32_t)rig.task_count)]);
    }
}

uint64_t rig_longest_wait(void)
{
    uint64_t longest = rig.longest_wait;

    for (size_t i = 0; i < rig.task_count; i++)
        if (rig.tasks[i]->in_fault && rig.finished - rig.tasks[i]->began.finished > longest)
            longest = rig.finished - rig.tasks[i]->began.finished;
    return longest;
}
