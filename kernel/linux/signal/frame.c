/*
 * Into a handler and back. The handler finds Linux's frame on its stack, with the floating-point state above it:
 * the one with details under SA_SIGINFO, and the plain one otherwise.
 */
#include "kernel/linux/process/exit.h"
#include "kernel/linux/signal/calls.h"
#include "kernel/linux/signal/context.h"
#include "kernel/linux/signal/stack.h"
#include "kernel/linux_hooks.h"

struct plain_frame {
    user_addr_t return_to;
    uint32_t signal;
    struct signal_context context;
    uint8_t unused[sizeof(struct signal_floats)];
    uint32_t high_mask;
    uint8_t return_code[8];
};

struct user_context {
    uint32_t flags, link;
    struct signal_stack stack;
    struct signal_context context;
    uint64_t mask;
};

struct detailed_frame {
    user_addr_t return_to;
    uint32_t signal;
    user_addr_t info_at, context_at;
    struct signal_info info;
    uint8_t rest_of_info[SIGINFO_BYTES - sizeof(struct signal_info)];
    struct user_context user;
    uint8_t return_code[8];
};

_Static_assert(sizeof(struct plain_frame) == 732 && sizeof(struct detailed_frame) == 268, "Linux's two frames");

struct delivery {
    struct signal_info info;
    struct signal_action action;
    uint64_t mask; /* to restore afterwards */
    user_addr_t frame_at, floats_at;
};

/* Chooses the stack, and the places on it. False if the frame would run off the alternate stack. */
static bool place_frame(struct delivery *delivery, user_addr_t esp)
{
    const struct signal_stack *stack = &current_thread()->signals.stack;
    const bool nested = signal_stack_in_use(esp);
    const bool enters = delivery->action.flags & SA_ONSTACK && stack->bytes && !nested;
    const uint32_t bytes =
        delivery->action.flags & SA_SIGINFO ? sizeof(struct detailed_frame) : sizeof(struct plain_frame);
    const user_addr_t top = enters ? stack->base + stack->bytes : esp;

    delivery->floats_at = ((top - sizeof(struct float_state)) & ~63U) - offsetof(struct signal_floats, extended);
    /* The arguments are aligned to 16 bytes, as after a call. */
    delivery->frame_at = ((delivery->floats_at - bytes + 4) & ~15U) - 4;
    return !(nested || enters) || signal_stack_holds(delivery->frame_at);
}

static user_addr_t return_address(const struct delivery *delivery, size_t code_offset)
{
    return delivery->action.flags & SA_RESTORER ? delivery->action.restorer : delivery->frame_at + code_offset;
}

static bool push_plain(const struct delivery *delivery, const struct signal_context *context)
{
    const struct plain_frame frame = {
        .return_to = return_address(delivery, offsetof(struct plain_frame, return_code)),
        .signal = delivery->info.signal,
        .context = *context,
        .high_mask = (uint32_t)(delivery->mask >> 32),
        .return_code = {0x58, 0xb8, 119, 0, 0, 0, 0xcd, 0x80}, /* pop; sigreturn */
    };

    return copy_to_user(delivery->frame_at, &frame, sizeof frame);
}

static bool push_detailed(const struct delivery *delivery, const struct signal_context *context)
{
    struct signal_stack *stack = &current_thread()->signals.stack;
    const struct detailed_frame frame = {
        .return_to = return_address(delivery, offsetof(struct detailed_frame, return_code)),
        .signal = delivery->info.signal,
        .info_at = delivery->frame_at + offsetof(struct detailed_frame, info),
        .context_at = delivery->frame_at + offsetof(struct detailed_frame, user),
        .info = delivery->info,
        .user = {.stack = *stack, .context = *context, .mask = delivery->mask},
        .return_code = {0xb8, 173, 0, 0, 0, 0xcd, 0x80}, /* rt_sigreturn */
    };

    return copy_to_user(delivery->frame_at, &frame, sizeof frame);
}

static bool push_frame(struct delivery *delivery)
{
    struct signal_context context;

    if (!place_frame(delivery, task_registers(current)->esp) || !context_save(&context, delivery->floats_at))
        return false;
    context.low_mask = (uint32_t)delivery->mask;
    return delivery->action.flags & SA_SIGINFO ? push_detailed(delivery, &context) : push_plain(delivery, &context);
}

