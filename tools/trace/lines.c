/* An input as numbered lines. A line ends in LF, CRLF or CR; the last one needs no end. */
#include "tools/trace/lines.h"

#include <string.h>
#include <strings.h>
#include <sys/param.h>

#include "tools/trace/trace.h"

/* What editors, slides and joined files leave between fields. Each becomes blanks. */
static const char *const invisible[] = {
    "\xef\xbb\xbf", /* a byte-order mark */
    "\xc2\xa0",     /* the no-break space */
    "\xe2\x80\x82", "\xe2\x80\x83", "\xe2\x80\x87", "\xe2\x80\x89", "\xe2\x80\xaf", "\xe3\x80\x80", /* other spaces */
    "\xe2\x80\x8b", "\xe2\x80\x8e", "\xe2\x81\xa0",                 /* characters of no width */
    "\xe2\x80\x98", "\xe2\x80\x99", "\xe2\x80\x9c", "\xe2\x80\x9d", /* curly quotes */
    "\x1a",                                                         /* the end of a DOS file */
};

static void blank_invisible(char *at, const char *end)
{
    for (char before = ' '; at < end; before = *at++) {
        if (*at >= ' ' && *at <= '~')
            continue;
        if (*at == '\xa0' && !(before & 0x80))
            *at = ' '; /* the no-break space of a legacy code page */
        for (size_t i = 0; i < sizeof invisible / sizeof *invisible; i++) {
            const size_t length = strlen(invisible[i]);
            if ((size_t)(end - at) >= length && memcmp(at, invisible[i], length) == 0)
                memset(at, ' ', length);
        }
    }
}

/* Finds the end of the line at the cursor, or of the buffer. */
static char *find_end(const struct cursor *cursor)
{
    bool unusual = false;
    char *at = cursor->at;

    for (;; at++) {
        if (*at >= ' ' && *at <= '~')
            continue;
        if (*at == '\n' || *at == '\r' || at == cursor->end)
            break;
        unusual |= *at != '\t';
    }
    if (unusual)
        blank_invisible(cursor->at, at);
    return at;
}

/* Takes the front of a line that fills the buffer: its whole fields, or else the start of its comment. */
static void take_piece(struct cursor *cursor, struct line *line)
{
    struct span rest = {cursor->at, cursor->end}, field;
    const char *last = cursor->at;

    while (next_field(&rest, &field))
        last = field.at > cursor->at && strchr("([{", field.at[-1]) ? last : field.at; /* 3(w) stays whole */
    const bool comment = field.at < cursor->end;
    if (comment && field.at > cursor->at)
        last = field.at;
    else if (last == cursor->at)
        last = cursor->end;
    *line = (struct line){{cursor->at, last}, cursor->number, true};
    cursor->at += last - cursor->at;
    if (comment && cursor->at == cursor->end)
        cursor->in_comment = true;
}

static bool take_line(struct cursor *cursor, struct line *line)
{
    if (cursor->at == cursor->end)
        return false;
    char *end = find_end(cursor);
    const bool whole = cursor->ended || end + (*end == '\r') < cursor->end; /* an LF may follow a CR */
    if (!whole && end - cursor->at <= MAX_LINE_BYTES)
        return false;
    if (!whole && end == cursor->end && !cursor->in_comment) {
        take_piece(cursor, line);
        return true;
    }
    *line = (struct line){{cursor->in_comment ? end : cursor->at, end}, cursor->number, !whole};
    cursor->in_comment &= !whole;
    cursor->number += whole;
    cursor->at = !whole || end == cursor->end ? end : end + 1 + (end[0] == '\r' && end[1] == '\n');
    return true;
}

/* Whether a # is a cell of a table: the name of its first column, or a value behind empty cells. */
static bool is_cell(struct span text, const char *hash)
{
    if (hash > text.at && (hash[-1] == ',' || hash[-1] == ';'))
        return true;
    hash += 1 + (hash + 1 < text.end && hash[1] == '"');
    return hash < text.end && (*hash == ',' || *hash == ';' || *hash == '\t');
}

