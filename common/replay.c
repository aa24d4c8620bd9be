#include "common/replay.h"

struct replay_counts replay_counts(const struct mm_space *space, uint64_t start_faults)
{
    const uint64_t *count = mm_space_counters(space)->count;

    return (struct replay_counts){
        .faults = count[MM_COUNT_pgfault_zero] + count[MM_COUNT_pgfault_swap] - start_faults,
        .writes = count[MM_COUNT_pgsteal] - count[MM_COUNT_pgsteal_clean] + count[MM_COUNT_pgsteal_precleaned],
    };
}

void replay_hide_access(struct mm_tables *tables, reference_t reference)
{
    mm_port_clear(tables, replay_address(reference), MM_ACCESSED);
}

void replay_free(struct mm_space *space, reference_t entry)
{
    mm_advise(space, mm_range(replay_address(entry).value, 1), MM_ADVISE_DONTNEED);
}

void replay_describe_frame(const struct mm_space *space, mm_seat_t seat, struct text *text)
{
    struct mm_seat_view view;

    if (!mm_inspect_seat(space, seat, &view)) {
        text_add(text, "-");
        return;
    }
    text_add_number(text, (view.address.value - REPLAY_BASE) / MM_PAGE_SIZE);
    text_add(text, view.accessed ? ":A" : ":");
    text_add(text, view.dirty ? "D" : "");
    text_add(text, view.at_hand ? "H:" : ":");
    text_add(text, view.note);
}

void replay_describe_frames(const struct mm_space *space, uint32_t frames, struct text *text)
{
    for (mm_seat_t seat = 0; seat < frames; seat++) {
        text_add(text, seat ? " " : "");
        replay_describe_frame(space, seat, text);
    }
}
