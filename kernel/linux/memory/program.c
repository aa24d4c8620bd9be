#include "kernel/linux/memory/program.h"

#include "kernel/linux/files/contents.h"
#include "kernel/linux/files/path.h"

void program_release(struct program *program)
{
    node_release(program->file);
    node_release(program->loader);
}

static int32_t say(struct text *problem, const char *words, int32_t error)
{
    text_add(problem, words);
    return error;
}

static int32_t check_runnable(const struct node *node, struct text *problem)
{
    if (node_type(node) != S_IFREG)
        return say(problem, is_folder(node) ? "is a folder" : "is not a regular file", -EACCES);
    if (!(node->mode & EXECUTABLE))
        return say(problem, "is not executable; chmod +x would mend that", -EACCES);
    return node->file.writers ? say(problem, "is open for writing", -ETXTBSY) : 0;
}

/* Replaces `*node` with a script's interpreter or a program's loader. What is said next is about that. */
static int32_t find_helper(const struct file_context *files, const char *role, const char *path, struct node **node,
                           struct text *problem)
{
    struct place place;
    const int32_t error = path_walk(files, files->folder, path, LINK_FOLLOWED, &place);

    if (!error && !place.node && path[text_length(path) - 1] == '\r')
        return say(problem, "has Windows line ends, which spoil its interpreter's name; convert it with dos2unix",
                   -ENOENT);
    text_add(problem, role);
    text_add(problem, path);
    text_add(problem, ", which ");
    if (error || !place.node)
        return say(problem, error == -ELOOP ? "is a loop of links" : "is missing", error ?: -ENOENT);
    node_release(*node);
    *node = node_hold(place.node);
    return check_runnable(*node, problem);
}

static int32_t follow_scripts(struct program *program, const struct file_context *files, struct text *problem)
{
    for (;;) {
        struct script_line line = {0};
        if (file_peek(program->file, 0, line.strings, at_most(SCRIPT_LINE_BYTES, program->file->size)))
            return say(problem, "cannot be read", -EIO);
        if (line.strings[0] != '#' || line.strings[1] != '!')
            return 0;
        line.size = script_read(line.strings);
        if (!line.size)
            return say(problem, "names no interpreter within 255 bytes after its #!", -ENOEXEC);
        if (program->script_count == MAX_SCRIPTS)
            return say(problem, "is a sixth script in a row", -ELOOP);
        program->scripts[program->script_count++] = line;
        const int32_t error = find_helper(files, "needs the interpreter ", line.strings, &program->file, problem);
        if (error)
            return error;
    }
}

static bool read_part(void *file, uint32_t offset, void *target, uint32_t bytes)
{
    return !file_peek(file, offset, target, bytes);
}

static int32_t read_elf(struct node *file, struct elf_program *elf, struct text *problem, int32_t error)
{
    const char *cause = elf_read(&(struct elf_file){at_most(UINT32_MAX, file->size), read_part, file}, elf);

    return cause ? say(problem, cause, error) : 0;
}

static int32_t find_loader(struct program *program, const struct file_context *files, struct text *problem)
{
    const struct elf_program *elf = &program->elf;
    HELD_PATH char *path = path_buffer();

    if (!path)
        return say(problem, "cannot be loaded for want of memory", -ENOMEM);
    if (file_peek(program->file, elf->loader_offset, path, elf->loader_bytes) || path[elf->loader_bytes - 1])
        return say(problem, "has a damaged path for its loader; build it again", -ENOEXEC);
    return find_helper(files, "needs the loader ", path, &program->loader, problem)
               ?: read_elf(program->loader, &program->loader_elf, problem, -ELIBBAD);
}

int32_t program_find(struct program *program, const struct file_context *files, struct node *file, struct text *problem)
{
    program->file = node_hold(file);
    int32_t error = check_runnable(file, problem) ?: follow_scripts(program, files, problem);

    error = error ?: read_elf(program->file, &program->elf, problem, -ENOEXEC);
    return error || !program->elf.loader_bytes ? error : find_loader(program, files, problem);
}
