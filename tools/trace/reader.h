/*
 * The inside of the trace reader.
 *
 * Bytes pass through input.c (decompression), encoding.c and lines.c. The form is chosen by looking ahead through the
 * first lines: columns.c follows --columns, csv.c finds a header, detect.c knows the records of other tools, and
 * detect_string.c takes the rest, unless grid.c sees a table in it. Then table.c, forms.c or string_forms.c turns each
 * line into references, which references.c and pages.c number.
 */
#ifndef TOOLS_TRACE_READER_H
#define TOOLS_TRACE_READER_H

#include "tools/trace/notation.h"
#include "tools/trace/pages.h"
#include "tools/trace/table.h"

#define JOINED_ADVICE "if each digit or letter is a page, give --format joined"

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
    FORM_JOINED,
    FORM_ORACLE_GENERAL,
    FORM_UNKNOWN,
};

struct form_info {
    const char *name, *description;
    bool hexadecimal; /* it holds hexadecimal addresses */
    bool (*read_line)(struct trace_reader *reader, struct span text);
};

extern const struct form_info forms[FORM_UNKNOWN];

enum { NAME_BYTES = 160, BATCH_REFS = 4096 };

/* Consecutive pages of one row that are yet to be added. */
struct run {
    uint64_t next, left;
    bool write;
};

struct trace_reader {
    char name[NAME_BYTES];
    enum form form;
    bool named_form, named_columns; /* by --format, by --columns */
    uint64_t page_size;             /* of --page-size, or 0 */
    unsigned width;                 /* the fields of a record, in the forms that have one a line */
    bool kind_first;                /* R 0041f7a0 */
    struct table table;             /* none of its columns is used in the other forms */
    struct items items;             /* of a string */

    struct trace_pages *pages;
    enum name_class class; /* of the pages so far; NAME_BAD before the first */
    scope_t owner;         /* of the row being read */
    struct run run;
    uint64_t line;   /* the one being read, or 0 when a failure concerns the whole input */
    uint64_t total;  /* references before this batch */
    size_t count;    /* references in it */
    size_t unmarked; /* those at its end that wait for their row of R and W */
    char *error;     /* the caller's */
    char problem[PROBLEM_BYTES], about[TRACE_ABOUT_BYTES];
    struct input *input;
    struct lines lines;
    char scratch[LINE_BUFFER_BYTES];
    reference_t batch[BATCH_REFS + LINE_BUFFER_BYTES]; /* a line is never split between batches */
};

bool reader_holds_addresses(const struct trace_reader *reader);

/* ---- Errors: each writes one, all but the last after the input's name and the line, and returns false ---- */

__attribute__((format(printf, 2, 3))) bool reader_fail(struct trace_reader *reader, const char *format, ...);
bool reader_expected(struct trace_reader *reader, const char *expected, struct span found);
bool reader_quote(struct trace_reader *reader, struct span found, const char *remark);
bool refuse_ambiguous(struct trace_reader *reader, const char *readings);

/* Shows the first rows and the best guess at --columns, and then `otherwise` unless that is NULL. */
bool refuse_table(struct trace_reader *reader, const char *cause, const char *otherwise);

__attribute__((format(printf, 2, 3))) bool reader_refuse_option(struct trace_reader *reader, const char *format, ...);

/* ---- References: each adds one to the batch, or fails ---- */

bool add_number(struct trace_reader *reader, uint64_t number, bool write);
bool add_word(struct trace_reader *reader, struct span word, bool write);
bool add_page(struct trace_reader *reader, struct span field, bool write); /* 7, B or P4 */
bool add_address(struct trace_reader *reader, uint64_t address, bool write);
bool add_hex_address(struct trace_reader *reader, struct span field, bool write);

/* Consecutive pages, which continue_run() adds as the batches have room. */
bool add_run(struct trace_reader *reader, uint64_t first, uint64_t count, bool write);
bool continue_run(struct trace_reader *reader);

/* The owner of the pages that are added next. */
bool set_owner(struct trace_reader *reader, struct span name);

/* ---- Reading ---- */

bool read_string(struct trace_reader *reader, struct span text);
bool read_joined(struct trace_reader *reader, struct span text);
bool table_read_row(struct trace_reader *reader, struct span text);
bool read_oracle_records(struct trace_reader *reader);

/* Takes lines of exactly `ADDRESS R|W` straight from the buffer, until another comes or the batch is full. */
bool read_plain_rw_lines(struct trace_reader *reader);

/* ==PID== or --PID-- */
bool is_valgrind_message(struct span text);

/* Whether a field may follow the address and kind of a record: a size or a count, or Pin's "TID: 7". */
bool is_trailing_field(struct span field, enum form form);

/* ---- Detecting ---- */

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
bool evidence_shows_addresses(const struct evidence *evidence);
bool table_seems_decimal(const struct trace_reader *reader, int column);

/* Whether a line could be references in a form without a header. */
bool looks_like_references(struct span text);

/* Settles `form`, unless --format did, and the layout of its lines. `columns` is that option's list, or NULL. */
bool detect_form(struct trace_reader *reader, const char *columns);

/* Both fill `table` and move to its first row; the second only if it finds a header. False is a failure. */
bool columns_detect(struct trace_reader *reader, const char *text);
bool csv_detect(struct trace_reader *reader);

/* Settles the notation of `items`, which the other two need. */
void detect_notation(struct trace_reader *reader);
bool starts_with_marked_pages(struct trace_reader *reader);
bool detect_string(struct trace_reader *reader);

#endif
