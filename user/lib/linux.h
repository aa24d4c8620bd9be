/* The i386 Linux system calls that the built-in tasks make. Each returns its result, or minus an error number. */
#ifndef USER_LINUX_H
#define USER_LINUX_H

#include <stdint.h>

enum { PAGE_BYTES = 4096, PAGE_WORDS = 1024 };

enum linux_call {
    LINUX_EXIT = 1,
    LINUX_FORK = 2,
    LINUX_WRITE = 4,
    LINUX_OPEN = 5,
    LINUX_WAIT4 = 114,
    LINUX_NANOSLEEP = 162,
    LINUX_PREAD64 = 180,
    LINUX_PWRITE64 = 181,
    LINUX_MMAP2 = 192,
    LINUX_MADVISE = 219,
};

enum { O_RDWR = 2, PROT_READ = 1, PROT_WRITE = 2, MAP_PRIVATE = 2, MAP_ANONYMOUS = 0x20 };
enum { MADV_RANDOM = 1, MADV_SEQUENTIAL = 2, MADV_COLD = 20 };

/* The fifth and sixth arguments are zero. */
static inline int32_t linux_call(enum linux_call number, uint32_t a, uint32_t b, uint32_t c, uint32_t d)
{
    int32_t result;

    __asm__ volatile("push %%ebp; xor %%ebp, %%ebp; int $0x80; pop %%ebp"
                     : "=a"(result)
                     : "a"(number), "b"(a), "c"(b), "d"(c), "S"(d), "D"(0)
                     : "memory", "cc");
    return result;
}

#endif
