/*
 * Nothing is read from the program here: its segments are mapped, and come in as they fault.
 * The new stack holds, from the top down:
 *
 *   the environment's strings, the arguments' strings, 16 random bytes
 *   the auxiliary vector, the environment's pointers, the arguments' pointers, their count  <- esp
 */
#include "kernel/linux/memory/exec.h"

#include "kernel/linux/files/calls.h"
#include "kernel/linux/memory/elf.h"
#include "kernel/linux/process/exit.h"
#include "kernel/linux/random.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/resume.h"

enum { AT_NULL, AT_PHDR = 3, AT_PHENT, AT_PHNUM, AT_PAGESZ, AT_ENTRY = 9, AT_UID = 11, AT_EUID, AT_GID, AT_EGID };
enum { AT_HWCAP = 16, AT_CLKTCK, AT_SECURE = 23, AT_RANDOM = 25, AT_EXECFN = 31, RANDOM_BYTES = 16 };

static bool map_segment(const struct file *file, const struct elf_segment *segment)
{
    struct mm_space *space = current_space()->pages;
    const uint32_t first = segment->address / PAGE_SIZE, file_end = segment->address + segment->file_bytes;
    const mm_range_t whole = mm_range(first * PAGE_SIZE, pages_for(segment->address + segment->memory_bytes) - first);
    const mm_range_t stored = mm_range(first * PAGE_SIZE, pages_for(file_end) - first);
    /* The rest of the last stored page belongs to the bss. */
    const uint32_t tail = segment->memory_bytes > segment->file_bytes ? -file_end % PAGE_SIZE : 0;

    if (mm_map(space, whole, MM_READ | MM_WRITE, NULL, 0) != MM_OK)
        return false;
    if (segment->file_bytes &&
        (mm_map(space, stored, MM_READ | MM_WRITE, file->pages, segment->offset / PAGE_SIZE) != MM_OK ||
         fill_user(file_end, NULL, tail) < 0))
        return false;
    return segment->writable || mm_protect(space, whole, MM_READ) == MM_OK;
}

static uint32_t count_of(struct strings strings)
{
    uint32_t count = 0;

    for (uint32_t offset = 0; offset < strings.size; offset++)
        count += !strings.bytes[offset];
    return count;
}

static bool put_word(user_addr_t *at, uint32_t word)
{
    *at += sizeof word;
    return copy_to_user(*at - sizeof word, &word, sizeof word);
}

/* Copies the strings to `place`, and puts a pointer to each, and then NULL, at `at`. */
static bool put_strings(user_addr_t *at, user_addr_t place, struct strings strings)
{
    bool done = copy_to_user(place, strings.bytes, strings.size);

    for (uint32_t offset = 0; done && offset < strings.size; offset += text_length(strings.bytes + offset) + 1)
        done = put_word(at, place + offset);
    return done && put_word(at, 0);
}

/* Returns the stack pointer, or 0. */
static user_addr_t build_stack(const struct elf_program *program, struct strings arguments, struct strings environment)
{
    const user_addr_t environment_at = USER_TOP - 4 - environment.size, arguments_at = environment_at - arguments.size;
    const user_addr_t random_at = arguments_at - RANDOM_BYTES;
    const uint32_t auxiliary[][2] = {
        {AT_PHDR, program->headers},
        {AT_PHENT, ELF_PROGRAM_HEADER_BYTES},
        {AT_PHNUM, program->header_count},
        {AT_PAGESZ, PAGE_SIZE},
        {AT_ENTRY, program->entry},
        {AT_UID, 0},
        {AT_EUID, 0},
        {AT_GID, 0},
        {AT_EGID, 0},
        {AT_HWCAP, cpu_features()},
        {AT_CLKTCK, 100},
        {AT_SECURE, 0},
        {AT_RANDOM, random_at},
        {AT_EXECFN, arguments_at},
        {AT_NULL, 0},
    };
    const uint32_t words = 1 + count_of(arguments) + 1 + count_of(environment) + 1;
    const user_addr_t stack = (random_at - sizeof auxiliary - words * sizeof words) & ~15U;
    const mm_range_t range = mm_range(USER_TOP - USER_STACK_BYTES, USER_STACK_BYTES / PAGE_SIZE);
    uint8_t random[RANDOM_BYTES];
    user_addr_t at = stack;

    random_fill(random, sizeof random);
    const bool done = mm_map(current_space()->pages, range, MM_READ | MM_WRITE, NULL, 0) == MM_OK &&
                      put_word(&at, count_of(arguments)) && put_strings(&at, arguments_at, arguments) &&
                      put_strings(&at, environment_at, environment) && copy_to_user(at, auxiliary, sizeof auxiliary) &&
                      copy_to_user(random_at, random, sizeof random);
    return done ? stack : 0;
}

