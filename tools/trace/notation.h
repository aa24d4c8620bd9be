/*
 * The items of a reference string, as books and questions print them.
 *
 * items_start() takes from a line what surrounds the list: a bullet, a label, a full stop. items_next() then gives
 * each page with its mark, which may stand behind it (3w, 3(w), 3:w), before it (W3, w(3)) or with it ((3, w)).
 */
#ifndef TOOLS_TRACE_NOTATION_H
#define TOOLS_TRACE_NOTATION_H

#include "tools/trace/fields.h"

/* What only the string as a whole can tell. */
struct notation {
    bool kind_first;  /* W3 is a write of 3, and R(W) a read of W */
    bool pairs;       /* (A, W) is a write of A, and not two pages */
    bool kinds_below; /* every second line is a row of R and W */
    bool lenient;     /* brackets that hold no mark only separate */
};

enum mark_place { UNMARKED, MARK_JOINED, MARK_IN_BRACKETS, MARK_IN_PAIR };

struct item {
    struct span name;
    enum mark_place mark;
    bool write, mark_first;
};

/* All zeros but for `notation` and `scratch` at the start of a string. */
struct items {
    struct notation notation;
    char *scratch; /* with room for a line */
    struct span line, rest;
    uint64_t lines;
    bool bullets, ended; /* the first line had a bullet; an ellipsis has come */
    bool bare;           /* the line has only letters, digits, blanks and commas */
    const char *problem; /* why `culprit` cannot be read, or NULL */
    struct span culprit;
};

void items_start(struct items *items, struct span line);

/* False at the end of the line, and when there is a `problem`. The item lasts until the next line. */
bool items_next(struct items *items, struct item *item);

/* Whether the word is R, W, read, write or the like. */
bool parse_mark(struct span word, bool *write);

#endif
