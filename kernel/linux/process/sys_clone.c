/* Making threads and processes. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/futex.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/process/tls.h"
#include "kernel/linux/time/timers.h"
#include "kernel/linux/unsupported.h"
#include "kernel/resume.h"
#include "kernel/statistics.h"

enum {
    EXIT_SIGNAL = 0xff,
    CLONE_FS = 0x200,
    CLONE_FILES = 0x400,
    CLONE_SIGHAND = 0x800,
    CLONE_PTRACE = 0x2000,
    CLONE_THREAD = 0x10000,
    CLONE_SYSVSEM = 0x40000,
    CLONE_SETTLS = 0x80000,
    CLONE_PARENT_SETTID = 0x100000,
    CLONE_CHILD_CLEARTID = 0x200000,
    CLONE_DETACHED = 0x400000,
    CLONE_UNTRACED = 0x800000,
    CLONE_CHILD_SETTID = 0x1000000,
};

/* Threads share all of these, and processes none. */
enum { THREAD_SHARING = CLONE_FS | CLONE_FILES | CLONE_SIGHAND | CLONE_THREAD };

struct request {
    uint32_t flags, exit_signal;
    user_addr_t stack, parent_id_at, child_id_at, tls_at;
};

static int32_t check_flags(uint32_t flags)
{
    const uint32_t without_object = CLONE_PTRACE | CLONE_UNTRACED | CLONE_SYSVSEM | CLONE_DETACHED;
    const uint32_t known = CLONE_VM | CLONE_VFORK | THREAD_SHARING | CLONE_SETTLS | CLONE_PARENT_SETTID |
                           CLONE_CHILD_CLEARTID | CLONE_CHILD_SETTID | without_object;

    if ((flags & CLONE_THREAD && !(flags & CLONE_SIGHAND)) || (flags & CLONE_SIGHAND && !(flags & CLONE_VM)))
        return -EINVAL;
    if (flags & ~known)
        return unsupported_value("flags", flags & ~known);
    if (flags & THREAD_SHARING && (flags & (THREAD_SHARING | CLONE_VFORK)) != THREAD_SHARING)
        return unsupported_flag("CLONE_FS, CLONE_FILES or CLONE_SIGHAND, other than as for a thread");
    return 0;
}

static void start_child(void)
{
    const struct thread *thread = current_thread();

    if (thread->set_id_at)
        copy_to_user(thread->set_id_at, &thread->id, sizeof thread->id);
    enter_user();
}

static struct address_space *forked_space(struct task *child)
{
    struct address_space *space = space_create(child);

    if (!space)
        return NULL;
    space->heap_start = current_space()->heap_start;
    space->heap_end = current_space()->heap_end;
    if (mm_space_fork(space->pages, current_space()->pages) == MM_OK)
        return space;
    space_release(space);
    return NULL;
}

static struct address_space *shared_space(struct task *child)
{
    if (!task_share_space(child, current_space()))
        return NULL;
    current_space()->users++;
    return current_space();
}

/* Another thread of the current process, or NULL. */
static struct thread *add_thread(int32_t *error)
{
    struct thread *thread = thread_create(current_process(), start_child, error);

    if (!thread || task_share_space(thread->task, current_space()))
        return thread;
    thread_discard(thread);
    *error = -ENOMEM;
    return NULL;
}

static void inherit_process(struct process *child, struct process *parent)
{
    child->parent = parent;
    child->group.parent_id = parent->group.id;
    child->group.base = parent->group.base;
    child->job_id = parent->job_id;
    child->session_id = parent->session_id;
    process_set_name(child, parent->group.name);
    __builtin_memcpy(child->signals.actions, parent->signals.actions, sizeof child->signals.actions);
    __builtin_memcpy(child->limits, parent->limits, sizeof child->limits);
}

/* The first thread of a new process, or NULL. */
static struct thread *fork_process(const struct request *request, int32_t *error)
{
    struct thread *thread = process_create(start_child, error);

    if (!thread)
        return NULL;
    struct process *child = thread->process;
    if (file_context_copy(&child->files, &current_process()->files))
        child->group.space = request->flags & CLONE_VM ? shared_space(thread->task) : forked_space(thread->task);
    if (!child->group.space) {
        process_discard(thread);
        *error = -ENOMEM;
        return NULL;
    }
    child->exit_signal = request->exit_signal;
    inherit_process(child, current_process());
    return thread;
}

