/* Thread-local storage: a 32-bit data segment in one of three entries of the GDT. */
#ifndef KERNEL_LINUX_PROCESS_TLS_H
#define KERNEL_LINUX_PROCESS_TLS_H

#include "kernel/linux/user.h"
#include "kernel/task.h"

/* Linux's user_desc. */
struct tls_entry {
    uint32_t number, base, limit, flags;
};

/* Reads and checks one. Returns 0 or an error. */
int32_t tls_take(struct tls_entry *entry, user_addr_t source);

/* Puts it into the task's saved state. */
void tls_install(struct task *task, const struct tls_entry *entry);

int32_t sys_set_thread_area(user_addr_t description);
int32_t sys_get_thread_area(user_addr_t description);

#endif
