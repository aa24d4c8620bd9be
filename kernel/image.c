#include "kernel/image.h"

#include "boot/archive.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/run.h"

extern const uint8_t builtins[], builtins_end[];

struct image_file image_files[MAX_IMAGE_FILES];
uint32_t image_file_count;

const char *image_plain_name(const char *path)
{
    for (const char *rest = path; rest; rest = text_after(path, "/") ?: text_after(path, "./") ?: text_after(path, "../"))
        path = rest;
    return text_equal(path, ".") || text_equal(path, "..") ? "" : path;
}

static struct image_file *lookup(const char *name)
{
    for (uint32_t index = 0; index < image_file_count; index++)
        if (text_equal(image_files[index].name, name))
            return &image_files[index];
    return NULL;
}

bool image_is_control(const char *name)
{
    return text_after(name, CONTROL_PREFIX) != NULL;
}

const struct image_file *image_find(const char *name)
{
    return lookup(name);
}

static uint32_t checksum_of(const struct image_file *file)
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
    const char *name = image_plain_name(path);
    struct image_file *file = lookup(name);

    if (!*name || text_length(name) > MAX_FILE_NAME)
        refuse("a file needs a name of 1 to 255 bytes; under GRUB, write 'module /PATH NAME'");
    if (!file && image_file_count == MAX_IMAGE_FILES)
        refuse("there are too many files; the limit is 256");
    if (!file)
        file = &image_files[image_file_count++];
    if (options.files == FILES_INPLACE && size && !image_is_control(name))
        bytes = aligned_copy(bytes, size);
    *file = (struct image_file){.name = name, .bytes = bytes, .size = size};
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

void image_init(const struct boot_info *info)
{
    add_module("", builtins, (uint32_t)(builtins_end - builtins));
    for (const struct boot_module *module = info->modules; module < info->modules + info->module_count; module++)
        add_module(module->name, pointer_to(module->start), module->end - module->start);
}

void image_verify(void)
{
    for (const struct image_file *file = image_files; file < image_files + image_file_count; file++)
        if (file->checksum != checksum_of(file))
            panic("a file from the loader was overwritten");
}
