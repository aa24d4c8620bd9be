/*
 * Chooses the form of a trace.
 *
 * The first record narrows the choice, and the other buffered lines vote, so one bad line does not
 * change the form: it is reported later, with its number. Hexadecimal is never assumed of numbers
 * that could as well be pages; where two readings remain, the user is asked for --format.
 */
#include "tools/trace/reader.h"

enum { RECORD_FIELDS = 4, WIDE_DIGITS = 8, PADDED_DIGITS = 6, SURPRISES = 32, FEW_ROWS = 4 };

struct record {
    struct span field[RECORD_FIELDS]; /* the first ones; empty when the line is shorter */
    unsigned count;
};

static struct record split(struct span text)
{
    struct record record = {0};

    for (unsigned i = 0; i < RECORD_FIELDS; i++)
        record.field[i] = (struct span){text.end, text.end};
    for (struct span field; next_field(&text, &field); record.count++)
        if (record.count < RECORD_FIELDS)
            record.field[record.count] = field;
    return record;
}

static bool next_record(struct cursor *cursor, struct record *record)
{
    struct line line;

    while (cursor_next(cursor, &line)) {
        *record = split(line.text);
        if (record->count && !is_valgrind_message(line.text))
            return true;
    }
    return false;
}

static bool is_kind(struct span field)
{
    bool write;

    return parse_kind(field, &write);
}

static bool is_hex(struct span field)
{
    uint64_t number;

    return parse_hex(field, &number);
}

static bool is_decimal(struct span field)
{
    uint64_t number;

    return parse_decimal(field, &number);
}

static bool is_lone_letter(struct span field)
{
    return span_length(field) == 1 && is_letter(*field.at);
}

/* A number in either base. Words such as "face" are not. */
static bool is_number(struct span field)
{
    for (const char *at = field.at; at < field.end; at++)
        if (!is_letter(*at))
            return is_hex(field);
    return span_length(field) >= WIDE_DIGITS && is_hex(field);
}

bool looks_like_references(struct span text)
{
    for (struct span field; next_field(&text, &field);) {
        field.end -= span_length(field) > 1 && field.end[-1] == ':';
        if (is_kind(field))
            continue;
        take_mark(&field);
        if (!is_number(field) && !is_lone_letter(field))
            return false;
    }
    return true;
}

/* ---- Hexadecimal or decimal ---- */

void evidence_add(struct evidence *evidence, struct span field)
{
    uint64_t value;

    evidence->numbers++;
    if (!parse_decimal(field, &value)) {
        evidence->certain += is_number(field);
        return;
    }
    evidence->padded += span_length(field) >= PADDED_DIGITS && *field.at == '0';
    evidence->wide += span_length(field) >= WIDE_DIGITS;
    if (value % 1000)
        evidence->decimal += value % TRACE_PAGE_SIZE ? 1 : SURPRISES / 2;
}

bool evidence_suggests_decimal(const struct evidence *evidence)
{
    return !evidence->certain && !evidence->padded && evidence->decimal >= SURPRISES;
}

static bool shows_addresses(const struct evidence *evidence)
{
    return evidence->certain || evidence->padded ||
           (2 * evidence->wide > evidence->numbers && !evidence_suggests_decimal(evidence));
}

/* ---- What the buffered lines have in common ---- */

struct survey {
    unsigned lines;
    unsigned pairs;      /* lines of two fields */
    unsigned labelled;   /* with Dinero's 0, 1 or 2 and then a number */
    unsigned flagged;    /* with 0 or 1 in the second field */
    unsigned counting;   /* whose first field is one more than on the line before */
    unsigned read_write; /* with R or W in the second field */
    unsigned write_read; /* or in the first */
    bool lackey;
    struct evidence column[RECORD_FIELDS];
};

static struct survey survey_records(struct cursor cursor)
{
    struct survey survey = {0};
    uint64_t previous = 0, index = 0;

    for (struct record record; next_record(&cursor, &record); survey.lines++, previous = index) {
        const struct span first = record.field[0], second = record.field[1];
        survey.pairs += record.count == 2;
        survey.labelled += (record.count <= 3 || !is_decimal(second)) && span_among(first, "0 1 2") && is_hex(second);
        survey.flagged += span_among(second, "0 1");
        survey.counting += parse_decimal(first, &index) && (!survey.lines || index == previous + 1);
        survey.read_write += span_among(second, READ_OR_WRITE);
        survey.write_read += span_among(first, READ_OR_WRITE);
        survey.lackey |= span_among(first, "i m");
        for (unsigned i = 0; i < RECORD_FIELDS && i < record.count; i++)
            evidence_add(&survey.column[i], record.field[i]);
    }
    return survey;
}

static struct evidence survey_items(struct cursor cursor)
{
    struct evidence evidence = {0};

    for (struct line line; cursor_next(&cursor, &line);) {
        for (struct span item; next_field(&line.text, &item);) {
            take_mark(&item);
            evidence_add(&evidence, item);
        }
    }
    return evidence;
}

/* ---- Choosing ---- */

static bool choose(struct trace_reader *reader, enum form form)
{
    reader->form = form;
    return true;
}

static bool refuse_ambiguous(struct trace_reader *reader, const char *readings)
{
    return reader_fail(reader, "the form is ambiguous: %s", readings);
}

