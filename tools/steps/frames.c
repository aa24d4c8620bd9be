#include "tools/steps/frames.h"

#include <stdlib.h>
#include <string.h>

const char *frame_parse(struct frame *frame, const char *word, const struct trace_pages *pages)
{
    char *at;

    *frame = (struct frame){0};
    if (*word == '-')
        return word + 1;
    const unsigned long page = strtoul(word, &at, 10);
    if (at == word || *at != ':' || page >= trace_page_count(pages))
        return NULL;
    frame->used = true;
    frame->page = (uint32_t)page;
    for (at++; *at && strchr("ADH", *at); at++) {
        frame->accessed |= *at == 'A';
        frame->dirty |= *at == 'D';
        frame->at_hand |= *at == 'H';
    }
    const size_t length = *at == ':' ? strcspn(at + 1, " ") : MM_NOTE_BYTES;
    if (length >= MM_NOTE_BYTES)
        return NULL;
    memcpy(frame->note, at + 1, length);
    return at + 1 + length;
}

bool frames_parse(struct frame *frames, uint32_t count, const uint8_t *frame_of_seat, const char *words,
                  const struct trace_pages *pages)
{
    for (uint32_t seat = 0; seat < count; seat++) {
        words = frame_parse(&frames[frame_of_seat[seat]], words, pages);
        if (!words || *words++ != (seat + 1 < count ? ' ' : '\0'))
            return false;
    }
    return true;
}

void page_spell(uint32_t page, const struct trace_pages *pages, struct text *text)
{
    char label[TRACE_LABEL_BYTES];

    trace_page_label(pages, page, label);
    text_add(text, label);
}

void frame_spell(const struct frame *frame, bool loaded, const struct trace_pages *pages, struct text *text)
{
    const bool bits = frame->accessed || frame->dirty;

    if (!frame->used) {
        text_add(text, "-");
        return;
    }
    page_spell(frame->page, pages, text);
    text_add(text, loaded ? "*" : "");
    if (bits || *frame->note) {
        text_add(text, frame->accessed ? "(A" : "(");
        text_add(text, frame->dirty ? "D" : "");
        text_add(text, bits && *frame->note ? "," : "");
        text_add(text, frame->note);
        text_add(text, ")");
    }
}
