/* The steps of the model test. */
#include "tests/host/mm_random.h"

enum { MOST_SPACES = 5 };

struct world world;

static uint32_t count_spaces(void)
{
    uint32_t spaces = 0;

    for (size_t i = 0; i < rig.task_count; i++)
        spaces += rig.tasks[i]->first == rig.tasks[i];
    return spaces;
}

static struct access random_access(uint32_t page)
{
    return (struct access){page, rig.setup.no_execute && rig_random(8) == 0 ? FETCH : rig_random(2) ? STORE : LOAD};
}

/* ---- Files ---- */

/* It ends at a page's end, or between the two words that stand for the page. */
static uint64_t random_size(uint32_t most_pages)
{
    return BYTES(rig_random(most_pages)) + ONE_OF(0, MM_PAGE_SIZE, MM_PAGE_SIZE, 4, 1000, MM_PAGE_SIZE - 4);
}

static struct object *open_any_file(void)
{
    const uint64_t bytes = random_size(world.span / 2) + BYTES(2);

    switch (rig_random(8)) {
    case 0:
        return rig_file(world.span / 4, rig_random(2));
    case 1:
        return file_open(ONE_OF(SOURCE_READ, SOURCE_IN_PLACE, SOURCE_DEVICE, SOURCE_DEVICE), MM_FILE_READ_ONLY, bytes);
    case 2:
    case 3:
    case 4:
        return file_open(rig_random(SOURCE_DEVICE + 1), MM_FILE_WRITE_TO_SWAP, bytes);
    default:
        return file_open(SOURCE_DEVICE, MM_FILE_WRITE_BACK, bytes);
    }
}

/* NULL after an injected failure. */
static struct object *random_file(void)
{
    struct object **file = &world.files[rig_random(ONE_OF(1, WORLD_FILES))];

    return *file = *file ? *file : open_any_file();
}

/* As in a kernel, a call on a file keeps it open. */
static void release_file(struct object *file)
{
    for (size_t i = 0; i < rig.task_count; i++)
        if (rig.tasks[i]->call.kind != CALL_NONE && rig.tasks[i]->call.file == file)
            return;
    for (size_t i = 0; i < WORLD_FILES; i++)
        world.files[i] = world.files[i] == file ? NULL : world.files[i];
    file_release(file);
}

static bool may_pin(void)
{
    size_t pins = rig.pin_count;

    for (size_t i = 0; i < rig.task_count; i++)
        pins += rig.tasks[i]->call.kind == CALL_PIN || rig.tasks[i]->call.kind == CALL_FILE_PIN;
    return pins < world.pins;
}

static void random_file_call(struct task *task, struct object *file)
{
    const uint32_t page = rig_random(ONE_OF(3, file->pages + 2)), pages = ONE_OF(1, 4, world.span, UINT32_MAX);
    const uint32_t choice = rig_random(20), most = file->most_pages < world.span ? file->most_pages : world.span;

    if (choice < 6 && may_pin())
        task_begin_call(task, (struct call){CALL_FILE_PIN, file, .access = {page, ONE_OF(LOAD, STORE)}});
    else if (choice < 10)
        task_begin_call(task, (struct call){CALL_SYNC, file, .access.page = page, .pages = pages});
    else if (choice < 13 && !file->resizing)
        task_begin_call(task, (struct call){CALL_RESIZE, file, .bytes = random_size(most)});
    else if (choice < 15)
        file_evict(file, page, pages);
    else if (choice < 19)
        file_go_direct(file, page, rig_random(2));
    else
        release_file(file);
}

/* ---- Calls on addresses ---- */

static unsigned random_rights(void)
{
    return ONE_OF(READ_WRITE, READ_WRITE, READ_WRITE, MM_WRITE, MM_READ) | ONE_OF(0, MM_EXECUTE, MM_EXECUTE);
}

static void random_map(struct task *task, uint32_t page, uint32_t pages)
{
    struct object *file = rig_random(4) < world.file_use ? random_file() : NULL;
    const unsigned rights = random_rights(), shared = rig_random(file ? 2 : 3) ? 0 : MM_SHARED;
    const unsigned never = !(rights & MM_WRITE) && rig_random(3) == 0 ? MM_NEVER_WRITE : 0;

    if (file && rig_random(4) && pages > file->pages + 1)
        pages = file->pages + 1;
    task_map(task, page, pages, rights | shared | never, file, ONE_OF(0, 0, 1, 3));
}

static void random_remap(struct task *task, uint32_t page, uint32_t pages)
{
    const uint32_t to = rig_random(3) ? rig_random(world.span - pages + 1) : page;

    if (to == page && page + pages < world.span && rig_random(2))
        task_unmap(task, page + pages, 1);
    task_remap(task, page, pages, to, pages + (rig_random(2) ? 0 : rig_random(world.span - to - pages + 1) % 8));
}

