/* The memory calls: Linux's arguments and errors, turned into calls of the pager. */
#include "kernel/linux/files/device.h"
#include "kernel/linux/memory/calls.h"
#include "kernel/linux/memory/load.h"
#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

enum { PROT_READ = 1, PROT_WRITE = 2, PROT_EXEC = 4, PROT_ALL = 7 };
enum {
    MAP_SHARED = 1,
    MAP_PRIVATE = 2,
    MAP_SHARED_VALIDATE = 3,
    MAP_TYPE = 15,
    MAP_FIXED = 0x10,
    MAP_ANONYMOUS = 0x20,
    MAP_GROWSDOWN = 0x100,
    MAP_LOCKED = 0x2000,
    MAP_POPULATE = 0x8000,
    MAP_HUGETLB = 0x40000,
    MAP_FIXED_NOREPLACE = 0x100000,
};
enum { MREMAP_MAYMOVE = 1, MREMAP_FIXED = 2 };

static struct mm_space *pages(void)
{
    return current_space()->pages;
}

static mm_range_t range_of(user_addr_t address, uint32_t bytes)
{
    return mm_range(address, pages_for(bytes));
}

static bool wraps(mm_range_t range)
{
    return range.start.value / PAGE_SIZE + range.pages > UINT32_MAX / PAGE_SIZE;
}

static bool is_user_range(mm_range_t range)
{
    return range.start.value / PAGE_SIZE + range.pages <= USER_TOP / PAGE_SIZE;
}

static int32_t error_of(enum mm_status status)
{
    static const int8_t errors[] = {[MM_INVALID] = -EINVAL,
                                    [MM_NO_MEMORY] = -ENOMEM,
                                    [MM_UNMAPPED] = -ENOMEM,
                                    [MM_DENIED] = -EACCES,
                                    [MM_LOCK_LIMIT] = -ENOMEM};

    return errors[status];
}

/* 32-bit paging cannot forbid execution, so PROT_EXEC is PROT_READ. */
static unsigned access_of(uint32_t protection)
{
    return (protection & (PROT_READ | PROT_EXEC) ? MM_READ : 0U) | (protection & PROT_WRITE ? MM_WRITE : 0U);
}

/* Reads a byte of each page, which brings it in. */
static bool touch(mm_range_t range)
{
    uint8_t byte = 0;

    for (size_t page = 0; page < range.pages; page++)
        if (!copy_from_user(&byte, range.start.value + page * PAGE_SIZE, 1))
            return false;
    return true;
}

int32_t sys_brk(user_addr_t end)
{
    struct address_space *space = current_space();
    const uint32_t have = pages_for(space->heap_end), want = pages_for(end);

    if (end < space->heap_start || end > MMAP_TOP)
        return (int32_t)space->heap_end;
    if (want < have && mm_unmap(pages(), mm_range(want * PAGE_SIZE, have - want)) != MM_OK)
        return (int32_t)space->heap_end;
    /* As on Linux, a page stays free between the heap and the next mapping. */
    if (want > have && (!mm_is_free(pages(), mm_range(have * PAGE_SIZE, want - have + 1)) ||
                        mm_map(pages(), mm_range(have * PAGE_SIZE, want - have), MM_READ | MM_WRITE, NULL, 0) != MM_OK))
        return (int32_t)space->heap_end;
    space->heap_end = end;
    return (int32_t)end;
}

static bool find_free(mm_range_t *range)
{
    return mm_find_free(pages(), range_of(USER_BOTTOM, MMAP_TOP - USER_BOTTOM), range->pages, &range->start) == MM_OK;
}

