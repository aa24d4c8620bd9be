/* Signals, as far as a shell and a program that handles its own faults need them. No task is ever stopped. */
#ifndef KERNEL_SIGNAL_H
#define KERNEL_SIGNAL_H

#include "kernel/cpu.h"
#include "kernel/linux.h"
#include "kernel/user.h"

enum { REASON_BYTES = 112 };

struct task;

/* As rt_sigaction() passes it. */
struct signal_action {
    user_addr_t handler;
    uint32_t flags;
    user_addr_t restorer;
    uint64_t mask;
};

struct signals {
    uint64_t pending, blocked;
    uint64_t blocked_before_suspend;
    bool suspended;        /* in rt_sigsuspend() */
    uint32_t restart_call; /* the call that a signal interrupted, or 0 */
    uint32_t fault_signal, fault_code, fault_address;
    uint32_t fatal; /* the signal that will end the task, or 0 */
    char reason[REASON_BYTES];
    struct signal_action actions[SIGNALS];
};

/* `reason` is for the log, should the signal end the task; it may be NULL. */
void signal_send(struct task *task, uint32_t signal, const char *reason);

/* Ends a task whatever its handlers. */
void signal_kill(struct task *task, uint32_t signal, const char *reason);

/* For the current task's own instruction: its handler runs, or else it ends. */
void signal_fault(uint32_t signal, uint32_t code, uint32_t address, const char *what);

bool signal_is_pending(const struct task *task);
bool signal_is_fatal(const struct task *task);
bool signal_is_ignored(const struct task *task, uint32_t signal);

/* Before the return to ring 3: ends the task, or enters a handler, or does nothing. */
void signal_deliver(struct registers *registers);

void signals_inherit(struct signals *child, const struct signals *parent);
void signals_reset_handlers(struct signals *signals);

int32_t sys_rt_sigaction(uint32_t signal, user_addr_t action, user_addr_t old, uint32_t set_bytes);
int32_t sys_rt_sigprocmask(uint32_t how, user_addr_t set, user_addr_t old, uint32_t set_bytes);
int32_t sys_rt_sigsuspend(user_addr_t set, uint32_t set_bytes);
int32_t sys_pause(void);
int32_t sys_kill(int32_t id, uint32_t signal);

/* `popped` is how many bytes of the frame the handler's return and the restorer have taken off the stack. */
int32_t sys_sigreturn(struct registers *registers, uint32_t popped);

#endif
