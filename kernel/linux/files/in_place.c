#include "kernel/linux/files/in_place.h"

#include "kernel/image.h"
#include "kernel/linux/files/node.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/run.h"

static struct {
    uint8_t *first, *next;
    uint32_t pages;
} copies;

static bool needs_copy(const struct archive_member *member)
{
    return options.files == FILES_INPLACE && (member->mode & S_IFMT) == S_IFREG;
}

static void count_copy(const struct archive_member *member)
{
    copies.pages += needs_copy(member) ? pages_for(member->size) : 0;
}

void in_place_reserve_memory(void)
{
    if (options.files != FILES_INPLACE)
        return;
    image_each_member(count_copy);
    copies.first = copies.next = boot_pages(copies.pages, "files=inplace");
}

const uint8_t *in_place_copy(const struct archive_member *member)
{
    uint8_t *copy = copies.next;

    if (!needs_copy(member))
        return NULL;
    copies.next += pages_for(member->size) * PAGE_SIZE;
    __builtin_memcpy(copy, member->bytes, member->size);
    __builtin_memset(copy + member->size, 0, (size_t)(copies.next - copy) - member->size);
    return copy;
}

static void verify_copy(const struct archive_member *member)
{
    if (!needs_copy(member))
        return;
    if (__builtin_memcmp(copies.first, member->bytes, member->size) != 0)
        panic("a file from the loader was overwritten");
    copies.first += pages_for(member->size) * PAGE_SIZE;
}

void in_place_verify(void)
{
    if (options.audit && copies.pages)
        image_each_member(verify_copy);
}
