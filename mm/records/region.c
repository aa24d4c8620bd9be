#include "mm/records/region.h"

#include "mm/records/cache.h"
#include "mm/records/metadata.h"

struct mm_region *mm_region_from(const struct mm_space *space, uintptr_t address)
{
    struct mm_region *found = NULL;

    for (struct mm_region *region = space->regions; region;) {
        if (region->end <= address) {
            region = region->higher;
        } else if (region->start <= address) {
            return region;
        } else {
            found = region;
            region = region->lower;
        }
    }
    return found;
}

struct mm_region *mm_region_at(const struct mm_space *space, uintptr_t address)
{
    struct mm_region *region = mm_region_from(space, address);

    return region && region->start <= address ? region : NULL;
}

struct mm_region *mm_region_below(const struct mm_space *space, uintptr_t address)
{
    struct mm_region *found = NULL;

    for (struct mm_region *region = space->regions; region;) {
        if (region->start < address)
            found = region;
        region = region->start < address ? region->higher : region->lower;
    }
    return found;
}

struct mm_region *mm_region_copy(struct mm_space *space, const struct mm_region *model, uintptr_t from)
{
    struct mm_region *region = space->region_count < MM_MAX_MAPPINGS ? mm_alloc(sizeof *region) : NULL;

    if (!region)
        return NULL;
    *region = (struct mm_region){
        .start = from,
        .end = model->end,
        .flags = model->flags,
        .file = model->file,
        .offset = model->file ? mm_region_page(model, from) : 0,
        .priority = mm_random(&mm.region_random),
        .space = space,
    };
    if (region->file) {
        region->file->references++;
        mm_list_append(&region->file->regions, &region->link);
    }
    return region;
}

void mm_region_insert(struct mm_space *space, struct mm_region *region)
{
    struct mm_region **place = &space->regions;
    while (*place && (*place)->priority > region->priority)
        place = (*place)->start < region->start ? &(*place)->higher : &(*place)->lower;

    /* The region takes this place, and what hung there is parted to its two sides. */
    struct mm_region *rest = *place, **lower = &region->lower, **higher = &region->higher;
    while (rest) {
        if (rest->start < region->start) {
            *lower = rest;
            lower = &rest->higher;
            rest = rest->higher;
        } else {
            *higher = rest;
            higher = &rest->lower;
            rest = rest->lower;
        }
    }
    *lower = *higher = NULL;
    *place = region;
    space->region_count++;
}

void mm_region_delete(struct mm_space *space, struct mm_region *region)
{
    struct mm_region **place = &space->regions;
    while (*place != region) {
        MM_ASSERT(*place);
        place = (*place)->start < region->start ? &(*place)->higher : &(*place)->lower;
    }

    /* Its two sides are zipped together. */
    struct mm_region *lower = region->lower, *higher = region->higher;
    while (lower && higher) {
        if (lower->priority > higher->priority) {
            *place = lower;
            place = &lower->higher;
            lower = lower->higher;
        } else {
            *place = higher;
            place = &higher->lower;
            higher = higher->lower;
        }
    }
    *place = lower ? lower : higher;
    space->region_count--;
    space->recent_region = NULL;
    if (region->file) {
        mm_list_remove(&region->link);
        mm_file_drop_reference(region->file);
    }
    mm_free(region, sizeof *region);
}

static bool split_at(struct mm_space *space, uintptr_t address)
{
    struct mm_region *region = mm_region_at(space, address);
    if (!region || region->start == address)
        return true;

    struct mm_region *upper = mm_region_copy(space, region, address);
    if (!upper)
        return false;
    region->end = address;
    mm_region_insert(space, upper);
    return true;
}

bool mm_regions_split(struct mm_space *space, mm_range_t range)
{
    if (split_at(space, range.start.value) && split_at(space, mm_range_end(range)))
        return true;
    mm_regions_merge(space, range);
    return false;
}

static bool continues(const struct mm_region *region, const struct mm_region *next)
{
    return next->start == region->end && next->flags == region->flags && next->file == region->file &&
           (!region->file || next->offset == mm_region_page(region, region->end));
}

void mm_regions_merge(struct mm_space *space, mm_range_t range)
{
    struct mm_region *region = mm_region_from(space, range.start.value ? range.start.value - 1 : 0);

    while (region && region->end <= mm_range_end(range)) {
        struct mm_region *next = mm_region_from(space, region->end);
        if (next && continues(region, next)) {
            region->end = next->end;
            mm_region_delete(space, next);
        } else {
            region = next;
        }
    }
}

uint32_t mm_region_page(const struct mm_region *region, uintptr_t address)
{
    const uint64_t index = (uint64_t)region->offset + ((address - region->start) >> MM_PAGE_SHIFT);

    return index < UINT32_MAX ? (uint32_t)index : UINT32_MAX;
}

bool mm_region_backs(const struct mm_region *region, uintptr_t address)
{
    return !region->file || mm_region_page(region, address) < region->file->pages;
}

mm_range_t mm_region_range_of(const struct mm_region *region, uint32_t first, uint32_t end)
{
    const uint64_t limit = (uint64_t)region->offset + ((region->end - region->start) >> MM_PAGE_SHIFT);
    const uint32_t low = mm_max(first, region->offset), high = end < limit ? end : (uint32_t)limit;

    if (low >= high)
        return mm_range(region->start, 0);
    return mm_range(region->start + ((uintptr_t)(low - region->offset) << MM_PAGE_SHIFT), high - low);
}
