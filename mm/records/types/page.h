/* The records of data: pages, the entries that map them, and the files that own them. See state.h. */
#ifndef MM_RECORDS_TYPES_PAGE_H
#define MM_RECORDS_TYPES_PAGE_H

#include <secondhand/file.h>

#include "mm/records/list.h"
#include "mm/records/tree.h"

#define MM_NO_SLOT UINT32_MAX

/* Flags of a region, after mm_map_flags. Its entries repeat them, so most faults never look for the region. */
enum {
    MM_PERMISSIONS = MM_READ | MM_WRITE | MM_EXECUTE,
    MM_LOCKED = 1 << 4,
    MM_RANDOM = 1 << 5,
    MM_SEQUENTIAL = 1 << 6,
    MM_REGION_FLAGS = (1 << 7) - 1,
    MM_NO_FORK = MM_NEVER_WRITE << 1, /* these two stay with the region */
};

/* Flags of an entry alone. */
enum {
    MM_MAPPED = 1 << 7,        /* the hardware has a mapping for it */
    MM_WRITABLE = 1 << 8,      /* and that mapping allows writes */
    MM_USED = 1 << 9,          /* referenced in this window of the working set */
    MM_WAS_USED = 1 << 10,     /* referenced in the window before */
    MM_DROPPED_ZERO = 1 << 11, /* its page was evicted as all zeros, and only the id is kept */
};

/* Mapped without a page, an entry stands for a file page that is mapped where it lies. */
struct mm_entry {
    uintptr_t word; /* the address, with flags in its low bits */
    struct mm_page *page;
    union {
        struct mm_entry *next_sharer;
        mm_page_id_t dropped_id; /* MM_DROPPED_ZERO */
    };
    struct mm_entry **link_to_it; /* in the list of sharers */
    struct mm_space *space;
};

enum mm_page_flags {
    MM_PAGE_FROM_FILE = 1, /* its file's source has it. Otherwise it is anonymous, and goes to swap */
    MM_PAGE_READ_ONLY = 2, /* and that source is never written */
    MM_PAGE_ON_DEVICE = 4, /* and that source takes requests */
    MM_PAGE_SNAPSHOT = 8,  /* a child's copy of a pinned page, which waits in metadata for its first touch */
    MM_PAGE_DEAD = 16,     /* nobody can reach it, but a transfer or a wiring keeps its frame */
};

/* With neither frame nor slot, a page holds what its file holds, or zeros. */
struct mm_page {
    struct mm_entry *sharers;
    struct mm_frame *frame;
    mm_slot_t slot; /* kept while the page is resident, so a clean page needs no write */
    mm_page_id_t id;
    struct mm_file *file; /* the file or shared memory that owns it; NULL when its sharers do */
    union {
        uint32_t index; /* in that file */
        void *snapshot;
    };
    uint32_t wirings; /* locked entries, threads' holds and pins. With any, it is never evicted */
    uint8_t flags;    /* enum mm_page_flags */
    bool was_evicted;
};

/* Shared anonymous memory is a file with no source. */
struct mm_file {
    struct mm_link link;
    struct mm_file_config config; /* with the present size */
    uint32_t pages;               /* that size, rounded up */
    uint32_t in_place_pages;      /* the first so many can be mapped where they lie */
    uint64_t source_bytes;        /* what lies beyond starts as zeros */
    size_t references;            /* the kernel's, and one for each region and pin */
    struct mm_link regions;
    struct mm_tree cache; /* its pages, by index. Dead ones stay until their transfer ends */
    bool write_failed;    /* since the kernel last asked */
    bool unsaved;         /* a last write-back failed */
    bool tail_exposed;    /* it has been mapped for writing, so there may be bytes past its end */
};

#define MM_EACH_SHARER(entry, page)                                                                                    \
    for (struct mm_entry * (entry) = (page)->sharers; (entry); (entry) = (entry)->next_sharer)

static inline mm_addr_t mm_entry_address(const struct mm_entry *entry)
{
    return mm_addr(entry->word & ~(uintptr_t)(MM_PAGE_SIZE - 1));
}

static inline bool mm_page_has_slot(const struct mm_page *page)
{
    return page->slot.number != MM_NO_SLOT;
}

static inline bool mm_page_is_anonymous(const struct mm_page *page)
{
    return !(page->flags & MM_PAGE_FROM_FILE);
}

static inline bool mm_page_is_committed(const struct mm_page *page)
{
    return mm_page_is_anonymous(page) && (page->frame || mm_page_has_slot(page));
}

/* Whether it takes a request to bring the page in. */
static inline bool mm_page_is_on_disk(const struct mm_page *page)
{
    return mm_page_has_slot(page) || page->flags & MM_PAGE_ON_DEVICE;
}

static inline uint32_t mm_pages_for(uint64_t bytes)
{
    return (uint32_t)((bytes + MM_PAGE_SIZE - 1) >> MM_PAGE_SHIFT);
}

#endif
