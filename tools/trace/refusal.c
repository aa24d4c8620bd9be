/* Words the reader's errors. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "common/text.h"
#include "tools/cli/printable.h"
#include "tools/trace/guess.h"
#include "tools/trace/reader.h"

enum { QUOTED_BYTES = 48, SHOWN_ROWS = 4, SHOWN_COLUMNS = 16, SHOWN_CELL_BYTES = 28 };

bool reader_fail(struct trace_reader *reader, const char *format, ...)
{
    const int length = reader->line
                           ? snprintf(reader->error, TRACE_ERROR_BYTES, "%s:%" PRIu64 ": ", reader->name, reader->line)
                           : snprintf(reader->error, TRACE_ERROR_BYTES, "%s: ", reader->name);
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reader->error + length, TRACE_ERROR_BYTES - (size_t)length, format, arguments);
    va_end(arguments);
    return false;
}

bool reader_refuse_option(struct trace_reader *reader, const char *format, ...)
{
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(reader->error, TRACE_ERROR_BYTES, format, arguments);
    va_end(arguments);
    return false;
}

bool reader_quote(struct trace_reader *reader, struct span found, const char *remark)
{
    char quoted[QUOTED_BYTES];

    printable_into(quoted, sizeof quoted, found.at, span_length(found));
    return reader_fail(reader, "'%s' %s", quoted, remark);
}

bool reader_expected(struct trace_reader *reader, const char *expected, struct span found)
{
    const char *const quote = span_length(found) ? "'" : "";
    const bool record = reader->form >= FORM_PAGE_RW && reader->form <= FORM_LOAD_STORE && !reader->named_form;
    char quoted[QUOTED_BYTES] = "nothing";

    if (span_length(found))
        printable_into(quoted, sizeof quoted, found.at, span_length(found));
    if (reader->form == FORM_UNKNOWN || reader->named_columns)
        return reader_fail(reader, "expected %s, but found %s%s%s", expected, quote, quoted, quote);
    return reader_fail(reader, "expected %s, but found %s%s%s (read as --format %s)%s", expected, quote, quoted, quote,
                       forms[reader->form].name, record ? "; a table of another shape needs --columns" : "");
}

bool refuse_ambiguous(struct trace_reader *reader, const char *readings)
{
    return reader_fail(reader, "the form is ambiguous: %s", readings);
}

/* ---- A table, with its columns numbered ---- */

struct picture {
    char cells[2 + SHOWN_ROWS][SHOWN_COLUMNS][SHOWN_CELL_BYTES];
    size_t widths[SHOWN_COLUMNS];
    int rows, columns;
};

static size_t count_characters(const char *text)
{
    size_t count = 0;

    for (; *text; text++)
        count += (*text & 0xc0) != 0x80;
    return count;
}

static void add_row(struct picture *picture, struct span text, char delimiter)
{
    struct cells cells = cells_of(text, delimiter);
    struct span cell;

    for (int column = 0; column < SHOWN_COLUMNS && next_cell(&cells, &cell); column++) {
        char *shown = picture->cells[picture->rows][column];
        printable_into(shown, SHOWN_CELL_BYTES, cell.at, span_length(cell));
        picture->widths[column] = MAX(picture->widths[column], MAX(count_characters(shown), 1U + (column >= 9)));
        picture->columns = MAX(picture->columns, span_length(cell) ? column + 1 : 0);
    }
    picture->rows++;
}

static void draw_table(struct text *text, const struct lines *lines, const struct outline *outline)
{
    const struct span header = header_of(lines, outline);
    struct picture picture = {.rows = 1};
    struct cursor rows = outline->rows;
    struct line row;

    if (header_delimiter(outline, header) != NO_DELIMITER)
        add_row(&picture, header, header_delimiter(outline, header));
    for (int i = 0; i < SHOWN_ROWS && cursor_next(&rows, &row); i++)
        add_row(&picture, row.text, outline->delimiter);
    for (int column = 0; column < picture.columns; column++)
        snprintf(picture.cells[0][column], SHOWN_CELL_BYTES, "%d", column + 1);
    for (int i = 0; i < picture.rows; i++) {
        text_add(text, i ? "\n        " : "\n  column");
        for (int column = 0; column < picture.columns; column++) {
            for (size_t used = count_characters(picture.cells[i][column]); used < picture.widths[column] + 2; used++)
                text_add_char(text, ' ');
            text_add(text, picture.cells[i][column]);
        }
    }
}

bool refuse_table(struct trace_reader *reader, const char *cause, const char *otherwise)
{
    const struct outline outline = outline_of(reader->lines.cursor);
    char picture[TRACE_ERROR_BYTES * 3 / 4], list[COLUMNS_LIST_BYTES];
    const char *known = guess_columns(&reader->lines, &outline, list);
    struct text text = text_in(picture, sizeof picture);

    draw_table(&text, &reader->lines, &outline);
    return reader_fail(reader,
                       "%s%s\nSay what each column holds. The best guess%s%s%s is: --columns %s\n"
                       "The roles are " TRACE_ROLES "%s%s",
                       cause, picture, known ? ", since it looks like " : "", known ? known : "", known ? "," : "",
                       list, otherwise ? "\n" : "", otherwise ? otherwise : "");
}
