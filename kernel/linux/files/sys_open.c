/* Opening, sizing and flushing files, and the working directory. Every task is root, so no permission stops it. */
#include "kernel/linux/files/backing.h"
#include "kernel/linux/files/calls.h"
#include "kernel/linux/files/contents.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

uint32_t new_permissions(uint32_t mode)
{
    return mode & PERMISSIONS & ~current_process()->files.umask;
}

static int32_t open_existing(struct node *node, uint32_t flags)
{
    if (flags & O_CREAT && (flags & O_EXCL || is_folder(node)))
        return flags & O_EXCL ? -EEXIST : -EISDIR;
    if (flags & O_DIRECTORY && !is_folder(node))
        return -ENOTDIR;
    if (flags & O_PATH)
        return descriptor_open(node, flags);
    if (node_type(node) == S_IFLNK)
        return -ELOOP;
    if (node_type(node) == S_IFSOCK || !node_type(node))
        return -ENXIO;
    if (is_folder(node) && flags & (O_ACCMODE | O_TRUNC))
        return -EISDIR;
    if (flags & O_TRUNC && node_type(node) == S_IFREG) {
        const int32_t error = node->file.runners ? -ETXTBSY : file_truncate(node, 0);
        if (error)
            return error;
    }
    return descriptor_open(node, flags);
}

/* A file with no name, which linkat() may give one. */
static int32_t open_temporary(const struct node *folder, uint32_t flags, uint32_t mode)
{
    if (!is_folder(folder))
        return -ENOTDIR;
    HELD_NODE struct node *file = file_create(new_permissions(mode));
    if (!file)
        return -ENOSPC;
    file->file.linkable = !(flags & O_EXCL);
    return descriptor_open(file, flags);
}

static enum last_link last_link_for(uint32_t flags)
{
    if (flags & O_CREAT)
        return flags & (O_NOFOLLOW | O_EXCL) ? LINK_ENTRY : LINK_OPENED;
    return flags & O_NOFOLLOW ? LINK_KEPT : LINK_FOLLOWED;
}

int32_t sys_openat(int32_t from, user_addr_t address, uint32_t flags, uint32_t mode)
{
    HELD_PATH char *path = NULL;
    struct place place;

    if (flags & O_PATH)
        flags &= O_PATH | O_CLOEXEC | O_DIRECTORY | O_NOFOLLOW;
    if (flags & O_CREAT && flags & O_DIRECTORY)
        return -EINVAL;
    if (flags & O_TMPFILE && !(flags & O_DIRECTORY && flags & O_ACCMODE))
        return -EINVAL;
    int32_t error = path_take(address, &path);
    if (error || descriptor_lowest_free(0) < 0)
        return error ?: -EMFILE;
    error = path_find(from, path, last_link_for(flags), &place);
    if (flags & O_CREAT && !error && place.slash)
        return -EISDIR;
    if (error || (!place.node && !(flags & O_CREAT)))
        return error ?: -ENOENT;
    if (flags & O_DIRECT && (!place.node || node_type(place.node) != S_IFBLK))
        return unsupported_flag("O_DIRECT");
    if (flags & O_TMPFILE)
        return open_temporary(place.node, flags, mode);

    HELD_NODE struct node *node = node_hold(place.node) ?: file_create(new_permissions(mode));
    if (place.node)
        return open_existing(node, flags);
    return place_fill(&place, node) ?: descriptor_open(node, flags);
}

int32_t sys_memfd_create(user_addr_t name, uint32_t flags)
{
    enum { MFD_CLOEXEC = 1, MFD_ALLOW_SEALING = 2, MFD_HUGETLB = 4, NAME_BYTES = 250 };
    char text[NAME_BYTES];

    if (flags & (MFD_ALLOW_SEALING | MFD_HUGETLB))
        return unsupported_flag(flags & MFD_HUGETLB ? "MFD_HUGETLB" : "MFD_ALLOW_SEALING");
    const int32_t length = flags > MFD_CLOEXEC ? -EINVAL : copy_string_from_user(text, name, sizeof text);
    if (length < 0)
        return length == -EFAULT ? length : -EINVAL;
    HELD_NODE struct node *file = file_create(0777);
    return file ? descriptor_open(file, O_RDWR | O_LARGEFILE | (flags ? O_CLOEXEC : 0)) : -ENOMEM;
}

