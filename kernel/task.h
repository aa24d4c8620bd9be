/* Tasks: one program each, in ring 3, with a kernel stack and an address space. */
#ifndef KERNEL_TASK_H
#define KERNEL_TASK_H

#include <secondhand/mm.h>

#include "boot/line.h"
#include "kernel/descriptor.h"
#include "kernel/signal.h"
#include "kernel/timer.h"

/* A vfork child borrows its parent's. */
struct address_space {
    struct mm_space *pages;
    struct mm_tables *tables;
    struct task *task; /* the one that runs in it */
    uint32_t users;
    uint32_t heap_start, heap_end;
};

enum task_state { TASK_READY, TASK_RUNNING, TASK_ASLEEP, TASK_ENDED };

/* Cycles. `running` includes `user`. */
struct times {
    uint64_t user, running, waiting, in_faults;
};

/* What getrusage() reports. */
struct usage {
    uint64_t user_cycles, kernel_cycles, faults, major_faults;
};

/* The registers that tell one execution of an instruction from the next. */
struct instruction {
    uint32_t eip, eax, ebx, ecx, edx, esi, edi, ebp, esp;
};

struct task {
    struct times times;
    struct address_space *space;
    struct instruction last_fault;
    bool faulted_since_tick;

    uint32_t id;
    bool named; /* on the boot line or by the host: it decides the run's result */
    struct task *next, *parent;
    uint32_t parent_id;
    struct task *lender;        /* the parent that waits in vfork */
    const struct file *program; /* NULL for the replayer */
    const char *name;
    uint32_t base; /* added to the addresses in its ELF file */
    uint32_t wait_status;

    enum task_state state;
    struct task *next_ready;
    const void *channel; /* what it sleeps on */
    struct timer alarm;
    uintptr_t stack_top, stack_pointer;
    void (*start)(void); /* runs on its own stack before it first enters ring 3 */
    struct strings arguments;
    user_addr_t set_id_at;

    uint64_t started;
    struct mm_counters earlier_counters; /* from the programs that it ran before */
    struct usage children;
    struct descriptors descriptors;
    struct signals signals;
    struct cpu_state cpu;
};

extern struct task *tasks, *current;

#define EACH_TASK(task) for (struct task * (task) = tasks; (task); (task) = (task)->next)

/* Where a trap from ring 3 saves the task's registers. */
static inline struct registers *task_registers(const struct task *task)
{
    return (struct registers *)task->stack_top - 1;
}

/* A task that is not yet listed, or NULL with -EAGAIN or -ENOMEM. Follow with task_launch() or task_discard(). */
struct task *task_create(void (*start)(void), int32_t *error);
void task_launch(struct task *task);
void task_discard(struct task *task);
struct task *task_find(uint32_t id);

/* Ends the current task with a status as wait4() reports it. */
_Noreturn void task_exit(uint32_t wait_status);

/* Forgets an ended task. */
void task_reap(struct task *task);

/* Whether a named task has failed. */
extern bool run_failed;

struct address_space *space_create(struct task *task);
void space_destroy(struct address_space *space);

/* Moves the current task to another space, or to none, and lets a parent in vfork go on. */
void task_switch_space(struct address_space *space);

void task_counters(const struct task *task, struct mm_counters *counters);
struct usage task_usage(const struct task *task);

#endif
