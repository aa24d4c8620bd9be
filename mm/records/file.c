#include "mm/records/file.h"

#include "mm/records/metadata.h"

struct mm_file *mm_file_make(const struct mm_file_config *config)
{
    struct mm_file *file =
        config->bytes <= (uint64_t)MM_MAX_FILE_PAGES << MM_PAGE_SHIFT ? mm_alloc(sizeof *file) : NULL;

    if (!file)
        return NULL;
    file->config = *config;
    file->pages = mm_pages_for(config->bytes);
    file->in_place_pages = config->in_place ? file->pages : 0;
    file->source_bytes = config->read || config->device ? config->bytes : 0;
    file->references = 1;
    mm_list_init(&file->regions);
    mm_list_append(&mm.files, &file->link);
    return file;
}

void mm_file_free_if_unused(struct mm_file *file)
{
    if (file->references || file->cache.root)
        return;
    if (file->config.closed)
        file->config.closed(file->config.context, !file->unsaved);
    mm_list_remove(&file->link);
    mm_free(file, sizeof *file);
}

struct mm_page *mm_file_find(const struct mm_file *file, uint32_t index)
{
    return mm_tree_find(&file->cache, index);
}

struct mm_page *mm_file_next(const struct mm_file *file, uint32_t first, uint32_t end)
{
    uintptr_t key = first;

    return mm_tree_next(&file->cache, &key, end);
}

void mm_file_remove(struct mm_page *page)
{
    struct mm_file *file = page->file;

    page->file = NULL;
    mm_tree_remove(&file->cache, page->index);
    mm_file_free_if_unused(file);
}

bool mm_file_is_in_place(const struct mm_file *file, uint32_t index)
{
    if (index >= file->in_place_pages)
        return false;
    const struct mm_page *page = mm_file_find(file, index);
    return !page || !mm_page_is_anonymous(page);
}

void mm_file_clear_tail(const struct mm_page *page, const struct mm_frame *frame, uint64_t from)
{
    char *bytes = from >> MM_PAGE_SHIFT == page->index ? mm_port_frame_bytes(frame->id) : NULL;
    const size_t kept = from % MM_PAGE_SIZE;

    if (bytes)
        __builtin_memset(bytes + kept, 0, MM_PAGE_SIZE - kept);
}
