/* Text and numbers for `describe`, without a C library. */
#include "note.h"

static char *put_text(char *end, const char *text)
{
    while (*text)
        *end++ = *text++;
    return end;
}

static char *put_number(char *end, uint32_t number)
{
    if (number >= 10)
        end = put_number(end, number / 10);
    *end = (char)('0' + number % 10);
    return end + 1;
}

void mm_note_text(char note[MM_NOTE_BYTES], const char *text)
{
    *put_text(note, text) = '\0';
}

void mm_note_number(char note[MM_NOTE_BYTES], const char *prefix, uint32_t number)
{
    *put_number(put_text(note, prefix), number) = '\0';
}

void mm_note_binary(char note[MM_NOTE_BYTES], uint32_t bits, uint32_t width)
{
    note[width] = '\0';
    for (; width > 0; bits >>= 1)
        note[--width] = (char)('0' + (bits & 1));
}
