#include "kernel/linux/user.h"

#include "kernel/layout.h"
#include "kernel/linux/abi.h"

int32_t give_user(user_addr_t target, const void *source, size_t bytes)
{
    return copy_to_user(target, source, bytes) ? 0 : -EFAULT;
}

int32_t fill_user(user_addr_t target, const uint8_t *source, uint32_t bytes)
{
    static uint8_t zeros[PAGE_SIZE];
    uint32_t done = 0;

    while (done < bytes) {
        const uint32_t room = PAGE_SIZE - (target + done) % PAGE_SIZE, part = bytes - done < room ? bytes - done : room;
        if (!copy_to_user(target + done, source ? source + done : zeros, part))
            return done ? (int32_t)done : -EFAULT;
        done += part;
    }
    return (int32_t)done;
}

int32_t copy_string_from_user(char *target, user_addr_t source, size_t size)
{
    enum { STEP = 64 }; /* it divides the page size, so no copy reaches into a page that the string does not */

    for (size_t length = 0; length < size;) {
        const size_t step = STEP - (source + length) % STEP, end = step < size - length ? length + step : size;
        if (!copy_from_user(target + length, source + length, end - length))
            return -EFAULT;
        for (; length < end; length++)
            if (!target[length])
                return (int32_t)length;
    }
    return -ENAMETOOLONG;
}
