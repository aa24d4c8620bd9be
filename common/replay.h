/* The part of a replay that is the same on the real MMU and the simulated one. */
#ifndef COMMON_REPLAY_H
#define COMMON_REPLAY_H

#include <secondhand/mm.h>

#include "common/protocol.h"
#include "common/text.h"

/* Page N of a trace lies at REPLAY_BASE + N * MM_PAGE_SIZE. */
enum { REPLAY_BASE = 0x100000 };

enum { REPLAY_FRAME_BYTES = MM_NOTE_BYTES + 16, REPLAY_FRAMES_BYTES = MAX_STEP_FRAMES * REPLAY_FRAME_BYTES };

/*
 * The header's flags, shifted right by this, count the first entries, which only set the frames up for --start.
 * There a page's first touch loads it and leaves its accessed bit clear, and a second does nothing but set that bit.
 */
enum { REPLAY_START_SHIFT = 16 };

struct replay_counts {
    uint64_t faults; /* references to a page that was not in memory */
    uint64_t writes; /* evictions of a page that was written since it was loaded */
};

/* Those since the start, which took `start_faults`. */
struct replay_counts replay_counts(const struct mm_space *space, uint64_t start_faults);

static inline mm_addr_t replay_address(reference_t entry)
{
    return mm_addr(REPLAY_BASE + (uintptr_t)reference_page(entry) * MM_PAGE_SIZE);
}

/* Clears the accessed bit that this reference has just set, as if the MMU had not. */
void replay_hide_access(struct mm_tables *tables, reference_t reference);

/* Acts on an entry with REFERENCE_FREE. */
void replay_free(struct mm_space *space, reference_t entry);

/*
 * Adds one word for each of the first `frames` seats: `-` when it is empty, or else PAGE:BITS:NOTE.
 * BITS holds A (accessed), D (dirty) and H (the hand is here); NOTE is the policy's own and may be empty.
 */
void replay_describe_frames(const struct mm_space *space, uint32_t frames, struct text *text);
void replay_describe_frame(const struct mm_space *space, mm_seat_t seat, struct text *text);

#endif
