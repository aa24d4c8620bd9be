/* Resource limits. Every task is root, which Linux does not hold to some of them. */
#ifndef KERNEL_LINUX_PROCESS_LIMITS_H
#define KERNEL_LINUX_PROCESS_LIMITS_H

#include <stdint.h>

enum {
    RLIMIT_CPU,
    RLIMIT_FSIZE,
    RLIMIT_DATA,
    RLIMIT_STACK,
    RLIMIT_CORE,
    RLIMIT_RSS,
    RLIMIT_NPROC,
    RLIMIT_NOFILE,
    RLIMIT_MEMLOCK,
    RLIMIT_AS,
    RLIMIT_LOCKS,
    RLIMIT_SIGPENDING,
    RESOURCES = 16
};

#define LIMIT_NONE UINT64_MAX

struct limit {
    uint64_t soft, hard;
};

struct process;

/* The current process's soft limit. */
uint64_t limit_of(uint32_t resource);

/* Those of a named task. They are also the highest that any task can have. */
struct limit limit_at_most(uint32_t resource);

#endif
