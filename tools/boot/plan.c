/* Sizes the machine. All amounts here are pages. */
#include "tools/boot/plan.h"

#include <inttypes.h>
#include <sys/param.h>
#include <sys/stat.h>

#include "tools/boot/payload.h"
#include "tools/boot/scratch.h"
#include "tools/cli/fail.h"

enum {
    PAGES_PER_MIB = MIB / MM_PAGE_SIZE,
    MOST_RAM = MAX_GUEST_MIB * PAGES_PER_MIB,
    KERNEL_PAGES = 24 * PAGES_PER_MIB, /* its image, stacks, page tables and the like */
    USUAL_FRAMES = 64 * PAGES_PER_MIB,
    USUAL_SWAP = 256 * PAGES_PER_MIB,
    USUAL_RECORD = 256 * PAGES_PER_MIB,
    PAGES_PER_METADATA_PAGE = 50,
    SLOTS_PER_TABLE_PAGE = 128, /* of the compressed store */
    USUAL_RATIO = 4,
    METADATA_PER_REPLAY_PAGE = 64, /* bytes */
    METADATA_PER_FILE = 512,
};

static uint64_t metadata_for(uint64_t pages)
{
    return howmany(pages, PAGES_PER_METADATA_PAGE);
}

static uint64_t mib(uint64_t pages)
{
    return howmany(pages, PAGES_PER_MIB);
}

static uint64_t archive_pages(const struct payload *payload)
{
    return payload->archive ? howmany(scratch_size(payload->archive), MM_PAGE_SIZE) : 0;
}

static uint64_t value_or_zero(uint32_t value)
{
    return value == OPTION_AUTO ? 0 : value;
}

static uint64_t file_pages(const struct payload *payload, const struct options *options)
{
    return archive_pages(payload) + howmany((uint64_t)payload->members * METADATA_PER_FILE, MM_PAGE_SIZE) +
           (options->files == FILES_INPLACE ? payload->member_pages : 0);
}

/* For the compressed store this includes the tables, which can be the larger part. */
static uint64_t ram_swap(const struct options *options)
{
    const uint64_t slots = value_or_zero(options->swap);

    if (options->store == STORE_COMPRESSED)
        return value_or_zero(options->swap_ram) + howmany(slots, SLOTS_PER_TABLE_PAGE) + metadata_for(slots);
    return options->store == STORE_RAM ? slots : 0;
}

/* The RAM for all that is settled so far. */
static uint64_t ram_needed(const struct payload *payload, const struct options *options)
{
    const uint64_t pageable = value_or_zero(options->frames) + ram_swap(options);

    return KERNEL_PAGES + file_pages(payload, options) + options->raw + options->record + pageable +
           metadata_for(pageable) + howmany((uint64_t)payload->replay_pages * METADATA_PER_REPLAY_PAGE, MM_PAGE_SIZE);
}

/* How many more frames or slots fit, with their metadata. */
static uint32_t room_left(const struct payload *payload, const struct options *options)
{
    const uint64_t spare = MOST_RAM - MIN(MOST_RAM, ram_needed(payload, options));

    return (uint32_t)(spare - metadata_for(spare));
}

static void choose_replay_swap(const struct payload *payload, struct options *options)
{
    const uint32_t needed = payload->replay_written + REPLAY_SPARE_SLOTS;

    if (options->swap == OPTION_AUTO)
        options->swap = needed;
    if (options->swap < needed)
        fail("--swap is too small: this trace writes %" PRIu32 " pages, and needs %" PRIu32 "K",
             payload->replay_written, needed * (MM_PAGE_SIZE / 1024));
}

static void choose_store(const struct boot *boot, struct options *options)
{
    if (!boot->disk)
        return;
    if (boot->kernel.given & OPTION_BIT(OPTION_store) && options->store != STORE_VIRTIO)
        fail("--disk is a virtio disk, so it cannot go with --store %s",
             options->store == STORE_RAM ? "ram" : "compressed");
    options->store = STORE_VIRTIO;
}

