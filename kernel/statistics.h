/* The records that report on a run: samples, faults, tasks, load control, and the totals. */
#ifndef KERNEL_STATISTICS_H
#define KERNEL_STATISTICS_H

#include "kernel/group.h"

/* Every counter of the `stats` record. The kernel counts some here; the rest are filled in when they are logged. */
struct statistics {
#define COUNTER(name, help) uint64_t name;
#include "common/counters.def"
#undef COUNTER
};

extern struct statistics statistics;

void statistics_sample(void);
void statistics_fault(const struct registers *registers, uint32_t address, uint64_t began, uint64_t cycles);
void statistics_group_started(const struct task_group *group);
void statistics_group_ended(const struct task_group *group);
void statistics_load_event(const struct mm_load_event *event);

/* Logs the totals. Whatever is in use now has leaked, but for `heap_bytes`. Returns whether nothing has. */
bool statistics_finish(size_t heap_bytes);

#endif
