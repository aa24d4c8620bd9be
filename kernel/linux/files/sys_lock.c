/* The calls that take locks on files: flock(), and the commands of fcntl() for that. */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/files/lock.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

enum { F_GETLK = 5, F_GETLK64 = 12, F_OFD_GETLK = 36 };

/* Each GETLK command is followed by its SETLK and SETLKW. */
enum lock_command { LOCK_ASK, LOCK_TRY, LOCK_WAIT, LOCK_COMMANDS };

/* struct flock64, and struct flock. */
struct wide_range {
    int16_t type, whence;
    int64_t start, length;
    int32_t process;
};

struct narrow_range {
    int16_t type, whence;
    int32_t start, length, process;
};

static bool take_range(user_addr_t address, bool wide, struct wide_range *range)
{
    struct narrow_range narrow;

    if (wide)
        return copy_from_user(range, address, sizeof *range);
    if (!copy_from_user(&narrow, address, sizeof narrow))
        return false;
    *range = (struct wide_range){narrow.type, narrow.whence, narrow.start, narrow.length, narrow.process};
    return true;
}

static int32_t give_range(user_addr_t address, bool wide, struct wide_range range)
{
    const struct narrow_range narrow = {range.type, range.whence, (int32_t)range.start, (int32_t)range.length,
                                        range.process};

    if (wide)
        return give_user(address, &range, sizeof range);
    if (narrow.start != range.start || narrow.length != range.length)
        return -EOVERFLOW;
    return give_user(address, &narrow, sizeof narrow);
}

/* Fills in the lock's type and bytes. Returns 0 or an error. */
static int32_t settle_range(const struct stream *stream, struct wide_range range, struct lock *lock)
{
    const uint64_t bases[] = {0, stream->offset, stream->node->size};
    int64_t start = 0;

    if (range.whence < 0 || range.whence > 2 || range.type < F_RDLCK || range.type > F_UNLCK)
        return -EINVAL;
    if (__builtin_add_overflow((int64_t)bases[range.whence], range.start, &start))
        return -EOVERFLOW;
    if (start < 0 || (range.length < 0 && start + range.length < 0))
        return -EINVAL;
    if (range.length > 0 && range.length - 1 > INT64_MAX - start)
        return -EOVERFLOW;
    lock->type = (enum lock_type)range.type;
    lock->first = range.length < 0 ? start + range.length : start;
    lock->last = range.length < 0 ? start - 1 : range.length ? start + (range.length - 1) : INT64_MAX;
    return 0;
}

static struct wide_range range_of(const struct lock *lock)
{
    return (struct wide_range){.type = (int16_t)lock->type,
                               .start = lock->first,
                               .length = lock->last == INT64_MAX ? 0 : lock->last - lock->first + 1,
                               .process = lock->process};
}

static int32_t record_lock(uint32_t descriptor, struct stream *stream, enum lock_command command, user_addr_t address,
                           bool wide, bool of_stream)
{
    struct lock lock = {.owner = of_stream ? (const void *)stream : &current_process()->files.descriptors,
                        .process = of_stream ? -1 : (int32_t)current->group->id};
    struct wide_range range;
    int32_t error = take_range(address, wide, &range) ? settle_range(stream, range, &lock) : -EFAULT;

    if (error || (of_stream && range.process) || (command == LOCK_ASK && lock.type == F_UNLCK))
        return error ?: -EINVAL;
    if (command == LOCK_ASK) {
        const struct lock *blocker = lock_blocker(stream->node, &lock);
        range.type = F_UNLCK;
        return give_range(address, wide, blocker ? range_of(blocker) : range);
    }
    if (lock.type != F_UNLCK && !(lock.type == F_RDLCK ? may_read : may_write)(stream->flags))
        return -EBADF;
    error = lock_set(stream->node, &lock, command == LOCK_WAIT);
    /* Another thread may have closed the descriptor meanwhile, and then nothing would end the lock. */
    if (!of_stream && descriptors_at(&current_process()->files.descriptors, descriptor) != stream) {
        locks_release(stream->node, &current_process()->files.descriptors);
        return -EBADF;
    }
    return error;
}

int32_t fcntl_lock(uint32_t descriptor, struct stream *stream, uint32_t command, user_addr_t range, bool wide)
{
    if (command - F_GETLK < LOCK_COMMANDS)
        return record_lock(descriptor, stream, command - F_GETLK, range, false, false);
    if (command - F_GETLK64 < LOCK_COMMANDS)
        return wide ? record_lock(descriptor, stream, command - F_GETLK64, range, true, false) : -EINVAL;
    if (command - F_OFD_GETLK < LOCK_COMMANDS)
        return wide ? record_lock(descriptor, stream, command - F_OFD_GETLK, range, true, true) : -EINVAL;
    return unsupported_value("command", command);
}

int32_t sys_flock(uint32_t descriptor, uint32_t operation)
{
    enum { LOCK_SH = 1, LOCK_EX = 2, LOCK_NB = 4, LOCK_UN = 8 };
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);
    struct lock lock = {.owner = stream, .process = -1, .whole = true, .last = INT64_MAX};
    const uint32_t kind = operation & ~(uint32_t)LOCK_NB;

    if (kind != LOCK_SH && kind != LOCK_EX && kind != LOCK_UN)
        return -EINVAL;
    if (!stream || (kind != LOCK_UN && !may_read(stream->flags) && !may_write(stream->flags)))
        return -EBADF;
    lock.type = kind == LOCK_SH ? F_RDLCK : kind == LOCK_EX ? F_WRLCK : F_UNLCK;
    /* As on Linux, a lock that cannot be changed at once is given up first. */
    if (lock_blocker(stream->node, &lock))
        lock_set(stream->node, &(struct lock){.owner = stream, .whole = true, .type = F_UNLCK, .last = INT64_MAX},
                 false);
    return lock_set(stream->node, &lock, !(operation & LOCK_NB));
}
