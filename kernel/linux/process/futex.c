/*
 * A word is known by its place in a shared file or memory, or else by its space and address; never by its frame, so
 * its page may be evicted while threads wait. Reading a word may sleep on a fault, but nothing sleeps between the read
 * and the queueing that depends on it.
 */
#include "kernel/linux/process/futex.h"

#include "kernel/linux/process/process.h"
#include "kernel/linux/time/clock.h"
#include "kernel/linux/unsupported.h"

enum { WAIT, WAKE, REQUEUE = 3, COMPARE_REQUEUE, WAKE_OP, WAIT_BITSET = 9, WAKE_BITSET };
enum { PRIVATE = 128, ON_REALTIME_CLOCK = 256, BUCKET_BITS = 9 };

struct key {
    const void *object;
    uint32_t page, offset;
};

struct sleeper {
    struct link in_bucket;
    struct key key;
    uint32_t bits;
    struct task *task; /* NULL once it has been woken */
};

static struct list *bucket_of(struct key key)
{
    static struct list buckets[1 << BUCKET_BITS];

    return &buckets[((uintptr_t)key.object + key.page * PAGE_SIZE + key.offset) * 2654435761U >> (32 - BUCKET_BITS)];
}

static bool same_key(struct key a, struct key b)
{
    return a.object == b.object && a.page == b.page && a.offset == b.offset;
}

/* Returns 0 or an error. */
static int32_t find_key(user_addr_t address, bool private, struct key *key)
{
    *key = (struct key){current_space(), address / PAGE_SIZE, address % PAGE_SIZE};
    if (address % sizeof(uint32_t))
        return -EINVAL;
    if (!user_range_is_valid(address, sizeof(uint32_t)))
        return -EFAULT;
    if (private)
        return 0;
    struct mm_mapping mapping;
    if (!mm_find_mapping(current_space()->pages, mm_addr(address), &mapping) || mapping.range.start.value > address ||
        !(mapping.flags & (MM_READ | MM_WRITE)))
        return -EFAULT;
    if (mapping.flags & MM_SHARED) {
        key->object = mapping.file;
        key->page += mapping.offset - mapping.range.start.value / PAGE_SIZE;
    }
    return 0;
}

/* Returns 0 if the word has that value, or an error. */
static int32_t compare(user_addr_t address, uint32_t expected)
{
    uint32_t value = 0;

    if (address % sizeof value)
        return -EINVAL;
    if (!copy_from_user(&value, address, sizeof value))
        return -EFAULT;
    return value == expected ? 0 : -EAGAIN;
}

static int32_t wait(user_addr_t address, bool private, uint32_t expected, uint32_t bits, uint64_t deadline)
{
    struct sleeper sleeper = {.bits = bits, .task = current};
    int32_t error = bits ? compare(address, expected) : -EINVAL;

    error = error ?: find_key(address, private, &sleeper.key);
    if (error)
        return error;
    list_append(bucket_of(sleeper.key), &sleeper.in_bucket);
    while (sleeper.task && !error)
        error = wait_on(NULL, deadline);
    if (error)
        list_remove(bucket_of(sleeper.key), &sleeper.in_bucket);
    /* NOLINTNEXTLINE(clang-analyzer-core.StackAddressEscape): without an error, the waker has unlinked it */
    return error == -ERESTART && deadline ? -EINTR : error;
}

static int32_t wake(struct key key, int32_t most, uint32_t bits)
{
    int32_t woken = 0;

    LIST_EACH (sleeper, bucket_of(key), struct sleeper, in_bucket) {
        if (woken >= most)
            break;
        if (!same_key(sleeper->key, key) || !(sleeper->bits & bits))
            continue;
        list_remove(bucket_of(key), &sleeper->in_bucket);
        scheduler_wake(sleeper->task);
        sleeper->task = NULL;
        woken++;
    }
    return woken;
}

/* As on Linux, a wake of none wakes one. */
static int32_t at_least_one(uint32_t count)
{
    return (int32_t)count > 0 ? (int32_t)count : 1;
}

static int32_t wake_at(user_addr_t address, bool private, uint32_t count, uint32_t bits)
{
    struct key key;

    return !bits ? -EINVAL : find_key(address, private, &key) ?: wake(key, at_least_one(count), bits);
}

