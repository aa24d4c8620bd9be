#include "kernel/linux/files/calls.h"

#include "kernel/linux/files/pipe.h"
#include "kernel/linux/files/raw.h"

enum { STATFS64_BYTES = 84 };

static int64_t joined(uint32_t low, uint32_t high)
{
    return (int64_t)((uint64_t)high << 32 | low);
}

static struct subject at(uint32_t from, user_addr_t path, uint32_t flags)
{
    return (struct subject){.from = (int32_t)from, .path = path, .flags = flags};
}

static struct subject named(user_addr_t path, uint32_t flags)
{
    return at((uint32_t)AT_FDCWD, path, flags);
}

static struct subject opened(uint32_t descriptor)
{
    return (struct subject){.from = (int32_t)descriptor, .by_descriptor = true};
}

/* clang-format off */
static int32_t stream_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d, e = call->e, f = call->f;
    const uint64_t offset = (uint64_t)joined(d, e);
    const user_addr_t sets[] = {b, c, d};

    switch (call->number) {
    case 3:   return sys_transfer(a, b, c, NULL, false);                  /* read */
    case 4:   return sys_transfer(a, b, c, NULL, true);                   /* write */
    case 180: return sys_transfer(a, b, c, &offset, false);               /* pread64 */
    case 181: return sys_transfer(a, b, c, &offset, true);                /* pwrite64 */
    case 145: return sys_transfer_vector(a, b, c, NULL, false);           /* readv */
    case 146: return sys_transfer_vector(a, b, c, NULL, true);            /* writev */
    case 333: return sys_transfer_vector(a, b, c, &offset, false);        /* preadv */
    case 334: return sys_transfer_vector(a, b, c, &offset, true);         /* pwritev */
    case 19:  return sys_lseek(a, (int32_t)b, c);
    case 140: return sys_llseek(a, joined(c, b), d, e);
    case 141: return sys_getdents(a, b, c, false);
    case 220: return sys_getdents(a, b, c, true);
    case 93:  return sys_ftruncate(a, (int32_t)b);
    case 194: return sys_ftruncate(a, joined(b, c));
    case 324: return sys_fallocate(a, b, joined(c, d), joined(e, f));
    case 118:
    case 148: return sys_fsync(a);                                        /* fsync, fdatasync */
    case 36:  return raw_sync();                                          /* sync */
    case 344: return sys_syncfs(a);
    case 250: return sys_fadvise(a, joined(b, c), d, e);
    case 272: return sys_fadvise(a, joined(b, c), joined(d, e), f);

    case 6:   return sys_close(a);
    case 436: return sys_close_range(a, b, c);
    case 41:  return sys_dup(a);
    case 63:  return sys_dup2(a, b);
    case 330: return sys_dup3(a, b, c);
    case 55:  return sys_fcntl(a, b, c, false);
    case 221: return sys_fcntl(a, b, c, true);
    case 143: return sys_flock(a, b);
    case 54:  return sys_ioctl(a, b, c);
    case 42:  return sys_pipe2(a, 0);
    case 331: return sys_pipe2(a, b);
    case 323: return sys_eventfd2(a, 0);
    case 328: return sys_eventfd2(a, b);
    case 356: return sys_memfd_create(a, b);
    case 102: return sys_socketcall(a, b);
    case 359 ... 373: return sys_socket(call);

    case 168: return sys_poll(a, b, (int32_t)c);
    case 309: return sys_ppoll(a, b, c, d, e, false);
    case 414: return sys_ppoll(a, b, c, d, e, true);
    case 142: return sys_select((int32_t)a, sets, e);
    case 308: return sys_pselect6((int32_t)a, sets, e, f, false);
    case 413: return sys_pselect6((int32_t)a, sets, e, f, true);
    case 254: return (int32_t)a > 0 ? sys_epoll_create1(0) : -EINVAL;
    case 329: return sys_epoll_create1(a);
    case 255: return sys_epoll_ctl(a, b, c, d);
    case 256: return sys_epoll_pwait(a, b, (int32_t)c, (int32_t)d, 0, 0);
    case 319: return sys_epoll_pwait(a, b, (int32_t)c, (int32_t)d, e, f);
    default:  return OTHER_CALL;
    }
}

