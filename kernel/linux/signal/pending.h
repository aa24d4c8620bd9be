/* Signals that have been sent and not yet taken. Each thread has such a set, and so has each process. */
#ifndef KERNEL_LINUX_SIGNAL_PENDING_H
#define KERNEL_LINUX_SIGNAL_PENDING_H

#include "kernel/linux/abi.h"
#include "kernel/linux/user.h"
#include "kernel/list.h"

enum { SIGALRM = 14, SIGXCPU = 24, SIGVTALRM = 26, SIGPROF = 27, FIRST_REALTIME_SIGNAL = 32 };
enum { SI_USER = 0, SI_KERNEL = 0x80, SI_TIMER = -2, SI_TKILL = -6 };
enum { SIGINFO_BYTES = 128 };

/* The part of a siginfo_t that has meaning. The rest is zeros. */
struct signal_info {
    uint32_t signal;
    int32_t error, code;
    union {
        uint32_t words[5];
        user_addr_t address;
        struct {
            uint32_t id, user, status, user_ticks, kernel_ticks;
        } sender;
        struct {
            uint32_t id, overrun, value;
        } timer;
    };
};

struct pending_signals {
    uint64_t set;
    struct list queue; /* a signal may be in the set and not in here, if there was no memory for its details */
    uint32_t count;    /* in the queue */
};

struct queued_signal {
    struct link in_queue;
    struct pending_signals *queue; /* NULL while it is in none */
    struct signal_info info;
    /* For one that is part of a timer; it may change `info`. Any other is from the heap, and is freed. */
    void (*left_queue)(struct queued_signal *signal, bool taken);
};

static inline uint64_t signal_bit(uint32_t signal)
{
    return 1ULL << (signal - 1);
}

void pending_add(struct pending_signals *pending, struct queued_signal *signal);

/* Takes it out of its queue, if it is in one, and tells nobody. */
void pending_remove(struct queued_signal *signal);

/* Takes one of the signals in `wanted`, in Linux's order. False if there is none. */
bool pending_take(struct pending_signals *pending, uint64_t wanted, struct signal_info *info);

void pending_discard(struct pending_signals *pending, uint64_t set);

/* Writes a whole siginfo_t. Returns 0 or -EFAULT. */
int32_t give_signal_info(user_addr_t target, const struct signal_info *info);

#endif