static void inherit_thread(struct thread *child, const struct request *request, const struct tls_entry *tls)
{
    const struct thread *parent = current_thread();
    struct registers *registers = task_registers(child->task);

    __builtin_memcpy(child->name, parent->name, sizeof child->name);
    child->set_id_at = request->flags & CLONE_CHILD_SETTID ? request->child_id_at : 0;
    child->clear_id_at = request->flags & CLONE_CHILD_CLEARTID ? request->child_id_at : 0;
    child->signals.blocked = parent->signals.blocked;
    /* Two that run in one memory cannot use one alternate stack. */
    if ((request->flags & (CLONE_VM | CLONE_VFORK)) != CLONE_VM)
        child->signals.stack = parent->signals.stack;
    cpu_state_save(&current->cpu);
    child->task->cpu = current->cpu;
    *registers = *task_registers(current);
    registers->eax = 0;
    if (request->stack)
        registers->esp = request->stack;
    if (request->flags & CLONE_SETTLS)
        tls_install(child->task, tls);
}

static void launch_process(struct thread *thread, bool borrows)
{
    struct process *child = thread->process;

    process_launch(thread);
    statistics_group_started(&child->group);
    if (!limit_cpu_time(child, child->limits[RLIMIT_CPU]))
        group_kill(&child->group, SIGKILL, "out of memory at its start");
    if (borrows) {
        child->lender = current_thread();
        current_thread()->borrower = child;
    }
}

static void await_borrower(struct thread *lender)
{
    while (lender->borrower && wait_unless_killed(NULL))
        continue;
    if (lender->borrower)
        lender->borrower->lender = NULL;
    lender->borrower = NULL;
}

static int32_t clone(const struct request *request)
{
    const uint32_t flags = request->flags;
    struct tls_entry tls = {0};
    int32_t error = check_flags(flags);

    if (!error && flags & CLONE_SETTLS)
        error = tls_take(&tls, request->tls_at);
    if (error)
        return error;
    /* The parent's word is made writable first, so that the id is in it before the child can run. */
    if (flags & CLONE_PARENT_SETTID)
        prepare_user_word(request->parent_id_at);
    if (current->killed)
        return -EINTR;
    struct thread *thread = flags & CLONE_THREAD ? add_thread(&error) : fork_process(request, &error);
    if (!thread)
        return error;

    const uint32_t id = thread->id;
    inherit_thread(thread, request, &tls);
    if (flags & CLONE_THREAD)
        thread_launch(thread);
    else
        launch_process(thread, flags & CLONE_VFORK);
    if (flags & CLONE_PARENT_SETTID)
        copy_to_user(request->parent_id_at, &id, sizeof id);
    await_borrower(current_thread());
    return (int32_t)id;
}

int32_t sys_clone(uint32_t flags, user_addr_t stack, user_addr_t parent_id_at, user_addr_t tls_at,
                  user_addr_t child_id_at)
{
    return clone(&(struct request){flags & ~(uint32_t)EXIT_SIGNAL, flags & EXIT_SIGNAL, stack, parent_id_at,
                                   child_id_at, tls_at});
}

int32_t sys_clone3(user_addr_t arguments, uint32_t bytes)
{
    enum { FIRST_VERSION_BYTES = 64 };
    struct {
        uint64_t flags, descriptor_at, child_id_at, parent_id_at, exit_signal, stack, stack_bytes, tls_at;
        uint64_t chosen_ids, chosen_id_count, control_group;
    } given = {0};

    if (bytes < FIRST_VERSION_BYTES || bytes > PAGE_SIZE)
        return bytes > PAGE_SIZE ? -E2BIG : -EINVAL;
    for (uint8_t later = 0; bytes > sizeof given;) {
        if (!copy_from_user(&later, arguments + --bytes, 1))
            return -EFAULT;
        if (later)
            return -E2BIG;
    }
    if (!copy_from_user(&given, arguments, bytes))
        return -EFAULT;
    if (given.flags & (EXIT_SIGNAL | CLONE_DETACHED) ||
        given.exit_signal > (given.flags & CLONE_THREAD ? 0 : SIGNALS) || !given.stack != !given.stack_bytes ||
        !user_range_is_valid((uint32_t)given.stack, (uint32_t)given.stack_bytes))
        return -EINVAL;
    if (given.flags >> 32 || given.chosen_ids || given.chosen_id_count)
        return unsupported_flag("set_tid, or a flag that clone lacks");
    return clone(&(struct request){(uint32_t)given.flags, (uint32_t)given.exit_signal,
                                   (uint32_t)(given.stack + given.stack_bytes), (uint32_t)given.parent_id_at,
                                   (uint32_t)given.child_id_at, (uint32_t)given.tls_at});
}
