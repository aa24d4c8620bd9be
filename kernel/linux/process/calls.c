#include "kernel/linux/process/calls.h"

#include "kernel/linux/process/exit.h"
#include "kernel/linux/process/futex.h"
#include "kernel/linux/process/tls.h"

/* The status of a process is that of exit_group(), or else that of its last thread. */
static _Noreturn void sys_exit(uint32_t status, bool whole_process)
{
    current->group->status = status & 0xff;
    if (whole_process)
        group_kill(current->group, 0, "");
    thread_exit();
}

static int32_t sys_sched_yield(void)
{
    scheduler_yield();
    return 0;
}

static int32_t sys_getppid(void)
{
    return current_process()->parent ? (int32_t)current_process()->parent->group.id : 0;
}

static int32_t sys_set_tid_address(user_addr_t address)
{
    current_thread()->clear_id_at = address;
    return (int32_t)current_thread()->id;
}

int32_t process_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d, e = call->e;
    const int32_t id = (int32_t)a;

    /* clang-format off */
    switch (call->number) {
    case 1:   sys_exit(a, false);
    case 252: sys_exit(a, true);                                             /* exit_group */
    case 2:   return sys_clone(SIGCHLD, 0, 0, 0, 0);                         /* fork */
    case 190: return sys_clone(SIGCHLD | CLONE_VM | CLONE_VFORK, 0, 0, 0, 0); /* vfork */
    case 120: return sys_clone(a, b, c, d, e);
    case 435: return sys_clone3(a, b);
    case 7:   return sys_wait4(id, b, c, 0);                                 /* waitpid */
    case 114: return sys_wait4(id, b, c, d);
    case 284: return sys_waitid(a, (int32_t)b, c, d, e);

    case 240: return sys_futex(call, false);
    case 422: return sys_futex(call, true);
    case 311: return sys_set_robust_list(a, b);
    case 312: return sys_get_robust_list(id, b, c);
    case 258: return sys_set_tid_address(a);
    case 243: return sys_set_thread_area(a);
    case 244: return sys_get_thread_area(a);

    case 20:  return (int32_t)current->group->id;                            /* getpid */
    case 224: return (int32_t)current_thread()->id;                          /* gettid */
    case 64:  return sys_getppid();
    case 65:  return sys_getpgid(0);                                         /* getpgrp */
    case 132: return sys_getpgid(id);
    case 57:  return sys_setpgid(id, (int32_t)b);
    case 147: return sys_getsid(id);
    case 66:  return sys_setsid();
    case 172: return sys_prctl(a, b);
    case 199: case 200:
    case 201: case 202: return 0;                                            /* getuid32 and its kin */
    case 205: return id < 0 ? -EINVAL : 0;                                   /* getgroups32 */
    case 209: case 211: return sys_getresuid(a, b, c);
    case 208: case 210: return sys_setresuid(id, (int32_t)b, (int32_t)c);
    case 203: case 204: return sys_setresuid(id, (int32_t)b, 0);             /* setreuid32, setregid32 */
    case 213: case 214: return id == -1 ? -EINVAL : sys_setresuid(id, 0, 0); /* setuid32, setgid32 */

    case 77:  return sys_getrusage(id, b);
    case 43:  return sys_times(a);
    case 76:  return sys_getrlimit(a, b, INT32_MAX);
    case 191: return sys_getrlimit(a, b, UINT32_MAX);                        /* ugetrlimit */
    case 75:  return sys_setrlimit(a, b);
    case 340: return sys_prlimit64(id, b, c, d);

    case 158: return sys_sched_yield();
    case 241: return sys_sched_setaffinity(id, b, c);
    case 242: return sys_sched_getaffinity(id, b, c);
    case 318: return sys_getcpu(a, b);
    case 154: return sys_sched_setscheduler(id, 0, b);                       /* sched_setparam */
    case 155: return sys_sched_getparam(id, b);
    case 156: return sys_sched_setscheduler(id, b, c);
    case 157: return sys_sched_getscheduler(id);
    case 159: return sys_sched_priority_bound(a, 99);                        /* sched_get_priority_max */
    case 160: return sys_sched_priority_bound(a, 1);                         /* sched_get_priority_min */
    case 161: return sys_sched_rr_get_interval(id, b, false);
    case 423: return sys_sched_rr_get_interval(id, b, true);
    case 96:  return sys_getpriority(a, (int32_t)b);
    case 97:  return sys_setpriority(a, (int32_t)b, (int32_t)c);

    case 116: return sys_sysinfo(a);
    case 122: return sys_uname(a);
    case 355: return sys_getrandom(a, b, c);
    default:  return OTHER_CALL;
    }
    /* clang-format on */
}
