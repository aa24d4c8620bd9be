/* Looking things up in a run, and freeing it. */
#include "tools/log/run.h"

#include <string.h>

static size_t task_position(const struct logged_run *run, uint64_t id)
{
    size_t low = 0, high = run->tasks.count;

    while (low < high) {
        const size_t middle = low + (high - low) / 2;
        if (run->tasks.item[middle].id < id)
            low = middle + 1;
        else
            high = middle;
    }
    return low;
}

struct logged_task *run_task(const struct logged_run *run, uint64_t id)
{
    const size_t position = task_position(run, id);

    return position < run->tasks.count && run->tasks.item[position].id == id ? &run->tasks.item[position] : NULL;
}

/* Ids rise, so a new task nearly always goes last. */
struct logged_task *run_add_task(struct logged_run *run, uint64_t id)
{
    const size_t position = task_position(run, id);
    const struct logged_task *last = LIST_ADD(run->tasks);
    struct logged_task *task = &run->tasks.item[position];

    memmove(task + 1, task, (size_t)(last - task) * sizeof *task);
    *task = (struct logged_task){.id = id};
    return task;
}

const char *run_option(const struct logged_run *run, const char *name)
{
    LIST_EACH (setting, run->config)
        if (strcmp(setting->name, name) == 0)
            return setting->value;
    return NULL;
}

void run_free(struct logged_run *run)
{
    LIST_EACH (setting, run->config) {
        free(setting->name);
        free(setting->value);
    }
    LIST_EACH (task, run->tasks) {
        free(task->name);
        free(task->reason);
    }
    LIST_EACH (start, run->starts)
        free(start->name);
    LIST_EACH (map, run->maps)
        free(map->path);
    LIST_EACH (reason, run->warnings)
        free(*reason);
    void *const parts[] = {run->name,         run->problem,     run->result,      run->version,        run->loader,
                           run->output,       run->config.item, run->tasks.item,  run->warnings.item,  run->starts.item,
                           run->samples.item, run->usage.item,  run->faults.item, run->histogram.item, run->maps.item};
    for (size_t i = 0; i < sizeof parts / sizeof *parts; i++)
        free(parts[i]);
}

void runs_free(logged_runs_t *runs)
{
    LIST_EACH (run, *runs)
        run_free(run);
    free(runs->item);
    *runs = (logged_runs_t){0};
}
