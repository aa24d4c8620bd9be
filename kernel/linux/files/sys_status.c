/* Reading and changing what is known about a node: its type, size, mode, owner and times. */
#include <secondhand/mm.h>

#include "kernel/linux/files/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/time/clock.h"
#include "kernel/memory.h"

enum {
    AT_EACCESS = 0x200,
    AT_NO_AUTOMOUNT = 0x800,
    AT_STATX_SYNC = 0x6000,
    PATH_FLAGS = AT_SYMLINK_NOFOLLOW | AT_EMPTY_PATH
};
enum { FILE_SYSTEM = 1, RAM_DISK = 0x100, BLOCK_BYTES = 512, S_IXGRP = 010 };

/* `allowed` are the call's flags. Only those calls that change nothing take a descriptor of O_PATH. */
static int32_t hold_subject(struct subject subject, uint32_t allowed, bool changes, struct node **node)
{
    const struct stream *stream = descriptors_at(&current_process()->files.descriptors, (uint32_t)subject.from);

    if (subject.flags & ~allowed)
        return -EINVAL;
    if (!subject.by_descriptor)
        return path_hold_user(subject.from, subject.path, subject.flags, node);
    if (!stream || (changes && stream->flags & O_PATH))
        return -EBADF;
    *node = node_hold(stream->node);
    return 0;
}

static uint64_t size_of(const struct node *node)
{
    return node_type(node) == S_IFBLK ? 0 : is_folder(node) ? PAGE_SIZE : node->size;
}

/* As if a file had no holes. */
static uint64_t blocks_of(const struct node *node)
{
    return node_type(node) == S_IFREG ? (node->size + PAGE_SIZE - 1) / PAGE_SIZE * (PAGE_SIZE / BLOCK_BYTES) : 0;
}

static uint32_t device_of(const struct node *node)
{
    return node_type(node) == S_IFCHR ? node->device : node_type(node) == S_IFBLK ? RAM_DISK : 0;
}

/* As statx() has it. */
struct moment {
    int64_t seconds;
    uint32_t nanoseconds, unused;
};

static struct moment moment_of(int64_t nanoseconds)
{
    const int64_t seconds = nanoseconds / NS_PER_SECOND - (nanoseconds % NS_PER_SECOND < 0);

    return (struct moment){seconds, (uint32_t)(nanoseconds - seconds * NS_PER_SECOND), 0};
}

int32_t sys_stat64(struct subject subject, user_addr_t result)
{
    HELD_NODE struct node *node = NULL;
    const int32_t error = hold_subject(subject, PATH_FLAGS | AT_NO_AUTOMOUNT | AT_STATX_SYNC, false, &node);

    if (error)
        return error;
    struct {
        uint64_t device;
        uint32_t unused, short_inode, mode, links, owner, group, special[3];
        uint64_t size;
        uint32_t block_size;
        uint64_t blocks;
        uint32_t times[3][2];
        uint64_t inode;
    } status = {FILE_SYSTEM,     0,           node->number,      node->mode,    node->links,
                node->owner,     node->group, {device_of(node)}, size_of(node), PAGE_SIZE,
                blocks_of(node), {{0}},       node->number};
    const int64_t times[] = {node->accessed, node->modified, node->changed};

    _Static_assert(sizeof status == 96, "struct stat64");
    for (uint32_t index = 0; index < 3; index++) {
        const struct moment moment = moment_of(times[index]);
        status.times[index][0] = (uint32_t)moment.seconds;
        status.times[index][1] = moment.nanoseconds;
    }
    return give_user(result, &status, sizeof status);
}

int32_t sys_statx(struct subject subject, uint32_t mask, user_addr_t result)
{
    enum { BASIC_FIELDS = 0x7ff };
    HELD_NODE struct node *node = NULL;

    if (mask > INT32_MAX || (subject.flags & AT_STATX_SYNC) == AT_STATX_SYNC)
        return -EINVAL;
    const int32_t error = hold_subject(subject, PATH_FLAGS | AT_NO_AUTOMOUNT | AT_STATX_SYNC, false, &node);
    if (error)
        return error;
    const struct {
        uint32_t fields, block_size, attributes[2], links, owner, group, mode;
        uint64_t inode, size, blocks, attribute_mask;
        struct moment accessed, born, changed, modified;
        uint32_t special_major, special_minor, device_major, device_minor, rest[28];
    } status = {.fields = BASIC_FIELDS,
                .block_size = PAGE_SIZE,
                .links = node->links,
                .owner = node->owner,
                .group = node->group,
                .mode = node->mode,
                .inode = node->number,
                .size = size_of(node),
                .blocks = blocks_of(node),
                .accessed = moment_of(node->accessed),
                .changed = moment_of(node->changed),
                .modified = moment_of(node->modified),
                .special_major = device_of(node) >> 8,
                .special_minor = device_of(node) & 0xff,
                .device_minor = FILE_SYSTEM};

    _Static_assert(sizeof status == 256, "struct statx");
    return give_user(result, &status, sizeof status);
}