int32_t sys_truncate(user_addr_t path, int64_t size)
{
    HELD_NODE struct node *node = NULL;
    const int32_t error = size < 0 ? -EINVAL : path_hold_user(AT_FDCWD, path, 0, &node);

    if (error || node_type(node) != S_IFREG)
        return error ?: is_folder(node) ? -EISDIR : -EINVAL;
    return node->file.runners ? -ETXTBSY : file_truncate(node, (uint64_t)size);
}

int32_t sys_ftruncate(uint32_t descriptor, int64_t size)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (size >= 0 && !stream)
        return -EBADF;
    if (size < 0 || node_type(stream->node) != S_IFREG || !may_write(stream->flags))
        return -EINVAL;
    return file_truncate(stream->node, (uint64_t)size);
}

int32_t sys_fallocate(uint32_t descriptor, uint32_t mode, int64_t offset, int64_t bytes)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (!stream || offset < 0 || bytes <= 0)
        return stream ? -EINVAL : -EBADF;
    if (!may_write(stream->flags))
        return -EBADF;
    if (node_type(stream->node) != S_IFREG)
        return node_type(stream->node) == S_IFIFO ? -ESPIPE : -ENODEV;
    if (mode) {
        unsupported_value("mode", mode);
        return -EOPNOTSUPP;
    }
    return file_allocate(stream->node, (uint64_t)offset, (uint64_t)offset + (uint64_t)bytes);
}

int32_t sys_fsync(uint32_t descriptor)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (!stream || (!stream->node->kind->pages && !is_folder(stream->node)))
        return stream ? -EINVAL : -EBADF;
    return backing_sync(stream->node, 0, (uint32_t)(stream->node->size / PAGE_SIZE));
}

/* Every descriptor is on the one file system, which has nothing to write. */
int32_t sys_syncfs(uint32_t descriptor)
{
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    return stream ? 0 : -EBADF;
}

/* Only POSIX_FADV_DONTNEED leads to anything: the whole pages of the range are evicted. */
int32_t sys_fadvise(uint32_t descriptor, int64_t offset, int64_t bytes, uint32_t advice)
{
    enum { DONTNEED = 4, LAST_ADVICE = 5 };
    HELD_STREAM struct stream *stream = descriptor_hold(descriptor);

    if (!stream || node_type(stream->node) == S_IFIFO)
        return stream ? -ESPIPE : -EBADF;
    if (bytes < 0 || advice > LAST_ADVICE)
        return -EINVAL;
    const struct node *node = stream->node;
    if (advice != DONTNEED || !node->kind->pages || !node->file.pages || (uint64_t)offset >= node->size)
        return 0;
    const bool to_the_end = !bytes || (uint64_t)bytes >= node->size - (uint64_t)offset;
    const uint64_t first = ((uint64_t)offset + PAGE_SIZE - 1) / PAGE_SIZE;
    const uint64_t end = (to_the_end ? node->size + PAGE_SIZE - 1 : (uint64_t)(offset + bytes)) / PAGE_SIZE;
    if (first < end)
        mm_file_evict(node->file.pages, (uint32_t)first, (uint32_t)(end - first));
    return 0;
}

static int32_t enter(struct node *node)
{
    struct file_context *files = &current_process()->files;

    if (!is_folder(node))
        return -ENOTDIR;
    node_hold(node);
    node_release(files->folder);
    files->folder = node;
    return 0;
}

int32_t sys_chdir(user_addr_t path)
{
    HELD_NODE struct node *node = NULL;

    return path_hold_user(AT_FDCWD, path, 0, &node) ?: enter(node);
}

int32_t sys_fchdir(uint32_t descriptor)
{
    const struct stream *stream = descriptors_at(&current_process()->files.descriptors, descriptor);

    return stream ? enter(stream->node) : -EBADF;
}

int32_t sys_getcwd(user_addr_t buffer, uint32_t size)
{
    HELD_PATH char *path = path_buffer();
    const int32_t length = path ? node_path(current_process()->files.folder, path) : -ENOMEM;

    if (length < 0 || (uint32_t)length >= size)
        return length < 0 ? length : -ERANGE;
    return give_user(buffer, path, (uint32_t)length + 1) ?: length + 1;
}

int32_t sys_umask(uint32_t mask)
{
    const uint32_t old = current_process()->files.umask;

    current_process()->files.umask = mask & 0777;
    return (int32_t)old;
}
