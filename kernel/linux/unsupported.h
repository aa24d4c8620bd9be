/* Saying in the log, once each, what a task asked for that the kernel does not have. */
#ifndef KERNEL_LINUX_UNSUPPORTED_H
#define KERNEL_LINUX_UNSUPPORTED_H

#include <stdint.h>

/* The current system call as a whole. Returns -ENOSYS. */
int32_t unsupported_call(void);

/* One flag or value of the current call, such as ("MAP_HUGETLB") or ("command", 1024). Both return -EINVAL. */
int32_t unsupported_flag(const char *flag);
int32_t unsupported_value(const char *what, uint32_t value);

#endif
