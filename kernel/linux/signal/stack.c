#include "kernel/linux/signal/stack.h"

#include "kernel/linux/process/process.h"

enum { SMALLEST_STACK = 2048 };

bool signal_stack_holds(user_addr_t address)
{
    const struct signal_stack *stack = &current_thread()->signals.stack;

    return address > stack->base && address - stack->base <= stack->bytes;
}

bool signal_stack_in_use(user_addr_t esp)
{
    return !(current_thread()->signals.stack.flags & SS_AUTODISARM) && signal_stack_holds(esp);
}

int32_t signal_stack_set(struct signal_stack wanted, user_addr_t esp)
{
    const uint32_t mode = wanted.flags & ~SS_AUTODISARM;

    if (signal_stack_in_use(esp))
        return -EPERM;
    if (mode > SS_DISABLE)
        return -EINVAL;
    if (mode == SS_DISABLE)
        wanted.base = wanted.bytes = 0;
    else if (wanted.bytes < SMALLEST_STACK)
        return -ENOMEM;
    current_thread()->signals.stack = wanted;
    return 0;
}

int32_t sys_sigaltstack(user_addr_t wanted_at, user_addr_t old)
{
    const user_addr_t esp = task_registers(current)->esp;
    struct signal_stack before = current_thread()->signals.stack, wanted;

    before.flags &= SS_AUTODISARM;
    before.flags |= !before.bytes ? SS_DISABLE : signal_stack_in_use(esp) ? SS_ONSTACK : 0U;
    if (wanted_at) {
        const int32_t error =
            copy_from_user(&wanted, wanted_at, sizeof wanted) ? signal_stack_set(wanted, esp) : -EFAULT;
        if (error)
            return error;
    }
    return old ? give_user(old, &before, sizeof before) : 0;
}