static int32_t name_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d, e = call->e;
    const int32_t from = (int32_t)a;

    switch (call->number) {
    case 5:   return sys_openat(AT_FDCWD, a, b, c);
    case 8:   return sys_openat(AT_FDCWD, a, O_CREAT | O_WRONLY | O_TRUNC, b);  /* creat */
    case 295: return sys_openat(from, b, c, d);
    case 92:  return sys_truncate(a, (int32_t)b);
    case 193: return sys_truncate(a, joined(b, c));
    case 12:  return sys_chdir(a);
    case 133: return sys_fchdir(a);
    case 183: return sys_getcwd(a, b);
    case 60:  return sys_umask(a);

    case 39:  return sys_mkdirat(AT_FDCWD, a, b);
    case 296: return sys_mkdirat(from, b, c);
    case 14:  return sys_mknodat(AT_FDCWD, a, b);
    case 297: return sys_mknodat(from, b, c);
    case 83:  return sys_symlinkat(a, AT_FDCWD, b);
    case 304: return sys_symlinkat(a, (int32_t)b, c);
    case 9:   return sys_linkat(AT_FDCWD, a, AT_FDCWD, b, 0);
    case 303: return sys_linkat(from, b, (int32_t)c, d, e);
    case 10:  return sys_unlinkat(AT_FDCWD, a, 0);
    case 40:  return sys_unlinkat(AT_FDCWD, a, AT_REMOVEDIR);             /* rmdir */
    case 301: return sys_unlinkat(from, b, c);
    case 38:  return sys_renameat2(AT_FDCWD, a, AT_FDCWD, b, 0);
    case 302: return sys_renameat2(from, b, (int32_t)c, d, 0);
    case 353: return sys_renameat2(from, b, (int32_t)c, d, e);
    case 85:  return sys_readlinkat(AT_FDCWD, a, b, (int32_t)c);
    case 305: return sys_readlinkat(from, b, c, (int32_t)d);
    default:  return OTHER_CALL;
    }
}

static int32_t status_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d, e = call->e;

    switch (call->number) {
    case 195: return sys_stat64(named(a, 0), b);
    case 196: return sys_stat64(named(a, AT_SYMLINK_NOFOLLOW), b);        /* lstat64 */
    case 197: return sys_stat64(opened(a), b);                            /* fstat64 */
    case 300: return sys_stat64(at(a, b, d), c);                          /* fstatat64 */
    case 383: return sys_statx(at(a, b, c), d, e);
    case 99:  return sys_statfs(named(a, 0), b, false);
    case 100: return sys_statfs(opened(a), b, false);
    case 268: return b == STATFS64_BYTES ? sys_statfs(named(a, 0), c, true) : -EINVAL;
    case 269: return b == STATFS64_BYTES ? sys_statfs(opened(a), c, true) : -EINVAL;
    case 33:  return sys_access(named(a, 0), b);
    case 307: return sys_access(at(a, b, 0), c);                          /* faccessat */
    case 439: return sys_access(at(a, b, d), c);                          /* faccessat2 */
    case 15:  return sys_chmod(named(a, 0), b);
    case 94:  return sys_chmod(opened(a), b);
    case 306: return sys_chmod(at(a, b, 0), c);
    case 212: return sys_chown(named(a, 0), b, c);
    case 198: return sys_chown(named(a, AT_SYMLINK_NOFOLLOW), b, c);      /* lchown32 */
    case 207: return sys_chown(opened(a), b, c);
    case 298: return sys_chown(at(a, b, e), c, d);
    case 30:  return sys_utimes(named(a, 0), b, UTIMBUF);
    case 271: return sys_utimes(named(a, 0), b, TIMEVALS);
    case 299: return sys_utimes(at(a, b, 0), c, TIMEVALS);                /* futimesat */
    case 320: return sys_utimes(at(a, b, d), c, TIMESPECS);               /* utimensat */
    case 412: return sys_utimes(at(a, b, d), c, WIDE_TIMESPECS);
    case 226 ... 237: return -EOPNOTSUPP;                                 /* extended attributes */
    default:  return OTHER_CALL;
    }
}
/* clang-format on */

int32_t file_call(const struct call *call)
{
    int32_t result = stream_call(call);

    if (result == OTHER_CALL)
        result = name_call(call);
    return result == OTHER_CALL ? status_call(call) : result;
}
