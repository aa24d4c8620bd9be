#include "kernel/linux/signal/calls.h"

#include "kernel/linux/signal/stack.h"

int32_t signal_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d;

    /* clang-format off */
    switch (call->number) {
    case 174: return sys_rt_sigaction(a, b, c, d);
    case 126: return sys_sigprocmask(a, b, c);
    case 175: return sys_rt_sigprocmask(a, b, c, d);
    case 176: return sys_rt_sigpending(a, b);
    case 186: return sys_sigaltstack(a, b);
    case 119: return sys_sigreturn();
    case 173: return sys_rt_sigreturn();

    case 29:  return sys_pause();
    case 179: return sys_rt_sigsuspend(a, b);
    case 177: return sys_rt_sigtimedwait(a, b, c, d, false);
    case 421: return sys_rt_sigtimedwait(a, b, c, d, true);

    case 37:  return sys_kill((int32_t)a, b);
    case 238: return sys_tgkill(0, (int32_t)a, b); /* tkill */
    case 270: return a ? sys_tgkill((int32_t)a, (int32_t)b, c) : -EINVAL;
    case 178: return sys_rt_sigqueueinfo((int32_t)a, b, c);
    case 335: return sys_rt_tgsigqueueinfo((int32_t)a, (int32_t)b, c, d);
    default:  return OTHER_CALL;
    }
    /* clang-format on */
}
