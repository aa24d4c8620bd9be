#include "kernel/linux/files/calls.h"

int32_t file_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d, e = call->e;
    const uint64_t offset = (uint64_t)e << 32 | d;

    /* clang-format off */
    switch (call->number) {
    case 3:   return sys_transfer(a, b, c, NULL, false);                  /* read */
    case 4:   return sys_transfer(a, b, c, NULL, true);                   /* write */
    case 180: return sys_transfer(a, b, c, &offset, false);               /* pread64 */
    case 181: return sys_transfer(a, b, c, &offset, true);                /* pwrite64 */
    case 145: return sys_transfer_vector(a, b, c, false);                 /* readv */
    case 146: return sys_transfer_vector(a, b, c, true);                  /* writev */
    case 19:  return sys_lseek(a, (int32_t)b, c);
    case 140: return sys_llseek(a, (int64_t)((uint64_t)b << 32 | c), d, e);
    case 168: return sys_poll(a, b, (int32_t)c);
    case 54:  return descriptor_stream(a) ? -ENOTTY : -EBADF;             /* ioctl */
    case 6:   return sys_close(a);
    case 41:  return sys_dup(a);
    case 63:  return sys_dup2(a, b);
    case 330: return sys_dup3(a, b, c);
    case 55:
    case 221: return sys_fcntl(a, b, c);
    case 42:  return sys_pipe2(a, 0);
    case 331: return sys_pipe2(a, b);

    case 5:   return sys_openat(AT_FDCWD, a, b);
    case 295: return sys_openat((int32_t)a, b, c);
    case 33:  return sys_faccessat(AT_FDCWD, a, b);
    case 307: return sys_faccessat((int32_t)a, b, c);
    case 195:
    case 196: return sys_fstatat64(AT_FDCWD, a, b, 0);                    /* stat64, lstat64 */
    case 197: return sys_fstat64(a, b);
    case 300: return sys_fstatat64((int32_t)a, b, c, d);
    case 383: return sys_statx((int32_t)a, b, c, e);
    case 85:  return sys_readlink(a, b, (int32_t)c);
    case 12:  return sys_chdir(a);
    case 183: return sys_getcwd(a, b);
    default:  return OTHER_CALL;
    }
    /* clang-format on */
}
