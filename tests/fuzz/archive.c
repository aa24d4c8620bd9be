/* Fuzzes the reader of cpio archives. Every member must lie within the input. */
#include <assert.h>
#include <string.h>
#include <sys/stat.h>

#include "boot/archive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const uint8_t *start, *end;

static void check_member(const struct archive_member *member)
{
    const uint8_t *name = (const uint8_t *)member->name;

    assert(name >= start && name + strlen(member->name) < member->bytes);
    assert(member->bytes <= end && member->size <= (size_t)(end - member->bytes));
    assert(S_ISREG(member->mode) || S_ISDIR(member->mode) || S_ISLNK(member->mode) || S_ISFIFO(member->mode));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    start = data;
    end = data + size;
    const char *problem = archive_read(data, size, check_member);
    assert(problem || archive_is(data, size));
    return 0;
}