static bool detect_string(struct trace_reader *reader, const struct record *first)
{
    const struct evidence items = survey_items(reader->lines.cursor);
    const struct span word = first->field[0];

    if (!looks_like_references(word) && (*word.at < '0' || *word.at > '9'))
        return reader_expected(reader, "a reference, a CSV header with a page or address column, or a # comment", word);
    if (has_hex_prefix(first->field[0]) ||
        (items.certain && 2 * (items.certain + items.padded) >= items.numbers && span_length(first->field[0]) > 3))
        return choose(reader, FORM_ADDRESSES);
    if (2 * items.padded > items.numbers && !reader->page_size)
        return refuse_ambiguous(reader, "these zero-filled numbers could be pages (--format pages), decimal addresses "
                                        "(--page-size BYTES) or hexadecimal addresses (--format addresses)");
    return choose(reader, FORM_PAGES);
}

static bool detect_pairs(struct trace_reader *reader, const struct evidence *places)
{
    if (shows_addresses(places))
        return choose(reader, FORM_RW);
    return refuse_ambiguous(reader,
                            "the numbers could be pages (--format page-rw), decimal addresses (--format page-rw "
                            "--page-size BYTES) or hexadecimal addresses (--format rw)");
}

static bool detect_kind_first(struct trace_reader *reader, const struct record *first, const struct survey *survey)
{
    const bool sized = first->count == 3 && is_decimal(first->field[2]);

    if (span_among(first->field[0], READ_OR_WRITE) || (!sized && !shows_addresses(&survey->column[1])))
        return detect_pairs(reader, &survey->column[1]);
    return choose(reader, survey->lackey || (sized && *first->field[1].end == ',' && *first->field[0].end == ' ')
                              ? FORM_LACKEY
                              : FORM_LOAD_STORE);
}

static bool detect_kind_second(struct trace_reader *reader, const struct survey *survey)
{
    if (reader->width == 2)
        return detect_pairs(reader, &survey->column[0]);
    if (survey->column[2].certain)
        return choose(reader, FORM_PIN);
    if (survey->column[0].certain && !shows_addresses(&survey->column[2]))
        return choose(reader, FORM_RW);
    return refuse_ambiguous(reader,
                            "the address could be in the first field (--format rw) or the third (--format pin); "
                            "or add a header that names the columns");
}

static bool detect_headless(struct trace_reader *reader, const struct record *first)
{
    const struct survey survey = survey_records(reader->lines.cursor);
    const struct span *field = first->field;
    const bool table = survey.pairs == survey.lines;

    if (field[0].end[-1] == ':' && is_kind(field[1]))
        return choose(reader, FORM_PIN);
    if (is_kind(field[0]) && is_number(field[1]))
        return detect_kind_first(reader, first, &survey);
    if (is_number(field[0]) && is_kind(field[1]))
        return detect_kind_second(reader, &survey);
    if (2 * survey.labelled > survey.lines &&
        (survey.column[1].certain || (survey.lines > 1 && shows_addresses(&survey.column[1]))))
        return choose(reader, FORM_DINERO);
    if (table && survey.lines > 1 && (survey.read_write == survey.lines || survey.write_read == survey.lines))
        return refuse_ambiguous(reader, "R and W could be kinds (--format page-rw) or pages (--format pages)");
    if (table && survey.lines > 1 && survey.labelled == survey.lines)
        return refuse_ambiguous(reader,
                                "the lines could hold two pages each (--format pages), or Dinero's kind and address "
                                "(--format dinero)");
    if (table && survey.lines >= FEW_ROWS && (survey.flagged == survey.lines || survey.counting == survey.lines))
        return refuse_ambiguous(reader,
                                "both columns could hold pages (--format pages), or one a time or a write flag; "
                                "then add a header, such as 'time,page' or 'page,write'");
    return detect_string(reader, first);
}

static bool repeats_pairs(const struct record *record)
{
    const struct span *field = record->field;

    return (is_kind(field[0]) && is_kind(field[2])) || (is_kind(field[1]) && is_kind(field[3]));
}

/* `7 R` under --format pages can only mean a page and its kind. */
static bool pairs_number_with_kind(const struct record *record)
{
    const struct span *field = record->field;

    return (span_among(field[0], READ_OR_WRITE) && is_decimal(field[1])) ||
           (span_among(field[1], READ_OR_WRITE) && is_decimal(field[0]));
}

bool detect_form(struct trace_reader *reader)
{
    struct cursor ahead = reader->lines.cursor;
    struct record first = {0};
    struct line line;

    if (!cursor_next(&ahead, &line))
        return reader_fail(reader, "the trace is empty; expected at least one reference");
    if (reader->form == FORM_UNKNOWN && is_valgrind_message(line.text))
        reader->form = FORM_LACKEY;
    if (reader->form >= FORM_CSV && !csv_detect(reader))
        return false;
    if (reader->csv.header_line)
        return true;

    ahead = reader->lines.cursor;
    if (!next_record(&ahead, &first)) {
        reader->width = 3; /* nothing but valgrind's messages so far */
        return choose(reader, reader->form == FORM_UNKNOWN ? FORM_PAGES : reader->form);
    }
    reader->width = repeats_pairs(&first) ? 2 : first.count;
    reader->kind_first = is_kind(first.field[0]) && !span_among(first.field[1], READ_OR_WRITE);
    if (reader->form == FORM_PAGES && pairs_number_with_kind(&first))
        reader->form = FORM_PAGE_RW;
    return reader->form != FORM_UNKNOWN || detect_headless(reader, &first);
}
