/* The calls that make, change and remove mappings: Linux's arguments and errors, turned into calls of the pager. */
#include "kernel/linux/files/contents.h"
#include "kernel/linux/files/device.h"
#include "kernel/linux/memory/load.h"
#include "kernel/linux/memory/range.h"
#include "kernel/linux/unsupported.h"

enum { PROT_READ = 1, PROT_WRITE = 2, PROT_EXEC = 4, PROT_SEM = 8, PROT_GROWSDOWN = 0x1000000 };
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
    MAP_VALID = 0x7f973, /* what MAP_SHARED_VALIDATE lets through */
};
enum { MREMAP_MAYMOVE = 1, MREMAP_FIXED = 2, MREMAP_DONTUNMAP = 4 };

/* 32-bit paging cannot forbid execution, so PROT_EXEC is PROT_READ. */
static unsigned access_of(uint32_t protection)
{
    return (protection & (PROT_READ | PROT_EXEC) ? MM_READ : 0U) | (protection & PROT_WRITE ? MM_WRITE : 0U);
}

int32_t sys_brk(user_addr_t end)
{
    struct address_space *space = current_space();
    const uint32_t old_end = space->heap_end, have = pages_for(old_end), want = pages_for(end);
    const mm_range_t added = mm_range(have * PAGE_SIZE, want - have);

    if (end < space->heap_start || end > MMAP_TOP)
        return (int32_t)old_end;
    if (want < have && mm_unmap(own_pages(), mm_range(want * PAGE_SIZE, have - want)) != MM_OK)
        return (int32_t)old_end;
    /* As on Linux, a page stays free between the heap and the next mapping. */
    if (want > have && (!mm_is_free(own_pages(), mm_range(added.start.value, added.pages + 1)) ||
                        !limits_allow(added.pages, MM_WRITE, added) ||
                        mm_map(own_pages(), added, MM_READ | MM_WRITE, NULL, 0) != MM_OK))
        return (int32_t)old_end;
    space->heap_end = end;
    if (want > have && !lock_if_asked(added, false, MM_READ))
        space->heap_end = old_end;
    return (int32_t)space->heap_end;
}

static bool find_free(mm_range_t *range)
{
    return mm_find_free(own_pages(), range_of(USER_BOTTOM, MMAP_TOP - USER_BOTTOM), range->pages, &range->start) ==
           MM_OK;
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
        return flags & MAP_FIXED_NOREPLACE && !mm_is_free(own_pages(), *range) ? -EEXIST : 0;
    }
    range->start.value -= range->start.value % PAGE_SIZE;
    if (range->start.value >= USER_BOTTOM && end_page(*range) <= MMAP_TOP / PAGE_SIZE &&
        mm_is_free(own_pages(), *range))
        return 0;
    return find_free(range) ? 0 : -ENOMEM;
}

static int32_t check_type(uint32_t flags)
{
    const uint32_t type = flags & MAP_TYPE;

    if (!type || type > (flags & MAP_ANONYMOUS ? MAP_PRIVATE : MAP_SHARED_VALIDATE))
        return -EINVAL;
    return type == MAP_SHARED_VALIDATE && flags & ~(uint32_t)MAP_VALID ? -EOPNOTSUPP : 0;
}

/* `access` is the pager's flags. Returns 0 or an error. */
static int32_t map_stream(const struct stream *stream, mm_range_t range, unsigned access, uint32_t page)
{
    struct node *node = stream->node;
    const bool shared = access & MM_SHARED;

    if ((uint64_t)page + range.pages > MAX_FILE_BYTES / PAGE_SIZE)
        return -EOVERFLOW;
    if (!may_read(stream->flags) || (shared && access & MM_WRITE && !may_write(stream->flags)))
        return -EACCES;
    access |= shared && !may_write(stream->flags) ? MM_NEVER_WRITE : 0U;
    if (is_zero_device(node))
        return error_of(mm_map(own_pages(), range, access, NULL, 0));
    if (!node->kind->pages)
        return -ENODEV;
    struct mm_file *file = node->kind->pages(node);
    node->file.altered |= shared && may_write(stream->flags);
    node_note_read(node);
    return file ? error_of(mm_map(own_pages(), range, access, file, page)) : -ENOMEM;
}

int32_t sys_mmap2(user_addr_t address, uint32_t bytes, uint32_t protection, uint32_t flags, uint32_t descriptor,
                  uint32_t page)
{
    HELD_STREAM struct stream *stream = flags & MAP_ANONYMOUS ? NULL : descriptor_hold(descriptor);
    const unsigned access = access_of(protection), sharing = (flags & MAP_TYPE) == MAP_PRIVATE ? 0 : MM_SHARED;
    mm_range_t range = range_of(address, bytes);

    if (!stream && !(flags & MAP_ANONYMOUS))
        return -EBADF;
    if (flags & (MAP_GROWSDOWN | MAP_HUGETLB))
        return unsupported_flag(flags & MAP_HUGETLB ? "MAP_HUGETLB" : "MAP_GROWSDOWN");
    int32_t error = bytes ? choose_place(&range, flags) ?: check_type(flags) : -EINVAL;
    if (!error && !limits_allow(range.pages, access | sharing, range))
        error = -ENOMEM;
    if (!error)
        error = stream ? map_stream(stream, range, access | sharing, page)
                       : error_of(mm_map(own_pages(), range, access | sharing, NULL, 0));
    if (error)
        return error;
    if (stream && protection & PROT_EXEC && node_type(stream->node) == S_IFREG)
        log_code_mapping(stream->node, range.start.value, range.pages, page);
    if (!lock_if_asked(range, flags & MAP_LOCKED, access))
        return -EAGAIN;
    if (flags & MAP_POPULATE && access)
        touch(range, MM_READ);
    return (int32_t)range.start.value;
}

