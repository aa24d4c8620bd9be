/* An input as numbered lines, without those that are blank or comments. */
#ifndef TOOLS_TRACE_LINES_H
#define TOOLS_TRACE_LINES_H

#include "tools/trace/encoding.h"
#include "tools/trace/fields.h"

enum { MAX_LINE_BYTES = 256 * 1024, LINE_BUFFER_BYTES = MAX_LINE_BYTES + 2 * LONGEST_CHARACTER, PREAMBLE_BYTES = 4096 };

struct line {
    struct span text;
    uint64_t number;
    bool partial; /* too long for the buffer: it is cut between two fields, and the rest comes next */
};

/* A place in the buffer. A copy looks ahead through what is buffered, and disturbs nothing. */
struct cursor {
    char *at, *end;  /* *end is NUL */
    uint64_t number; /* of the line at `at` */
    bool ended;      /* the input has nothing beyond `end` */
    bool saw_eof;    /* it has passed Pin's last line, #eof */
    bool sees_frees; /* a `#free PAGE` line is no comment */
    bool in_comment; /* `at` is within a comment that is longer than the buffer */
};

struct lines {
    struct cursor cursor;
    bool failed;
    struct decoder decoder;
    char preamble[PREAMBLE_BYTES]; /* the end of what stands before the first line, where a comment may name columns */
    char buffer[LINE_BUFFER_BYTES + 1];
};

/* Moves to the first line that is not blank, with a full buffer ahead. */
bool lines_start(struct lines *lines, struct input *input, char problem[PROBLEM_BYTES]);

/* False at the end, and when `failed` is set. The line lasts until the next call. */
bool lines_next(struct lines *lines, struct line *line);

/* Whether this line is `#free PAGE`, and which field the page is. */
bool is_free_line(struct span text, struct span *page);

/* What stood before the first line. previous_comment() takes its comments from the last, each without the #. */
struct span lines_preamble(const struct lines *lines);
bool previous_comment(struct span *preamble, struct span *comment);

/* The same as lines_next() within what is buffered, for looking ahead. */
bool cursor_next(struct cursor *cursor, struct line *line);

#endif
