/* Making tasks and waiting for them. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/resume.h"
#include "kernel/statistics.h"

enum { EXIT_SIGNAL = 0xff, CLONE_CHILD_CLEARTID = 0x200000, CLONE_CHILD_SETTID = 0x1000000 };

static void start_child(void)
{
    if (current_thread()->set_id_at)
        copy_to_user(current_thread()->set_id_at, &current->group->id, sizeof current->group->id);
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

static void inherit(struct thread *thread)
{
    struct process *parent = current_process(), *child = thread->process;

    child->parent = parent;
    child->group.parent_id = parent->group.id;
    child->group.name = parent->group.name;
    child->group.base = parent->group.base;
    __builtin_memcpy(child->actions, parent->actions, sizeof child->actions);
    thread->signals.blocked = current_thread()->signals.blocked;
    cpu_state_save(&current->cpu);
    thread->task->cpu = current->cpu;
    *task_registers(thread->task) = *task_registers(current);
    task_registers(thread->task)->eax = 0;
}

/* Processes only: a space is shared just while the parent waits, as in vfork. */
int32_t sys_clone(uint32_t flags, user_addr_t stack, user_addr_t child_id_at)
{
    const uint32_t sharing = flags & ~(uint32_t)(EXIT_SIGNAL | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID);
    int32_t error = 0;

    if ((flags & EXIT_SIGNAL) != SIGCHLD || (sharing && sharing != (CLONE_VM | CLONE_VFORK)))
        return -EINVAL;
    struct thread *thread = process_create(start_child, &error);
    if (!thread)
        return error;
    struct process *child = thread->process;
    if (file_context_copy(&child->files, &current_process()->files))
        child->group.space = sharing ? current_space() : forked_space(thread->task);
    if (!child->group.space) {
        process_discard(thread);
        return -ENOMEM;
    }
    inherit(thread);
    thread->set_id_at = flags & CLONE_CHILD_SETTID ? child_id_at : 0;
    if (stack)
        task_registers(thread->task)->esp = stack;
    process_launch(thread);
    statistics_group_started(&child->group);

    const uint32_t id = child->group.id;
    if (sharing) {
        child->lender = current;
        current_space()->users++;
        current_space()->task = thread->task;
        while (current_space()->task != current && wait_unless_killed(NULL))
            continue;
    }
    return (int32_t)id;
}

static struct usage usage_of(const struct process *process)
{
    const struct times times = group_times(&process->group);
    struct mm_counters counters;

    group_counters(&process->group, &counters);
    return (struct usage){times.user, times.running - times.user, counters.count[MM_COUNT_pgfault],
                          counters.count[MM_COUNT_pgmajfault]};
}

static void add_usage(struct usage *sum, struct usage part)
{
    sum->user_cycles += part.user_cycles;
    sum->kernel_cycles += part.kernel_cycles;
    sum->faults += part.faults;
    sum->major_faults += part.major_faults;
}

static int32_t give_usage(user_addr_t target, struct usage usage)
{
    const uint64_t user = cycles_to_ns(usage.user_cycles), kernel = cycles_to_ns(usage.kernel_cycles);
    const uint32_t fields[18] = {
        (uint32_t)(user / NS_PER_SECOND),
        (uint32_t)(user % NS_PER_SECOND / NS_PER_US),
        (uint32_t)(kernel / NS_PER_SECOND),
        (uint32_t)(kernel % NS_PER_SECOND / NS_PER_US),
        [8] = (uint32_t)(usage.faults - usage.major_faults),
        (uint32_t)usage.major_faults,
    };

    return give_user(target, fields, sizeof fields);
}

static int32_t collect(struct process *child, user_addr_t status, user_addr_t usage)
{
    const uint32_t id = child->group.id, wait_status = child->group.signal ?: child->group.status << 8;
    struct usage used = usage_of(child);

    add_usage(&used, child->children_usage);
    add_usage(&current_process()->children_usage, used);
    process_reap(child);
    if ((status && give_user(status, &wait_status, sizeof wait_status)) || (usage && give_usage(usage, used)))
        return -EFAULT;
    return (int32_t)id;
}

int32_t sys_wait4(int32_t id, user_addr_t status, uint32_t flags, user_addr_t usage)
{
    enum { WNOHANG = 1, WUNTRACED = 2, WCONTINUED = 8, WALL = 0x40000000 };

    if (flags & ~(uint32_t)(WNOHANG | WUNTRACED | WCONTINUED | WALL))
        return -EINVAL;
    for (;;) {
        bool any = false;
        LIST_EACH (child, &current_process()->children, struct process, in_children) {
            if (id != -1 && id != 0 && child->group.id != (uint32_t)id)
                continue;
            if (process_has_ended(child))
                return collect(child, status, usage);
            any = true;
        }
        if (!any || flags & WNOHANG)
            return any ? 0 : -ECHILD;
        if (wait_on(&current_process()->child_ended, 0))
            return -ERESTART;
    }
}

int32_t sys_getrusage(int32_t who, user_addr_t usage)
{
    enum { CHILDREN = -1, THREAD = 1 };

    if (who < CHILDREN || who > THREAD)
        return -EINVAL;
    return give_usage(usage, who == CHILDREN ? current_process()->children_usage : usage_of(current_process()));
}

/* Thread-local storage: a 32-bit data segment in one of three entries of the GDT. */
int32_t sys_set_thread_area(user_addr_t description)
{
    enum { WIDE = 1, CONTENTS = 6, READ_ONLY = 8, IN_PAGES = 16, ABSENT = 32, USER_READABLE = 0xf1 };
    struct {
        uint32_t entry, base, limit, flags;
    } wanted;

    if (!copy_from_user(&wanted, description, sizeof wanted))
        return -EFAULT;
    const uint32_t flags = wanted.flags & 0x7f;
    const bool empty = !wanted.base && !wanted.limit && (!flags || flags == (READ_ONLY | ABSENT));
    if (!empty && (flags & (WIDE | CONTENTS | ABSENT)) != WIDE)
        return -EINVAL;
    if (wanted.entry == UINT32_MAX) {
        for (wanted.entry = FIRST_TLS_ENTRY; current->cpu.tls[wanted.entry - FIRST_TLS_ENTRY];)
            if (++wanted.entry == FIRST_TLS_ENTRY + TLS_ENTRIES)
                return -ESRCH;
        if (!copy_to_user(description, &wanted.entry, sizeof wanted.entry))
            return -EFAULT;
    }
    if (wanted.entry - FIRST_TLS_ENTRY >= TLS_ENTRIES)
        return -EINVAL;

    cpu_state_save(&current->cpu);
    current->cpu.tls[wanted.entry - FIRST_TLS_ENTRY] =
        empty ? 0
              : cpu_segment(wanted.base, wanted.limit, USER_READABLE | (flags & READ_ONLY ? 0 : 2),
                            flags & IN_PAGES ? 0xc : 0x4);
    cpu_state_load(&current->cpu);
    task_registers(current)->ss = USER_DATA; /* it might have been that entry, and `iret` must not fault */
    return 0;
}
