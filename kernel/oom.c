#include "kernel/oom.h"

#include "common/text.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

static void explain(struct text *reason, enum mm_shortage shortage, size_t frees)
{
    static const char *const causes[] = {
        [MM_SHORT_OF_SWAP] = "out of memory and swap",
        [MM_SHORT_OF_METADATA] = "the kernel's heap is full, so raise --mem",
        [MM_SHORT_OF_STORE] = "out of memory, and the compressed store is full",
        [MM_SHORT_OF_WRITEBACK] = "out of memory, as files cannot be written back",
    };
    const bool bytes = shortage == MM_SHORT_OF_METADATA;

    text_add(reason, causes[shortage]);
    text_add(reason, "; this was the largest task: its end frees ");
    text_add_number(reason, bytes ? frees / 1024 : frees);
    text_add(reason, bytes ? " KB" : " pages");
}

void oom_kill(enum mm_shortage shortage)
{
    struct address_space *largest = current_space();
    size_t most = mm_space_would_free(largest->pages, shortage);
    char buffer[REASON_BYTES];
    struct text reason = text_in(buffer, sizeof buffer);

    LIST_EACH (group, &groups, struct task_group, in_groups) {
        const size_t frees = group->space ? mm_space_would_free(group->space->pages, shortage) : 0;
        if (frees > most) {
            most = frees;
            largest = group->space;
        }
    }
    explain(&reason, shortage, most);
    LIST_EACH (group, &groups, struct task_group, in_groups) {
        if (group->space == largest) {
            statistics.oom_kill += !group->ending;
            group_kill(group, KILLED_BY_KERNEL, buffer);
        }
    }
    mm_space_clear(largest->pages);
}
