#include "kernel/linux/process/tls.h"

#include "kernel/linux/abi.h"
#include "kernel/scheduler.h"

enum { WIDE = 1, EXPANDS_DOWN = 2, CODE = 4, READ_ONLY = 8, IN_PAGES = 16, ABSENT = 32, SPARE = 64, ALL_FLAGS = 0x7f };
enum { ACCESS_DATA = 0xf1, ACCESS_WRITABLE = 2, ACCESS_DOWN = 4, SIZE_SPARE = 1, SIZE_WIDE = 4, SIZE_PAGES = 8 };

static bool is_empty(const struct tls_entry *entry)
{
    const uint32_t flags = entry->flags & ALL_FLAGS;

    return !entry->base && !entry->limit && (!flags || flags == (READ_ONLY | ABSENT));
}

static bool is_allowed(const struct tls_entry *entry)
{
    return is_empty(entry) || (entry->flags & (WIDE | CODE | ABSENT)) == WIDE;
}

static bool is_in_range(const struct tls_entry *entry)
{
    return entry->number - FIRST_TLS_ENTRY < TLS_ENTRIES;
}

int32_t tls_take(struct tls_entry *entry, user_addr_t source)
{
    if (!copy_from_user(entry, source, sizeof *entry))
        return -EFAULT;
    return is_allowed(entry) && is_in_range(entry) ? 0 : -EINVAL;
}

void tls_install(struct task *task, const struct tls_entry *entry)
{
    const uint32_t flags = entry->flags;
    const uint32_t access =
        ACCESS_DATA | (flags & READ_ONLY ? 0U : ACCESS_WRITABLE) | (flags & EXPANDS_DOWN ? ACCESS_DOWN : 0U);
    const uint32_t size = SIZE_WIDE | (flags & IN_PAGES ? SIZE_PAGES : 0U) | (flags & SPARE ? SIZE_SPARE : 0U);

    task->cpu.tls[entry->number - FIRST_TLS_ENTRY] =
        is_empty(entry) ? 0 : cpu_segment(entry->base, entry->limit, access, size);
    task_registers(task)->ss = USER_DATA; /* it might have been that entry, and `iret` must not fault */
}

int32_t sys_set_thread_area(user_addr_t description)
{
    struct tls_entry entry;

    if (!copy_from_user(&entry, description, sizeof entry))
        return -EFAULT;
    if (is_allowed(&entry) && entry.number == UINT32_MAX) {
        for (entry.number = FIRST_TLS_ENTRY; current->cpu.tls[entry.number - FIRST_TLS_ENTRY];)
            if (++entry.number == FIRST_TLS_ENTRY + TLS_ENTRIES)
                return -ESRCH;
        if (!copy_to_user(description, &entry.number, sizeof entry.number))
            return -EFAULT;
    }
    if (!is_allowed(&entry) || !is_in_range(&entry))
        return -EINVAL;
    cpu_state_save(&current->cpu);
    tls_install(current, &entry);
    cpu_state_load(&current->cpu);
    return 0;
}

int32_t sys_get_thread_area(user_addr_t description)
{
    struct tls_entry entry;

    if (!copy_from_user(&entry.number, description, sizeof entry.number))
        return -EFAULT;
    if (!is_in_range(&entry))
        return -EINVAL;
    const uint64_t segment = current->cpu.tls[entry.number - FIRST_TLS_ENTRY];
    const uint32_t low = (uint32_t)segment, high = (uint32_t)(segment >> 32), access = high >> 8, size = high >> 20;
    entry.base = (high & 0xff000000) | (high & 0xff) << 16 | low >> 16;
    entry.limit = (high & 0xf0000) | (low & 0xffff);
    entry.flags = (segment ? WIDE : ABSENT) | (access & ACCESS_WRITABLE ? 0U : READ_ONLY) |
                  (access & ACCESS_DOWN ? EXPANDS_DOWN : 0U) | (size & SIZE_PAGES ? IN_PAGES : 0U) |
                  (size & SIZE_SPARE ? SPARE : 0U);
    return give_user(description, &entry, sizeof entry);
}
