/* The calls that send signals. */
#include "kernel/linux/process/process.h"
#include "kernel/linux/signal/calls.h"
#include "kernel/linux/unsupported.h"

static struct signal_info from_me(uint32_t signal, int32_t code)
{
    return (struct signal_info){.signal = signal, .code = code, .sender.id = current->group->id};
}

static bool is_blocked_by_all(const struct process *process, uint32_t signal)
{
    LIST_EACH (task, &process->group.tasks, struct task, in_group)
        if (!(task->thread->signals.blocked & signal_bit(signal)))
            return false;
    return true;
}

static int32_t send(struct process *process, struct thread *thread, struct signal_info info)
{
    if (!process)
        return -ESRCH;
    if (info.signal > SIGNALS)
        return -EINVAL;
    if (!info.signal)
        return 0;
    if (signal_would_stop(process, info.signal) && !is_blocked_by_all(process, info.signal))
        return unsupported_flag("a signal that stops a task");
    const bool was_ending = process->group.ending;
    const int32_t result = signal_send(process, thread, &info,
                                       process == current_process() ? "a signal from itself, as from abort()" : NULL);
    if (!was_ending && process->group.ending)
        process->group.killer_id = current->group->id;
    return result;
}

static int32_t send_to_thread(int32_t process_id, int32_t thread_id, struct signal_info info)
{
    struct thread *thread = thread_find((uint32_t)thread_id);

    if (process_id < 0 || thread_id <= 0)
        return -EINVAL;
    /* The id of the first thread stays in use for as long as its process does. */
    if (!thread && (!process_id || process_id == thread_id) && process_find((uint32_t)thread_id))
        return info.signal > SIGNALS ? -EINVAL : 0;
    if (!thread || (process_id && thread->process->group.id != (uint32_t)process_id))
        return -ESRCH;
    return send(thread->process, thread, info);
}

int32_t sys_kill(int32_t id, uint32_t signal)
{
    const uint32_t job = id ? -(uint32_t)id : current_process()->job_id;
    int32_t result = -ESRCH;

    if (id > 0)
        return send(process_named(id), NULL, from_me(signal, SI_USER));
    LIST_EACH (process, &processes, struct process, in_processes) {
        if (id == -1 ? process != current_process() : process->job_id == job) {
            const int32_t error = send(process, NULL, from_me(signal, SI_USER));
            result = result ? error : 0;
        }
    }
    return result;
}

int32_t sys_tgkill(int32_t process_id, int32_t thread_id, uint32_t signal)
{
    return send_to_thread(process_id, thread_id, from_me(signal, SI_TKILL));
}

/* Only to itself may a thread pose as the kernel or as kill(). */
static int32_t take_info(struct signal_info *info, user_addr_t source, uint32_t signal, int32_t target_id)
{
    if (!copy_from_user(info, source, sizeof *info))
        return -EFAULT;
    info->signal = signal;
    return (info->code >= 0 || info->code == SI_TKILL) && (uint32_t)target_id != current_thread()->id ? -EPERM : 0;
}

int32_t sys_rt_sigqueueinfo(int32_t id, uint32_t signal, user_addr_t info_at)
{
    struct signal_info info;

    return take_info(&info, info_at, signal, id) ?: send(id ? process_named(id) : NULL, NULL, info);
}

int32_t sys_rt_tgsigqueueinfo(int32_t process_id, int32_t thread_id, uint32_t signal, user_addr_t info_at)
{
    struct signal_info info;

    if (process_id <= 0 || thread_id <= 0)
        return -EINVAL;
    return take_info(&info, info_at, signal, thread_id) ?: send_to_thread(process_id, thread_id, info);
}
