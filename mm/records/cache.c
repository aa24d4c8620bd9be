#include "mm/records/cache.h"

#include "mm/records/file.h"
#include "mm/records/page.h"

struct mm_page *mm_file_page(struct mm_file *file, uint32_t index)
{
    struct mm_page *page = mm_file_find(file, index);

    if (page || (page = mm_page_create()) == NULL)
        return page;
    if (!mm_tree_insert(&file->cache, index, page)) {
        mm_page_destroy(page, false);
        return NULL;
    }
    page->file = file;
    page->index = index;
    if (index < mm_pages_for(file->source_bytes))
        page->flags = MM_PAGE_FROM_FILE | (file->config.device ? MM_PAGE_ON_DEVICE : 0) |
                      (file->config.writes == MM_FILE_WRITE_BACK ? 0 : MM_PAGE_READ_ONLY);
    return page;
}

void mm_file_drop_pages(struct mm_file *file, uint32_t first, bool save)
{
    for (struct mm_page *page = NULL; (page = mm_file_next(file, first, UINT32_MAX)) != NULL;) {
        first = page->index + 1;
        if (!(page->flags & MM_PAGE_DEAD))
            mm_page_destroy(page, save);
    }
}

void mm_file_drop_reference(struct mm_file *file)
{
    if (file->references == 1)
        mm_file_drop_pages(file, 0, true);
    file->references--;
    mm_file_free_if_unused(file);
}
