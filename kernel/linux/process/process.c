#include "kernel/linux/process/process.h"

#include "kernel/memory.h"

uint32_t process_count;
static struct list processes;

struct thread *process_create(void (*start)(void), int32_t *error)
{
    *error = process_count < MAX_TASKS ? -ENOMEM : -EAGAIN;
    struct process *process = process_count < MAX_TASKS ? heap_alloc(sizeof *process) : NULL;
    struct thread *thread = process ? heap_alloc(sizeof *thread) : NULL;
    struct task *task = thread ? task_create(start) : NULL;

    if (!task) {
        heap_free(thread, sizeof *thread);
        heap_free(process, sizeof *process);
        return NULL;
    }
    *thread = (struct thread){.task = task, .process = process};
    task->thread = thread;
    return thread;
}

void process_launch(struct thread *thread)
{
    static uint32_t last_id;
    struct process *process = thread->process;

    do
        last_id = last_id % INT32_MAX + 1;
    while (process_find(last_id));
    process->group.id = last_id;
    process_count++;
    list_append(&processes, &process->in_processes);
    if (process->parent)
        list_append(&process->parent->children, &process->in_children);
    task_launch(thread->task, &process->group);
}

void process_discard(struct thread *thread)
{
    file_context_release(&thread->process->files);
    scheduler_discard(thread->task);
    heap_free(thread->process, sizeof *thread->process);
    heap_free(thread, sizeof *thread);
}

void process_reap(struct process *process)
{
    if (process->parent)
        list_remove(&process->parent->children, &process->in_children);
    list_remove(&processes, &process->in_processes);
    process_count--;
    heap_free(process, sizeof *process);
}

struct process *process_find(uint32_t id)
{
    LIST_EACH (process, &processes, struct process, in_processes)
        if (process->group.id == id)
            return process;
    return NULL;
}
