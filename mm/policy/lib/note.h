/* Writes the word about a page that `describe` gives to the table of steps. */
#ifndef MM_POLICY_NOTE_H
#define MM_POLICY_NOTE_H

#include <secondhand/policy.h>

/* A text or prefix has at most 20 characters, and a width is at most 32. */
void mm_note_text(char note[MM_NOTE_BYTES], const char *text);
void mm_note_number(char note[MM_NOTE_BYTES], const char *prefix, uint32_t number);
void mm_note_binary(char note[MM_NOTE_BYTES], uint32_t bits, uint32_t width);

#endif
