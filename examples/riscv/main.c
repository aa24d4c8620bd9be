/* The start of the run, and its verdict. */
#include <secondhand/policies.h>

#include "kernel.h"

enum { LEAST_SWAP_FAULTS = HEAP_PAGES / 2 }; /* on each hart */

struct tally tallies[HARTS];
_Alignas(16) char stacks[HARTS][STACK_BYTES]; /* for start.S */

static struct mm_tables tables;
static struct mm_space *space;
static struct mm_device *device;
static struct mm_file *table;
static uint64_t table_on_disk[TABLE_PAGES * MM_PAGE_SIZE / sizeof(uint64_t)];

static const struct mm_config config = {
    .frames = FRAMES,
    .policy = &mm_policy_clock,
    .params = {.tau = 100},
    .store = &swap_disk,
    .pool = 4,
    .readahead = 4,
    .cluster = 8,
    .clean = true,
    .writeback_ticks = 100,
    .map = tables_map,
    .finish_flushes = finish_flushes,
    .audit = true,
};

void fail(const char *reason)
{
    print("end result=failed reason=\"");
    print(reason);
    print("\"\n");
    power_off(false);
}

static void require(bool holds, const char *otherwise)
{
    if (!holds)
        fail(otherwise);
}

static struct mm_file *open_file(void *bytes, size_t size, enum mm_file_writes writes)
{
    struct mm_file *file =
        mm_file_open(&(struct mm_file_config){.bytes = size, .writes = writes, .context = bytes, .device = device});

    require(file, "a file cannot be opened");
    return file;
}

static void map(uintptr_t start, size_t pages, unsigned flags, struct mm_file *file)
{
    require(mm_map(space, mm_range(start, pages), flags, file, 0) == MM_OK, "a mapping cannot be made");
}

static void load_program(void)
{
    const size_t size = (uintptr_t)program_end - (uintptr_t)program;

    require(mm_init(&config) == MM_OK, "the pager cannot start");
    device = mm_device_create(&file_disk);
    space = mm_space_create(&tables, mm_addr(TOP), NULL);
    require(device && space, "there is no memory for the program");

    struct mm_file *code = open_file(program, size, MM_FILE_READ_ONLY);
    table = open_file(table_on_disk, sizeof table_on_disk, MM_FILE_WRITE_BACK);
    map(PROGRAM, (size + MM_PAGE_SIZE - 1) / MM_PAGE_SIZE, MM_READ | MM_EXECUTE, code);
    map(HEAP, HEAP_PAGES, MM_READ | MM_WRITE, NULL);
    map(TABLE, TABLE_PAGES, MM_READ | MM_WRITE | MM_SHARED, table);
    map(SCRATCH, SCRATCH_PAGES, MM_READ | MM_WRITE, NULL);
    mm_file_release(code);
    threads_create(space, &tables, table);
}

void boot(void)
{
    const uint64_t sv39 = (uint64_t)8 << 60, any_access = 0x1f;

    CSR_WRITE(pmpaddr0, UINT64_MAX); /* user mode may reach whatever the tables map */
    CSR_WRITE(pmpcfg0, any_access);
    CSR_WRITE(satp, sv39 | (uintptr_t)&tables >> MM_PAGE_SHIFT);
    CSR_WRITE(mstatus, 0); /* `mret` goes to user mode, and interrupts are taken only there */
    CSR_WRITE(mie, SOFTWARE_INTERRUPT | TIMER_INTERRUPT);
    set_alarm(now());
    lock();
    if (!space)
        load_program();
    schedule();
}

void check_table_on_disk(unsigned thread, unsigned round)
{
    for (size_t index = thread; index < sizeof table_on_disk / sizeof(uint64_t); index += THREADS)
        require(table_on_disk[index] == content(TABLE + index * sizeof(uint64_t), round), "a sync left a word out");
}

/* The stacks began as zeros. */
static size_t stack_used(unsigned hart)
{
    size_t untouched = 0;

    while (!stacks[hart][untouched])
        untouched++;
    return STACK_BYTES - untouched;
}

static void judge_hart(unsigned hart)
{
    const struct tally *tally = &tallies[hart];

    print_number("hart id=", hart);
    print_number(" swap_faults=", tally->swap_faults);
    print_number(" file_faults=", tally->file_faults);
    print_number(" bit_faults=", tally->bit_faults);
    print_number(" pins=", tally->pins);
    print_number(" forbidden_jumps=", tally->forbidden_jumps);
    print_number(" flushes=", tally->flushes);
    print_number(" batches=", tally->batches);
    print_number(" interrupts=", tally->interrupts);
    print_number(" stack_bytes=", stack_used(hart));
    print("\n");
    require(tally->swap_faults >= LEAST_SWAP_FAULTS, "a hart hardly swapped");
    require(tally->batches < tally->flushes, "no flushes were batched");
    require(!SOFTWARE_BITS || tally->bit_faults >= tally->swap_faults,
            "pages were used without a fault for their bits");
}

static void print_totals(void)
{
    const struct mm_usage usage = mm_usage();
    struct mm_counters total;

    mm_total_counters(&total);
    print(SOFTWARE_BITS ? "stats bits=software" : "stats bits=hardware");
    print_number(" frames=", FRAMES);
    print_number(" pages=", mm_space_usage(space).pages);
    print_number(" pswpin=", total.count[MM_COUNT_pswpin]);
    print_number(" pswpout=", total.count[MM_COUNT_pswpout]);
    print_number(" pgfilein=", total.count[MM_COUNT_pgfilein]);
    print_number(" pgfileout=", total.count[MM_COUNT_pgfileout]);
    print_number(" metadata_bytes=", usage.frame_metadata + usage.peak_other_metadata);
    print("\n");
}

void finish(void)
{
    for (unsigned hart = 0; hart < HARTS; hart++)
        judge_hart(hart);
    print_totals();

    mm_space_destroy(space);
    mm_file_release(table);
    while (disks_poll())
        continue;
    mm_device_destroy(device);
    require(!mm_usage().frames_used && !mm_usage().slots_used, "frames or slots have leaked");
    mm_shutdown();
    print("end result=ok\n");
    power_off(true);
}
