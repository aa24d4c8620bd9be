/*
 * The inside of the trace reader. Bytes pass through input.c (decompression), encoding.c and lines.c.
 * detect.c looks ahead through the first lines to choose a form; forms.c or csv.c then turns each
 * line into references, which pages.c renumbers.
 */
#ifndef TOOLS_TRACE_READER_H
#define TOOLS_TRACE_READER_H

#include "tools/trace/lines.h"
#include "tools/trace/pages.h"

/* In the order of TRACE_FORMATS. */
enum form {
    FORM_PAGES,
    FORM_ADDRESSES,
    FORM_PAGE_RW,
    FORM_RW,
    FORM_LACKEY,
    FORM_DINERO,
    FORM_PIN,
    FORM_LOAD_STORE,
    FORM_CSV,
    FORM_CSV_DECIMAL,
    FORM_UNKNOWN,
};

struct form_info {
    const char *name, *description;
    bool hexadecimal; /* it holds hexadecimal addresses */
    bool (*read_line)(struct trace_reader *reader, struct span text);
};

extern const struct form_info forms[FORM_UNKNOWN];

enum { NO_COLUMN = -1, NAME_BYTES = 160, BATCH_REFS = 4096 };

enum kind_as { KIND_WORD, KIND_IS_WRITE, KIND_IS_READ };

struct csv_layout {
    char delimiter; /* a blank stands for any run of blanks */
    int columns, place, kind;
    bool addresses; /* the `place` column holds addresses, not pages */
    enum kind_as kind_as;
    uint64_t header_line;
};

struct trace_reader {
    char name[NAME_BYTES];
    enum form form;
    bool named_form;    /* by --format */
    uint64_t page_size; /* of --page-size, or 0 */
    unsigned width;     /* the fields of a record, in the forms that have one a line */
    bool kind_first;    /* R 0041f7a0 */
    bool numbers;       /* a page was named by a number */
    struct csv_layout csv;

    struct trace_pages *pages;
    uint64_t line;  /* the one being read, or 0 when a failure concerns the whole input */
    uint64_t total; /* references before this batch */
    size_t count;   /* references in it */
    char *error;    /* the caller's */
    char problem[PROBLEM_BYTES], about[TRACE_ABOUT_BYTES];
    struct input *input;
    struct lines lines;
    reference_t batch[BATCH_REFS + LINE_BUFFER_BYTES / 2 + 1]; /* a line is never split between batches */
};

/* Both write the error, after the input's name and the line, and return false. */
__attribute__((format(printf, 2, 3))) bool reader_fail(struct trace_reader *reader, const char *format, ...);
bool reader_expected(struct trace_reader *reader, const char *expected, struct span found);

/* Each adds one reference to the batch, or fails. A page is a decimal number or a letter. */
bool add_page(struct trace_reader *reader, struct span field, bool write);
bool add_address(struct trace_reader *reader, uint64_t address, bool write);
bool add_hex_address(struct trace_reader *reader, struct span field, bool write);

/* ==PID== or --PID-- */
bool is_valgrind_message(struct span text);

/* Takes lines of exactly `ADDRESS R|W` straight from the buffer, until another comes or the batch is full. */
bool read_plain_rw_lines(struct trace_reader *reader);

/* What some numbers say about their base. */
struct evidence {
    unsigned numbers;
    unsigned certain; /* with 0x, or with both a digit and a letter */
    unsigned padded;  /* zero-filled to a width that no count of pages needs */
    unsigned wide;    /* of eight digits or more */
    unsigned decimal; /* grows with each number that would be a surprise among hexadecimal addresses */
};

void evidence_add(struct evidence *evidence, struct span field);
bool evidence_suggests_decimal(const struct evidence *evidence);

/* Settles `form`, unless --format did, and the layout of its lines. */
bool detect_form(struct trace_reader *reader);

/* Looks for a CSV header. Finding one, it fills `csv`, moves past it and sets `form`. False is a failure. */
bool csv_detect(struct trace_reader *reader);
bool csv_read_line(struct trace_reader *reader, struct span text);

/* Whether a line could be references in a form without a header. */
bool looks_like_references(struct span text);

#endif
