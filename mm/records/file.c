#include "mm/records/file.h"

#include "mm/records/metadata.h"
#include "mm/records/page.h"

static size_t file_bytes(uint32_t pages)
{
    return sizeof(struct mm_file) + (size_t)pages * sizeof(struct mm_page *);
}

struct mm_file *mm_file_create(const struct mm_file_source *source)
{
    struct mm_file *file = source->pages < UINT32_MAX / 16 ? mm_alloc(file_bytes(source->pages)) : NULL;

    if (!file)
        return NULL;
    file->source = *source;
    file->references = 1;
    mm_list_append(&mm.files, &file->link);
    return file;
}

void mm_file_release(struct mm_file *file)
{
    if (--file->references)
        return;
    for (uint32_t index = 0; index < file->source.pages; index++) {
        struct mm_page *page = file->pages[index];
        if (!page)
            continue;
        /* Anonymous pages may outlive their file in the store; a real file's never go there. */
        if (mm_page_is_anonymous(page))
            page->file = NULL;
        mm_page_destroy(page);
    }
    mm_list_remove(&file->link);
    mm_free(file, file_bytes(file->source.pages));
}

struct mm_page *mm_file_page(struct mm_file *file, uint32_t index)
{
    if (!file->pages[index]) {
        struct mm_page *page = mm_page_create();
        if (!page)
            return NULL;
        page->file = file;
        page->index = index & INT32_MAX;
        file->pages[index] = page;
    }
    return file->pages[index];
}
