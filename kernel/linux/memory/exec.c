#include "kernel/linux/memory/exec.h"

#include "kernel/image.h"
#include "kernel/linux/files/path.h"
#include "kernel/linux/memory/load.h"
#include "kernel/linux/process/exit.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/resume.h"

enum { PROBLEM_BYTES = 600, KNOWN_BYTES = 400 };

/* The name for the log. A program that has been removed keeps the one that it ran under. */
static void copy_name(const struct node *file, char name[MAX_FILE_NAME + 1])
{
    struct text text = text_in(name, MAX_FILE_NAME + 1);

    text_add(&text, entry_of(file) ? entry_of(file)->name : current->group->name);
}

/* Returns 0 or an error. Once the old program is gone, a failure can only end the task. */
static int32_t exec(struct node *file, const struct invocation *invocation)
{
    struct file_context *files = &current_process()->files;
    HELD_PROGRAM struct program program = {0};
    char name[MAX_FILE_NAME + 1];
    struct text unheard = text_in(name, 1);
    int32_t error = program_find(&program, files, file, &unheard);

    if (error)
        return error;
    struct address_space *space = space_create(current);
    if (!space)
        return -ENOMEM;
    copy_name(program.file, name);
    if (!process_replace_program(space, name, program.elf.base))
        return -EINTR;
    file_context_set_program(files, program.file);
    current_process()->lock_future = 0;
    descriptors_close_on_exec(&files->descriptors);
    error = load_program(&program, invocation);
    if (error == -EIO)
        group_kill(current->group, SIGBUS, "a page of its program could not be read from its file");
    else if (error)
        group_kill(current->group, SIGKILL, "out of memory while its program was loaded");
    return 0;
}

/* Appends a NULL-ended list of strings to the buffer. Returns the new size, or an error. */
static int32_t take_strings(char *buffer, int32_t size, user_addr_t list)
{
    for (user_addr_t string = 0; list; list += sizeof string) {
        if (!copy_from_user(&string, list, sizeof string))
            return -EFAULT;
        if (!string)
            break;
        const int32_t length = copy_string_from_user(buffer + size, string, (size_t)(MAX_ARGUMENT_BYTES - size));
        if (length < 0)
            return length == -EFAULT ? length : -E2BIG;
        size += length + 1;
    }
    return size;
}

/* A path that leads from a descriptor gets /dev/fd/N before it, so that a script's interpreter can follow it. */
static int32_t spell_in_full(int32_t from, char **path)
{
    if (from == AT_FDCWD || **path == '/')
        return 0;
    HELD_PATH char *rest = *path;
    *path = path_buffer();
    if (!*path)
        return -ENOMEM;
    struct text text = text_in(*path, MAX_PATH_BYTES);
    text_add(&text, "/dev/fd/");
    text_add_number(&text, (uint32_t)from);
    text_add(&text, *rest ? "/" : "");
    text_add(&text, rest);
    return 0;
}

int32_t sys_execveat(int32_t from, user_addr_t address, user_addr_t arguments, user_addr_t environment, uint32_t flags)
{
    HELD_PATH char *path = NULL;
    HELD_NODE struct node *file = NULL;
    int32_t result = flags & ~(uint32_t)(AT_EMPTY_PATH | AT_SYMLINK_NOFOLLOW) ? -EINVAL : path_take(address, &path);

    result = result ?: path_hold(from, path, flags, &file) ?: spell_in_full(from, &path);
    if (result || node_type(file) == S_IFLNK)
        return result ?: -ELOOP;
    char *buffer = heap_alloc(MAX_ARGUMENT_BYTES);
    if (!buffer)
        return -ENOMEM;
    int32_t split = take_strings(buffer, 0, arguments);
    split += !split; /* like Linux, give a program without arguments an empty first one */
    result = split < 0 ? split : take_strings(buffer, split, environment);
    if (result >= 0)
        result = exec(
            file, &(struct invocation){path, {buffer, (uint32_t)split}, {buffer + split, (uint32_t)(result - split)}});
    heap_free(buffer, MAX_ARGUMENT_BYTES);
    return result;
}

/* ---- Named tasks ---- */

static struct strings named_environment(void)
{
    static const char usual[] = "PATH=/";
    const struct image_file *given = image_find(CONTROL_ENV);

    return given && given->size ? (struct strings){(const char *)given->bytes, given->size}
                                : (struct strings){usual, sizeof usual};
}

static void start_named_task(void)
{
    struct process *process = current_process();
    const int32_t error = exec(process->files.program,
                               &(struct invocation){process->arguments.bytes, process->arguments, named_environment()});

    if (error)
        group_kill(current->group, SIGKILL,
                   error == -ENOMEM ? "out of memory before its program was loaded"
                                    : "another task changed its loader or its interpreter before it could start");
    enter_user();
}

static _Noreturn void refuse_unknown(const char *name, int32_t error)
{
    char buffer[KNOWN_BYTES];
    struct text known = text_in(buffer, sizeof buffer);

    if (error == -ELOOP || error == -ENAMETOOLONG)
        refuse("'", name, error == -ELOOP ? "' is a loop of links" : "' has a name of more than 255 bytes");
    LIST_EACH (entry, &root_folder->folder.entries, struct entry, in_folder) {
        if (node_type(entry->node) == S_IFREG) {
            text_add(&known, known.length ? ", " : "");
            text_add(&known, entry->name);
        }
    }
    refuse("there is no program '", name, "'; the built-in tasks and files are: ", buffer);
}

static struct node *find_named(const struct file_context *files, const char *path)
{
    HELD_PROGRAM struct program program = {0};
    char buffer[PROBLEM_BYTES];
    struct text problem = text_in(buffer, sizeof buffer);
    struct place place;
    const int32_t error = path_walk(files, root_folder, path, LINK_FOLLOWED, &place);

    if (error || !place.node)
        refuse_unknown(path, error);
    if (program_find(&program, files, place.node, &problem))
        refuse("'", path, "' ", buffer);
    return place.node;
}

void exec_named_task(struct strings arguments)
{
    const struct strings environment = named_environment();
    char name[MAX_FILE_NAME + 1];
    int32_t error = 0;

    if (!arguments.size || arguments.bytes[arguments.size - 1] || environment.bytes[environment.size - 1])
        refuse("a task's arguments and environment must each end in a NUL byte");
    if (arguments.size + environment.size > MAX_ARGUMENT_BYTES)
        refuse("a task's arguments and environment are longer than 128 KB");
    struct thread *thread = process_create(start_named_task, &error);
    if (!thread || !file_context_start(&thread->process->files))
        refuse(error == -EAGAIN ? "there are too many tasks; the limit is 512"
                                : "RAM is too small for this many tasks");

    struct process *process = thread->process;
    file_context_set_program(&process->files, find_named(&process->files, arguments.bytes));
    copy_name(process->files.program, name);
    process_set_name(process, name);
    process->group.named = true;
    process->arguments = arguments;
    process_launch(thread);
}