/* Settles where a new mapping goes. Returns 0 or an error. */
static int32_t choose_place(mm_range_t *range, uint32_t flags)
{
    const bool aligned = range->start.value % PAGE_SIZE == 0;

    if (flags & (MAP_FIXED | MAP_FIXED_NOREPLACE)) {
        if (!is_user_range(*range))
            return -ENOMEM;
        if (!aligned || range->start.value < USER_BOTTOM)
            return aligned ? -EPERM : -EINVAL;
        return flags & MAP_FIXED_NOREPLACE && !mm_is_free(pages(), *range) ? -EEXIST : 0;
    }
    range->start.value -= range->start.value % PAGE_SIZE;
    if (range->start.value >= USER_BOTTOM && range->start.value / PAGE_SIZE + range->pages <= MMAP_TOP / PAGE_SIZE &&
        mm_is_free(pages(), *range))
        return 0;
    return find_free(range) ? 0 : -ENOMEM;
}

int32_t sys_mmap2(user_addr_t address, uint32_t bytes, uint32_t protection, uint32_t flags, uint32_t descriptor,
                  uint32_t page)
{
    HELD_STREAM struct stream *stream = flags & MAP_ANONYMOUS ? NULL : descriptor_hold(descriptor);
    const uint32_t type = flags & MAP_TYPE;
    mm_range_t range = range_of(address, bytes);

    if (!stream && !(flags & MAP_ANONYMOUS))
        return -EBADF;
    if (!bytes || !type || type > (stream ? MAP_SHARED_VALIDATE : MAP_PRIVATE) || flags & (MAP_GROWSDOWN | MAP_HUGETLB))
        return -EINVAL;
    if (stream && page + range.pages < page)
        return -EOVERFLOW;
    int32_t error = choose_place(&range, flags);
    if (error)
        return error;
    if (stream && (stream->flags & O_ACCMODE) == O_WRONLY)
        return -EACCES;
    if (stream && !stream->node->kind->pages && !is_zero_device(stream->node))
        return -ENODEV;
    struct mm_file *file = stream && stream->node->kind->pages ? stream->node->kind->pages(stream->node) : NULL;
    if (stream && stream->node->kind->pages && !file)
        return -ENOMEM;

    error =
        error_of(mm_map(pages(), range, access_of(protection) | (type == MAP_PRIVATE ? 0U : MM_SHARED), file, page));
    if (error)
        return error;
    if (file && protection & PROT_EXEC)
        log_code_mapping(stream->node, range.start.value, range.pages, page);
    if (flags & MAP_LOCKED && mm_lock(pages(), range, true) != MM_OK) {
        mm_unmap(pages(), range);
        return -EAGAIN;
    }
    if (flags & (MAP_LOCKED | MAP_POPULATE) && protection & PROT_ALL)
        touch(range);
    return (int32_t)range.start.value;
}

int32_t sys_munmap(user_addr_t address, uint32_t bytes)
{
    return error_of(mm_unmap(pages(), range_of(address, bytes)));
}

/* The part of a range before its first hole. */
static mm_range_t mapped_start(mm_range_t range)
{
    size_t low = 0, high = range.pages;

    while (low < high) {
        const size_t middle = high - (high - low) / 2;
        if (mm_is_mapped(pages(), mm_range(range.start.value, middle)))
            low = middle;
        else
            high = middle - 1;
    }
    return mm_range(range.start.value, low);
}

/* As on Linux, a range with a hole is changed up to the hole, and then reported. */
int32_t sys_mprotect(user_addr_t address, uint32_t bytes, uint32_t protection)
{
    const mm_range_t range = range_of(address, bytes);

    if (address % PAGE_SIZE || (bytes && protection & ~(uint32_t)PROT_ALL))
        return -EINVAL;
    if (!bytes)
        return 0;
    const mm_range_t part = mm_is_mapped(pages(), range) ? range : mapped_start(range);
    if (wraps(range) || !part.pages)
        return -ENOMEM;
    const int32_t error = error_of(mm_protect(pages(), part, access_of(protection)));
    return error || part.pages == range.pages ? error : -ENOMEM;
}

static int32_t remap(mm_range_t from, mm_range_t to)
{
    const enum mm_status status = mm_remap(pages(), from, to);

    if (status != MM_OK)
        return status == MM_UNMAPPED ? -EFAULT : status == MM_LOCK_LIMIT ? -EAGAIN : error_of(status);
    if (mm_is_locked(pages(), to.start))
        touch(to);
    return (int32_t)to.start.value;
}

