/* Making tasks and waiting for them. */
#include "kernel/scheduler.h"
#include "kernel/statistics.h"
#include "kernel/syscall.h"

enum { EXIT_SIGNAL = 0xff, CLONE_CHILD_CLEARTID = 0x200000, CLONE_CHILD_SETTID = 0x1000000 };

static void start_child(void)
{
    if (current->set_id_at)
        copy_to_user(current->set_id_at, &current->id, sizeof current->id);
}

static struct address_space *forked_space(struct task *child)
{
    struct address_space *space = space_create(child);

    if (!space)
        return NULL;
    space->heap_start = current->space->heap_start;
    space->heap_end = current->space->heap_end;
    if (mm_space_fork(space->pages, current->space->pages) == MM_OK)
        return space;
    space_destroy(space);
    return NULL;
}

static void inherit(struct task *child)
{
    child->parent = current;
    child->parent_id = current->id;
    child->program = current->program;
    child->name = current->name;
    child->base = current->base;
    cpu_state_save(&current->cpu);
    child->cpu = current->cpu;
    signals_inherit(&child->signals, &current->signals);
    descriptors_copy(&child->descriptors, &current->descriptors);
    *task_registers(child) = *task_registers(current);
    task_registers(child)->eax = 0;
}

/* Processes only: a space is shared just while the parent waits, as in vfork. */
int32_t sys_clone(uint32_t flags, user_addr_t stack, user_addr_t child_id_at)
{
    const uint32_t sharing = flags & ~(uint32_t)(EXIT_SIGNAL | CLONE_CHILD_SETTID | CLONE_CHILD_CLEARTID);
    int32_t error = 0;

    if ((flags & EXIT_SIGNAL) != SIGCHLD || (sharing && sharing != (CLONE_VM | CLONE_VFORK)))
        return -EINVAL;
    struct task *child = task_create(start_child, &error);
    if (!child)
        return error;
    child->space = sharing ? current->space : forked_space(child);
    if (!child->space) {
        task_discard(child);
        return -ENOMEM;
    }
    inherit(child);
    child->set_id_at = flags & CLONE_CHILD_SETTID ? child_id_at : 0;
    if (stack)
        task_registers(child)->esp = stack;
    task_launch(child);
    statistics_task_started(child);

    const uint32_t id = child->id;
    if (sharing) {
        child->lender = current;
        child->space->users++;
        child->space->task = child;
        while (current->space->task != current && !signal_is_fatal(current))
            scheduler_sleep(SLEEP_LONG, NULL, 0);
    }
    return (int32_t)id;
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

static int32_t collect(struct task *child, user_addr_t status, user_addr_t usage)
{
    const uint32_t id = child->id, wait_status = child->wait_status;
    struct usage used = task_usage(child);

    add_usage(&used, child->children);
    add_usage(&current->children, used);
    task_reap(child);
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
        EACH_TASK (task) {
            if (task->parent != current || (id != -1 && id != 0 && task->id != (uint32_t)id))
                continue;
            if (task->state == TASK_ENDED)
                return collect(task, status, usage);
            any = true;
        }
        if (!any || flags & WNOHANG)
            return any ? 0 : -ECHILD;
        if (signal_is_pending(current))
            return -ERESTART;
        scheduler_sleep(SLEEP_LONG, &current->children, 0);
    }
}

int32_t sys_getrusage(int32_t who, user_addr_t usage)
{
    enum { CHILDREN = -1, THREAD = 1 };

    if (who < CHILDREN || who > THREAD)
        return -EINVAL;
    return give_usage(usage, who == CHILDREN ? current->children : task_usage(current));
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
