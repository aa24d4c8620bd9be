#include "kernel/linux/process/limits.h"

#include "kernel/linux/process/process.h"

enum { MAX_QUEUED_SIGNALS = 1024 };

uint64_t limit_of(uint32_t resource)
{
    return current_process()->limits[resource].soft;
}

struct limit limit_at_most(uint32_t resource)
{
    const uint64_t most = resource == RLIMIT_STACK        ? USER_STACK_BYTES
                          : resource == RLIMIT_NPROC      ? MAX_TASKS
                          : resource == RLIMIT_NOFILE     ? MAX_DESCRIPTORS
                          : resource == RLIMIT_MEMLOCK    ? (uint64_t)mm_usage().lock_limit * PAGE_SIZE
                          : resource == RLIMIT_SIGPENDING ? MAX_QUEUED_SIGNALS
                                                          : LIMIT_NONE;

    return (struct limit){most, most};
}
