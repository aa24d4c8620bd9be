#include "mm/io/dispatch.h"

#include "mm/records/file.h"

void mm_device_init(struct mm_device *device, struct mm_store *store)
{
    device->store = store;
    mm_list_append(&mm.io.devices, &device->link);
    mm_list_init(&device->reads);
    mm_list_init(&device->writes);
    for (; store && device->idle_count < store->depth; device->idle_count++) {
        device->idle[device->idle_count] = &device->requests[device->idle_count];
        device->requests[device->idle_count].device = device;
    }
}

/* A page's place on its disk is a slot, or else a page of this file. */
static const struct mm_file *file_on_disk(const struct mm_page *page)
{
    return mm_page_has_slot(page) ? NULL : page->file;
}

static uint32_t place_on_disk(const struct mm_page *page)
{
    return mm_page_has_slot(page) ? page->slot.number : page->index;
}

static MM_NOINLINE const struct mm_page *device_page(const struct mm_file *file, uint32_t index)
{
    const struct mm_page *page = mm_file_find(file, index);

    return page && page->flags & MM_PAGE_ON_DEVICE ? page : NULL;
}

/* The frame of this place, if it can join a run of such transfers. Place -1 is out of range too. */
static struct mm_frame *queued_at(const struct mm_file *file, uint32_t place, enum mm_transfer transfer)
{
    const struct mm_page *page = file ? device_page(file, place) : place < mm.swap.slots ? mm.swap.owners[place] : NULL;
    struct mm_frame *frame = page ? page->frame : NULL;

    return frame && frame->transfer == transfer && !(frame->flags & MM_FRAME_ALONE) ? frame : NULL;
}

bool mm_io_extends_write(const struct mm_frame *frame)
{
    const struct mm_file *file = file_on_disk(frame->page);
    const uint32_t place = place_on_disk(frame->page);

    return mm.io.pages < mm.config.cluster &&
           (queued_at(file, place - 1, MM_IO_WRITE_QUEUED) || queued_at(file, place + 1, MM_IO_WRITE_QUEUED));
}

static void gather_from(const struct mm_file *file, struct mm_request *request, struct mm_frame *oldest)
{
    const enum mm_transfer transfer = oldest->transfer;
    const bool write = transfer == MM_IO_WRITE_QUEUED;
    const uint32_t most = oldest->flags & MM_FRAME_ALONE ? 1 : write ? mm.config.cluster : MM_REQUEST_PAGES;
    uint32_t first = place_on_disk(oldest->page), count = 0;
    struct mm_frame *frame = oldest, *lower = NULL;

    for (uint32_t room = most; room > 1 && (lower = queued_at(file, first - 1, transfer)) != NULL; room--) {
        frame = lower;
        first--;
    }
    do {
        mm_list_remove(&frame->link);
        frame->transfer = MM_IO_WITH_STORE;
        request->frames[count++] = frame->id;
    } while (count < most && (frame = queued_at(file, first + count, transfer)) != NULL);
    request->write = write;
    request->first.number = first;
    request->count = count;
    request->context = file ? file->config.context : NULL;
}

static void gather(struct mm_request *request, struct mm_frame *oldest)
{
    const struct mm_page *page = oldest->page;

    /* Two calls, so that the compiler makes a copy for swap that never asks about files. */
    if (mm_page_has_slot(page))
        gather_from(NULL, request, oldest);
    else
        gather_from(page->file, request, oldest);
    if (request->write)
        MM_COUNT_IO(mm_page_counters(page), page, writes);
    else
        MM_COUNT_IO(mm_page_counters(page), page, reads);
}

static struct mm_frame *next_in_line(struct mm_device *device)
{
    const bool reads = !mm.io.gathering && !mm_list_empty(&device->reads), writes = !mm_list_empty(&device->writes);

    if (reads && (!writes || device->reads_in_a_row++ < (mm_list_empty(&mm.waiters) ? MM_READS_BEFORE_WRITE : 1)))
        return mm_frame_at(device->reads.next);
    device->reads_in_a_row = 0;
    return writes ? mm_frame_at(device->writes.next) : NULL;
}

static bool submit_next(struct mm_device *device)
{
    struct mm_frame *oldest = device->idle_count ? next_in_line(device) : NULL;

    if (!oldest)
        return false;
    struct mm_device_request *request = device->idle[--device->idle_count];
    request->busy = true;
    gather(&request->request, oldest);
    mm_finish_flushes();
    device->store->submit(device->store, &request->request);
    return true;
}

MM_FLATTEN void mm_io_dispatch(void)
{
    if (mm.io.dispatching || !mm.io.pages)
        return;
    mm.io.dispatching = true;
    /* A request that ends at once can lead to one for another device, so each submission starts the round again. */
    for (struct mm_link *link = mm.io.devices.next; link != &mm.io.devices && mm.io.pages;)
        link = submit_next(MM_CONTAINER(link, struct mm_device, link)) ? mm.io.devices.next : link->next;
    mm.io.dispatching = false;
}

void mm_io_recycle(struct mm_request *request)
{
    struct mm_device_request *whole = MM_CONTAINER(request, struct mm_device_request, request);

    whole->busy = false;
    whole->device->idle[whole->device->idle_count++] = whole;
}

static void forget(struct mm_frame *frame, const struct mm_space *space)
{
    if (frame->state == MM_FRAME_READING && frame->reader == space)
        frame->reader = NULL;
}

void mm_io_forget_reader(const struct mm_space *space)
{
    MM_EACH (struct mm_device, device, &mm.io.devices) {
        MM_EACH (struct mm_frame, frame, &device->reads)
            forget(frame, space);
        for (const struct mm_device_request *at = device->requests; at < device->requests + MM_STORE_DEPTH; at++)
            for (uint32_t index = 0; at->busy && index < at->request.count; index++)
                forget(&mm.frames[at->request.frames[index].number], space);
    }
}
