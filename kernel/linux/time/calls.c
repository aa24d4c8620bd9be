#include "kernel/linux/time/calls.h"

#include "kernel/linux/time/clock.h"

int32_t time_call(const struct call *call)
{
    const uint32_t a = call->a, b = call->b, c = call->c, d = call->d;

    /* clang-format off */
    switch (call->number) {
    case 13:  return sys_time(a);
    case 78:  return sys_gettimeofday(a, b);
    case 265: return sys_clock_gettime((int32_t)a, b, false);
    case 403: return sys_clock_gettime((int32_t)a, b, true);
    case 266: return sys_clock_getres((int32_t)a, b, false);
    case 406: return sys_clock_getres((int32_t)a, b, true);
    case 162: return sys_clock_nanosleep(CLOCK_MONOTONIC, 0, a, b, false); /* nanosleep */
    case 267: return sys_clock_nanosleep((int32_t)a, b, c, d, false);
    case 407: return sys_clock_nanosleep((int32_t)a, b, c, d, true);

    case 27:  return sys_alarm(a);
    case 104: return sys_setitimer(a, b, c);
    case 105: return sys_getitimer(a, b);
    case 259: return sys_timer_create((int32_t)a, b, c);
    case 260: return sys_timer_settime(a, b, c, d, false);
    case 409: return sys_timer_settime(a, b, c, d, true);
    case 261: return sys_timer_gettime(a, b, false);
    case 408: return sys_timer_gettime(a, b, true);
    case 262: return sys_timer_getoverrun(a);
    case 263: return sys_timer_delete(a);
    default:  return OTHER_CALL;
    }
    /* clang-format on */
}
