/*
 * Turns --task, PROGRAM, --file, --env and --stdin into a payload.
 *
 * Built-in tasks with plain arguments go on the boot line, so that the QEMU command needs no file
 * but the kernel. Anything else goes in the archive.
 */
#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "tools/boot/payload.h"
#include "tools/cli/fail.h"
#include "tools/cli/nearest.h"
#include "tools/cli/shell.h"

enum { BOOT_LINE_TASK_BYTES = 512 };

struct guest_files {
    struct payload *payload;
    size_t count;
    struct {
        const char *path;
        struct stat status;
    } file[MAX_FILES];
};

void boot_add_task_flags(struct command_line *line, struct boot *boot)
{
    flags_add(line, (const struct flag[]){
                        {"task", 0, "'PROGRAM ARG...'", .list = &boot->tasks,
                         .help = "one more task, run at the same time; repeatable"},
                        {"file", 0, "PATH", .list = &boot->files,
                         .help = "a read-only file in the guest's /, under its base name; repeatable"},
                        {"env", 0, "NAME=VALUE", .list = &boot->environment,
                         .help = "a variable in the tasks' environment; repeatable"},
                        {"stdin", .on = &boot->pass_stdin, .help = "read standard input, and give it to the tasks"},
                        {0}});
}

static const char *base_name(const char *path)
{
    const char *slash = strrchr(path, '/');

    return slash ? slash + 1 : path;
}

static void add_file(struct guest_files *files, const char *path)
{
    struct stat status;

    if (stat(path, &status) != 0)
        fail("cannot read %s: %s", path, strerror(errno));
    if (S_ISDIR(status.st_mode))
        fail("%s is a folder; the guest takes single files", path);
    for (size_t i = 0; i < files->count; i++) {
        if (strcmp(base_name(files->file[i].path), base_name(path)) != 0)
            continue;
        if (files->file[i].status.st_dev == status.st_dev && files->file[i].status.st_ino == status.st_ino)
            return;
        fail("%s and %s would both be /%s in the guest; rename one", files->file[i].path, path, base_name(path));
    }
    if (files->count == MAX_FILES)
        fail("too many files: the guest takes at most %d, programs included", MAX_FILES);
    files->file[files->count].path = path;
    files->file[files->count++].status = status;
    payload_add_file(files->payload, base_name(path), strcmp(path, "-") == 0 ? "./-" : path);
}

/* Adds the program if it is a file of the host's, and returns the name by which the kernel finds it. */
static const char *add_program(struct guest_files *files, const char *program)
{
    struct nearest nearest = {.word = program};
    struct stat status;

    if (!*program)
        fail("a program's name is empty");
    nearest_offer_choices(&nearest, BUILTIN_TASKS);
    for (size_t i = 0; i < files->count; i++)
        nearest_offer(&nearest, base_name(files->file[i].path));
    if (!strchr(program, '/')) {
        bool known = strcmp(nearest.best, program) == 0;
        for (size_t i = 0; i < files->count; i++)
            known = known || strcmp(base_name(files->file[i].path), program) == 0;
        if (known)
            return program;
        if (stat(program, &status) != 0 || S_ISDIR(status.st_mode)) {
            if (!files->payload->advice)
                files->payload->advice =
                    format_string("'%s' is neither a built-in task nor a file here, and PATH is not searched%s",
                                  program, nearest_hint(&nearest, ""));
            return program;
        }
    }
    add_file(files, program);
    return base_name(program);
}

static size_t packed_size(const struct words *words)
{
    size_t size = 0;

    for (size_t i = 0; i < words->count; i++)
        size += strlen(words->word[i]) + 1;
    return size;
}

static void add_words(struct payload *payload, const char *name, const struct words *words)
{
    char *bytes = allocate(packed_size(words), 1), *end = bytes;

    for (size_t i = 0; i < words->count; i++)
        end = stpcpy(end, words->word[i]) + 1;
    payload_add_bytes(payload, name, bytes, (size_t)(end - bytes));
    free(bytes);
}

