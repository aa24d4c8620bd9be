/*
 * A task group is the threads that run one program. They share an address space and their counters, and are killed
 * together. The log and the user see a group as one task.
 */
#ifndef KERNEL_GROUP_H
#define KERNEL_GROUP_H

#include "kernel/space.h"
#include "kernel/task.h"

enum { REASON_BYTES = 128 };

/* The log says how a group was killed by the number of a Unix signal. */
enum { KILLED_BY_IO_ERROR = 7, KILLED_BY_KERNEL = 9, KILLED_BY_BAD_ACCESS = 11 };

/* Whoever launches its first task provides the structure, zeroed but for the facts that the log needs. */
struct task_group {
    struct address_space *space; /* NULL until its program is loaded */
    struct list tasks;
    struct link in_groups;

    uint32_t id, parent_id;
    const char *name;
    uint32_t base; /* added to the addresses in its ELF file */
    bool named;    /* on the boot line or by the host: it decides the run's result */

    uint64_t started;
    struct times earlier_times;          /* of its tasks that have ended */
    struct mm_counters earlier_counters; /* from the spaces that it has left */
    uint32_t earlier_peak;               /* the most resident pages in one of those */

    bool ending;             /* all its tasks are killed, and the next four are settled */
    uint32_t status, signal; /* its exit status, or what killed it */
    uint32_t killer_id;      /* the group whose signal killed it, or 0 */
    char reason[REASON_BYTES];
};

/* Those that have a task, oldest first. */
extern struct list groups;

/* Ends every task of a group. The first call gives the reason. A `signal` of 0 leaves the group its exit status. */
void group_kill(struct task_group *group, uint32_t signal, const char *reason);

/* A task enters its group's space, and the current task leaves it. */
void group_enter_space(struct task *task);
void group_leave_space(void);

/* Moves the current task's group to another space, or to none. It must be the only task of the group. */
void group_switch_space(struct address_space *space);

void group_counters(const struct task_group *group, struct mm_counters *counters);
uint32_t group_peak_resident(const struct task_group *group);
struct times group_times(const struct task_group *group);
void times_add(struct times *sum, const struct times *part);

#endif
