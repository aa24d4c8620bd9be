#include "kernel/daemon.h"

#include "kernel/timer.h"

enum { FASTEST_PACE_US = 20 }; /* from the end of one run to the start of the next */

static uint32_t fastest_pace, slowest_pace; /* cycles */
static uint32_t frames_a_run;
static uint64_t last_run;

static void daemon_expired(struct timer *timer)
{
    const uint64_t elapsed = cpu_cycles() - last_run;
    const uint32_t taken = mm_daemon();

    last_run = cpu_cycles();
    if (!taken || elapsed > slowest_pace)
        return;
    const uint64_t pace = (uint64_t)((uint32_t)elapsed / taken) * frames_a_run;
    timer_start(timer, last_run + (pace > fastest_pace ? pace : fastest_pace));
}

static struct timer daemon_timer = {.expire = daemon_expired};

/* The rate has risen, or the daemon was resting. */
static void wake_daemon(void)
{
    const uint64_t now = cpu_cycles(), earliest = last_run + fastest_pace, deadline = now > earliest ? now : earliest;

    if (!daemon_is_due() || daemon_timer.deadline > deadline)
        timer_start(&daemon_timer, deadline);
}

bool daemon_is_due(void)
{
    return timer_is_running(&daemon_timer);
}

void daemon_init(struct mm_config *config)
{
    fastest_pace = (uint32_t)ns_to_cycles(FASTEST_PACE_US * NS_PER_US);
    slowest_pace = 10 * cycles_per_ms;
    frames_a_run = config->pool / 2;
    /* A replay must not depend on time, so its faults refill the pool, unless they may not. */
    if (!config->replay || config->daemon_only)
        config->wake_daemon = wake_daemon;
}