int32_t sys_mremap(user_addr_t address, uint32_t old_bytes, uint32_t new_bytes, uint32_t flags, user_addr_t target)
{
    const bool fixed = flags & MREMAP_FIXED;
    mm_range_t from = range_of(address, old_bytes), to = range_of(fixed ? target : address, new_bytes);

    if (flags > (MREMAP_MAYMOVE | MREMAP_FIXED) || flags == MREMAP_FIXED || address % PAGE_SIZE || !new_bytes ||
        new_bytes > -(uint32_t)PAGE_SIZE)
        return -EINVAL;
    if (!mm_is_mapped(pages(), mm_range(address, 1)))
        return -EFAULT;
    if (!old_bytes || (fixed && (target % PAGE_SIZE || !is_user_range(to) ||
                                 (target / PAGE_SIZE < address / PAGE_SIZE + from.pages &&
                                  address / PAGE_SIZE < target / PAGE_SIZE + to.pages))))
        return -EINVAL;
    if (fixed && target < USER_BOTTOM)
        return -EPERM;

    if (to.pages < from.pages) {
        const int32_t error =
            error_of(mm_unmap(pages(), mm_range(address + to.pages * PAGE_SIZE, from.pages - to.pages)));
        if (error)
            return error;
        from.pages = to.pages;
    }
    if (!fixed && to.pages == from.pages)
        return (int32_t)address;
    if (!is_user_range(from))
        return -EFAULT;
    const int32_t result = is_user_range(to) ? remap(from, to) : -ENOMEM;
    if (result != -ENOMEM || flags != MREMAP_MAYMOVE)
        return result;
    return find_free(&to) ? remap(from, to) : -ENOMEM;
}

int32_t sys_mincore(user_addr_t address, uint32_t bytes, user_addr_t vector)
{
    const mm_range_t range = range_of(address, bytes);
    uint8_t answers[256];

    if (address % PAGE_SIZE)
        return -EINVAL;
    if (bytes && !mm_is_mapped(pages(), range))
        return -ENOMEM;
    for (size_t done = 0, count = 0; done < range.pages; done += count) {
        for (count = 0; count < sizeof answers && done + count < range.pages; count++)
            answers[count] = mm_is_resident(pages(), mm_addr(address + (done + count) * PAGE_SIZE));
        if (!copy_to_user(vector + done, answers, count))
            return -EFAULT;
    }
    return 0;
}

int32_t sys_madvise(user_addr_t address, uint32_t bytes, uint32_t advice)
{
    static const struct {
        uint32_t number;
        enum mm_advice advice;
    } known[] = {{0, MM_ADVISE_NORMAL},   {1, MM_ADVISE_RANDOM}, {2, MM_ADVISE_SEQUENTIAL}, {3, MM_ADVISE_WILLNEED},
                 {4, MM_ADVISE_DONTNEED}, {20, MM_ADVISE_COLD},  {21, MM_ADVISE_PAGEOUT}};
    const mm_range_t range = range_of(address, bytes);

    for (size_t index = 0; index < sizeof known / sizeof *known; index++) {
        if (known[index].number != advice || address % PAGE_SIZE || wraps(range))
            continue;
        if (!bytes)
            return 0;
        return is_user_range(range) ? error_of(mm_advise(pages(), range, known[index].advice)) : -ENOMEM;
    }
    return -EINVAL;
}

int32_t sys_mlock(user_addr_t address, uint32_t bytes, bool locked)
{
    const uint32_t slack = address % PAGE_SIZE;
    const mm_range_t range = range_of(address - slack, bytes + slack);

    if (bytes + slack < slack || wraps(range))
        return -EINVAL;
    if (!range.pages)
        return 0;
    const int32_t error = error_of(mm_lock(pages(), range, locked));
    return error || !locked || touch(range) ? error : -ENOMEM;
}
