/* The calls on a descriptor itself: closing, copying, its flags, and the locks taken through it. */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/files/lock.h"
#include "kernel/linux/files/pipe.h"
#include "kernel/linux/process/limits.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

enum { F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_SETFL, F_GETLK, F_GETLK64 = 12, F_OFD_GETLK = 36 };
enum { F_DUPFD_CLOEXEC = 1030, F_SETPIPE_SZ, F_GETPIPE_SZ };

/* Each GETLK command is followed by its SETLK and SETLKW. */
enum lock_command { LOCK_ASK, LOCK_TRY, LOCK_WAIT, LOCK_COMMANDS };

static struct descriptors *table(void)
{
    return &current_process()->files.descriptors;
}

static bool is_allowed(uint32_t number)
{
    return number < at_most(MAX_DESCRIPTORS, limit_of(RLIMIT_NOFILE));
}

int32_t sys_close(uint32_t descriptor)
{
    if (!descriptors_at(table(), descriptor))
        return -EBADF;
    descriptors_close(table(), descriptor);
    return 0;
}

int32_t sys_close_range(uint32_t first, uint32_t last, uint32_t flags)
{
    enum { UNSHARE = 2, CLOEXEC = 4 };

    if (flags & ~(uint32_t)CLOEXEC || first > last)
        return flags & UNSHARE ? unsupported_flag("CLOSE_RANGE_UNSHARE") : -EINVAL;
    for (uint32_t number = first; number <= last && number < table()->count; number++) {
        if (flags & CLOEXEC)
            table()->slots[number].close_on_exec = true;
        else
            descriptors_close(table(), number);
    }
    return 0;
}

static int32_t copy_to_lowest(struct stream *stream, uint32_t from, bool close_on_exec)
{
    const int32_t number = descriptor_lowest_free(from);

    return number < 0 ? number : descriptors_put(table(), (uint32_t)number, stream, close_on_exec);
}

int32_t sys_dup(uint32_t descriptor)
{
    struct stream *stream = descriptors_at(table(), descriptor);

    return stream ? copy_to_lowest(stream, 0, false) : -EBADF;
}

int32_t sys_dup3(uint32_t descriptor, uint32_t target, uint32_t flags)
{
    struct stream *stream = descriptors_at(table(), descriptor);

    if (flags & ~(uint32_t)O_CLOEXEC || descriptor == target)
        return -EINVAL;
    return stream && is_allowed(target) ? descriptors_put(table(), target, stream, flags) : -EBADF;
}

int32_t sys_dup2(uint32_t descriptor, uint32_t target)
{
    if (descriptor != target)
        return sys_dup3(descriptor, target, 0);
    return descriptors_at(table(), descriptor) ? (int32_t)target : -EBADF;
}

/* ---- Locks ---- */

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
    return narrow.start == range.start && narrow.length == range.length ? give_user(address, &narrow, sizeof narrow)
                                                                        : -EOVERFLOW;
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
    struct lock lock = {.owner = of_stream ? (const void *)stream : table(),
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
    if (!of_stream && descriptors_at(table(), descriptor) != stream) {
        locks_release(stream->node, table());
        return -EBADF;
    }
    return error;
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

/* ---- fcntl and ioctl ---- */

static int32_t set_flags(struct stream *stream, uint32_t flags)
{
    const uint32_t changeable = O_APPEND | O_NONBLOCK | O_NOATIME;

    if ((flags ^ stream->flags) & (O_ASYNC | O_DIRECT))
        return unsupported_flag(flags & O_ASYNC ? "O_ASYNC" : "O_DIRECT");
    stream->flags = (stream->flags & ~changeable) | (flags & changeable);
    return 0;
}

static int32_t control_stream(uint32_t descriptor, uint32_t command, uint32_t argument, bool wide)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (!stream)
        return -EBADF;
    if (command == F_SETFL)
        return set_flags(stream, argument);
    if (command - F_GETLK < LOCK_COMMANDS)
        return record_lock(descriptor, stream, command - F_GETLK, argument, false, false);
    if (command - F_GETLK64 < LOCK_COMMANDS)
        return wide ? record_lock(descriptor, stream, command - F_GETLK64, argument, true, false) : -EINVAL;
    if (command - F_OFD_GETLK < LOCK_COMMANDS)
        return wide ? record_lock(descriptor, stream, command - F_OFD_GETLK, argument, true, true) : -EINVAL;
    if (command != F_GETPIPE_SZ && command != F_SETPIPE_SZ)
        return unsupported_value("command", command);
    if (node_type(stream->node) != S_IFIFO)
        return -EBADF;
    return command == F_SETPIPE_SZ && argument > PIPE_BYTES ? -EPERM : PIPE_BYTES;
}

int32_t sys_fcntl(uint32_t descriptor, uint32_t command, uint32_t argument, bool wide)
{
    struct stream *stream = descriptors_at(table(), descriptor);

    if (!stream)
        return -EBADF;
    switch (command) {
    case F_DUPFD:
    case F_DUPFD_CLOEXEC:
        return is_allowed(argument) ? copy_to_lowest(stream, argument, command == F_DUPFD_CLOEXEC) : -EINVAL;
    case F_GETFD:
        return table()->slots[descriptor].close_on_exec;
    case F_SETFD:
        table()->slots[descriptor].close_on_exec = argument & 1;
        return 0;
    case F_GETFL:
        return (int32_t)stream->flags;
    default:
        return control_stream(descriptor, command, argument, wide);
    }
}

/* Nothing is a terminal. */
int32_t sys_ioctl(uint32_t descriptor, uint32_t request, user_addr_t argument)
{
    enum { FIONREAD = 0x541b, FIONBIO = 0x5421, FIONCLEX = 0x5450, FIOCLEX = 0x5451 };
    const uint32_t block_device_size = 0x80041272; /* BLKGETSIZE64 */
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);
    uint32_t value = 0;

    if (!stream)
        return -EBADF;
    const struct node *node = stream->node;
    if (request == FIOCLEX || request == FIONCLEX)
        return sys_fcntl(descriptor, F_SETFD, request == FIOCLEX, false);
    if (request == FIONBIO) {
        if (!copy_from_user(&value, argument, sizeof value))
            return -EFAULT;
        return set_flags(stream, value ? stream->flags | O_NONBLOCK : stream->flags & ~(uint32_t)O_NONBLOCK);
    }
    if (request == FIONREAD && node->kind->unread)
        return give_user(argument, &(uint32_t){node->kind->unread(stream)}, sizeof value);
    if (request == block_device_size && node_type(node) == S_IFBLK)
        return give_user(argument, &(uint64_t){node->size}, sizeof(uint64_t));
    return -ENOTTY;
}
