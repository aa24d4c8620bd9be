/* The calls that ask and advise where pages are: mincore, madvise, msync, and the locks. */
#include "kernel/linux/files/backing.h"
#include "kernel/linux/memory/range.h"
#include "kernel/linux/unsupported.h"

enum { MCL_CURRENT = 1, MCL_FUTURE = 2, MCL_ONFAULT = 4 };

/* As on Linux, it answers for the pages before a hole, and then reports that. */
int32_t sys_mincore(user_addr_t address, uint32_t bytes, user_addr_t vector)
{
    const mm_range_t range = range_of(address, bytes), mapped = up_to_hole(range);
    uint8_t answers[256];

    if (address % PAGE_SIZE)
        return -EINVAL;
    if (!is_user_range(range))
        return -ENOMEM;
    for (size_t done = 0, count = 0; done < mapped.pages; done += count) {
        for (count = 0; count < sizeof answers && done + count < mapped.pages; count++)
            answers[count] = mm_is_resident(own_pages(), mm_addr(address + (done + count) * PAGE_SIZE));
        if (!copy_to_user(vector + done, answers, count))
            return -EFAULT;
    }
    return mapped.pages == range.pages ? 0 : -ENOMEM;
}

/* ---- Advice ---- */

enum { MADV_DONTDUMP = 16, MADV_DODUMP, MADV_POPULATE_READ = 22, MADV_POPULATE_WRITE };

static int32_t populate(mm_range_t range, unsigned access)
{
    struct mm_mapping mapping;

    for (mm_range_t rest = range; next_mapping(&rest, &mapping);) {
        if (!(mapping.flags & access))
            return -EINVAL;
        if (!touch(mapping.range, access))
            return -EFAULT;
    }
    return mm_is_mapped(own_pages(), range) ? 0 : -ENOMEM;
}

static int32_t refuse_advice(uint32_t advice)
{
    static const char *const names[] = {
        [9] = "MADV_REMOVE",      [12] = "MADV_MERGEABLE",  [13] = "MADV_UNMERGEABLE", [14] = "MADV_HUGEPAGE",
        [15] = "MADV_NOHUGEPAGE", [18] = "MADV_WIPEONFORK", [19] = "MADV_KEEPONFORK"};

    return advice < sizeof names / sizeof *names && names[advice] ? unsupported_flag(names[advice])
                                                                  : unsupported_value("advice", advice);
}

int32_t sys_madvise(user_addr_t address, uint32_t bytes, uint32_t advice)
{
    static const struct {
        uint32_t number;
        enum mm_advice advice;
    } known[] = {{0, MM_ADVISE_NORMAL},   {1, MM_ADVISE_RANDOM},  {2, MM_ADVISE_SEQUENTIAL}, {3, MM_ADVISE_WILLNEED},
                 {4, MM_ADVISE_DONTNEED}, {8, MM_ADVISE_FREE},    {10, MM_ADVISE_DONTFORK},  {11, MM_ADVISE_DOFORK},
                 {20, MM_ADVISE_COLD},    {21, MM_ADVISE_PAGEOUT}};
    const mm_range_t range = range_of(address, bytes);

    if (address % PAGE_SIZE || wraps(range))
        return -EINVAL;
    for (size_t index = 0; index < sizeof known / sizeof *known; index++) {
        if (known[index].number != advice)
            continue;
        if (!bytes)
            return 0;
        return is_user_range(range) ? error_of(mm_advise(own_pages(), range, known[index].advice)) : -ENOMEM;
    }
    if (advice == MADV_POPULATE_READ || advice == MADV_POPULATE_WRITE)
        return bytes ? populate(range, advice == MADV_POPULATE_READ ? MM_READ : MM_WRITE) : 0;
    /* No task leaves a core dump, so none has these pages. */
    if (advice == MADV_DONTDUMP || advice == MADV_DODUMP)
        return !bytes || mm_is_mapped(own_pages(), range) ? 0 : -ENOMEM;
    return refuse_advice(advice);
}

