#include "common/replay.h"

struct replay_counts replay_counts(const struct mm_space *space)
{
    const uint64_t *count = mm_space_counters(space)->count;

    return (struct replay_counts){
        .faults = count[MM_COUNT_pgfault_zero] + count[MM_COUNT_pgfault_swap],
        .writes = count[MM_COUNT_pgsteal] - count[MM_COUNT_pgsteal_clean] + count[MM_COUNT_pgsteal_precleaned],
    };
}

void replay_free(struct mm_space *space, reference_t entry)
{
    mm_advise(space, mm_range(REPLAY_BASE + (uintptr_t)reference_page(entry) * MM_PAGE_SIZE, 1), MM_ADVISE_DONTNEED);
}

void replay_describe_frames(const struct mm_space *space, uint32_t frames, struct text *text)
{
    for (mm_seat_t seat = 0; seat < frames; seat++) {
        struct mm_seat_view view;
        text_add(text, seat ? " " : "");
        if (!mm_inspect_seat(space, seat, &view)) {
            text_add(text, "-");
            continue;
        }
        text_add_number(text, (view.address.value - REPLAY_BASE) / MM_PAGE_SIZE);
        text_add(text, view.accessed ? ":A" : ":");
        text_add(text, view.dirty ? "D" : "");
        text_add(text, view.at_hand ? "H:" : ":");
        text_add(text, view.note);
    }
}
