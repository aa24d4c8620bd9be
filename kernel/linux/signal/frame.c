/* Into a handler and back: the frame that it finds on its stack. */
#include "kernel/linux/process/exit.h"
#include "kernel/linux_hooks.h"

enum { SA_RESTORER = 0x04000000, SA_RESTART = 0x10000000, SA_NODEFER = 0x40000000 };
#define SA_RESETHAND 0x80000000U
enum { USER_FLAGS = 0xdd5 }; /* the bits of eflags that a handler may change */

/* What a handler finds on its stack. `info` and `context` are laid out as on Linux. */
struct signal_frame {
    user_addr_t return_to;
    uint32_t signal;
    user_addr_t info_at, context_at;
    struct {
        uint32_t signal, error, code, address, rest[28];
    } info;
    struct {
        uint32_t flags, link, stack[3], gs, fs, es, ds;
        uint32_t general[8]; /* edi to eax, as `pusha` leaves them */
        uint32_t vector, error, eip, cs, eflags, esp, ss, floats_at, old_mask, cr2;
        uint64_t mask;
    } context;
    uint8_t floats[sizeof(struct float_state)];
    uint8_t return_code[8];
};

static void save_context(struct signal_frame *frame, const struct registers *registers)
{
    const struct thread_signals *signals = &current_thread()->signals;

    cpu_state_save(&current->cpu);
    __builtin_memcpy(frame->floats, &current->cpu.floats, sizeof frame->floats);
    __builtin_memcpy(frame->context.general, (const char *)registers + offsetof(struct registers, edi),
                     sizeof frame->context.general);
    frame->context.general[3] = frame->context.esp = registers->esp;
    frame->context.vector = registers->vector;
    frame->context.error = registers->error;
    frame->context.eip = registers->eip;
    frame->context.eflags = registers->eflags;
    frame->context.mask = signals->suspended ? signals->blocked_before_suspend : signals->blocked;
}

static void enter_handler(struct registers *registers, uint32_t signal)
{
    struct thread_signals *signals = &current_thread()->signals;
    struct signal_action *action = &current_process()->actions[signal - 1];
    const user_addr_t at = ((registers->esp - sizeof(struct signal_frame)) & ~15U) - 4;
    struct signal_frame frame = {
        .return_to = action->flags & SA_RESTORER ? action->restorer : at + offsetof(struct signal_frame, return_code),
        .signal = signal,
        .info_at = at + offsetof(struct signal_frame, info),
        .context_at = at + offsetof(struct signal_frame, context),
        .info.signal = signal,
        .return_code = {0xb8, 173, 0, 0, 0, 0xcd, 0x80}, /* rt_sigreturn */
    };

    if (signal == signals->fault_signal) {
        frame.info.code = signals->fault_code;
        frame.info.address = frame.context.cr2 = signals->fault_address;
        signals->fault_signal = 0;
    }
    save_context(&frame, registers);
    if (!copy_to_user(at, &frame, sizeof frame)) {
        group_kill(current->group, SIGSEGV, "no room on the stack for a signal handler");
        return;
    }
    registers->esp = at;
    registers->eip = action->handler;
    registers->eax = signal;
    registers->edx = frame.info_at;
    registers->ecx = frame.context_at;
    registers->eflags &= ~(uint32_t)(FLAG_DIRECTION | FLAG_TRACE);
    signals->blocked |= blockable(action->mask) | (action->flags & SA_NODEFER ? 0 : signal_bit(signal));
    signals->suspended = false;
    if (action->flags & SA_RESETHAND)
        action->handler = SIG_DFL;
    __asm__ volatile("fninit");
}

void linux_notified(struct registers *registers)
{
    struct thread_signals *signals = &current_thread()->signals;

    while (!current->killed && signal_is_pending()) {
        const uint32_t signal = (uint32_t)__builtin_ctzll(signals->pending & ~signals->blocked) + 1;
        const struct signal_action *action = &current_process()->actions[signal - 1];
        signals->pending &= ~signal_bit(signal);
        if (action->handler <= SIG_IGN) {
            signal_raise(signal, NULL);
            continue;
        }
        if (signals->restart_call && action->flags & SA_RESTART) {
            registers->eax = signals->restart_call;
            registers->eip -= 2; /* back to the `int 0x80` */
        }
        signals->restart_call = 0;
        enter_handler(registers, signal);
    }
    if (current->killed)
        thread_exit();
    if (signals->suspended)
        signals->blocked = signals->blocked_before_suspend;
    signals->suspended = false;
    signals->restart_call = 0;
}

int32_t sys_sigreturn(uint32_t popped)
{
    struct registers *registers = task_registers(current);
    struct signal_frame frame;

    if (!copy_from_user(&frame, registers->esp - popped, sizeof frame)) {
        group_kill(current->group, SIGSEGV, "sigreturn without a signal frame");
        return -EFAULT;
    }
    __builtin_memcpy((char *)registers + offsetof(struct registers, edi), frame.context.general,
                     sizeof frame.context.general);
    registers->esp = frame.context.general[3];
    registers->eip = frame.context.eip;
    registers->eflags = (registers->eflags & ~(uint32_t)USER_FLAGS) | (frame.context.eflags & USER_FLAGS);
    cpu_state_save(&current->cpu);
    __builtin_memcpy(&current->cpu.floats, frame.floats, sizeof frame.floats);
    cpu_floats_sanitize(&current->cpu.floats);
    cpu_state_load(&current->cpu);
    current_thread()->signals.blocked = blockable(frame.context.mask);
    task_notify(current);
    return 0;
}
