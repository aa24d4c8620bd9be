#include "kernel/oom.h"

#include "common/text.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

void oom_kill(void)
{
    struct address_space *largest = current_space();
    uint32_t most = mm_space_usage(largest->pages).pages;
    char buffer[REASON_BYTES];
    struct text reason = text_in(buffer, sizeof buffer);

    LIST_EACH (group, &groups, struct task_group, in_groups) {
        const uint32_t pages = group->space ? mm_space_usage(group->space->pages).pages : 0;
        if (pages > most) {
            most = pages;
            largest = group->space;
        }
    }
    text_add(&reason, "out of memory and swap; this was the largest task, with ");
    text_add_number(&reason, most);
    text_add(&reason, " pages");
    LIST_EACH (group, &groups, struct task_group, in_groups) {
        if (group->space == largest) {
            statistics.oom_kill += !group->ending;
            group_kill(group, KILLED_BY_KERNEL, buffer);
        }
    }
    mm_space_clear(largest->pages);
}
