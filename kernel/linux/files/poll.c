/* poll and select: both become a list of requests, and wait in the queues of all their nodes at once. */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/process/limits.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/time/clock.h"
#include "kernel/memory.h"

enum { SETS = 3, SET_WORDS = MAX_DESCRIPTORS / 32, FOREVER = -1 };

/* As poll() passes it. */
struct request {
    int32_t descriptor;
    uint16_t wanted, found;
};

struct polled {
    struct request request;
    uint16_t also; /* reported even if not asked for */
    struct stream *stream;
    struct waiter waiter;
};

/* Looks at a descriptor as it is now, since another thread may have changed it, and joins its queue. */
static bool is_ready(struct polled *polled)
{
    struct request *request = &polled->request;

    polled->stream = descriptor_hold((uint32_t)request->descriptor);
    polled->waiter.task = current;
    request->found = request->descriptor < 0 ? 0 : POLLNVAL;
    if (polled->stream) {
        request->found = (uint16_t)stream_events(polled->stream) & (request->wanted | polled->also);
        waiter_add(&polled->stream->node->watchers, &polled->waiter);
    }
    return request->found;
}

/* Returns how many requests are ready, which is 0 at the deadline, or -EINTR. */
static int32_t await_any(struct polled *list, uint32_t count, uint64_t deadline)
{
    int32_t ready = 0, error = 0;

    while (!ready && !error) {
        for (uint32_t index = 0; index < count; index++)
            ready += is_ready(&list[index]);
        if (!ready)
            error = signal_is_pending() ? -EINTR : wait_on(NULL, deadline);
        for (uint32_t index = 0; index < count; index++) {
            waiter_remove(&list[index].waiter);
            stream_release(list[index].stream);
        }
    }
    return error && error != -ETIMEDOUT ? -EINTR : ready;
}

static uint64_t deadline_in(int64_t nanoseconds)
{
    return nanoseconds < 0 ? 0 : deadline_after((uint64_t)nanoseconds);
}

static int32_t poll_until(user_addr_t requests, uint32_t count, uint64_t deadline)
{
    if (count > at_most(MAX_DESCRIPTORS, limit_of(RLIMIT_NOFILE)))
        return -EINVAL;
    struct polled *list = heap_alloc(count * sizeof *list);
    int32_t result = list ? 0 : -ENOMEM;

    for (uint32_t index = 0; !result && index < count; index++) {
        list[index].also = POLLERR | POLLHUP;
        if (!copy_from_user(&list[index].request, requests + index * sizeof(struct request), sizeof(struct request)))
            result = -EFAULT;
    }
    result = result ?: await_any(list, count, deadline);
    for (uint32_t index = 0; (result >= 0 || result == -EINTR) && index < count; index++) {
        const user_addr_t found = requests + index * sizeof(struct request) + offsetof(struct request, found);
        result = give_user(found, &list[index].request.found, sizeof(uint16_t)) ?: result;
    }
    heap_free(list, count * sizeof *list);
    return result;
}

int32_t sys_poll(user_addr_t requests, uint32_t count, int32_t milliseconds)
{
    return poll_until(requests, count, deadline_in((int64_t)milliseconds * NS_PER_MS));
}

int32_t sys_ppoll(user_addr_t requests, uint32_t count, user_addr_t timeout, user_addr_t mask, uint32_t mask_bytes,
                  bool wide)
{
    const int64_t nanoseconds = timeout ? take_timespec(timeout, wide) : FOREVER;

    if (timeout && nanoseconds < 0)
        return (int32_t)nanoseconds;
    const uint64_t deadline = deadline_in(nanoseconds);
    const int32_t result = signal_mask_for_call(mask, mask_bytes) ?: poll_until(requests, count, deadline);
    if (timeout && nanoseconds)
        give_timespec(timeout, ns_until(deadline), wide);
    return result;
}

/* ---- select ---- */

