/* Who a process is: its job and session, its user, and its name. Every task is root, and stays so. */
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

/* A process of that job, or NULL. */
static const struct process *member_of(uint32_t job_id)
{
    LIST_EACH (process, &processes, struct process, in_processes)
        if (process->job_id == job_id)
            return process;
    return NULL;
}

int32_t sys_getpgid(int32_t id)
{
    const struct process *process = process_named(id);

    return process ? (int32_t)process->job_id : -ESRCH;
}

int32_t sys_getsid(int32_t id)
{
    const struct process *process = process_named(id);

    return process ? (int32_t)process->session_id : -ESRCH;
}

int32_t sys_setpgid(int32_t id, int32_t job_id)
{
    struct process *caller = current_process(), *process = process_named(id);

    if (job_id < 0 || (!job_id && id < 0) || (process && id && process->group.id != (uint32_t)id))
        return -EINVAL;
    if (!process || (process != caller && process->parent != caller))
        return -ESRCH;
    if (process->session_id != caller->session_id)
        return -EPERM;
    if (process != caller && process->has_execed)
        return -EACCES;
    const uint32_t job = job_id ? (uint32_t)job_id : process->group.id;
    const struct process *member = job == process->group.id ? process : member_of(job);
    if (process->session_id == process->group.id || !member || member->session_id != caller->session_id)
        return -EPERM;
    process->job_id = job;
    return 0;
}

int32_t sys_setsid(void)
{
    struct process *process = current_process();

    if (process->session_id == process->group.id || member_of(process->group.id))
        return -EPERM;
    process->job_id = process->session_id = process->group.id;
    return (int32_t)process->session_id;
}

int32_t sys_getresuid(user_addr_t real, user_addr_t effective, user_addr_t saved)
{
    const uint32_t root = 0;

    return give_user(real, &root, sizeof root) ?: give_user(effective, &root, sizeof root) ?: give_user(saved, &root, sizeof root);
}

int32_t sys_setresuid(int32_t real, int32_t effective, int32_t saved)
{
    enum { UNCHANGED = -1 };

    if ((!real || real == UNCHANGED) && (!effective || effective == UNCHANGED) && (!saved || saved == UNCHANGED))
        return 0;
    return unsupported_flag("an id other than root's");
}

static int32_t set_name(user_addr_t source)
{
    char name[THREAD_NAME_BYTES] = "";

    if (copy_string_from_user(name, source, sizeof name - 1) == -EFAULT)
        return -EFAULT;
    __builtin_memcpy(current_thread()->name, name, sizeof name);
    return 0;
}

int32_t sys_prctl(uint32_t option, uint32_t argument)
{
    enum { SET_PDEATHSIG = 1, GET_PDEATHSIG, SET_NAME = 15, GET_NAME };
    struct process *process = current_process();

    switch (option) {
    case SET_PDEATHSIG:
        if (argument > SIGNALS)
            return -EINVAL;
        process->orphan_signal = argument;
        return 0;
    case GET_PDEATHSIG:
        return give_user(argument, &process->orphan_signal, sizeof process->orphan_signal);
    case SET_NAME:
        return set_name(argument);
    case GET_NAME:
        return give_user(argument, current_thread()->name, THREAD_NAME_BYTES);
    default:
        return unsupported_value("option", option);
    }
}
