/*
 * Nothing is read from a program here: its segments are mapped, and come in as they fault.
 * The new stack holds, from the top down:
 *
 *   the program's path, the environment's strings, the arguments' strings, the platform's name, 16 random bytes
 *   the auxiliary vector, the environment's pointers, the arguments' pointers, their count  <- esp
 */
#include "kernel/linux/memory/load.h"

#include "kernel/linux/files/path.h"
#include "kernel/linux/process/limits.h"
#include "kernel/linux/random.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/resume.h"
#include "kernel/scheduler.h"

enum { AT_NULL, AT_PHDR = 3, AT_PHENT, AT_PHNUM, AT_PAGESZ, AT_BASE, AT_FLAGS, AT_ENTRY, AT_UID = 11, AT_EUID, AT_GID };
enum { AT_EGID = 14, AT_PLATFORM, AT_HWCAP, AT_CLKTCK, AT_SECURE = 23, AT_RANDOM = 25, AT_EXECFN = 31 };
enum { RANDOM_BYTES = 16, MOST_PARTS = MAX_SCRIPTS + 2 };

void log_code_mapping(const struct node *file, user_addr_t address, uint32_t pages, uint32_t first_page)
{
    HELD_PATH char *path = path_buffer();

    if (!path || node_path(file, path) < 0)
        return;
    log_begin("map");
    log_number("task", current->group->id);
    log_string("path", path);
    log_hex("address", address);
    log_number("bytes", (uint64_t)pages * PAGE_SIZE);
    log_number("offset", (uint64_t)first_page * PAGE_SIZE);
    log_end();
}

static mm_range_t pages_of(uint32_t address, uint32_t bytes)
{
    return mm_range(address / PAGE_SIZE * PAGE_SIZE, pages_for(address + bytes) - address / PAGE_SIZE);
}

static int32_t map_segment(struct mm_file *file, const struct elf_segment *segment)
{
    struct mm_space *space = current_space()->pages;
    const uint32_t file_end = segment->address + segment->file_bytes;
    const mm_range_t whole = pages_of(segment->address, segment->memory_bytes);
    const mm_range_t stored = pages_of(segment->address, segment->file_bytes);
    /* The rest of the last stored page belongs to the bss. */
    const uint32_t tail = segment->memory_bytes > segment->file_bytes ? -file_end % PAGE_SIZE : 0;

    if (mm_map(space, whole, MM_READ | MM_WRITE, NULL, 0) != MM_OK)
        return -ENOMEM;
    if (segment->file_bytes) {
        if (mm_map(space, stored, MM_READ | MM_WRITE, file, segment->offset / PAGE_SIZE) != MM_OK)
            return -ENOMEM;
        if (fill_user(file_end, NULL, tail) < 0)
            return -EIO;
    }
    return segment->writable || mm_protect(space, whole, MM_READ) == MM_OK ? 0 : -ENOMEM;
}

static int32_t map_segments(struct node *file, const struct elf_program *elf)
{
    struct mm_file *pages = file->kind->pages(file);
    int32_t error = pages ? 0 : -ENOMEM;

    for (uint32_t index = 0; !error && index < elf->segment_count; index++)
        error = map_segment(pages, &elf->segments[index]);
    return error;
}

/* It goes where mmap() would put it. */
static int32_t map_loader(struct node *file, struct elf_program *elf)
{
    const mm_range_t span = pages_of(elf->segments[0].address, elf->end - elf->segments[0].address);
    mm_addr_t start = span.start;

    if (elf->base && mm_find_free(current_space()->pages, pages_of(USER_BOTTOM, MMAP_TOP - USER_BOTTOM), span.pages,
                                  &start) != MM_OK)
        return -ENOMEM;
    elf_move(elf, start.value - span.start.value);
    for (const struct elf_segment *segment = elf->segments; segment < elf->segments + elf->segment_count; segment++) {
        const mm_range_t range = pages_of(segment->address, segment->file_bytes);
        if (segment->executable)
            log_code_mapping(file, range.start.value, range.pages, segment->offset / PAGE_SIZE);
    }
    return map_segments(file, elf);
}

/* ---- The stack ---- */

/* A list of strings, in parts. */
struct string_list {
    struct strings parts[MOST_PARTS];
    uint32_t part_count, count, size;
};

static void add_part(struct string_list *list, const char *bytes, uint32_t size)
{
    list->parts[list->part_count++] = (struct strings){bytes, size};
    list->size += size;
    for (uint32_t offset = 0; offset < size; offset++)
        list->count += !bytes[offset];
}