/* Returns 0 or an error. Once the old program is gone, a failure can only end the task. */
static int32_t exec(const struct file *file, struct strings arguments, struct strings environment)
{
    struct elf_program program;

    if (elf_read(file->bytes, file->size, &program))
        return -ENOEXEC;
    struct address_space *space = space_create(current);
    if (!space)
        return -ENOMEM;
    if (!process_replace_program(space, file->name, program.base))
        return -EINTR;
    space->heap_start = space->heap_end = pages_for(program.end) * PAGE_SIZE;
    current_process()->files.program = file;
    descriptors_close_on_exec(&current_process()->files.descriptors);

    bool mapped = true;
    for (uint32_t index = 0; mapped && index < program.segment_count; index++)
        mapped = map_segment(file, &program.segments[index]);
    const user_addr_t stack = mapped ? build_stack(&program, arguments, environment) : 0;
    if (!stack)
        group_kill(current->group, SIGKILL, "out of memory while its program was loaded");
    *task_registers(current) = first_registers(program.entry, stack);
    return 0;
}

/* Appends a NULL-ended list of strings to the buffer. Returns the new size, or an error. */
static int32_t take_strings(char *buffer, int32_t size, user_addr_t list)
{
    for (user_addr_t string = 0; list && size >= 0; list += sizeof string) {
        if (!copy_from_user(&string, list, sizeof string))
            return -EFAULT;
        if (!string)
            break;
        const int32_t length = copy_string_from_user(buffer + size, string, (size_t)(MAX_ARGUMENT_BYTES - size));
        size = length >= 0 ? size + length + 1 : length == -EFAULT ? length : -E2BIG;
    }
    return size;
}

int32_t sys_execve(user_addr_t path, user_addr_t arguments, user_addr_t environment)
{
    struct stream model;
    int32_t result = path_resolve(AT_FDCWD, path, 0, &model);

    if (result || model.kind != &file_kind)
        return result ? result : -EACCES;
    char *buffer = heap_alloc(MAX_ARGUMENT_BYTES);
    if (!buffer)
        return -ENOMEM;
    int32_t split = take_strings(buffer, 0, arguments);
    split += !split; /* like Linux, give a program without arguments an empty first one */
    result = take_strings(buffer, split, environment);
    if (result >= 0)
        result = exec(model.file, (struct strings){buffer, (uint32_t)split},
                      (struct strings){buffer + split, (uint32_t)(result - split)});
    heap_free(buffer, MAX_ARGUMENT_BYTES);
    return result;
}

static struct strings named_environment(void)
{
    static const char usual[] = "PATH=/";
    const struct file *given = file_find_control(CONTROL_ENV);

    return given && given->size ? (struct strings){(const char *)given->bytes, given->size}
                                : (struct strings){usual, sizeof usual};
}

static void start_named_task(void)
{
    if (exec(current_process()->files.program, current_process()->arguments, named_environment()))
        group_kill(current->group, SIGKILL, "out of memory before its program was loaded");
    enter_user();
}

static _Noreturn void refuse_unknown(const char *name)
{
    char buffer[400];
    struct text known = text_in(buffer, sizeof buffer);

    for (uint32_t index = 0; index < image_file_count; index++) {
        if (!image_is_control(image_files[index].name)) {
            text_add(&known, known.length ? ", " : "");
            text_add(&known, image_files[index].name);
        }
    }
    refuse("there is no program '", name, "'; the built-in tasks and files are: ", buffer);
}

static bool open_standard_streams(struct descriptors *table)
{
    const struct file *input = file_find_control(CONTROL_STDIN);
    const struct stream streams[] = {
        input ? (struct stream){.kind = &file_kind, .size = input->size, .file = input}
              : (struct stream){.kind = &null_kind},
        {.kind = &console_kind, .flags = O_WRONLY, .console = 1},
        {.kind = &console_kind, .flags = O_WRONLY, .console = 2},
    };

    return descriptor_open(table, streams[0]) == 0 && descriptor_open(table, streams[1]) == 1 &&
           descriptor_open(table, streams[2]) == 2;
}

void exec_named_task(struct strings arguments)
{
    const struct strings environment = named_environment();
    struct elf_program program;
    int32_t error = 0;

    if (!arguments.size || arguments.bytes[arguments.size - 1] || environment.bytes[environment.size - 1])
        refuse("a task's arguments and environment must each end in a NUL byte");
    if (arguments.size + environment.size > MAX_ARGUMENT_BYTES)
        refuse("a task's arguments and environment are longer than 128 KB");
    const struct file *file = file_find(arguments.bytes);
    if (!file)
        refuse_unknown(arguments.bytes);
    const char *problem = elf_read(file->bytes, file->size, &program);
    if (problem)
        refuse("'", file->name, "' ", problem);

    struct thread *thread = process_create(start_named_task, &error);
    if (!thread || !open_standard_streams(&thread->process->files.descriptors))
        refuse(error == -EAGAIN ? "there are too many tasks; the limit is 512"
                                : "RAM is too small for this many tasks");
    thread->process->group.named = true;
    thread->process->group.name = file->name;
    thread->process->files.program = file;
    thread->process->arguments = arguments;
    process_launch(thread);
}
