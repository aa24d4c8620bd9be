#include "kernel/file.h"

#include "boot/archive.h"
#include "kernel/log.h"
#include "kernel/paging.h"
#include "kernel/run.h"

enum { ROOM = MAX_FILES + MAX_TASKS + 64 }; /* the user's files, a message for each task, and the built-in tasks */

extern const uint8_t builtins[], builtins_end[];

struct file files[ROOM];
uint32_t file_count;

const char *file_plain_name(const char *path)
{
    for (const char *rest = path; rest; rest = text_after(path, "/") ?: text_after(path, "./") ?: text_after(path, "../"))
        path = rest;
    return text_equal(path, ".") || text_equal(path, "..") ? "" : path;
}

static struct file *lookup(const char *name)
{
    for (uint32_t index = 0; index < file_count; index++)
        if (text_equal(files[index].name, name))
            return &files[index];
    return NULL;
}

static bool is_control(const char *name)
{
    return text_after(name, CONTROL_PREFIX) != NULL;
}

const struct file *file_find(const char *path)
{
    const char *name = file_plain_name(path);

    return is_control(name) ? NULL : lookup(name);
}

const struct file *file_find_control(const char *name)
{
    return lookup(name);
}

static uint32_t checksum_of(const struct file *file)
{
    uint32_t sum = 0;

    for (uint32_t offset = 0; options.audit && offset < file->size; offset++)
        sum = sum * 31 + file->bytes[offset];
    return sum;
}

/* Mapping a file in place needs whole pages of its own, with zeros after its end. */
static const uint8_t *aligned_copy(const uint8_t *bytes, uint32_t size)
{
    uint8_t *copy = boot_pages(pages_for(size), "files=inplace");

    __builtin_memcpy(copy, bytes, size);
    __builtin_memset(copy + size, 0, pages_for(size) * PAGE_SIZE - size);
    return copy;
}

static void add(const char *path, const uint8_t *bytes, uint32_t size)
{
    const char *name = file_plain_name(path);
    struct file *file = lookup(name);

    if (!*name || text_length(name) > MAX_FILE_NAME)
        refuse("a file needs a name of 1 to 255 bytes; under GRUB, write 'module /PATH NAME'");
    if (!file && file_count == ROOM)
        refuse("there are too many files; the limit is 256");
    if (!file)
        file = &files[file_count++];
    if (options.files == FILES_INPLACE && size && !is_control(name))
        bytes = aligned_copy(bytes, size);
    *file = (struct file){.name = name, .bytes = bytes, .size = size};
    file->checksum = checksum_of(file);
}

static void add_module(const char *name, const uint8_t *bytes, uint32_t size)
{
    if (!archive_is(bytes, size)) {
        add(name, bytes, size);
        return;
    }
    const char *problem = archive_read(bytes, size, add);
    if (problem)
        refuse(problem);
}

void files_init(const struct boot_info *info)
{
    add_module("", builtins, (uint32_t)(builtins_end - builtins));
    for (const struct boot_module *module = info->modules; module < info->modules + info->module_count; module++)
        add_module(module->name, pointer_to(module->start), module->end - module->start);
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
    for (struct file *file = files; file < files + file_count; file++) {
        if (is_control(file->name))
            continue;
        file->pages = mm_file_create(&(struct mm_file_source){pages_for(file->size), file, read_page,
                                                              options.files == FILES_INPLACE ? page_in_place : NULL});
        if (!file->pages)
            refuse("RAM is too small for the files");
    }
}

void files_release(void)
{
    for (const struct file *file = files; file < files + file_count; file++) {
        if (file->checksum != checksum_of(file))
            panic("a file from the loader was overwritten");
        if (file->pages)
            mm_file_release(file->pages);
    }
}
