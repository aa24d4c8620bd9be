#include "kernel/statistics.h"

#include "kernel/log.h"
#include "kernel/run.h"
#include "kernel/scheduler.h"
#include "kernel/screen/screen.h"
#include "kernel/swap.h"
#include "kernel/x86/paging.h"

enum { BUCKETS = 33 }; /* bucket N has the service times from 2^N cycles on; the last has all the rest */

static const char *const counter_names[] = {
#define COUNTER(name, help) #name,
#include "common/counters.def"
#undef COUNTER
};

enum { COUNTERS = sizeof counter_names / sizeof *counter_names };

struct statistics statistics;
static struct times ended_tasks;
static uint64_t histogram[BUCKETS], longest_fault;

static void log_counters(const void *counters, size_t count)
{
    for (size_t index = 0; index < count; index++)
        log_number(counter_names[index], ((const uint64_t *)counters)[index]);
}

static uint64_t ratio(uint64_t part, uint64_t whole, uint32_t scale)
{
    for (; part > UINT64_MAX / scale; whole /= 2)
        part /= 2;
    return whole ? part * scale / whole : 0;
}

static void gather_times(void)
{
    struct times sum = ended_tasks;

    LIST_EACH (group, &groups, struct task_group, in_groups) {
        const struct times times = group_times(group);
        times_add(&sum, &times);
    }
    statistics.ticks = machine_time.ticks;
    statistics.idle_ticks = machine_time.idle_ticks;
    statistics.elapsed_ns = cycles_to_ns(cpu_cycles() - machine_time.began);
    statistics.user_ns = cycles_to_ns(sum.user);
    statistics.wait_ns = cycles_to_ns(machine_time.waiting);
    statistics.idle_ns = cycles_to_ns(machine_time.idle);
    statistics.kernel_ns = statistics.elapsed_ns - statistics.user_ns - statistics.wait_ns - statistics.idle_ns;
    statistics.fault_ns = cycles_to_ns(sum.in_faults);
    statistics.cpu_permille = ratio(statistics.user_ns + statistics.kernel_ns, statistics.elapsed_ns, 1000);
    statistics.eat_ps = ratio(statistics.user_ns + statistics.fault_ns, statistics.user_ns, 1000);
}

static void gather(void)
{
    const struct mm_usage usage = mm_usage();
    const struct mm_compressed_usage store = swap_usage();
    struct mm_counters counters;

    mm_total_counters(&counters);
    __builtin_memcpy(&statistics, &counters, sizeof counters);
    gather_times();
    statistics.frames_used = usage.frames_used;
    statistics.slots_used = usage.slots_used;
    statistics.file_frames = usage.file_frames;
    statistics.allocations += memory.allocations - (uint32_t)statistics.allocations;
    statistics.frame_metadata_bytes = usage.frame_metadata;
    statistics.other_metadata_bytes = usage.peak_other_metadata;
    statistics.page_table_bytes = peak_table_bytes;
    statistics.store_bytes = store.bytes;
    statistics.store_peak_bytes = store.peak_bytes;
    statistics.store_peak_pages = store.peak_pages;
}

static void log_usage(const struct task_group *group)
{
    const struct mm_space_usage usage = mm_space_usage(group->space->pages);
    struct mm_counters counters;

    group_counters(group, &counters);
    log_begin("usage");
    log_number("tick", machine_time.ticks);
    log_number("task", group->id);
    log_number("resident", usage.resident);
    log_number("working_set", usage.working_set);
    log_number("quota", usage.quota);
    log_number("pages", usage.pages);
    log_number("suspended", usage.suspended);
    log_number("pgfault", counters.count[MM_COUNT_pgfault]);
    log_number("pgmajfault", counters.count[MM_COUNT_pgmajfault]);
    log_end();
}

void statistics_sample(void)
{
    gather();
    log_begin("sample");
    log_number("tick", machine_time.ticks);
    log_counters(&statistics, offsetof(struct statistics, leaked_frames) / sizeof(uint64_t));
    log_end();
    LIST_EACH (group, &groups, struct task_group, in_groups)
        if (group->space)
            log_usage(group);
}

