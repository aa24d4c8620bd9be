#include "kernel/image.h"

#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/run.h"

enum { MAX_MESSAGES = MAX_TASKS + 16, PLAIN_FILE = 0100755 };

extern const uint8_t builtins[], builtins_end[];

struct image_file image_files[MAX_MESSAGES];
uint32_t image_file_count;

static const struct boot_info *boot;
static member_handler *on_file;
static uint32_t module_number, checksum;

const struct image_file *image_find(const char *name)
{
    for (uint32_t index = 0; index < image_file_count; index++)
        if (text_equal(image_files[index].name, name))
            return &image_files[index];
    return NULL;
}

static void note_message(const char *name, const struct archive_member *member)
{
    const struct image_file *earlier = image_find(name);

    if (!earlier && image_file_count == MAX_MESSAGES)
        refuse("there are too many tasks; the limit is 512");
    image_files[earlier ? (uint32_t)(earlier - image_files) : image_file_count++] =
        (struct image_file){name, member->bytes, member->size};
}

static void sort_member(const struct archive_member *member)
{
    struct archive_member file = *member;

    for (const char *rest = file.name; rest; rest = text_after(rest, "/") ?: text_after(rest, "./"))
        file.name = rest;
    /* Each archive numbers its hard links by itself. */
    file.identity ^= file.identity ? (uint64_t)module_number << 56 : 0;
    if (!text_after(file.name, CONTROL_PREFIX)) {
        if (on_file)
            on_file(&file);
    } else if (!on_file) {
        note_message(file.name, &file);
    }
}

static void read_module(const char *name, const uint8_t *bytes, uint32_t size)
{
    const char *problem = archive_is(bytes, size) ? archive_read(bytes, size, sort_member) : NULL;

    if (problem)
        refuse(problem);
    if (!archive_is(bytes, size))
        sort_member(&(struct archive_member){name, bytes, size, PLAIN_FILE, 0});
}

void image_each_member(member_handler *on_member)
{
    on_file = on_member;
    read_module("", builtins, (uint32_t)(builtins_end - builtins));
    for (module_number = 0; module_number < boot->module_count; module_number++) {
        const struct boot_module *module = &boot->modules[module_number];
        read_module(module->name, pointer_to(module->start), module->end - module->start);
    }
}

static uint32_t add_to_sum(uint32_t sum, const uint8_t *at, const uint8_t *end)
{
    typedef uint32_t __attribute__((may_alias, aligned(1))) word_t;

    for (; end - at >= 16; at += 16) {
        const word_t *words = (const word_t *)at;
        sum = sum * 31 + words[0] + 3 * words[1] + 5 * words[2] + 9 * words[3];
    }
    while (at < end)
        sum = sum * 31 + *at++;
    return sum;
}

static uint32_t sum_of_modules(void)
{
    uint32_t sum = 0;

    for (const struct boot_module *module = boot->modules; module < boot->modules + boot->module_count; module++)
        sum = add_to_sum(sum, pointer_to(module->start), pointer_to(module->end));
    return sum;
}

void image_init(const struct boot_info *info)
{
    boot = info;
    image_each_member(NULL);
    checksum = options.audit ? sum_of_modules() : 0;
}

void image_verify(void)
{
    if (options.audit && checksum != sum_of_modules())
        panic("a file from the loader was overwritten");
}
