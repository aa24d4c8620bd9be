/* What the memory calls share: Linux's ranges and errors, in the pager's terms. */
#ifndef KERNEL_LINUX_MEMORY_RANGE_H
#define KERNEL_LINUX_MEMORY_RANGE_H

#include "kernel/linux/memory/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

static inline struct mm_space *own_pages(void)
{
    return current_space()->pages;
}

static inline mm_range_t range_of(user_addr_t address, uint32_t bytes)
{
    return mm_range(address, pages_for(bytes));
}

static inline mm_range_t everything(void)
{
    return range_of(0, USER_TOP);
}

/* The number of the page after its last. */
static inline uint32_t end_page(mm_range_t range)
{
    return range.start.value / PAGE_SIZE + range.pages;
}

static inline bool wraps(mm_range_t range)
{
    return end_page(range) > UINT32_MAX / PAGE_SIZE;
}

static inline bool is_user_range(mm_range_t range)
{
    return end_page(range) <= USER_TOP / PAGE_SIZE;
}

static inline int32_t error_of(enum mm_status status)
{
    return status == MM_OK ? 0 : status == MM_INVALID ? -EINVAL : status == MM_DENIED ? -EACCES : -ENOMEM;
}

/* Takes the next mapped part off the front of a range, and cuts the mapping down to it. False when none is left. */
bool next_mapping(mm_range_t *rest, struct mm_mapping *mapping);

/* The part of a range that lies before its first hole. */
mm_range_t up_to_hole(mm_range_t range);

/* As next_mapping(), but of the stack only what Linux would have mapped by now. */
bool next_in_use(mm_range_t *rest, struct mm_mapping *mapping);

/* Whether RLIMIT_AS and RLIMIT_DATA allow so many pages with the pager's `flags`, in place of those in `replaced`. */
bool limits_allow(uint32_t added, unsigned flags, mm_range_t replaced);

/* Brings the pages in. False if one cannot be had. */
bool touch(mm_range_t range, unsigned access);

/* sys_residence.c: locks a new mapping if it or mlockall() asks for that. Past the limit, unmaps it and fails. */
bool lock_if_asked(mm_range_t range, bool asked, unsigned flags);

#endif
