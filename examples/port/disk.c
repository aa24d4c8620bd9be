/* A store that takes one request at a time, and finishes it later. */
#include <stdio.h>

#include "machine.h"

static FILE *file;
static struct mm_request *pending;

static void submit(struct mm_store *store, struct mm_request *request)
{
    (void)store;
    pending = request;
}

struct mm_store *disk_open(uint32_t slots)
{
    static struct mm_store store = {.depth = 1, .submit = submit};

    store.slots = slots;
    file = tmpfile();
    return file ? &store : NULL;
}

bool disk_interrupt(void)
{
    struct mm_request *request = pending;

    if (!request)
        return false;
    bool succeeded = fseek(file, (long)request->first.number * MM_PAGE_SIZE, SEEK_SET) == 0;
    for (uint32_t i = 0; succeeded && i < request->count; i++) {
        void *bytes = mm_port_frame_bytes(request->frames[i]);
        succeeded = request->write ? fwrite(bytes, MM_PAGE_SIZE, 1, file) : fread(bytes, MM_PAGE_SIZE, 1, file);
    }
    pending = NULL; /* first, since the pager may submit the next request from within the call */
    mm_request_done(request, succeeded && fflush(file) == 0);
    return true;
}
