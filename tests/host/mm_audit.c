/* The audit must notice corruption. Each case damages one thing in a busy pager, audits, and mends it again. */
#include <setjmp.h>

#include "mm/records/entry.h"
#include "tests/host/mm_rig.h"

static jmp_buf escape;

static void leave_audit(const char *condition)
{
    (void)condition;
    longjmp(escape, 1);
}

static bool panics(void (*action)(void))
{
    void (*const usual)(const char *) = mmu.panic;

    mmu.panic = leave_audit;
    if (setjmp(escape)) {
        mmu.panic = usual;
        return true;
    }
    action();
    mmu.panic = usual;
    return false;
}

#define NOTICES(place, value)                                                                                          \
    do {                                                                                                               \
        __typeof__(place) *const where = &(place), was = *where;                                                       \
        *where = (value);                                                                                              \
        cr_expect(panics(mm_audit), "the audit missed %s = %s", #place, #value);                                       \
        *where = was;                                                                                                  \
        mm_audit();                                                                                                    \
    } while (0)

static struct mm_entry *entry_at(const struct task *task, uint32_t page)
{
    return mm_entry_find(task->space, rig_range(page, 1).start.value);
}

/* Pages 0 and 1 are swapped out, 2 is being written, and 3 to 7 are mapped. A child shares them all. */
static struct task *start_busy(void)
{
    rig_start((struct rig_setup){.config = {.frames = 16, .audit = true}, .slots = 40, .delayed = true});
    struct task *task = task_with(8);

    task_write(task, 0, 8);
    task_advise(task, 0, 2, MM_ADVISE_PAGEOUT);
    rig_drain();
    task_advise(task, 2, 1, MM_ADVISE_PAGEOUT);
    task_fork(task);
    return task;
}

Test(mm_audit, notices_a_wrong_count)
{
    struct mm_space *space = start_busy()->space;
    uint32_t *const counts[] = {
        &space->pages, &space->region_count, &space->used_pages,        &space->resident, &space->set->held,
        &mm.committed, &mm.page_count,       &space->set->policy.pages, &mm.locked_pages, &space->set->evicted,
        &mm.swap.free, &mm.swap.retired,     &mm.frames_used,           &mm.io.pages,
    };

    for (size_t i = 0; i < sizeof counts / sizeof *counts; i++)
        NOTICES(*counts[i], *counts[i] + 1);
    NOTICES(space->counters.count[MM_COUNT_pgfault], 1000);
    NOTICES(space->counters.count[MM_COUNT_pswpout], 1000);
    NOTICES(space->counters.count[MM_COUNT_pgsteal_clean], 1000);
    rig_stop();
}

Test(mm_audit, notices_frames_slots_and_sharers_that_disagree)
{
    struct task *task = start_busy();
    struct mm_page *swapped = entry_at(task, 0)->page, *mapped = entry_at(task, 4)->page;
    struct mm_frame *frame = mapped->frame;

    NOTICES(swapped->slot.number, entry_at(task, 1)->page->slot.number);
    NOTICES(swapped->slot.number, MM_NO_SLOT);
    NOTICES(mm.swap.groups->taken, mm.swap.groups->taken << 1);
    NOTICES(swapped->frame, frame);
    NOTICES(frame->page, swapped);
    NOTICES(frame->state, MM_FRAME_POOL);
    NOTICES(frame->seat, frame->seat - 1);
    NOTICES(mapped->sharers, mapped->sharers->next_sharer);
    NOTICES(entry_at(task, 2)->page->frame->transfer, MM_IO_NONE);
    NOTICES(entry_at(task, 4)->word, entry_at(task, 4)->word | MM_SHARED);
    NOTICES(mm.free.next->previous, &mm.unwritable);
    NOTICES(task->space->regions->end, task->space->regions->end - MM_PAGE_SIZE);
    rig_stop();
}

Test(mm_audit, notices_page_tables_that_disagree)
{
    struct task *task = start_busy();
    const mm_addr_t mapped = rig_range(4, 1).start, swapped = rig_range(0, 1).start;
    const mm_frame_t frame = entry_at(task, 4)->page->frame->id;

    mm_port_map(task->tables, swapped, frame, false);
    cr_expect(panics(mm_audit), "a mapping that outlived its eviction");
    mm_port_unmap(task->tables, swapped);
    mm_port_unmap(task->tables, mapped);
    cr_expect(panics(mm_audit), "a missing mapping");
    mm_port_map(task->tables, mapped, frame, true);
    cr_expect(panics(mm_audit), "a shared page that is writable");
    mm_port_unmap(task->tables, mapped);
    mm_port_map(task->tables, mapped, (mm_frame_t){frame.number + 1}, false);
    cr_expect(panics(mm_audit), "a mapping of another frame");
    mm_port_unmap(task->tables, mapped);
    mm_port_map(task->tables, mapped, frame, false);
    rig_stop();
}

static bool deny_consistency(const struct mm_policy *policy)
{
    (void)policy;
    return false;
}

Test(mm_audit, asks_the_policy_about_its_lists)
{
    struct mm_set *set = start_busy()->space->set;
    struct mm_policy_class broken = *set->policy.kind;

    broken.consistent = deny_consistency;
    NOTICES(set->policy.kind, &broken);
    rig_stop();
}

static void fault_on_a_new_page(void)
{
    mm_fault(rig.tasks[0]->space, rig_range(1, 1).start, 0);
}

Test(mm_audit, notices_a_store_into_a_free_frame)
{
    rig_start((struct rig_setup){.config = {.frames = 8, .audit = true}});
    task_write(task_with(2), 0, 1);

    ((uint8_t *)mm_port_frame_bytes((mm_frame_t){1}))[1234]++;
    cr_expect(panics(fault_on_a_new_page));
}

Test(mm_audit, runs_by_itself_as_faults_go_by)
{
    rig_start((struct rig_setup){.config = {.frames = 8, .audit = true}, .slots = 256});
    rig.skip_audits = true;
    task_write(task_with(200), 0, 200);
    CHECK(TOTAL(audits) >= 200 / 16);
    rig_stop();
}
