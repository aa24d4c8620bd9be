/* Records a run's page references. The kernel leaves them in its RAM, which QEMU keeps in a file of ours. */
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/param.h>
#include <unistd.h>

#include "tools/boot/plan.h"
#include "tools/boot/scratch.h"
#include "tools/cli/fail.h"
#include "tools/log/record.h"

/* The `recording` record, and the caller's boot, whose observer still sees every record. */
struct announcement {
    const struct boot *boot;
    bool seen;
    uint64_t address, refs, lost, window;
};

static void observe(void *context, const struct log_record *record)
{
    struct announcement *announcement = context;
    const struct boot *boot = announcement->boot;

    if (log_is(record, "recording"))
        *announcement = (struct announcement){boot,
                                              true,
                                              log_number(record, "address"),
                                              log_number(record, "refs"),
                                              log_number(record, "lost"),
                                              log_number(record, "window")};
    if (boot->on_record)
        boot->on_record(boot->context, record);
}

/*
 * The kernel names pages by identities, which it counts upward and never reuses. Frees that cannot
 * matter are dropped: those of a page that was never referenced, and those after the last reference.
 */
static void renumber(struct recording *recording)
{
    reference_t *const first = recording->references, *end = first + recording->count, *kept = first;
    uint32_t highest = 0;

    while (end > first && end[-1] & REFERENCE_FREE)
        end--;
    for (const reference_t *entry = first; entry < end; entry++)
        highest = MAX(highest, reference_page(*entry));
    uint32_t *rank = allocate((size_t)highest + 1, sizeof *rank); /* from 1; 0 for a page not seen yet */
    for (const reference_t *entry = first; entry < end; entry++) {
        const uint32_t identity = reference_page(*entry);
        if (!rank[identity] && *entry & REFERENCE_FREE)
            continue;
        if (!rank[identity])
            rank[identity] = ++recording->pages;
        recording->frees += (*entry & REFERENCE_FREE) != 0;
        *kept++ = (rank[identity] - 1) << 1 | (*entry & (REFERENCE_FREE | 1));
    }
    recording->count = (uint32_t)(kept - first);
    free(rank);
}

static void explain_loss(const struct announcement *announcement)
{
    const uint64_t total = announcement->refs + announcement->lost;
    const uint64_t needed = howmany(total * sizeof(reference_t), MIB);

    if (needed * MIB <= option_table[OPTION_record].maximum)
        complain("the recording is full: %" PRIu64 " of %" PRIu64 " references were lost; give --record %" PRIu64
                 "M, or a larger --window, which records fewer",
                 announcement->lost, total, needed + 1);
    else
        complain("the recording is full: %" PRIu64 " references cannot fit in the guest's RAM; give a larger "
                 "--window, which records fewer, or a shorter job",
                 total);
}

static bool fetch(int ram, const struct announcement *announcement, struct recording *recording)
{
    const uint64_t size = MIN(scratch_size(ram), MAX_GUEST_MIB * MIB);

    if (announcement->lost) {
        explain_loss(announcement);
        return false;
    }
    if (!announcement->seen || !announcement->refs || announcement->address > size ||
        announcement->refs > (size - announcement->address) / sizeof(reference_t)) {
        complain("the kernel left no recording in its RAM");
        return false;
    }
    const size_t bytes = announcement->refs * sizeof(reference_t);
    recording->references = allocate(bytes, 1);
    recording->count = (uint32_t)announcement->refs;
    recording->window = (uint32_t)announcement->window;
    if (pread(ram, recording->references, bytes, (off_t)announcement->address) != (ssize_t)bytes)
        give_up("cannot read the guest's RAM: %s", strerror(errno));
    renumber(recording);
    return true;
}

bool record_program(const struct boot *boot, struct boot_result *result, struct recording *recording)
{
    struct announcement announcement = {.boot = boot};
    struct boot listening = *boot;

    if (boot->kernel.given & OPTION_BIT(OPTION_record) && !boot->kernel.values.record)
        fail("--record 0 leaves no room for the recording");
    const int ram = memfd_create("guest RAM", MFD_CLOEXEC);
    if (ram < 0)
        give_up("cannot make a file for the guest's RAM: %s", strerror(errno));
    listening.on_record = observe;
    listening.context = &announcement;
    *recording = (struct recording){0};
    boot_run_recording(&listening, result, ram);
    const bool exited = result->outcome == BOOT_OK || (result->outcome == BOOT_TASK_FAILED && !result->killed);
    const bool fetched = exited && fetch(ram, &announcement, recording);
    close(ram);
    return fetched;
}
