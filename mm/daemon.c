/*
 * The page daemon: the work that the timer drives, so that faults find it done.
 *
 * mm_daemon() keeps the pools full, which is what moves the clock's hand. The kernel calls it as often as
 * frames are being taken. mm_tick() does the same at a fixed rate, along with all that measures time.
 */
#include "mm/call.h"
#include "mm/io/dispatch.h"
#include "mm/reclaim/arrivals.h"
#include "mm/reclaim/pool.h"
#include "mm/reclaim/workingset.h"
#include "mm/records/frame.h"

static void begin_run(void)
{
    mm.in_daemon = mm.daemon_woken = true;
}

static void end_run(void)
{
    mm_finish_flushes();
    mm.in_daemon = mm.daemon_woken = false;
}

static void refill_pools(void)
{
    mm_arrivals_drop_stale();
    mm_serve_waiters();
    /* Under local replacement the common set gives its frames up only when they are needed. */
    MM_EACH_SET (set)
        if (set->quota)
            mm_pool_refill(set);
    mm_io_dispatch();
}

uint32_t mm_daemon(void)
{
    begin_run();
    MM_COUNT(&mm.counters, daemon_runs);
    refill_pools();
    end_run();

    const uint32_t taken = mm.frames_taken;
    mm.frames_taken = 0;
    return taken;
}

void mm_ran(struct mm_space *running)
{
    mm_working_set_tick(running);
    if (mm.parts.quotas)
        mm.parts.quotas->tick(running);
}

/* A page whose write-back failed gets another chance, one at each tick. */
static void write_back_files(void)
{
    if (!mm_list_empty(&mm.write_failed))
        mm_frame_reseat(mm_frame_at(mm.write_failed.next));
    if (mm.parts.cleaning)
        mm.parts.cleaning->files();
}

void mm_tick(struct mm_space *running)
{
    begin_run();
    mm.ticks++;
    if (running)
        mm_ran(running);
    mm_arrivals_tick(running);
    if (mm.config.policy->tick)
        MM_EACH_SET (set)
            set->policy.kind->tick(&set->policy);
    if (mm.parts.load_control)
        mm.parts.load_control->tick();
    else
        mm_divide_quotas();
    write_back_files();
    refill_pools();

    mm.clean_credit = mm_min(mm.clean_credit + mm.recent_evictions, mm.config.frames);
    mm.recent_evictions = 0;
    mm_idle();
    end_run();
}

void mm_idle(void)
{
    if (mm.parts.cleaning)
        mm.parts.cleaning->idle_pages();
}
