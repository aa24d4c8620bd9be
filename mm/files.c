/* Opening and closing files and their devices, and asking about their pages. */
#include "mm/call.h"
#include "mm/io/dispatch.h"
#include "mm/reclaim/evict.h"
#include "mm/records/cache.h"
#include "mm/records/file.h"
#include "mm/records/metadata.h"
#include "mm/records/region.h"

struct mm_device *mm_device_create(struct mm_store *store)
{
    struct mm_device *device = mm_store_makes_sense(store) ? mm_alloc(sizeof *device) : NULL;

    if (device)
        mm_device_init(device, store);
    return device;
}

void mm_device_destroy(struct mm_device *device)
{
    MM_ASSERT(device->idle_count == device->store->depth);
    mm_list_remove(&device->link);
    mm_free(device, sizeof *device);
}

struct mm_file *mm_file_open(const struct mm_file_config *config)
{
    const bool has_source = config->read || config->device;

    if ((config->read && config->device) || (config->in_place && !config->read))
        return NULL;
    if (config->writes == MM_FILE_WRITE_BACK
            ? !config->device
            : config->writes != MM_FILE_WRITE_TO_SWAP && (config->writes != MM_FILE_READ_ONLY || !has_source))
        return NULL;
    return mm_file_make(config);
}

struct mm_file *mm_file_create(const struct mm_file_source *source)
{
    return mm_file_make(&(struct mm_file_config){
        .bytes = (uint64_t)source->pages << MM_PAGE_SHIFT,
        .writes = source->read ? MM_FILE_READ_ONLY : MM_FILE_WRITE_TO_SWAP,
        .context = source->context,
        .read = source->read,
        .in_place = source->in_place,
    });
}

void mm_file_release(struct mm_file *file)
{
    mm_file_drop_reference(file);
    mm_settle();
}

uint64_t mm_file_bytes(const struct mm_file *file)
{
    return file->config.bytes;
}

enum mm_file_page mm_file_page_state(const struct mm_file *file, uint32_t page)
{
    const struct mm_page *known = page < file->pages ? mm_file_find(file, page) : NULL;

    if (known && (known->frame || mm_page_has_slot(known)))
        return known->frame ? MM_FILE_PAGE_CACHED : MM_FILE_PAGE_SWAPPED;
    return page < mm_pages_for(file->source_bytes) ? MM_FILE_PAGE_SOURCE : MM_FILE_PAGE_HOLE;
}

bool mm_file_is_mapped(const struct mm_file *file, uint32_t page)
{
    MM_EACH (struct mm_region, region, &file->regions)
        if (mm_region_range_of(region, page, page + 1).pages)
            return true;
    return false;
}

void mm_file_evict(struct mm_file *file, uint32_t first, uint32_t pages)
{
    MM_EACH_FILE_PAGE (page, file, first, first + mm_min(pages, UINT32_MAX - first))
        if (page->frame)
            mm_evict_chosen(page->frame, true);
    mm_settle();
}
