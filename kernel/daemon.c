#include "kernel/daemon.h"

#include "kernel/timer.h"

/* From the end of one run to the start of the next. */
enum { FASTEST_PACE_US = 20, OUTRUN_PACE_US = 1000, SLOWEST_PACE_US = 10000 };

/* Where faults can evict for themselves, the timer's interrupts may take at most one part in so many of the time. */
enum { ROUND_TRIPS_PER_PAUSE = 8 };

/* A run that finds that faults have had to evict adds two to `lateness`, and any other takes one away. */
enum { OUTRUN_ABOVE = 32, MOST_LATENESS = 48 };

static uint32_t cycles_per_us, fastest_pace_us, pool, lateness;
static bool direct_reclaim;
static uint64_t last_run;

/* When faults keep outrunning the daemon they evict for themselves, and frequent interrupts would only slow them. */
static uint32_t shortest_pause(void)
{
    return (lateness > OUTRUN_ABOVE ? OUTRUN_PACE_US : fastest_pace_us) * cycles_per_us;
}

static void daemon_expired(struct timer *timer)
{
    const uint64_t elapsed = cpu_cycles() - last_run;
    const uint32_t taken = mm_daemon();

    last_run = cpu_cycles();
    if (direct_reclaim && taken > pool)
        lateness += lateness < MOST_LATENESS ? 2 : 0;
    else
        lateness -= lateness != 0;
    if (!taken || elapsed > (uint64_t)SLOWEST_PACE_US * cycles_per_us)
        return;
    const uint64_t half_pool_lasts = (uint64_t)((uint32_t)elapsed / taken) * (pool / 2);
    timer_start(timer, last_run + (half_pool_lasts > shortest_pause() ? half_pool_lasts : shortest_pause()));
}

static struct timer daemon_timer = {.expire = daemon_expired};

/* The rate has risen, or the daemon was resting. */
static void wake_daemon(void)
{
    const uint64_t now = cpu_cycles(), earliest = last_run + shortest_pause();
    const uint64_t deadline = now > earliest ? now : earliest;

    if (!timer_is_running(&daemon_timer) || daemon_timer.deadline > deadline)
        timer_start(&daemon_timer, deadline);
}

void daemon_init(struct mm_config *config)
{
    cycles_per_us = (cycles_per_ms + 999) / 1000;
    pool = config->pool;
    direct_reclaim = !config->daemon_only;
    fastest_pace_us = direct_reclaim ? ROUND_TRIPS_PER_PAUSE * (timer_round_trip / cycles_per_us) : 0;
    if (fastest_pace_us < FASTEST_PACE_US)
        fastest_pace_us = FASTEST_PACE_US;
    if (fastest_pace_us > OUTRUN_PACE_US)
        fastest_pace_us = OUTRUN_PACE_US;
    /* A replay must not depend on time, so its faults refill the pool, unless they may not. */
    if (!config->replay || config->daemon_only)
        config->wake_daemon = wake_daemon;
}