static uint64_t disk_slots(const struct boot *boot, const struct options *options)
{
    struct stat status;

    if (options->swap != OPTION_AUTO)
        return options->swap;
    if (boot->disk && stat(boot->disk, &status) == 0 && S_ISREG(status.st_mode))
        return (uint64_t)status.st_size / MM_PAGE_SIZE;
    return USUAL_SWAP;
}

static _Noreturn void refuse_size(const struct payload *payload, const struct options *options)
{
    const uint64_t needed = ram_needed(payload, options);

    fail("this needs %" PRIu64 " MiB of guest RAM, and the kernel can use at most %d MiB: frames take %" PRIu64
         ", swap %" PRIu64 ", %s %" PRIu64 ", raw and record %" PRIu64 "%s",
         mib(needed), MAX_GUEST_MIB, mib(options->frames), mib(ram_swap(options)),
         payload->replay_pages ? "the trace" : "files", mib(file_pages(payload, options)),
         mib((uint64_t)options->raw + options->record),
         needed - ram_swap(options) < MOST_RAM && ram_swap(options) ? "; --store virtio keeps swap out of RAM" : "");
}

/* By default the store has RAM for all its slots even if nothing shrinks, when a page takes 32 chunks of 31. */
static void size_compressed_store(const struct payload *payload, struct options *options)
{
    if (options->swap == OPTION_AUTO)
        options->swap = (uint32_t)MAX(USUAL_SWAP, USUAL_RATIO * value_or_zero(options->swap_ram));
    if (options->swap_ram == OPTION_AUTO)
        options->swap_ram = MIN(options->swap + howmany(options->swap, 31), room_left(payload, options));
}

static uint64_t size_memory(const struct boot *boot, struct options *options, bool recording)
{
    const struct payload *payload = boot->payload;

    if (options->frames == OPTION_AUTO)
        options->frames = MAX(1, MIN(USUAL_FRAMES, room_left(payload, options) / 2));
    if (recording && !options->record)
        options->record = MAX(1, MIN(USUAL_RECORD, room_left(payload, options) / 2));
    if (options->store == STORE_COMPRESSED)
        size_compressed_store(payload, options);
    else if (options->swap == OPTION_AUTO && !boot->disk)
        options->swap = options->store == STORE_RAM ? MIN(USUAL_SWAP, room_left(payload, options)) : USUAL_SWAP;
    uint64_t pages = ram_needed(payload, options);
    if (pages > MOST_RAM)
        refuse_size(payload, options);
    if (options->store == STORE_VIRTIO)
        pages = MIN(MOST_RAM, pages + metadata_for(disk_slots(boot, options)));
    return mib(pages) * MIB;
}

static uint64_t check_given_memory(const struct boot *boot, struct options *options, bool recording)
{
    const uint64_t usable = MIN(boot->memory / MM_PAGE_SIZE, MOST_RAM);
    const uint64_t needed = archive_pages(boot->payload) + LEAST_MEMORY / MM_PAGE_SIZE;

    if (needed > usable)
        fail("--mem is too small: the kernel and %s alone take %" PRIu64 " MiB",
             boot->payload->replay_pages ? "the trace" : "the files", mib(needed));
    if (recording && !options->record)
        options->record = (uint32_t)MAX(1, MIN(USUAL_RECORD, (usable - needed) / 4));
    return boot->memory;
}

struct plan plan_machine(const struct boot *boot, bool recording)
{
    struct plan plan = {.options = boot->kernel.values};
    const bool replay = boot->payload->replay_pages > 0;
    char problem[OPTION_ERROR_BYTES];
    struct text text = text_in(problem, sizeof problem);

    if (plan.options.screen == SCREEN_SLOW)
        fail("--screen slow needs a display and a keyboard, which this command does not open; use 'make watch'");
    choose_store(boot, &plan.options);
    if (replay)
        choose_replay_swap(boot->payload, &plan.options);
    plan.memory = (boot->memory ? check_given_memory : size_memory)(boot, &plan.options, recording);
    plan.disk_slots = (uint32_t)disk_slots(boot, &plan.options);
    if (!options_check(&plan.options, replay, &text))
        fail("%s", problem);
    return plan;
}
