#include "kernel/linux/signal/pending.h"

#include "kernel/memory.h"

static struct queued_signal *first_with(const struct pending_signals *pending, uint32_t number)
{
    LIST_EACH (signal, &pending->queue, struct queued_signal, in_queue)
        if (signal->info.signal == number)
            return signal;
    return NULL;
}

void pending_add(struct pending_signals *pending, struct queued_signal *signal)
{
    signal->queue = pending;
    list_append(&pending->queue, &signal->in_queue);
    pending->count++;
    pending->set |= signal_bit(signal->info.signal);
}

void pending_remove(struct queued_signal *signal)
{
    struct pending_signals *pending = signal->queue;

    if (!pending)
        return;
    list_remove(&pending->queue, &signal->in_queue);
    pending->count--;
    signal->queue = NULL;
    if (!first_with(pending, signal->info.signal))
        pending->set &= ~signal_bit(signal->info.signal);
}

static struct signal_info dequeue(struct queued_signal *signal, bool taken)
{
    pending_remove(signal);
    if (signal->left_queue) {
        signal->left_queue(signal, taken);
        return signal->info;
    }
    const struct signal_info info = signal->info;
    heap_free(signal, sizeof *signal);
    return info;
}

bool pending_take(struct pending_signals *pending, uint64_t wanted, struct signal_info *info)
{
    const uint64_t faults =
        signal_bit(SIGILL) | signal_bit(SIGTRAP) | signal_bit(SIGBUS) | signal_bit(SIGFPE) | signal_bit(SIGSEGV);
    const uint64_t set = pending->set & wanted;

    if (!set)
        return false;
    const uint32_t number = (uint32_t)__builtin_ctzll(set & faults ?: set) + 1;
    struct queued_signal *signal = first_with(pending, number);
    if (signal) {
        *info = dequeue(signal, true);
    } else {
        *info = (struct signal_info){.signal = number};
        pending->set &= ~signal_bit(number);
    }
    return true;
}

void pending_discard(struct pending_signals *pending, uint64_t set)
{
    if (!(pending->set & set))
        return;
    LIST_EACH (signal, &pending->queue, struct queued_signal, in_queue)
        if (signal_bit(signal->info.signal) & set)
            dequeue(signal, false);
    pending->set &= ~set;
}

int32_t give_signal_info(user_addr_t target, const struct signal_info *info)
{
    const struct {
        struct signal_info info;
        uint8_t zeros[SIGINFO_BYTES - sizeof *info];
    } whole = {.info = *info};

    return give_user(target, &whole, sizeof whole);
}
