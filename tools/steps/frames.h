/* The frames at one moment of a replay: read from a `step` record, and written as in the table. */
#ifndef TOOLS_STEPS_FRAMES_H
#define TOOLS_STEPS_FRAMES_H

#include "common/replay.h"
#include "tools/trace/trace.h"

enum { CELL_BYTES = TRACE_LABEL_BYTES + MM_NOTE_BYTES + 16 };

struct frame {
    bool used, accessed, dirty, at_hand;
    uint32_t page;
    char note[MM_NOTE_BYTES];
};

/* Reads `-` or PAGE:BITS:NOTE, and returns what follows it, or NULL. */
const char *frame_parse(struct frame *frame, const char *word, const struct trace_pages *pages);

/* Reads a word for each seat into `frames[frame_of_seat[seat]]`. */
bool frames_parse(struct frame *frames, uint32_t count, const uint8_t *frame_of_seat, const char *words,
                  const struct trace_pages *pages);

/* As in 7*(AD,3), where the star says that it was `loaded` just now. The hand is left to the caller. */
void frame_spell(const struct frame *frame, bool loaded, const struct trace_pages *pages, struct text *text);

void page_spell(uint32_t page, const struct trace_pages *pages, struct text *text);

#endif