/* The file system is a tmpfs, as large as frames and swap together. Like one without a limit, it counts no nodes. */
int32_t sys_statfs(struct subject subject, user_addr_t result, bool wide)
{
    enum { TMPFS = 0x01021994, FLAGS = 0x1020 /* ST_VALID, ST_RELATIME */ };
    HELD_NODE struct node *node = NULL;
    const int32_t error = hold_subject(subject, 0, false, &node);
    const struct mm_usage usage = mm_usage();
    const uint32_t all = usage.capacity, left = all - at_most(usage.committed, all);
    const uint32_t narrow[16] = {TMPFS, PAGE_SIZE, all, left, left, [9] = MAX_FILE_NAME, PAGE_SIZE, FLAGS};
    const uint32_t large[21] = {TMPFS, PAGE_SIZE, all, 0, left, 0, left, [14] = MAX_FILE_NAME, PAGE_SIZE, FLAGS};

    return error ?: give_user(result, wide ? large : narrow, wide ? sizeof large : sizeof narrow);
}

int32_t sys_access(struct subject subject, uint32_t mode)
{
    enum { X_OK = 1, ALL = 7 };
    HELD_NODE struct node *node = NULL;
    const int32_t error = mode > ALL ? -EINVAL : hold_subject(subject, PATH_FLAGS | AT_EACCESS, false, &node);

    return error ?: mode & X_OK && !is_folder(node) && !(node->mode & EXECUTABLE) ? -EACCES : 0;
}

int32_t sys_chmod(struct subject subject, uint32_t mode)
{
    HELD_NODE struct node *node = NULL;
    const int32_t error = hold_subject(subject, 0, true, &node);

    if (error || node_type(node) == S_IFLNK)
        return error ?: -EOPNOTSUPP;
    node->mode = node_type(node) | (mode & PERMISSIONS);
    node_note_change(node);
    return 0;
}

int32_t sys_chown(struct subject subject, uint32_t owner, uint32_t group)
{
    HELD_NODE struct node *node = NULL;
    const int32_t error = hold_subject(subject, PATH_FLAGS, true, &node);

    if (error)
        return error;
    node->owner = owner == UINT32_MAX ? node->owner : owner;
    node->group = group == UINT32_MAX ? node->group : group;
    if (!is_folder(node))
        node->mode &= ~(uint32_t)(node->mode & S_IXGRP ? S_ISUID | S_ISGID : S_ISUID);
    node_note_change(node);
    return 0;
}

/* ---- Setting the times ---- */

enum { UTIME_NOW = (1 << 30) - 1, UTIME_OMIT = (1 << 30) - 2, US_PER_SECOND = 1000000 };

/* Reads the times of access and of modification. Returns 0 or an error. */
static int32_t take_moments(user_addr_t address, enum time_form form, struct moment moments[2])
{
    static const uint8_t words_each[] = {[UTIMBUF] = 1, [TIMEVALS] = 2, [TIMESPECS] = 2, [WIDE_TIMESPECS] = 4};
    int32_t words[8] = {0};

    if (!copy_from_user(words, address, 2 * words_each[form] * sizeof *words))
        return -EFAULT;
    for (uint32_t index = 0; index < 2; index++) {
        const int32_t *given = words + index * words_each[form];
        const uint32_t part = form == UTIMBUF ? 0 : (uint32_t)given[words_each[form] / 2];
        if (form == TIMEVALS && part >= US_PER_SECOND)
            return -EINVAL;
        moments[index].seconds = form == WIDE_TIMESPECS ? given[1] * (1LL << 32) + (uint32_t)given[0] : given[0];
        moments[index].nanoseconds = form == TIMEVALS ? part * NS_PER_US : part;
    }
    return 0;
}

static bool is_valid(struct moment moment)
{
    return moment.nanoseconds < NS_PER_SECOND || moment.nanoseconds == UTIME_NOW || moment.nanoseconds == UTIME_OMIT;
}

/* A time that does not fit becomes the nearest that does. */
static void set_time(int64_t *time, struct moment moment, int64_t now)
{
    const int64_t most = INT64_MAX / NS_PER_SECOND - 1;
    const int64_t seconds = moment.seconds > most ? most : moment.seconds < -most ? -most : moment.seconds;

    if (moment.nanoseconds != UTIME_OMIT)
        *time = moment.nanoseconds == UTIME_NOW ? now : seconds * NS_PER_SECOND + moment.nanoseconds;
}

int32_t sys_utimes(struct subject subject, user_addr_t times, enum time_form form)
{
    struct moment moments[2] = {{.nanoseconds = UTIME_NOW}, {.nanoseconds = UTIME_NOW}};
    HELD_NODE struct node *node = NULL;
    int32_t error = times ? take_moments(times, form, moments) : 0;

    if (error || (moments[0].nanoseconds == UTIME_OMIT && moments[1].nanoseconds == UTIME_OMIT))
        return error;
    subject.by_descriptor = !subject.path && subject.from != AT_FDCWD;
    error = hold_subject(subject, subject.by_descriptor ? 0 : PATH_FLAGS, true, &node);
    if (error)
        return error;
    if (!is_valid(moments[0]) || !is_valid(moments[1]))
        return -EINVAL;
    node_note_change(node);
    set_time(&node->accessed, moments[0], node->changed);
    set_time(&node->modified, moments[1], node->changed);
    return 0;
}