/* The call from before mmap2, with its arguments in memory. */
int32_t sys_mmap(user_addr_t arguments)
{
    uint32_t given[6];

    if (!copy_from_user(given, arguments, sizeof given))
        return -EFAULT;
    if (given[5] % PAGE_SIZE)
        return -EINVAL;
    return sys_mmap2(given[0], given[1], given[2], given[3], given[4], given[5] / PAGE_SIZE);
}

int32_t sys_munmap(user_addr_t address, uint32_t bytes)
{
    return error_of(mm_unmap(own_pages(), range_of(address, bytes)));
}

/* As on Linux, a range is changed up to its first hole or refusal, and then that is reported. */
int32_t sys_mprotect(user_addr_t address, uint32_t bytes, uint32_t protection)
{
    mm_range_t rest = range_of(address, bytes);
    struct mm_mapping mapping;

    if (address % PAGE_SIZE || !bytes)
        return address % PAGE_SIZE ? -EINVAL : 0;
    if (wraps(rest))
        return -ENOMEM;
    if (protection & ~(uint32_t)(PROT_READ | PROT_WRITE | PROT_EXEC | PROT_SEM | PROT_GROWSDOWN))
        return -EINVAL;
    if (protection & PROT_GROWSDOWN && mm_is_mapped(own_pages(), mm_range(address, 1))) {
        if (address < MMAP_TOP || !mm_find_mapping(own_pages(), rest.start, &mapping))
            return -EINVAL;
        rest = mm_range(mapping.range.start.value, end_page(rest) - mapping.range.start.value / PAGE_SIZE);
    }
    while (rest.pages) {
        const mm_addr_t next = rest.start;
        if (!next_mapping(&rest, &mapping) || mapping.range.start.value != next.value)
            return -ENOMEM;
        if (!limits_allow(mapping.range.pages, access_of(protection) | (mapping.flags & MM_SHARED), mapping.range))
            return -ENOMEM;
        const int32_t error = error_of(mm_protect(own_pages(), mapping.range, access_of(protection)));
        if (error)
            return error;
    }
    return 0;
}

static int32_t remap(mm_range_t from, mm_range_t to)
{
    const enum mm_status status = mm_remap(own_pages(), from, to);

    if (status == MM_UNMAPPED)
        return -EFAULT;
    if (status != MM_OK)
        return status == MM_LOCK_LIMIT ? -EAGAIN : error_of(status);
    if (mm_is_locked(own_pages(), to.start))
        touch(to, MM_READ);
    return (int32_t)to.start.value;
}

/* An old size of 0 asks for a second mapping of the same shared pages. */
static int32_t map_again(const struct mm_mapping *first, mm_range_t to, uint32_t flags)
{
    if (!(first->flags & MM_SHARED))
        return -EINVAL;
    if (!flags || (flags == MREMAP_MAYMOVE && !find_free(&to)))
        return -ENOMEM;
    return error_of(mm_map(own_pages(), to, first->flags, first->file, first->offset)) ?: (int32_t)to.start.value;
}

/* As on Linux, the target is emptied even if the move then fails. */
static int32_t clear_target(mm_range_t from, mm_range_t to)
{
    if (to.start.value % PAGE_SIZE || !is_user_range(to) ||
        (to.start.value / PAGE_SIZE < end_page(from) && from.start.value / PAGE_SIZE < end_page(to)))
        return -EINVAL;
    return to.start.value < USER_BOTTOM ? -EPERM : error_of(mm_unmap(own_pages(), to));
}

int32_t sys_mremap(user_addr_t address, uint32_t old_bytes, uint32_t new_bytes, uint32_t flags, user_addr_t target)
{
    const bool fixed = flags & MREMAP_FIXED;
    mm_range_t from = range_of(address, old_bytes), to = range_of(fixed ? target : address, new_bytes);

    if (flags > (MREMAP_MAYMOVE | MREMAP_FIXED) || flags == MREMAP_FIXED || address % PAGE_SIZE || !new_bytes ||
        new_bytes > -(uint32_t)PAGE_SIZE)
        return flags & MREMAP_DONTUNMAP ? unsupported_flag("MREMAP_DONTUNMAP") : -EINVAL;
    if (!mm_is_mapped(own_pages(), mm_range(address, 1)))
        return -EFAULT;
    int32_t error = fixed ? clear_target(from, to) : 0;
    if (!error && to.pages < from.pages) {
        error = error_of(mm_unmap(own_pages(), mm_range(address + to.pages * PAGE_SIZE, from.pages - to.pages)));
        from.pages = to.pages;
    }
    if (error)
        return error;
    struct mm_mapping first;
    if (!next_mapping(&(mm_range_t){from.start, 1}, &first))
        return -EFAULT;
    if (!limits_allow(to.pages - from.pages, first.flags, mm_range(0, 0)))
        return -ENOMEM;
    if (!from.pages)
        return map_again(&first, to, flags);
    if (!fixed && to.pages == from.pages)
        return (int32_t)address;
    if (!is_user_range(from))
        return -EFAULT;
    const int32_t result = is_user_range(to) ? remap(from, to) : -ENOMEM;
    if (result != -ENOMEM || flags != MREMAP_MAYMOVE)
        return result;
    return find_free(&to) ? remap(from, to) : -ENOMEM;
}