static void random_call(struct task *task)
{
    const uint32_t pages = 1 + rig_random(ONE_OF(2, 6, world.span / 2, world.span));
    const uint32_t page = rig_random(world.span - pages + 1), choice = rig_random(27);

    if (rig_random(2))
        mm_thread_progressed(task->thread);
    if (choice < 5)
        random_map(task, page, pages);
    else if (choice < 6)
        task_unmap(task, page, (pages + 3) / 4);
    else if (choice < 8)
        task_protect(task, page, pages, rig_random(6) ? random_rights() : ONE_OF(0, MM_EXECUTE));
    else if (choice < 10)
        random_remap(task, page, pages);
    else if (choice < 16)
        task_advise(task, page, pages, rig_random(MM_ADVISE_DOFORK + 1));
    else if (choice < 18)
        task_lock(task, page, pages, rig_random(3));
    else if (choice < 19)
        mm_space_set_blocked(task->space, rig_random(3) == 0);
    else if (choice < 20)
        task_find_mapping(task, page);
    else if (choice < 24 && may_pin())
        task_begin_call(task, (struct call){CALL_PIN, .access = random_access(rig_random(2) ? page : page % 4)});
    else if (choice >= 24 && count_spaces() < MOST_SPACES)
        task_fork(task);
}

/* ---- Threads ---- */

/* By turns they touch pages at random, walk up, touch at random, and walk down. */
struct instruction random_instruction(size_t thread)
{
    (void)thread;
    struct instruction instruction = {.count = ONE_OF(1, 1, 1, 1, 1, 2, 3, MM_INSTRUCTION_PAGES)};
    const uint64_t phase = rig.steps / 150 % 4;

    for (size_t i = 0; i < instruction.count; i++) {
        world.cursor = (world.cursor + (phase == 1 ? 1 : world.span - 1)) % world.span;
        instruction.access[i] =
            random_access(phase % 2 ? world.cursor : rig_random(ONE_OF(world.span / 4, world.span)));
    }
    return instruction;
}

static void map_memory(struct task *task)
{
    task_map(task, 0, world.span, READ_WRITE | MM_EXECUTE, NULL, 0);
    for (uint32_t i = 0; i < world.file_use; i++)
        random_map(task, rig_random(world.span / 2), world.span / 2);
}

static void start_task(struct task *sibling)
{
    if (sibling && rig.task_count < world.threads) {
        task_thread(sibling);
    } else if (count_spaces() < MOST_SPACES) {
        struct task *task = task_create();
        if (task)
            map_memory(task);
    }
}

/* A task may be killed at any time, also while it waits. */
static void end_task(struct task *task)
{
    if (rig_random(4)) {
        task_exit(task);
    } else {
        task_clear(task);
        map_memory(task);
    }
}

static void run_task(struct task *task)
{
    if (!task_is_busy(task) && rig_random(100) < world.calls) {
        struct object *file = rig_random(6) < world.file_use ? random_file() : NULL;
        file ? random_file_call(task, file) : random_call(task);
        return;
    }
    if (!task_is_busy(task))
        task_begin(task, random_instruction(0));
    for (uint32_t slice = ONE_OF(1, 2, 8); slice && task_is_busy(task) && !task->asleep; slice--)
        task_step(task);
    if (!task_is_busy(task) && task->result == MM_FAULT_NO_MEMORY && rig_random(8) == 0)
        end_task(rig.tasks[rig_random((uint32_t)rig.task_count)]);
}

/* ---- The kernel and the devices ---- */

static void plan_a_failure(void)
{
    struct rig_setup *setup = &rig.setup;
    uint64_t *const plans[] = {&mmu.fail_at, &setup->fail_read, &setup->fail_write, &setup->fail_file_read,
                               &setup->fail_file_write};
    const uint64_t counts[] = {mmu.allocations, rig.reads, rig.writes, rig.file_reads, rig.file_writes};
    const uint32_t kind = ONE_OF(0, 0, 0, 1, 1, 2, 3, 3, 4, 4);
    struct object *file = world.files[rig_random(WORLD_FILES)];

    if (rig_allocation_failed(0))
        rig.failed_allocation = mmu.fail_at;
    *plans[kind] = counts[kind] + 1 + rig_random(3);
    if (file)
        file->broken = rig_random(4) == 0;
}

static void use_pin(struct pin *pin)
{
    if (pin->write && rig_random(3))
        pin_write(pin);
    else
        pin_release(pin);
}

static void pass_time(struct task *task)
{
    const uint32_t choice = rig_random(10);

    if (choice < 6)
        rig_tick(task->asleep ? NULL : task);
    else if (choice < 7)
        mm_ran(task->space);
    else
        mm_idle();
    if (choice >= 6)
        rig_audit();
}

void random_step(void)
{
    struct task *task = rig.task_count ? rig.tasks[rig_random((uint32_t)rig.task_count)] : NULL;
    const uint32_t choice = rig_random(1000);

    if (!task || choice < (rig.task_count < world.threads ? 12 : 3)) {
        start_task(task);
    } else if (choice >= 12 && choice < 15) {
        end_task(task);
    } else if (choice >= 15 && choice < 25) {
        rig_settle();
    } else if (choice >= 25 && choice < 33 && task->in_fault) {
        task_abandon(task);
    } else if (choice >= 33 && choice < 50 && world.hostile) {
        plan_a_failure();
    } else if (choice >= 50 && choice < 80 && rig.pin_count) {
        use_pin(rig.pins[rig_random((uint32_t)rig.pin_count)]);
    } else if (choice >= 80 && choice < 170) {
        pass_time(task);
    } else if (choice >= 170 && choice < (rig.daemon_wanted ? 290 : 175)) {
        rig_daemon();
    } else if (rig.pending && choice >= (task->asleep ? 600 : 820)) {
        rig_finish_request(rig_random((uint32_t)rig.pending));
        rig_audit();
    } else {
        run_task(task);
    }
}
