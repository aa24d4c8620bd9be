#include "kernel/resume.h"

#include "kernel/fault.h"
#include "kernel/linux_hooks.h"
#include "kernel/scheduler.h"
#include "kernel/swap.h"
#include "kernel/tick.h"

static void answer_notice(struct registers *registers)
{
    current->notified = false;
    if (current->thread) {
        linux_notified(registers);
    } else if (current->killed) {
        task_leave_group();
        scheduler_leave();
    }
}

__attribute__((noinline)) void attend(struct registers *registers)
{
    do {
        attention = false;
        if (tick_due) {
            fault_note_tick(registers);
            tick();
            scheduler_yield();
        } else if (scheduler_has_urgent()) {
            scheduler_preempt();
        }
        if (current->notified)
            answer_notice(registers);
    } while (attention);
    machine_time.left_kernel = cpu_cycles();
}

void enter_user(void)
{
    attend(task_registers(current));
    return_to_user(task_registers(current));
}

static void idle(void)
{
    /* Nothing can run, and nothing that time or a disk will bring can change that. */
    if (groups.first && !sleepers.for_disk && !sleepers.for_time) {
        group_kill(CONTAINER(groups.first, struct task_group, in_groups), KILLED_BY_KERNEL,
                   "deadlock: every task waits for another");
        return;
    }
    mm_idle();
    const uint64_t began = cpu_cycles();
    /* QEMU's icount skips a halt, so guest time would race ahead of a real disk. */
    if (swap_waits_for_host())
        cpu_poll_interrupts();
    else if (!scheduler_has_urgent())
        timer_idle();
    *(sleepers.for_disk ? &machine_time.waiting : &machine_time.idle) += cpu_cycles() - began;
    if (tick_due)
        tick();
}

void run_tasks(void)
{
    scheduler_init();
    tick_start();
    for (scheduler_yield(); groups.first || mm_usage().transfers; scheduler_yield())
        idle();
}
