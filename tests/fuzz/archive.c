/* Fuzzes the reader of cpio archives. Every member must lie within the input. */
#include <assert.h>
#include <string.h>

#include "boot/archive.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static const uint8_t *start, *end;

static void check_member(const char *name, const uint8_t *bytes, uint32_t size)
{
    assert((const uint8_t *)name >= start && (const uint8_t *)name + strlen(name) < bytes);
    assert(bytes <= end && size <= (size_t)(end - bytes));
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    start = data;
    end = data + size;
    const char *problem = archive_read(data, size, check_member);
    assert(problem || archive_is(data, size));
    return 0;
}