int32_t sys_msync(user_addr_t address, uint32_t bytes, uint32_t flags)
{
    enum { MS_ASYNC = 1, MS_INVALIDATE = 2, MS_SYNC = 4, ALL = 7 };
    const mm_range_t range = range_of(address, bytes);
    const bool whole = !bytes || (!wraps(range) && mm_is_mapped(own_pages(), range));
    struct mm_mapping mapping;
    int32_t error = 0;

    if (flags > ALL || (flags & MS_ASYNC && flags & MS_SYNC) || address % PAGE_SIZE)
        return -EINVAL;
    for (mm_range_t rest = range; !error && !wraps(range) && next_mapping(&rest, &mapping);) {
        struct node *node = mapping.flags & MM_SHARED ? mapping.context : NULL;
        if (flags & MS_INVALIDATE && mapping.locked)
            return -EBUSY;
        if (node && mapping.flags & MM_WRITE)
            node_note_write(node);
        if (node && flags & MS_SYNC)
            error = backing_sync(node, mapping.offset, mapping.range.pages);
    }
    return error ?: whole ? 0 : -ENOMEM;
}

/* ---- Locks ---- */

bool lock_if_asked(mm_range_t range, bool asked, unsigned flags)
{
    const uint32_t future = flags & (MM_READ | MM_WRITE) ? current_process()->lock_future : 0;

    if (!asked && !future)
        return true;
    if (mm_lock(own_pages(), range, true) != MM_OK) {
        mm_unmap(own_pages(), range);
        return false;
    }
    if (!(future & MCL_ONFAULT) && flags & (MM_READ | MM_WRITE))
        touch(range, MM_READ);
    return true;
}

int32_t sys_mlock(user_addr_t address, uint32_t bytes, bool locked, uint32_t flags)
{
    enum { MLOCK_ONFAULT = 1 };
    const uint32_t slack = address % PAGE_SIZE;
    const mm_range_t range = range_of(address - slack, bytes + slack);

    if (flags > MLOCK_ONFAULT || bytes + slack < slack || wraps(range))
        return -EINVAL;
    /* As on Linux, the pages before a hole are locked or unlocked, and then the hole is reported. */
    const mm_range_t mapped = up_to_hole(range);
    const int32_t error = mapped.pages ? error_of(mm_lock(own_pages(), mapped, locked)) : 0;
    if (error || mapped.pages < range.pages)
        return error ?: -ENOMEM;
    return !locked || flags || touch(range, MM_READ) ? 0 : -ENOMEM;
}

/* All that is in use and can be touched. */
static bool next_to_lock(mm_range_t *rest, struct mm_mapping *mapping)
{
    while (next_in_use(rest, mapping))
        if (mapping->flags & (MM_READ | MM_WRITE))
            return true;
    return false;
}

/* It locks all or, for want of room under the limit, nothing. */
static int32_t lock_current(bool on_fault)
{
    struct mm_mapping mapping;
    uint32_t wanted = 0;

    for (mm_range_t rest = everything(); next_to_lock(&rest, &mapping);)
        wanted += mapping.range.pages;
    if (wanted > mm_usage().lock_limit)
        return -ENOMEM;
    for (mm_range_t rest = everything(); next_to_lock(&rest, &mapping);) {
        if (mm_lock(own_pages(), mapping.range, true) != MM_OK) {
            sys_munlockall();
            return -ENOMEM;
        }
    }
    for (mm_range_t rest = everything(); !on_fault && next_to_lock(&rest, &mapping);)
        touch(mapping.range, MM_READ);
    return 0;
}

int32_t sys_mlockall(uint32_t flags)
{
    if (!(flags & (MCL_CURRENT | MCL_FUTURE)) || flags > (MCL_CURRENT | MCL_FUTURE | MCL_ONFAULT))
        return -EINVAL;
    const int32_t error = flags & MCL_CURRENT ? lock_current(flags & MCL_ONFAULT) : 0;

    if (!error)
        current_process()->lock_future = flags & MCL_FUTURE ? flags : 0;
    return error;
}

int32_t sys_munlockall(void)
{
    struct mm_mapping mapping;

    current_process()->lock_future = 0;
    for (mm_range_t rest = everything(); next_mapping(&rest, &mapping);)
        if (mapping.locked && mm_lock(own_pages(), mapping.range, false) != MM_OK)
            return -ENOMEM;
    return 0;
}