/* A script's interpreter gets its own name and argument, and the script's path, in place of the first argument. */
static void list_arguments(const struct program *program, const struct invocation *invocation, struct string_list *list)
{
    const uint32_t skipped = program->script_count ? text_length(invocation->arguments.bytes) + 1 : 0;

    for (uint32_t index = program->script_count; index--;)
        add_part(list, program->scripts[index].strings, program->scripts[index].size);
    if (program->script_count)
        add_part(list, invocation->path, text_length(invocation->path) + 1);
    add_part(list, invocation->arguments.bytes + skipped, invocation->arguments.size - skipped);
}

static bool put_word(user_addr_t *at, uint32_t word)
{
    *at += sizeof word;
    return copy_to_user(*at - sizeof word, &word, sizeof word);
}

/* Copies the strings to `place`, and puts a pointer to each, and then NULL, at `at`. */
static bool put_strings(user_addr_t *at, user_addr_t place, const struct string_list *list)
{
    bool done = true;

    for (const struct strings *part = list->parts; done && part < list->parts + list->part_count; part++) {
        done = copy_to_user(place, part->bytes, part->size);
        for (uint32_t offset = 0; done && offset < part->size; offset += text_length(part->bytes + offset) + 1)
            done = put_word(at, place + offset);
        place += part->size;
    }
    return done && put_word(at, 0);
}

static bool map_stack(user_addr_t pointer)
{
    const uint32_t allowed = at_most(USER_STACK_BYTES, limit_of(RLIMIT_STACK)) / PAGE_SIZE;
    const uint32_t used = pages_for(USER_TOP - pointer), pages = allowed > used ? allowed : used;

    return mm_map(current_space()->pages, mm_range(USER_TOP - pages * PAGE_SIZE, pages), MM_READ | MM_WRITE, NULL, 0) ==
           MM_OK;
}

/* Returns the stack pointer, or 0. */
static user_addr_t build_stack(const struct program *program, const struct invocation *invocation)
{
    struct string_list arguments = {0}, environment = {0};
    struct {
        uint8_t random[RANDOM_BYTES];
        char platform[sizeof "i686"];
    } extras = {.platform = "i686"};

    list_arguments(program, invocation, &arguments);
    add_part(&environment, invocation->environment.bytes, invocation->environment.size);
    random_fill(extras.random, sizeof extras.random);

    const uint32_t path_bytes = text_length(invocation->path) + 1;
    const user_addr_t path_at = USER_TOP - 4 - path_bytes, environment_at = path_at - environment.size;
    const user_addr_t arguments_at = environment_at - arguments.size, extras_at = arguments_at - sizeof extras;
    const uint32_t auxiliary[][2] = {
        {AT_PHDR, program->elf.headers},
        {AT_PHENT, ELF_PROGRAM_HEADER_BYTES},
        {AT_PHNUM, program->elf.header_count},
        {AT_PAGESZ, PAGE_SIZE},
        {AT_BASE, program->loader_elf.base},
        {AT_FLAGS, 0},
        {AT_ENTRY, program->elf.entry},
        {AT_UID, 0},
        {AT_EUID, 0},
        {AT_GID, 0},
        {AT_EGID, 0},
        {AT_PLATFORM, extras_at + RANDOM_BYTES},
        {AT_HWCAP, cpu_features()},
        {AT_CLKTCK, 100},
        {AT_SECURE, 0},
        {AT_RANDOM, extras_at},
        {AT_EXECFN, path_at},
        {AT_NULL, 0},
    };
    const uint32_t words = 1 + arguments.count + 1 + environment.count + 1;
    const user_addr_t stack = (extras_at - sizeof auxiliary - words * sizeof words) & ~15U;
    user_addr_t at = stack;

    const bool done =
        map_stack(stack) && put_word(&at, arguments.count) && put_strings(&at, arguments_at, &arguments) &&
        put_strings(&at, environment_at, &environment) && copy_to_user(at, auxiliary, sizeof auxiliary) &&
        copy_to_user(extras_at, &extras, sizeof extras) && copy_to_user(path_at, invocation->path, path_bytes);
    return done ? stack : 0;
}

int32_t load_program(struct program *program, const struct invocation *invocation)
{
    int32_t error = map_segments(program->file, &program->elf);

    if (!error && program->loader)
        error = map_loader(program->loader, &program->loader_elf);
    if (error)
        return error;
    const user_addr_t stack = build_stack(program, invocation);
    current_space()->heap_start = current_space()->heap_end = pages_for(program->elf.end) * PAGE_SIZE;
    *task_registers(current) = first_registers(program->loader ? program->loader_elf.entry : program->elf.entry, stack);
    return stack ? 0 : -ENOMEM;
}
