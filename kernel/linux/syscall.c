#include "kernel/linux/syscall.h"

#include "kernel/linux/files/calls.h"
#include "kernel/linux/memory/calls.h"
#include "kernel/linux/process/calls.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/signal/calls.h"
#include "kernel/linux/time/calls.h"
#include "kernel/linux/unsupported.h"
#include "kernel/linux_hooks.h"

static int32_t dispatch(const struct call *call)
{
    static int32_t (*const tables[])(const struct call *) = {memory_call, file_call, process_call, signal_call,
                                                             time_call};

    for (size_t index = 0; index < sizeof tables / sizeof *tables; index++) {
        const int32_t result = tables[index](call);
        if (result != OTHER_CALL)
            return result;
    }
    return unsupported_call();
}

void linux_system_call(struct registers *registers)
{
    const struct call call = {registers->eax, registers->ebx, registers->ecx, registers->edx,
                              registers->esi, registers->edi, registers->ebp};

    current_thread()->call = call.number;
    const int32_t result = dispatch(&call);
    if (result != REGISTERS_RESTORED)
        registers->eax = (uint32_t)(result == -ERESTART ? -EINTR : result);
    if (result == -ERESTART || result == -EINTR)
        signal_interrupted_call(result == -ERESTART);
    else
        signal_restore_mask();
}
