#include "kernel/linux/syscall.h"

#include "kernel/linux/files/calls.h"
#include "kernel/linux/memory/calls.h"
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux_hooks.h"
#include "kernel/log.h"

enum { MOST_LOGGED = 512 }; /* different unsupported numbers; Linux has fewer */

static int32_t unsupported(uint32_t number)
{
    static uint32_t logged[MOST_LOGGED], count;

    for (uint32_t index = 0; index < count; index++)
        if (logged[index] == number)
            return -ENOSYS;
    if (count < MOST_LOGGED) {
        logged[count++] = number;
        log_begin("unsupported");
        log_number("task", current->group->id);
        log_number("syscall", number);
        log_end();
    }
    return -ENOSYS;
}

static int32_t dispatch(const struct call *call)
{
    int32_t result = memory_call(call);

    if (result == OTHER_CALL)
        result = file_call(call);
    if (result == OTHER_CALL)
        result = process_call(call);
    return result == OTHER_CALL ? unsupported(call->number) : result;
}

void linux_system_call(struct registers *registers)
{
    enum { SIGRETURN = 119, RT_SIGRETURN = 173 };
    const struct call call = {registers->eax, registers->ebx, registers->ecx, registers->edx,
                              registers->esi, registers->edi, registers->ebp};
    int32_t result = dispatch(&call);

    /* These two have restored every register. */
    if (call.number == SIGRETURN || call.number == RT_SIGRETURN)
        return;
    if (result == -ERESTART) {
        current_thread()->signals.restart_call = call.number;
        result = -EINTR;
        task_notify(current);
    }
    registers->eax = (uint32_t)result;
}
