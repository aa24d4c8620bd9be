#include "kernel/linux/memory/range.h"

#include <secondhand/thread.h>

#include "kernel/fault.h"

bool next_mapping(mm_range_t *rest, struct mm_mapping *mapping)
{
    const uint32_t end = end_page(*rest);

    if (!rest->pages || rest->start.value >= USER_TOP || !mm_find_mapping(own_pages(), rest->start, mapping) ||
        mapping->range.start.value / PAGE_SIZE >= end)
        return false;
    const uint32_t own_first = mapping->range.start.value / PAGE_SIZE, asked_first = rest->start.value / PAGE_SIZE;
    const uint32_t first = own_first > asked_first ? own_first : asked_first;
    const uint32_t last_end = at_most(end, end_page(mapping->range));

    mapping->offset += first - own_first;
    mapping->range = mm_range(first * PAGE_SIZE, last_end - first);
    *rest = mm_range(last_end * PAGE_SIZE, end - last_end);
    return true;
}

mm_range_t up_to_hole(mm_range_t range)
{
    mm_range_t mapped = mm_range(range.start.value, 0);
    struct mm_mapping mapping;

    while (next_mapping(&range, &mapping) && mapping.range.start.value / PAGE_SIZE == end_page(mapped))
        mapped.pages += mapping.range.pages;
    return mapped;
}

static bool touch_for_writing(mm_addr_t address)
{
    struct mm_pin pin;

    fault_note_progress();
    if (pager_wait_or_kill(mm_pin(current_pager(), address, MM_ACCESS_WRITE, &pin)) != MM_FAULT_DONE)
        return false;
    mm_unpin(&pin, true);
    return true;
}

bool touch(mm_range_t range, unsigned access)
{
    uint8_t byte = 0;

    for (size_t page = 0; page < range.pages; page++) {
        const user_addr_t address = range.start.value + page * PAGE_SIZE;
        if (access & MM_WRITE ? !touch_for_writing(mm_addr(address)) : !copy_from_user(&byte, address, 1))
            return false;
    }
    return true;
}

static bool is_stack(mm_range_t range)
{
    return end_page(range) == USER_TOP / PAGE_SIZE;
}

bool next_in_use(mm_range_t *rest, struct mm_mapping *mapping)
{
    enum { STACK_MARGIN = 128 * 1024 };
    const uint32_t pointer = task_registers(current)->esp;
    const uint32_t floor = ((pointer > MMAP_TOP && pointer < USER_TOP ? pointer : USER_TOP) - STACK_MARGIN) / PAGE_SIZE;

    if (!next_mapping(rest, mapping))
        return false;
    if (is_stack(mapping->range) && mapping->range.start.value / PAGE_SIZE < floor)
        mapping->range = mm_range(floor * PAGE_SIZE, end_page(mapping->range) - floor);
    return true;
}

static bool is_data(unsigned flags)
{
    return flags & MM_WRITE && !(flags & MM_SHARED);
}

static uint32_t pages_in_use(mm_range_t rest, uint32_t resource)
{
    struct mm_mapping mapping;
    uint32_t pages = 0;

    while (next_in_use(&rest, &mapping))
        if (resource == RLIMIT_AS || (is_data(mapping.flags) && !is_stack(mapping.range)))
            pages += mapping.range.pages;
    return pages;
}

/* Only a task that has set a limit pays for the walk over its mappings. */
static bool keeps_within(uint32_t resource, uint32_t added, mm_range_t replaced)
{
    const uint64_t limit = limit_of(resource);

    if (limit >= USER_TOP)
        return true;
    const uint32_t removed = pages_in_use(replaced, resource);
    return added <= removed || pages_in_use(everything(), resource) + added - removed <= limit / PAGE_SIZE;
}

bool limits_allow(uint32_t added, unsigned flags, mm_range_t replaced)
{
    return keeps_within(RLIMIT_AS, added, replaced) && (!is_data(flags) || keeps_within(RLIMIT_DATA, added, replaced));
}
