#include "kernel/linux/process/calls.h"

#include "kernel/linux/process/exit.h"

static int32_t yield(void)
{
    scheduler_yield();
    return 0;
}

static _Noreturn void exit_with(uint32_t status)
{
    current->group->status = status & 0xff;
    thread_exit();
}

static int32_t parent_id(void)
{
    return current_process()->parent ? (int32_t)current_process()->parent->group.id : 0;
}

int32_t process_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d, e = call->e;

    /* clang-format off */
    switch (call->number) {
    case 1:
    case 252: exit_with(a);                                               /* exit, exit_group */
    case 2:   return sys_clone(SIGCHLD, 0, 0);                            /* fork */
    case 190: return sys_clone(SIGCHLD | CLONE_VM | CLONE_VFORK, 0, 0);   /* vfork */
    case 120: return sys_clone(a, b, e);
    case 7:   return sys_wait4((int32_t)a, b, c, 0);                      /* waitpid */
    case 114: return sys_wait4((int32_t)a, b, c, d);
    case 77:  return sys_getrusage((int32_t)a, b);
    case 158: return yield();                                             /* sched_yield */
    case 243: return sys_set_thread_area(a);
    case 20:
    case 224:
    case 258: return (int32_t)current->group->id;                         /* getpid, gettid, set_tid_address */
    case 64:  return parent_id();                                         /* getppid */
    case 199:
    case 200:
    case 201:
    case 202: return 0;                                                   /* getuid32 and its kin */

    case 29:  return sys_pause();
    case 37:
    case 238: return sys_kill((int32_t)a, b);                             /* kill, tkill */
    case 270: return a == b ? sys_kill((int32_t)b, c) : -ESRCH;           /* tgkill */
    case 119: return sys_sigreturn(8);
    case 173: return sys_sigreturn(4);                         /* rt_sigreturn */
    case 174: return sys_rt_sigaction(a, b, c, d);
    case 175: return sys_rt_sigprocmask(a, b, c, d);
    case 179: return sys_rt_sigsuspend(a, b);

    case 13:  return sys_time(a);
    case 78:  return sys_gettimeofday(a, b);
    case 265: return sys_clock_gettime(a, b, false);
    case 403: return sys_clock_gettime(a, b, true);
    case 162: return sys_clock_nanosleep(0, 0, a, b, false);              /* nanosleep */
    case 267: return sys_clock_nanosleep(a, b, c, d, false);
    case 407: return sys_clock_nanosleep(a, b, c, d, true);
    case 116: return sys_sysinfo(a);
    case 122: return sys_uname(a);
    case 191: return sys_getrlimit(a, b);
    case 355: return sys_getrandom(a, b, c);
    default:  return OTHER_CALL;
    }
    /* clang-format on */
}
