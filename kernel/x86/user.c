#include "kernel/x86/user.h"

#include "kernel/layout.h"

bool user_range_is_valid(user_addr_t address, size_t bytes)
{
    return address <= USER_TOP && bytes <= USER_TOP - address;
}

bool copy_from_user(void *target, user_addr_t source, size_t bytes)
{
    return user_range_is_valid(source, bytes) && copy_may_fault(target, (const void *)source, bytes);
}

bool copy_to_user(user_addr_t target, const void *source, size_t bytes)
{
    return user_range_is_valid(target, bytes) && copy_may_fault((void *)target, source, bytes);
}