/* What makes a descriptor count in the sets for reading, writing and exceptions. */
static const uint16_t set_events[SETS] = {READABLE | POLLHUP | POLLERR, WRITABLE | POLLERR, POLLPRI};

struct sets {
    uint32_t bits[SETS][SET_WORDS];
};

static bool is_in(const struct sets *sets, uint32_t set, uint32_t number)
{
    return sets->bits[set][number / 32] >> number % 32 & 1;
}

/* Returns 0, or -EBADF if a set names a descriptor that is not open. */
static int32_t list_requests(const struct sets *asked, struct polled *list, uint32_t count)
{
    for (uint32_t number = 0; number < count; number++) {
        struct request *request = &list[number].request;
        for (uint32_t set = 0; set < SETS; set++)
            request->wanted |= is_in(asked, set, number) ? set_events[set] : 0;
        request->descriptor = request->wanted ? (int32_t)number : -1;
        if (request->wanted && !descriptors_at(&current_process()->files.descriptors, number))
            return -EBADF;
    }
    return 0;
}

/* Leaves in the sets what is ready, and returns how many bits that is. */
static int32_t keep_ready(struct sets *sets, const struct polled *list, uint32_t count)
{
    const struct sets asked = *sets;
    int32_t ready = 0;

    *sets = (struct sets){0};
    for (uint32_t number = 0; number < count; number++) {
        for (uint32_t set = 0; set < SETS; set++) {
            if (is_in(&asked, set, number) && list[number].request.found & (set_events[set] | POLLNVAL)) {
                sets->bits[set][number / 32] |= 1U << number % 32;
                ready++;
            }
        }
    }
    return ready;
}

static int32_t select_until(int32_t limit, const user_addr_t addresses[SETS], uint64_t deadline)
{
    const uint32_t count = at_most((uint32_t)limit, MAX_DESCRIPTORS), bytes = (count + 31) / 32 * sizeof(uint32_t);
    struct sets sets = {0};

    if (limit < 0)
        return -EINVAL;
    for (uint32_t set = 0; set < SETS; set++)
        if (addresses[set] && !copy_from_user(sets.bits[set], addresses[set], bytes))
            return -EFAULT;
    struct polled *list = heap_alloc(count * sizeof *list);
    int32_t result = list ? list_requests(&sets, list, count) ?: await_any(list, count, deadline) : -ENOMEM;
    if (result >= 0)
        result = keep_ready(&sets, list, count);
    heap_free(list, count * sizeof *list);
    for (uint32_t set = 0; result >= 0 && set < SETS; set++)
        if (addresses[set])
            result = give_user(addresses[set], sets.bits[set], bytes) ?: result;
    return result;
}

int32_t sys_select(int32_t limit, const user_addr_t sets[SETS], user_addr_t timeout)
{
    const int64_t nanoseconds = timeout ? take_timeval(timeout) : FOREVER;

    if (timeout && nanoseconds < 0)
        return (int32_t)nanoseconds;
    const uint64_t deadline = deadline_in(nanoseconds);
    const int32_t result = select_until(limit, sets, deadline);
    if (timeout && nanoseconds)
        give_timeval(timeout, ns_until(deadline));
    return result;
}

int32_t sys_pselect6(int32_t limit, const user_addr_t sets[SETS], user_addr_t timeout, user_addr_t mask_and_size,
                     bool wide)
{
    const int64_t nanoseconds = timeout ? take_timespec(timeout, wide) : FOREVER;
    struct piece mask = {0};

    if (mask_and_size && !copy_from_user(&mask, mask_and_size, sizeof mask))
        return -EFAULT;
    if (timeout && nanoseconds < 0)
        return (int32_t)nanoseconds;
    const uint64_t deadline = deadline_in(nanoseconds);
    const int32_t result = signal_mask_for_call(mask.buffer, mask.bytes) ?: select_until(limit, sets, deadline);
    if (timeout && nanoseconds)
        give_timespec(timeout, ns_until(deadline), wide);
    return result;
}
