#include "kernel/syscall.h"

#include "kernel/exec.h"
#include "kernel/fault.h"
#include "kernel/log.h"
#include "kernel/replay.h"
#include "kernel/scheduler.h"
#include "kernel/statistics.h"

enum { MOST_LOGGED = 512 }; /* different unsupported numbers; Linux has fewer */

static int32_t unsupported(uint32_t number)
{
    static uint32_t logged[MOST_LOGGED], count;

    for (uint32_t index = 0; index < count; index++)
        if (logged[index] == number)
            return -ENOSYS;
    if (count < MOST_LOGGED) {
        logged[count++] = number;
        log_begin("unsupported");
        log_number("task", current->id);
        log_number("syscall", number);
        log_end();
    }
    return -ENOSYS;
}

static int32_t yield(void)
{
    scheduler_yield();
    return 0;
}

static int32_t dispatch(struct registers *registers)
{
    const uint32_t a = registers->ebx, b = registers->ecx, c = registers->edx;
    const uint32_t d = registers->esi, e = registers->edi, f = registers->ebp;
    const uint64_t offset = (uint64_t)e << 32 | d;

    /* clang-format off */
    switch (registers->eax) {
    case 45:  return sys_brk(a);
    case 91:  return sys_munmap(a, b);
    case 125: return sys_mprotect(a, b, c);
    case 150: return sys_mlock(a, b, true);
    case 151: return sys_mlock(a, b, false);                              /* munlock */
    case 163: return sys_mremap(a, b, c, d, e);
    case 192: return sys_mmap2(a, b, c, d, e, f);
    case 218: return sys_mincore(a, b, c);
    case 219: return sys_madvise(a, b, c);

    case 1:
    case 252: task_exit((a & 0xff) << 8);                                 /* exit, exit_group */
    case 2:   return sys_clone(SIGCHLD, 0, 0);                            /* fork */
    case 190: return sys_clone(SIGCHLD | CLONE_VM | CLONE_VFORK, 0, 0);   /* vfork */
    case 120: return sys_clone(a, b, e);
    case 11:  return sys_execve(a, b, c);
    case 7:   return sys_wait4((int32_t)a, b, c, 0);                      /* waitpid */
    case 114: return sys_wait4((int32_t)a, b, c, d);
    case 77:  return sys_getrusage((int32_t)a, b);
    case 158: return yield();                                             /* sched_yield */
    case 243: return sys_set_thread_area(a);
    case 20:
    case 224:
    case 258: return (int32_t)current->id;                                /* getpid, gettid, set_tid_address */
    case 64:  return current->parent ? (int32_t)current->parent->id : 0;  /* getppid */
    case 199:
    case 200:
    case 201:
    case 202: return 0;                                                   /* getuid32 and its kin */

    case 29:  return sys_pause();
    case 37:
    case 238: return sys_kill((int32_t)a, b);                             /* kill, tkill */
    case 270: return a == b ? sys_kill((int32_t)b, c) : -ESRCH;           /* tgkill */
    case 119: return sys_sigreturn(registers, 8);
    case 173: return sys_sigreturn(registers, 4);                         /* rt_sigreturn */
    case 174: return sys_rt_sigaction(a, b, c, d);
    case 175: return sys_rt_sigprocmask(a, b, c, d);
    case 179: return sys_rt_sigsuspend(a, b);

    case 3:   return sys_transfer(a, b, c, NULL, false);                  /* read */
    case 4:   return sys_transfer(a, b, c, NULL, true);                   /* write */
    case 180: return sys_transfer(a, b, c, &offset, false);               /* pread64 */
    case 181: return sys_transfer(a, b, c, &offset, true);                /* pwrite64 */
    case 145: return sys_transfer_vector(a, b, c, false);                 /* readv */
    case 146: return sys_transfer_vector(a, b, c, true);                  /* writev */
    case 19:  return sys_lseek(a, (int32_t)b, c);
    case 140: return sys_llseek(a, (int64_t)((uint64_t)b << 32 | c), d, e);
    case 168: return sys_poll(a, b, (int32_t)c);
    case 54:  return descriptor_stream(a) ? -ENOTTY : -EBADF;             /* ioctl */
    case 6:   return sys_close(a);
    case 41:  return sys_dup(a);
    case 63:  return sys_dup2(a, b);
    case 330: return sys_dup3(a, b, c);
    case 55:
    case 221: return sys_fcntl(a, b, c);
    case 42:  return sys_pipe2(a, 0);
    case 331: return sys_pipe2(a, b);

    case 5:   return sys_openat(AT_FDCWD, a, b);
    case 295: return sys_openat((int32_t)a, b, c);
    case 33:  return sys_faccessat(AT_FDCWD, a, b);
    case 307: return sys_faccessat((int32_t)a, b, c);
    case 195:
    case 196: return sys_fstatat64(AT_FDCWD, a, b, 0);                    /* stat64, lstat64 */
    case 197: return sys_fstat64(a, b);
    case 300: return sys_fstatat64((int32_t)a, b, c, d);
    case 383: return sys_statx((int32_t)a, b, c, e);
    case 85:  return sys_readlink(a, b, (int32_t)c);
    case 12:  return sys_chdir(a);
    case 183: return sys_getcwd(a, b);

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

    case SYS_REPLAY: return current->program ? unsupported(SYS_REPLAY) : replay_next_batch();
    default:  return unsupported(registers->eax);
    }
    /* clang-format on */
}

void syscall(struct registers *registers)
{
    const uint32_t number = registers->eax;
    const bool restores_eax = number == 119 || number == 173;

    statistics.syscalls++;
    fault_note_progress();
    int32_t result = dispatch(registers);
    if (result == -ERESTART && !restores_eax) {
        current->signals.restart_call = number;
        result = -EINTR;
        attention = true;
    }
    registers->eax = (uint32_t)result;
}
