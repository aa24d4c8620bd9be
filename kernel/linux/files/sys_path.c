/* The calls that take a path. There is one directory, `/`, and nothing in it can change. */
#include "common/text.h"
#include "kernel/linux/files/calls.h"
#include "kernel/linux/process/process.h"

enum {
    O_CREAT = 0100,
    O_EXCL = 0200,
    O_TRUNC = 01000,
    O_DIRECTORY = 0200000,
    AT_EMPTY_PATH = 0x1000,
    BLOCK_BYTES = 512
};

/* Finds what a path names. Returns 0 or an error. */
int32_t path_resolve(int32_t directory, user_addr_t path, uint32_t flags, struct stream *model)
{
    char name[PATH_BYTES];
    const int32_t length = copy_string_from_user(name, path, sizeof name);
    const struct stream *base = descriptor_stream((uint32_t)directory);

    if (length < 0)
        return length;
    if (!length && !(flags & AT_EMPTY_PATH))
        return -ENOENT;
    if (name[0] != '/' && directory != AT_FDCWD) {
        if (!base)
            return -EBADF;
        *model = *base;
        if (!length || base->kind != &directory_kind)
            return length ? -ENOTDIR : 0;
    }
    return stream_at(length ? name : "/", model) ? 0 : -ENOENT;
}

int32_t sys_openat(int32_t directory, user_addr_t path, uint32_t flags)
{
    struct stream model;
    const int32_t error = path_resolve(directory, path, 0, &model);

    if (error)
        return error == -ENOENT && flags & O_CREAT ? -EROFS : error;
    if (flags & O_CREAT && flags & O_EXCL)
        return -EEXIST;
    if (flags & O_DIRECTORY && model.kind != &directory_kind)
        return -ENOTDIR;
    if (flags & (O_ACCMODE | O_TRUNC) && !model.kind->write)
        return model.kind == &directory_kind ? -EISDIR : -EROFS;
    if ((flags & O_ACCMODE) == O_ACCMODE)
        return -EINVAL;
    model.flags = flags;
    return descriptor_open(&current_process()->files.descriptors, model);
}

int32_t sys_faccessat(int32_t directory, user_addr_t path, uint32_t mode)
{
    enum { X_OK = 1, W_OK = 2, ALL = 7 };
    struct stream model;
    const int32_t error = mode > ALL ? -EINVAL : path_resolve(directory, path, 0, &model);

    if (error)
        return error;
    if (mode & W_OK && !model.kind->write)
        return -EROFS;
    return mode & X_OK && !(model.kind->mode & X_OK) ? -EACCES : 0;
}

/* Something that tells two files apart. */
static uint32_t inode_of(const struct stream *stream)
{
    return (uintptr_t)(stream->file ? (const void *)stream->file : stream->kind) % KERNEL_BASE;
}

static uint64_t size_of(const struct stream *stream)
{
    return stream->kind == &file_kind ? stream->size : 0;
}

static int32_t give_stat64(user_addr_t result, const struct stream *stream)
{
    const struct {
        uint64_t device;
        uint32_t unused, short_inode, mode, links, owner[2], special[3];
        uint64_t size;
        uint32_t block_size;
        uint64_t blocks;
        uint32_t times[6];
        uint64_t inode;
    } status = {.device = 1,
                .short_inode = inode_of(stream),
                .mode = stream->kind->mode,
                .links = 1,
                .size = size_of(stream),
                .block_size = PAGE_SIZE,
                .blocks = (size_of(stream) + BLOCK_BYTES - 1) / BLOCK_BYTES,
                .inode = inode_of(stream)};

    _Static_assert(sizeof status == 96, "struct stat64");
    return give_user(result, &status, sizeof status);
}

int32_t sys_fstat64(uint32_t descriptor, user_addr_t result)
{
    const struct stream *stream = descriptor_stream(descriptor);

    return stream ? give_stat64(result, stream) : -EBADF;
}

int32_t sys_fstatat64(int32_t directory, user_addr_t path, user_addr_t result, uint32_t flags)
{
    struct stream model;
    const int32_t error = path_resolve(directory, path, flags, &model);

    return error ? error : give_stat64(result, &model);
}

int32_t sys_statx(int32_t directory, user_addr_t path, uint32_t flags, user_addr_t result)
{
    enum { BASIC_FIELDS = 0x7ff };
    struct stream model;
    const int32_t error = path_resolve(directory, path, flags, &model);

    if (error)
        return error;
    const struct {
        uint32_t fields, block_size, attributes[2], links, owner[2], mode;
        uint64_t inode, size, blocks, attribute_mask, times[8];
        uint32_t special[2], device_major, device_minor, rest[28];
    } status = {.fields = BASIC_FIELDS,
                .block_size = PAGE_SIZE,
                .links = 1,
                .mode = model.kind->mode,
                .inode = inode_of(&model),
                .size = size_of(&model),
                .blocks = (size_of(&model) + BLOCK_BYTES - 1) / BLOCK_BYTES,
                .device_minor = 1};

    _Static_assert(sizeof status == 256, "struct statx");
    return give_user(result, &status, sizeof status);
}

/* The one link is /proc/self/exe. */
int32_t sys_readlink(user_addr_t path, user_addr_t buffer, int32_t size)
{
    char name[PATH_BYTES];
    const int32_t length = size > 0 ? copy_string_from_user(name, path, sizeof name) : -EINVAL;
    struct stream model;

    if (length < 0)
        return length;
    if (!text_equal(image_plain_name(name), "proc/self/exe"))
        return stream_at(name, &model) ? -EINVAL : -ENOENT;
    struct text target = text_in(name, sizeof name);
    text_add(&target, "/");
    text_add(&target, current_process()->files.program->name);
    size = (int32_t)target.length < size ? (int32_t)target.length : size;
    return copy_to_user(buffer, name, (size_t)size) ? size : -EFAULT;
}

int32_t sys_chdir(user_addr_t path)
{
    struct stream model;
    const int32_t error = path_resolve(AT_FDCWD, path, 0, &model);

    return error || model.kind == &directory_kind ? error : -ENOTDIR;
}

int32_t sys_getcwd(user_addr_t buffer, uint32_t size)
{
    if (size < sizeof "/")
        return -ERANGE;
    return copy_to_user(buffer, "/", sizeof "/") ? (int32_t)sizeof "/" : -EFAULT;
}