static __attribute__((noinline)) void log_fault(const struct registers *registers, uint32_t address, uint64_t began,
                                                uint64_t cycles)
{
    static uint32_t faults;
    const char *counter = counter_names[MM_COUNT_pgfault_zero + (unsigned)mm_thread_cause(current->pager)];

    if (++faults < options.events)
        return;
    faults = 0;
    log_begin("fault");
    log_number("time_ns", cycles_to_ns(began - machine_time.began));
    log_number("task", current->group->id);
    log_hex("address", address);
    log_hex("eip", task_registers(current)->eip);
    log_word("cause", text_after(counter, "pgfault_"));
    log_number("write", registers->error >> 1 & 1);
    log_number("service_ns", cycles_to_ns(cycles));
    log_end();
}

void statistics_fault(const struct registers *registers, uint32_t address, uint64_t began, uint64_t cycles)
{
    current->times.in_faults += cycles;
    if (cycles >> 32) {
        histogram[BUCKETS - 1]++;
        longest_fault = cycles > longest_fault ? cycles : longest_fault;
    } else {
        histogram[31 - __builtin_clz((uint32_t)cycles | 1)]++;
    }
    if (options.events)
        log_fault(registers, address, began, cycles);
}

static void log_identity(const char *type, const struct task_group *group)
{
    log_begin(type);
    log_number("id", group->id);
    log_number("parent", group->parent_id);
    log_string("name", group->name);
}

void statistics_group_started(const struct task_group *group)
{
    log_identity("start", group);
    log_hex("base", group->base);
    log_end();
}

void statistics_group_ended(const struct task_group *group)
{
    const struct times *times = &group->earlier_times;

    screen_group_ended(group);
    times_add(&ended_tasks, times);
    log_identity("task", group);
    if (group->signal) {
        log_number("signal", group->signal);
        log_string("reason", group->reason);
        if (group->killer_id)
            log_number("by", group->killer_id);
    } else {
        log_number("status", group->status);
    }
    log_counters(&group->earlier_counters, MM_COUNTERS);
    log_number("user_ns", cycles_to_ns(times->user));
    log_number("kernel_ns", cycles_to_ns(times->running - times->user));
    log_number("wait_ns", cycles_to_ns(times->waiting));
    log_number("fault_ns", cycles_to_ns(times->in_faults));
    log_number("elapsed_ns", cycles_to_ns(cpu_cycles() - group->started));
    log_end();
}

void statistics_load_event(const struct mm_load_event *event)
{
    log_begin("load");
    log_number("tick", machine_time.ticks);
    log_number("task", ((const struct address_space *)event->owner)->id);
    log_word("action", event->suspended ? "suspend" : "resume");
    log_word("reason", event->turn ? "turn" : "fit");
    log_number("working_set", event->working_set);
    log_number("demand", event->demand);
    log_number("frames", options.frames);
    log_number("waited", event->waited);
    log_end();
}

static void log_histogram(void)
{
    for (unsigned bucket = 0; bucket < BUCKETS; bucket++) {
        if (!histogram[bucket])
            continue;
        log_begin("histogram");
        log_number("from_ns", cycles_to_ns(1ULL << bucket));
        log_number("to_ns", cycles_to_ns(bucket < BUCKETS - 1 ? 2ULL << bucket : longest_fault + 1));
        log_number("count", histogram[bucket]);
        log_end();
    }
}

bool statistics_finish(size_t heap_bytes)
{
    if (options.sample)
        statistics_sample();
    log_histogram();
    gather();
    statistics.leaked_frames = statistics.frames_used;
    statistics.leaked_slots = statistics.slots_used;
    statistics.leaked_bytes = memory.heap_bytes - heap_bytes;
    log_begin("stats");
    log_counters(&statistics, COUNTERS);
    log_end();
    return !statistics.leaked_frames && !statistics.leaked_slots && !statistics.leaked_bytes;
}
