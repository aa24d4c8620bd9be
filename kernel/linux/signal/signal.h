/*
 * Sending signals, and choosing the thread that takes each. No task is ever stopped.
 *
 * A signal that is ignored or fatal takes effect as soon as some thread does not block it. So one that is pending for a
 * thread has a handler, and a call that gives up because of signal_is_pending() is always followed by that handler.
 */
#ifndef KERNEL_LINUX_SIGNAL_SIGNAL_H
#define KERNEL_LINUX_SIGNAL_SIGNAL_H

#include "kernel/linux/signal/pending.h"

struct process;
struct thread;

enum { SIG_DFL = 0, SIG_IGN = 1 };
enum {
    SA_NOCLDSTOP = 1,
    SA_NOCLDWAIT = 2,
    SA_SIGINFO = 4,
    SA_RESTORER = 0x04000000,
    SA_ONSTACK = 0x08000000,
    SA_RESTART = 0x10000000,
    SA_NODEFER = 0x40000000,
};
#define SA_RESETHAND 0x80000000U

/* As rt_sigaction() passes it. */
struct signal_action {
    user_addr_t handler;
    uint32_t flags;
    user_addr_t restorer;
    uint64_t mask;
};

/* As sigaltstack() passes it. */
struct signal_stack {
    user_addr_t base;
    uint32_t flags, bytes;
};

struct process_signals {
    struct pending_signals pending;
    struct signal_action actions[SIGNALS];
};

struct thread_signals {
    struct pending_signals pending;
    uint64_t blocked;
    uint64_t awaited;  /* in rt_sigtimedwait() */
    uint64_t assigned; /* those of the process's pending signals that this thread is to take */
    uint64_t saved_mask;
    bool has_saved_mask; /* the current call has put another mask in its place */
    bool may_restart;    /* the current call was interrupted, and is made again under SA_RESTART */
    struct signal_stack stack;
    struct signal_info fault; /* from its own instruction, or with a number of 0; it goes before all others */
    struct {
        uint32_t vector, error, address;
    } last_trap;
};

static inline uint64_t blockable(uint64_t set)
{
    return set & ~(signal_bit(SIGKILL) | signal_bit(SIGSTOP));
}

/* ---- Sending. `reason` is for the log, should the signal end the process; it may be NULL. ---- */

/* To `thread`, or to the process if that is NULL. Returns 0, or -EAGAIN if too many real-time signals are queued. */
int32_t signal_send(struct process *process, struct thread *thread, const struct signal_info *info, const char *reason);

/* The same with a record that the caller owns, so it cannot fail. */
void signal_send_own(struct process *process, struct thread *thread, struct queued_signal *signal, const char *reason);

/* To the current thread. */
void signal_raise(uint32_t signal, const char *reason);

/* For the current thread's own instruction: its handler runs, or else the process ends. */
void signal_force(const struct signal_info *info, const char *reason);

/* ---- The current thread ---- */

/* Whether it has a signal to take, or has been killed. */
bool signal_is_pending(void);

/* Takes one of these signals, whether it is blocked or not. False if there is none. */
bool signal_take(uint64_t wanted, struct signal_info *info);

void signal_set_mask(uint64_t blocked);

/* Blocks the task's `set`, unless that is 0, for the length of the current call. Returns 0 or an error. */
int32_t signal_mask_for_call(user_addr_t set, uint32_t set_bytes);

/* At the end of each call, one of these two. After an interruption, the handler runs under the call's mask. */
void signal_restore_mask(void);
void signal_interrupted_call(bool may_restart);

/* ---- The process ---- */

/* After a change to its actions, its threads or their masks: deals out its pending signals afresh. */
void signals_review(struct process *process);

void signal_set_action(struct process *process, uint32_t signal, struct signal_action action);

/* Whether the signal would stop the process. */
bool signal_would_stop(const struct process *process, uint32_t signal);

#endif