/* The copies of a killed thread fail, sound or not. Its process may be in another thread's exec, and must live on. */
static void bad_frame(const char *reason)
{
    if (!current->killed)
        signal_force(&(struct signal_info){.signal = SIGSEGV, .code = SI_KERNEL}, reason);
}

static void jump_to_handler(struct registers *registers, const struct delivery *delivery)
{
    const bool detailed = delivery->action.flags & SA_SIGINFO;

    context_reset();
    registers->esp = delivery->frame_at;
    registers->eip = delivery->action.handler;
    registers->eax = delivery->info.signal;
    registers->edx = detailed ? delivery->frame_at + offsetof(struct detailed_frame, info) : 0;
    registers->ecx = detailed ? delivery->frame_at + offsetof(struct detailed_frame, user) : 0;
}

static void restart_call(struct registers *registers)
{
    registers->eax = current_thread()->call;
    registers->eip -= 2; /* back to the `int 0x80` */
}

static void enter_handler(struct registers *registers, const struct signal_info *info)
{
    static const char no_room[] = "no room on the stack for a signal handler";
    struct thread_signals *signals = &current_thread()->signals;
    struct signal_action *action = &current_process()->signals.actions[info->signal - 1];
    struct delivery delivery = {*info, *action, signals->has_saved_mask ? signals->saved_mask : signals->blocked, 0, 0};

    if (signals->may_restart && action->flags & SA_RESTART)
        restart_call(registers);
    signals->may_restart = false;
    if (action->flags & SA_RESETHAND)
        action->handler = SIG_DFL;
    if (!push_frame(&delivery)) {
        if (info->signal == SIGSEGV && !current->killed)
            group_kill(current->group, SIGSEGV, no_room);
        bad_frame(no_room);
        return;
    }
    jump_to_handler(registers, &delivery);
    if (signals->stack.flags & SS_AUTODISARM)
        signals->stack = (struct signal_stack){.flags = SS_DISABLE};
    signals->has_saved_mask = false;
    signal_set_mask(signals->blocked | delivery.action.mask |
                    (delivery.action.flags & SA_NODEFER ? 0 : signal_bit(info->signal)));
}

static bool next_signal(struct signal_info *info)
{
    struct thread_signals *signals = &current_thread()->signals;

    *info = signals->fault;
    signals->fault.signal = 0;
    return info->signal || signal_take(~signals->blocked, info);
}

void linux_notified(struct registers *registers)
{
    struct thread_signals *signals = &current_thread()->signals;

    for (struct signal_info info; !current->killed && next_signal(&info);) {
        /* Another thread may have taken the handler away since the signal was sent. */
        if (current_process()->signals.actions[info.signal - 1].handler > SIG_IGN)
            enter_handler(registers, &info);
        else
            signal_send(current_process(), current_thread(), &info, NULL);
    }
    if (current->killed)
        thread_exit();
    if (signals->may_restart)
        restart_call(registers);
    signals->may_restart = false;
    signal_restore_mask();
}

static int32_t resume_from(const struct signal_context *context, uint64_t mask)
{
    if (context)
        signal_set_mask(mask);
    if (!context || !context_restore(context))
        bad_frame("sigreturn without a sound signal frame");
    return REGISTERS_RESTORED;
}

/* The handler's return and the restorer have each taken a word off the frame. */
int32_t sys_sigreturn(void)
{
    struct plain_frame frame;

    if (!copy_from_user(&frame, task_registers(current)->esp - 8, sizeof frame))
        return resume_from(NULL, 0);
    return resume_from(&frame.context, (uint64_t)frame.high_mask << 32 | frame.context.low_mask);
}

int32_t sys_rt_sigreturn(void)
{
    struct user_context user;

    if (!copy_from_user(&user, task_registers(current)->esp - 4 + offsetof(struct detailed_frame, user), sizeof user))
        return resume_from(NULL, 0);
    signal_stack_set(user.stack, user.context.esp);
    return resume_from(&user.context, user.mask);
}
