/* The pager's way to end the sleep of a task whose fault had to wait. */
#include "kernel/scheduler.h"

void mm_port_wake(void *owner)
{
    scheduler_wake_urgently(owner);
}
