/*
 * Turns --task, PROGRAM, --root, --file, --env and --stdin into a payload.
 *
 * Built-in tasks with plain arguments go on the boot line, so that the QEMU command needs no file
 * but the kernel. Anything else goes in the archive.
 */
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tools/boot/programs.h"
#include "tools/cli/fail.h"
#include "tools/cli/shell.h"

enum { BOOT_LINE_TASK_BYTES = 512 };

#define ROOT_PATH "PATH=/usr/local/sbin:/usr/local/bin:/usr/sbin:/usr/bin:/sbin:/bin:/"

void boot_add_task_flags(struct command_line *line, struct boot *boot)
{
    flags_add(line, (const struct flag[]){
                        {"task", 0, "'PROGRAM ARG...'", .list = &boot->tasks,
                         .help = "one more task, run at the same time; repeatable"},
                        {"root", 0, "DIR", .text = &boot->root,
                         .help = "DIR's tree, symbolic links included, is the guest's /"},
                        {"file", 0, "PATH", .list = &boot->files,
                         .help = "a file in the guest's /, under its base name; repeatable"},
                        {"env", 0, "NAME=VALUE", .list = &boot->environment,
                         .help = "a variable in the tasks' environment; repeatable"},
                        {"stdin", .on = &boot->pass_stdin, .help = "read standard input, and give it to the tasks"},
                        {0}});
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

/* Of two settings of one name, the later holds. With none and no --root, the kernel gives PATH=/ itself. */
static struct words merge_environment(const struct words *given, bool has_root)
{
    struct words kept = {0};

    if (given->count || has_root)
        words_add(&kept, has_root ? ROOT_PATH : "PATH=/");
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

static const char *value_of(const struct words *environment, const char *name_and_sign)
{
    for (size_t i = 0; i < environment->count; i++)
        if (text_after(environment->word[i], name_and_sign))
            return text_after(environment->word[i], name_and_sign);
    return "";
}

/* Writes the guest's files, and puts in `places` the guest's path to each task's program. */
static void add_files(const struct boot *boot, const struct words *environment, const struct words *tasks, size_t count,
                      char **places)
{
    struct guest_files files = {.root = boot->root,
                                .search_path = value_of(environment, "PATH="),
                                .library_path = value_of(environment, "LD_LIBRARY_PATH=")};

    tree_init(&files.tree);
    if (boot->root)
        tree_read(&files.tree, boot->root);
    for (size_t i = 0; i < boot->files.count; i++)
        programs_add_file(&files, boot->files.word[i]);
    for (size_t i = 0; i < count; i++)
        places[i] = programs_add(&files, tasks[i].word[0]);
    programs_finish(&files);
    tree_write(&files.tree, boot->payload);
    boot->payload->advice = files.advice;
    tree_free(&files.tree);
}

static void add_tasks(struct boot *boot, struct words *tasks, size_t count)
{
    struct payload *payload = payload_create(boot);
    struct words environment = merge_environment(&boot->environment, boot->root);
    char *places[MAX_TASKS];

    add_files(boot, &environment, tasks, count, places);
    for (size_t i = 0; i < count; i++) {
        tasks[i].word[0] = places[i];
        if (packed_size(&tasks[i]) + packed_size(&environment) > MAX_ARGUMENT_BYTES)
            fail("the arguments and environment of %s take more than %d bytes", tasks[i].word[0], MAX_ARGUMENT_BYTES);
    }
    if (environment.count)
        add_words(payload, CONTROL_ENV, &environment);
    if (boot->pass_stdin)
        payload_add_file(payload, &(struct heading){.name = CONTROL_STDIN, .mode = MESSAGE_MODE}, NULL, true);
    if (!payload->archive)
        payload->task_options = spell_tasks(tasks, count);
    for (size_t i = 0; i < count && !payload->task_options; i++) {
        char *name = format_string(CONTROL_TASK "%03zu", i);
        add_words(payload, name, &tasks[i]);
        free(name);
    }
    payload_finish(payload);
    words_free(&environment);
    for (size_t i = 0; i < count; i++)
        free(places[i]);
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
    if (!count && boot->root)
        fail("--root needs a program to run in it");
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