/* Of two settings of one name, the later holds. With none, the kernel gives the same PATH itself. */
static struct words merge_environment(const struct words *given)
{
    struct words kept = {0};

    if (given->count)
        words_add(&kept, "PATH=/");
    for (size_t i = 0; i < given->count; i++) {
        const size_t name = strcspn(given->word[i], "=");
        size_t earlier = 0;
        if (name == 0 || !given->word[i][name])
            fail("--env cannot be '%s'; allowed: NAME=VALUE", given->word[i]);
        while (earlier < kept.count && strncmp(kept.word[earlier], given->word[i], name + 1) != 0)
            earlier++;
        if (earlier < kept.count)
            kept.word[earlier] = given->word[i];
        else
            words_add(&kept, given->word[i]);
    }
    return kept;
}

static bool is_plain(const char *word)
{
    for (const char *at = word; *at; at++)
        if (!isalnum((unsigned char)*at) && !strchr("-_.", *at))
            return false;
    return *word != '\0';
}

/* The tasks as options of the boot line, or NULL when that is not safe. */
static char *spell_tasks(const struct words *tasks, size_t count)
{
    char buffer[BOOT_LINE_TASK_BYTES];
    struct text text = text_in(buffer, sizeof buffer);

    for (const struct words *task = tasks; task < tasks + count; task++) {
        for (size_t i = 0; i < task->count; i++) {
            if (!is_plain(task->word[i]))
                return NULL;
            text_add(&text, i ? " " : " task=\"");
            text_add(&text, task->word[i]);
        }
        text_add(&text, "\"");
    }
    return text.length + 1 < text.size ? format_string("%s", buffer) : NULL;
}

static void add_tasks(struct boot *boot, struct words *tasks, size_t count)
{
    struct guest_files files = {.payload = payload_create(boot)};
    struct payload *payload = files.payload;
    struct words environment = merge_environment(&boot->environment);

    for (size_t i = 0; i < boot->files.count; i++)
        add_file(&files, boot->files.word[i]);
    for (size_t i = 0; i < count; i++) {
        tasks[i].word[0] = add_program(&files, tasks[i].word[0]);
        if (packed_size(&tasks[i]) + packed_size(&environment) > MAX_ARGUMENT_BYTES)
            fail("the arguments and environment of %s take more than %d bytes", tasks[i].word[0], MAX_ARGUMENT_BYTES);
    }
    if (environment.count)
        add_words(payload, CONTROL_ENV, &environment);
    if (boot->pass_stdin)
        payload_add_file(payload, CONTROL_STDIN, NULL);
    if (!payload->archive)
        payload->task_options = spell_tasks(tasks, count);
    for (size_t i = 0; i < count && !payload->task_options; i++) {
        char *name = format_string(CONTROL_TASK "%03zu", i);
        add_words(payload, name, &tasks[i]);
        free(name);
    }
    payload_finish(payload);
    words_free(&environment);
}

void boot_load_tasks(struct boot *boot, const struct words *program)
{
    const size_t quoted = boot->tasks.count, count = quoted + (program->count > 0);
    struct words tasks[MAX_TASKS] = {0};
    char *texts[MAX_TASKS] = {0};

    if (count > MAX_TASKS)
        fail("too many tasks: at most %d run at once", MAX_TASKS);
    if (!count && (boot->pass_stdin || boot->files.count || boot->environment.count))
        fail("--file, --env and --stdin need a program to read them");
    for (size_t i = 0; i < quoted; i++) {
        texts[i] = format_string("%s", boot->tasks.word[i]);
        if (!shell_split(texts[i], &tasks[i]))
            fail("--task has a quote that is never closed: %s", boot->tasks.word[i]);
        if (!tasks[i].count)
            fail("--task is empty; it takes 'PROGRAM ARG...'");
    }
    for (size_t i = 0; i < program->count; i++)
        words_add(&tasks[quoted], program->word[i]);
    add_tasks(boot, tasks, count);
    for (size_t i = 0; i < count; i++) {
        words_free(&tasks[i]);
        free(texts[i]);
    }
}
