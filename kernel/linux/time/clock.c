#include "kernel/linux/time/clock.h"

#include "kernel/linux/process/process.h"

enum { CLOCK_BOOTTIME = 7, CLOCK_TAI = 11 };

/* A negative number has the complement of an id above three bits that say what is counted. */
static bool find_cpu_clock(int32_t number, struct clock *clock)
{
    enum { KIND = 3, VIRTUAL = 1, OF_THREAD = 4 };
    const uint32_t id = ~(uint32_t)number >> 3;

    *clock = (struct clock){(number & KIND) == VIRTUAL ? USER_TIME : CPU_TIME, number & OF_THREAD, id};
    if (!id)
        clock->id = clock->of_thread ? current_thread()->id : current->group->id;
    if ((number & KIND) == KIND)
        return false;
    if (!clock->of_thread)
        return process_find(clock->id) != NULL;
    const struct thread *thread = thread_find(clock->id);
    return thread && thread->process == current_process();
}

bool clock_find(int32_t number, struct clock *clock)
{
    if (number < 0)
        return find_cpu_clock(number, clock);
    if (number == CLOCK_PROCESS_CPUTIME)
        *clock = (struct clock){CPU_TIME, false, current->group->id};
    else if (number == CLOCK_THREAD_CPUTIME)
        *clock = (struct clock){CPU_TIME, true, current_thread()->id};
    else
        *clock = (struct clock){.counts = WALL_TIME};
    return number <= CLOCK_BOOTTIME || number == CLOCK_TAI;
}

bool clock_read(struct clock clock, uint64_t *ns)
{
    if (clock.counts == WALL_TIME) {
        *ns = clock_now_ns();
        return true;
    }
    const struct thread *thread = clock.of_thread ? thread_find(clock.id) : NULL;
    const struct process *process = clock.of_thread ? NULL : process_find(clock.id);
    if (!thread && !process)
        return false;
    scheduler_charge();
    const struct times times = thread ? thread->task->times : group_times(&process->group);
    *ns = cycles_to_ns(clock.counts == USER_TIME ? times.user : times.running);
    return true;
}