void futex_wake_one(user_addr_t address)
{
    wake_at(address, false, 1, UINT32_MAX);
}

static int32_t move(struct key from, struct key to, int32_t most)
{
    struct list moving = {0};
    int32_t moved = 0;

    LIST_EACH (sleeper, bucket_of(from), struct sleeper, in_bucket) {
        if (moved < most && same_key(sleeper->key, from)) {
            list_remove(bucket_of(from), &sleeper->in_bucket);
            list_append(&moving, &sleeper->in_bucket);
            moved++;
        }
    }
    LIST_EACH (sleeper, &moving, struct sleeper, in_bucket) {
        sleeper->key = to;
        list_append(bucket_of(to), &sleeper->in_bucket);
    }
    return moved;
}

static int32_t requeue(const struct call *call, bool private, bool compares)
{
    const int32_t to_wake = (int32_t)call->c, to_move = (int32_t)call->d;
    struct key from, to;

    if (to_wake < 0 || to_move < 0 || call->e % sizeof(uint32_t))
        return -EINVAL;
    const int32_t error = (compares ? compare(call->a, call->f) : 0) ?: find_key(call->a, private, &from) ?: find_key(call->e, private, &to);
    if (error)
        return error;
    const int32_t woken = wake(from, to_wake, UINT32_MAX);
    return woken + move(from, to, to_move);
}

/* Changes the second word, wakes on the first, and wakes on the second too if its old value passes a test. */
static int32_t wake_op(const struct call *call, bool private)
{
    enum { OPERATIONS = 5, TESTS = 6, SHIFTED = 8 };
    const uint32_t operation = call->f >> 28 & ~(uint32_t)SHIFTED, test = call->f >> 24 & 15;
    const int32_t small = (int32_t)(call->f << 8) >> 20, bound = (int32_t)(call->f << 20) >> 20;
    const uint32_t operand = call->f >> 28 & SHIFTED ? 1U << (small & 31) : (uint32_t)small;
    struct key first, second;
    uint32_t old = 0;

    if ((call->a | call->e) % sizeof old)
        return -EINVAL;
    if (operation >= OPERATIONS || test >= TESTS)
        return -ENOSYS;
    if (!prepare_user_word(call->e) || find_key(call->a, private, &first) || find_key(call->e, private, &second))
        return -EFAULT;
    copy_from_user(&old, call->e, sizeof old);
    const uint32_t results[OPERATIONS] = {operand, old + operand, old | operand, old & ~operand, old ^ operand};
    const int32_t value = (int32_t)old;
    const bool passes[TESTS] = {value == bound, value != bound,  (value < bound),
                                value <= bound, (value > bound), value >= bound};
    copy_to_user(call->e, &results[operation], sizeof old);
    const int32_t woken = wake(first, at_least_one(call->c), UINT32_MAX);
    return woken + (passes[test] ? wake(second, at_least_one(call->d), UINT32_MAX) : 0);
}

int32_t sys_futex(const struct call *call, bool wide)
{
    const uint32_t operation = call->b & ~(uint32_t)(PRIVATE | ON_REALTIME_CLOCK);
    const bool private = call->b & PRIVATE, timed = (operation == WAIT || operation == WAIT_BITSET) && call->d;
    const int64_t ns = timed ? take_timespec(call->d, wide) : 0;

    if (ns < 0)
        return (int32_t)ns;
    if (call->b & ON_REALTIME_CLOCK && operation < WAIT_BITSET)
        return -ENOSYS;
    switch (operation) {
    case WAIT:
        return wait(call->a, private, call->c, UINT32_MAX, timed ? deadline_after((uint64_t)ns) : 0);
    case WAIT_BITSET:
        return wait(call->a, private, call->c, call->f, timed ? machine_time.began + ns_to_cycles((uint64_t)ns) : 0);
    case WAKE:
    case WAKE_BITSET:
        return wake_at(call->a, private, call->c, operation == WAKE ? UINT32_MAX : call->f);
    case REQUEUE:
    case COMPARE_REQUEUE:
        return requeue(call, private, operation == COMPARE_REQUEUE);
    case WAKE_OP:
        return wake_op(call, private);
    default:
        unsupported_value("operation", operation);
        return -ENOSYS;
    }
}