/* The rule under the header of a drawn table. */
static bool is_rule(struct span text)
{
    for (const char *at = text.at; at < text.end; at++)
        if (!*at || !strchr("-=+|: \t", *at))
            return false;
    return memmem(text.at, span_length(text), "---", 3) || memmem(text.at, span_length(text), "===", 3);
}

static bool is_blank(struct span text)
{
    struct span rest = text, field;

    if (text.at < text.end && hex_digit[(unsigned char)*text.at])
        return false;
    if (is_rule(text))
        return true;
    if (next_field(&rest, &field))
        return *field.at == '*' && span_length(field) == 1 && !next_field(&rest, &field);
    return field.at == text.end || !is_cell(text, field.at);
}

bool is_free_line(struct span text, struct span *page)
{
    const size_t length = sizeof FREE_MARK - 1;
    uint64_t number;

    if (span_length(text) <= length || *text.at != '#' || strncasecmp(text.at, FREE_MARK, length) != 0)
        return false;
    struct span rest = {text.at + length, text.end}, more;
    return next_field(&rest, page) && parse_decimal(*page, &number) && !next_field(&rest, &more);
}

bool cursor_next(struct cursor *cursor, struct line *line)
{
    while (take_line(cursor, line)) {
        struct span word = line->text, page;
        if (!is_blank(line->text) || (cursor->sees_frees && is_free_line(line->text, &page)))
            return true;
        while (word.at < word.end && is_separator[(unsigned char)*word.at])
            word.at++;
        cursor->saw_eof |= span_length(word) >= 4 && strncasecmp(word.at, "#eof", 4) == 0;
    }
    return false;
}

static bool refill(struct lines *lines)
{
    struct cursor *cursor = &lines->cursor;
    size_t filled = (size_t)(cursor->end - cursor->at);

    memmove(lines->buffer, cursor->at, filled);
    while (!cursor->ended && !lines->failed && LINE_BUFFER_BYTES - filled >= LONGEST_CHARACTER) {
        const ssize_t got = decoder_read(&lines->decoder, lines->buffer + filled, LINE_BUFFER_BYTES - filled);
        lines->failed = got < 0;
        cursor->ended = got == 0;
        filled += got > 0 ? (size_t)got : 0;
    }
    cursor->at = lines->buffer;
    cursor->end = lines->buffer + filled;
    *cursor->end = '\0';
    return !lines->failed;
}

bool lines_next(struct lines *lines, struct line *line)
{
    while (!cursor_next(&lines->cursor, line))
        if (lines->cursor.ended || !refill(lines))
            return false;
    return true;
}

bool lines_start(struct lines *lines, struct input *input, char problem[PROBLEM_BYTES])
{
    struct line first;

    lines->cursor = (struct cursor){.at = lines->buffer, .end = lines->buffer, .number = 1};
    if (!decoder_start(&lines->decoder, input, problem))
        return false;
    if (!lines_next(lines, &first))
        return !lines->failed;
    const size_t skipped = (size_t)(first.text.at - lines->buffer), kept = MIN(skipped, PREAMBLE_BYTES - 1);
    memcpy(lines->preamble, first.text.at - kept, kept);
    lines->cursor.at = lines->buffer + skipped;
    lines->cursor.number = first.number;
    lines->cursor.in_comment = false;
    return refill(lines);
}

struct span lines_preamble(const struct lines *lines)
{
    return (struct span){lines->preamble, lines->preamble + strlen(lines->preamble)};
}

bool previous_comment(struct span *preamble, struct span *comment)
{
    while (preamble->end > preamble->at) {
        *comment = (struct span){preamble->end, preamble->end};
        while (comment->at > preamble->at && comment->at[-1] != '\n' && comment->at[-1] != '\r')
            comment->at--;
        preamble->end = comment->at - (comment->at > preamble->at);
        comment->at = memchr(comment->at, '#', span_length(*comment));
        while (comment->at && comment->at < comment->end && strchr("# \t", *comment->at))
            comment->at++;
        if (comment->at && comment->at < comment->end)
            return true;
    }
    return false;
}
