/* From the loader's information to the `end` record: read the options, divide the RAM, run the tasks, report. */
#include "drivers/uart.h"
#include "kernel/daemon.h"
#include "kernel/linux_hooks.h"
#include "kernel/log.h"
#include "kernel/replay.h"
#include "kernel/resume.h"
#include "kernel/run.h"
#include "kernel/screen/screen.h"
#include "kernel/statistics.h"
#include "kernel/swap.h"
#include "kernel/tick.h"
#include "kernel/x86/paging.h"

static struct boot_info boot;
static struct strings line_tasks[MAX_TASKS];
static uint32_t line_task_count;

_Noreturn void kernel_main(uint32_t magic, uint32_t information);

static void note_task(struct strings arguments)
{
    if (line_task_count == MAX_TASKS)
        refuse("there are too many tasks; the limit is 512");
    line_tasks[line_task_count++] = arguments;
}

static void parse(char *line)
{
    char buffer[OPTION_ERROR_BYTES];
    struct text error = text_in(buffer, sizeof buffer);

    if (!boot_line_parse(line, &options, note_task, &error))
        refuse(buffer);
}

static bool is_task_message(const struct image_file *file)
{
    return text_after(file->name, CONTROL_TASK) != NULL;
}

/* With no task named, the stress tasks run, in too few frames unless the user says otherwise. */
static void choose_tasks(void)
{
    static char stress_tasks[] =
        "task='faultbench random 1024 20000' task='matrix columns' task=sort task=recurse task=phases";

    for (const struct image_file *file = image_files; file < image_files + image_file_count; file++)
        if (is_task_message(file))
            note_task((struct strings){(const char *)file->bytes, file->size});
    if (line_task_count)
        return;
    parse(stress_tasks);
    if (options.frames == OPTION_AUTO)
        options.frames = 256;
}

static void start_pager(bool replay)
{
    char buffer[OPTION_ERROR_BYTES];
    struct text error = text_in(buffer, sizeof buffer);
    struct mm_config config;

    linux_reserve_memory();
    const uint32_t quarter = memory.free_pages / 4 + 1, longest = pages_longest_run();
    if (options.frames == OPTION_AUTO)
        options.frames = quarter < longest ? quarter : longest;
    if (!options_check(&options, replay, &error))
        refuse(buffer);
    options_configure(&options, replay, &config);
    recording_start(&config);
    paging_set_frames(boot_pages(options.frames, "frames"));
    config.store = swap_open();
    config.on_slot_free = options.store == STORE_COMPRESSED ? swap_free_slot : NULL;
    config.on_load = statistics_load_event;
    config.writeback_ticks = options.hz;
    daemon_init(&config);
    if (mm_init(&config) != MM_OK)
        refuse("RAM is too small for the pager's tables; ask for fewer frames or less swap, or give the machine more");
}

static void log_setup(void)
{
    const struct mm_usage usage = mm_usage();

    log_begin("config");
    for (unsigned id = 0; id < OPTIONS; id++) {
        char buffer[64];
        struct text value = text_in(buffer, sizeof buffer);
        options_spell(&options, (enum option_id)id, &value);
        log_word(option_table[id].name, buffer);
    }
    log_end();
    log_begin("memory");
    log_number("ram_kb", memory.ram_bytes / 1024);
    log_number("unused_kb", memory.unused_bytes / 1024);
    log_number("heap_kb", memory.free_pages * 4);
    log_number("capacity", usage.capacity);
    log_number("lock_limit", usage.lock_limit);
    log_number("tsc_khz", cycles_per_ms);
    log_end();
}

static __attribute__((noinline)) uint32_t overflow_stack(const volatile uint32_t *depth)
{
    const volatile uint32_t deeper = *depth + 1;

    return deeper ? overflow_stack(&deeper) + deeper : 0;
}

/* For the tests of the host command, which must take none of these for a pass. */
static void crash_if_asked(void)
{
    static const uint16_t no_table[3];

    uart_drain();
    if (options.crash == CRASH_PANIC)
        panic("crash=panic");
    if (options.crash == CRASH_STACK)
        overflow_stack(&options.crash);
    if (options.crash == CRASH_TRIPLE)
        __asm__ volatile("lidt %0; int3" : : "m"(no_table));
    while (options.crash == CRASH_HANG)
        __asm__ volatile("hlt");
}

static void warn_if_blind(void)
{
    if (mm_policies[options.policy]->needs & MM_NEEDS_TICKS && !pager_ticks) {
        log_begin("warning");
        log_string("reason", "the policy needs ticks and saw none; raise hz, or lower tick_refs in a replay");
        log_end();
    }
}

USED_BY_ASSEMBLY void kernel_main(uint32_t magic, uint32_t information)
{
    const char *problem =
        multiboot_read((struct physical_view){pointer_to(0), DIRECT_BYTES}, magic, information, &boot);

    uart_init();
    log_begin("boot");
    log_word("version", SECONDHAND_VERSION);
    log_number("log", LOG_FORMAT);
    log_string("loader", boot.loader);
    log_end();
    if (problem)
        refuse(problem);
    options_init(&options);
    parse(boot.line);
    memory_init(&boot);
    timer_init();
    image_init(&boot);

    const struct image_file *trace = image_find(CONTROL_REPLAY);
    if (!trace)
        choose_tasks();
    else if (line_task_count)
        refuse("a replay cannot run beside tasks");
    start_pager(trace != NULL);
    log_setup();
    crash_if_asked();

    const size_t heap_bytes = memory.heap_bytes;
    linux_start(line_tasks, line_task_count);
    if (trace)
        replay_start(trace);
    memory.allocations = 0;
    memory.fail_at = options.fail_alloc;
    if (screen_start())
        trap_watch_faults();
    run_tasks();

    linux_finish();
    image_verify();
    if (options.audit)
        mm_audit();
    warn_if_blind();
    recording_finish();
    const bool passed = statistics_finish(heap_bytes) && !run_failed;
    screen_finish(passed);
    end_run(passed ? RESULT_OK : RESULT_FAILED);
}
