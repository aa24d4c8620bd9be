#include "kernel/linux/process/process.h"

#include "kernel/memory.h"

enum { BUCKETS = 512 };

struct list processes;
uint32_t thread_count;
static uint32_t process_count;
static struct list threads_by_id[BUCKETS], processes_by_id[BUCKETS];

struct thread *thread_find(uint32_t id)
{
    LIST_EACH (thread, &threads_by_id[id % BUCKETS], struct thread, by_id)
        if (thread->id == id)
            return thread;
    return NULL;
}

struct process *process_find(uint32_t id)
{
    LIST_EACH (process, &processes_by_id[id % BUCKETS], struct process, by_id)
        if (process->group.id == id)
            return process;
    return NULL;
}

struct process *process_named(int32_t id)
{
    const struct thread *thread = id ? thread_find((uint32_t)id) : current_thread();

    return thread ? thread->process : process_find((uint32_t)id);
}

/* Ids stay as small as Linux's, since futexes and clocks keep other bits beside them. */
static uint32_t new_id(void)
{
    enum { HIGHEST_ID = 1 << 22 };
    static uint32_t last_id;

    do
        last_id = last_id % HIGHEST_ID + 1;
    while (thread_find(last_id) || process_find(last_id));
    return last_id;
}

struct thread *thread_create(struct process *process, void (*start)(void), int32_t *error)
{
    struct thread *thread = thread_count < MAX_THREADS ? heap_alloc(sizeof *thread) : NULL;
    struct task *task = thread ? task_create(start) : NULL;

    *error = thread_count < MAX_THREADS ? -ENOMEM : -EAGAIN;
    if (!task) {
        heap_free(thread, sizeof *thread);
        return NULL;
    }
    *thread = (struct thread){.task = task, .process = process, .id = new_id()};
    task->thread = thread;
    return thread;
}

void thread_launch(struct thread *thread)
{
    thread_count++;
    list_append(&threads_by_id[thread->id % BUCKETS], &thread->by_id);
    task_launch(thread->task, &thread->process->group);
}

void thread_discard(struct thread *thread)
{
    scheduler_discard(thread->task);
    heap_free(thread, sizeof *thread);
}

void thread_forget(struct thread *thread)
{
    thread_count--;
    list_remove(&threads_by_id[thread->id % BUCKETS], &thread->by_id);
    heap_free(thread, sizeof *thread);
}

void thread_become_first(struct thread *thread)
{
    list_remove(&threads_by_id[thread->id % BUCKETS], &thread->by_id);
    thread->id = thread->process->group.id;
    list_append(&threads_by_id[thread->id % BUCKETS], &thread->by_id);
}

struct thread *process_create(void (*start)(void), int32_t *error)
{
    *error = process_count < MAX_TASKS ? -ENOMEM : -EAGAIN;
    struct process *process = process_count < MAX_TASKS ? heap_alloc(sizeof *process) : NULL;
    struct thread *thread = process ? thread_create(process, start, error) : NULL;

    if (!thread) {
        heap_free(process, sizeof *process);
        return NULL;
    }
    process->job_id = process->group.id = thread->id;
    process->exit_signal = SIGCHLD;
    for (uint32_t resource = 0; resource < RESOURCES; resource++)
        process->limits[resource] = limit_at_most(resource);
    return thread;
}

void process_launch(struct thread *thread)
{
    struct process *process = thread->process;

    process_count++;
    list_append(&processes, &process->in_processes);
    list_append(&processes_by_id[thread->id % BUCKETS], &process->by_id);
    if (process->parent)
        list_append(&process->parent->children, &process->in_children);
    thread_launch(thread);
}

void process_discard(struct thread *thread)
{
    file_context_release(&thread->process->files);
    heap_free(thread->process, sizeof *thread->process);
    thread_discard(thread);
}

void process_reap(struct process *process)
{
    if (process->parent)
        list_remove(&process->parent->ended_children, &process->in_children);
    list_remove(&processes, &process->in_processes);
    list_remove(&processes_by_id[process->group.id % BUCKETS], &process->by_id);
    process_count--;
    heap_free(process, sizeof *process);
}

void process_set_name(struct process *process, const char *name)
{
    struct text text = text_in(process->name, sizeof process->name);

    text_add(&text, name);
    process->group.name = process->name;
}
