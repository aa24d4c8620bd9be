/* The signs of books, slides and other scripts, as the ASCII that means the same in a reference string. */
#ifndef TOOLS_TRACE_PUNCTUATION_H
#define TOOLS_TRACE_PUNCTUATION_H

#include "tools/trace/fields.h"

/* Copies the text to `to`, where it is never longer, and returns its end. Arrows and bullets become blanks. */
char *punctuation_to_ascii(char *to, struct span text);

#endif
