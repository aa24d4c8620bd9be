/* Signals, as far as a shell and a program that handles its own faults need them. No task is ever stopped. */
#ifndef KERNEL_LINUX_SIGNAL_SIGNAL_H
#define KERNEL_LINUX_SIGNAL_SIGNAL_H

#include "kernel/linux/abi.h"
#include "kernel/linux/user.h"

struct process;

/* As rt_sigaction() passes it. */
struct signal_action {
    user_addr_t handler;
    uint32_t flags;
    user_addr_t restorer;
    uint64_t mask;
};

struct thread_signals {
    uint64_t pending, blocked;
    uint64_t blocked_before_suspend;
    bool suspended;        /* in rt_sigsuspend() */
    uint32_t restart_call; /* the call that a signal interrupted, or 0 */
    uint32_t fault_signal, fault_code, fault_address;
};

enum { SIG_DFL = 0, SIG_IGN = 1 };

static inline uint64_t signal_bit(uint32_t signal)
{
    return 1ULL << (signal - 1);
}

static inline uint64_t blockable(uint64_t set)
{
    return set & ~(signal_bit(SIGKILL) | signal_bit(SIGSTOP));
}

/* To a process, and to the current thread. `reason` is for the log, should the signal be fatal; it may be NULL. */
void signal_send(struct process *process, uint32_t signal, const char *reason);
void signal_raise(uint32_t signal, const char *reason);

/* Whether the current thread has a signal to take, or has been killed. */
bool signal_is_pending(void);

bool signal_is_ignored(const struct process *process, uint32_t signal);
void signals_reset_handlers(struct process *process);

int32_t sys_rt_sigaction(uint32_t signal, user_addr_t action, user_addr_t old, uint32_t set_bytes);
int32_t sys_rt_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old, uint32_t set_bytes);
int32_t sys_rt_sigsuspend(user_addr_t set, uint32_t set_bytes);
int32_t sys_pause(void);
int32_t sys_kill(int32_t id, uint32_t signal);

/* `popped` is how many bytes of the frame the handler's return and the restorer have taken off the stack. */
int32_t sys_sigreturn(uint32_t popped);

#endif
