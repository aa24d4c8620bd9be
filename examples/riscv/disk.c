/* Two slow disks, made of RAM. A request moves its bytes only at its end, and requests may overtake one another. */
#include "kernel.h"

enum { DEPTH = 4, READ_TIME = MILLISECOND / 2, WRITE_TIME = MILLISECOND };

static char swap_area[SLOTS][MM_PAGE_SIZE];

static struct transfer {
    struct mm_request *request;
    uint64_t due;
} transfers[2 * DEPTH];

static size_t pending;

/* The pager never gives a disk more than its `depth`. */
static void submit(struct mm_store *store, struct mm_request *request)
{
    (void)store;
    transfers[pending++] = (struct transfer){request, now() + (request->write ? WRITE_TIME : READ_TIME)};
}

struct mm_store swap_disk = {.slots = SLOTS, .depth = DEPTH, .submit = submit};
struct mm_store file_disk = {.depth = DEPTH, .submit = submit};

static void move_bytes(const struct mm_request *request)
{
    char(*pages)[MM_PAGE_SIZE] = request->context ? request->context : swap_area;

    for (uint32_t index = 0; index < request->count; index++) {
        char *on_disk = pages[request->first.number + index], *frame = mm_port_frame_bytes(request->frames[index]);
        __builtin_memcpy(request->write ? on_disk : frame, request->write ? frame : on_disk, MM_PAGE_SIZE);
    }
}

size_t disks_poll(void)
{
    const uint64_t time = now();

    for (size_t index = pending; index--;) {
        struct mm_request *request = transfers[index].request;
        if (transfers[index].due > time)
            continue;
        transfers[index] = transfers[--pending]; /* first, since the pager may submit another from within the call */
        move_bytes(request);
        mm_request_done(request, true);
    }
    return pending;
}
