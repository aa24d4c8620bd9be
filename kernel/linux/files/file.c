#include "kernel/linux/files/file.h"

#include "kernel/log.h"
#include "kernel/run.h"
#include "kernel/x86/paging.h"

static struct file files[MAX_IMAGE_FILES]; /* in the order of `image_files` */

const struct file *file_find_control(const char *name)
{
    const struct image_file *found = image_find(name);

    return found ? &files[found - image_files] : NULL;
}

const struct file *file_find(const char *path)
{
    const char *name = image_plain_name(path);

    return image_is_control(name) ? NULL : file_find_control(name);
}

static void read_page(void *context, uint32_t page, mm_frame_t frame)
{
    const struct file *file = context;
    const uint32_t offset = page * PAGE_SIZE, part = file->size - offset < PAGE_SIZE ? file->size - offset : PAGE_SIZE;
    uint8_t *target = mm_port_frame_bytes(frame);

    __builtin_memcpy(target, file->bytes + offset, part);
    __builtin_memset(target + part, 0, PAGE_SIZE - part);
}

static mm_frame_t page_in_place(void *context, uint32_t page)
{
    return frame_outside(((const struct file *)context)->bytes + page * PAGE_SIZE);
}

void files_share(void)
{
    for (struct file *file = files; file < files + image_file_count; file++) {
        const struct image_file *image = &image_files[file - files];
        *file = (struct file){.name = image->name, .bytes = image->bytes, .size = image->size};
        if (image_is_control(file->name))
            continue;
        file->pages = mm_file_create(&(struct mm_file_source){pages_for(file->size), file, read_page,
                                                              options.files == FILES_INPLACE ? page_in_place : NULL});
        if (!file->pages)
            refuse("RAM is too small for the files");
    }
}

void files_release(void)
{
    for (const struct file *file = files; file < files + image_file_count; file++)
        if (file->pages)
            mm_file_release(file->pages);
}
