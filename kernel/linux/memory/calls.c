#include "kernel/linux/memory/calls.h"

#include "kernel/linux/files/path.h"
#include "kernel/linux/memory/exec.h"

int32_t memory_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d, e = call->e, f = call->f;

    /* clang-format off */
    switch (call->number) {
    case 11:  return sys_execveat(AT_FDCWD, a, b, c, 0);                  /* execve */
    case 358: return sys_execveat((int32_t)a, b, c, d, e);
    case 45:  return sys_brk(a);
    case 91:  return sys_munmap(a, b);
    case 125: return sys_mprotect(a, b, c);
    case 150: return sys_mlock(a, b, true, 0);
    case 376: return sys_mlock(a, b, true, c);                            /* mlock2 */
    case 151: return sys_mlock(a, b, false, 0);                           /* munlock */
    case 152: return sys_mlockall(a);
    case 153: return sys_munlockall();
    case 144: return sys_msync(a, b, c);
    case 163: return sys_mremap(a, b, c, d, e);
    case 90:  return sys_mmap(a);
    case 192: return sys_mmap2(a, b, c, d, e, f);
    case 218: return sys_mincore(a, b, c);
    case 219: return sys_madvise(a, b, c);
    default:  return OTHER_CALL;
    }
    /* clang-format on */
}
