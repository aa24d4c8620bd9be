/*
 * Chooses the form of a trace.
 *
 * The first record narrows the choice, and the other buffered lines vote, so one bad line does not
 * change the form: it is reported later, with its number. Hexadecimal is never assumed of numbers
 * that could as well be pages; where two readings remain, the user is asked for --format.
 */
#include "tools/trace/reader.h"

enum { RECORD_FIELDS = 4, PADDED_DIGITS = 6, SURPRISES = 32, FEW_ROWS = 4, FEW_PAIRS = 3, LARGE_SIZE = 1 << 24 };

struct record {
    struct span field[RECORD_FIELDS]; /* the first ones; empty when the line is shorter */
    unsigned count;
    struct span text;
};

static struct record split(struct span text)
{
    struct record record = {.text = text};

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

bool evidence_shows_addresses(const struct evidence *evidence)
{
    return evidence->certain || evidence->padded ||
           (2 * evidence->wide > evidence->numbers && !evidence_suggests_decimal(evidence));
}

/* ---- What the buffered lines have in common ---- */

struct survey {
    unsigned lines;
    unsigned pairs;         /* lines of two fields */
    unsigned labelled;      /* with Dinero's 0, 1 or 2 and then a number */
    unsigned flagged;       /* with 0 or 1 in the second field */
    unsigned counting;      /* whose first field is one more than on the line before */
    unsigned read_write;    /* with R or W in the second field */
    unsigned write_read;    /* or in the first */
    unsigned first_flagged; /* with 0 or 1 in the first field */
    unsigned second_long;   /* with more than one digit in the second */
    unsigned third_jumps;   /* whose third field is too large for a size, and falls as no time does */
    bool lackey;
    struct evidence column[RECORD_FIELDS];
};

static struct survey survey_records(struct cursor cursor)
{
    struct survey survey = {0};
    uint64_t previous = 0, index = 0, third = 0;

    for (struct record record; next_record(&cursor, &record); survey.lines++, previous = index) {
        const struct span first = record.field[0], second = record.field[1];
        survey.pairs += record.count == 2;
        survey.labelled += (record.count <= 3 || !is_decimal(second)) && span_among(first, "0 1 2") && is_hex(second);
        survey.flagged += span_among(second, "0 1");
        survey.first_flagged += span_among(first, "0 1");
        survey.second_long += span_length(second) > 1;
        const uint64_t third_before = third;
        survey.third_jumps += parse_decimal(record.field[2], &third) && third > LARGE_SIZE && third < third_before;
        survey.counting += parse_decimal(first, &index) && (!survey.lines || index == previous + 1);
        survey.read_write += span_among(second, READ_OR_WRITE);
        survey.write_read += span_among(first, READ_OR_WRITE);
        survey.lackey |= span_among(first, "i m");
        for (unsigned i = 0; i < RECORD_FIELDS && i < record.count; i++)
            evidence_add(&survey.column[i], record.field[i]);
    }
    return survey;
}

/* ---- Choosing ---- */

static bool choose(struct trace_reader *reader, enum form form)
{
    reader->form = form;
    return true;
}

/* The form, if the first record has nothing behind its first `taken` fields that the form cannot hold. */
static bool choose_record(struct trace_reader *reader, enum form form, const struct record *first, unsigned taken)
{
    struct span rest = first->text, field;

    for (unsigned i = 0; i < reader->width && next_field(&rest, &field); i++)
        if (i >= taken && !is_trailing_field(field, form))
            return refuse_table(reader, "this is a table of an unknown shape", NULL);
    return choose(reader, form);
}

static bool detect_pairs(struct trace_reader *reader, const struct record *first, const struct survey *survey)
{
    const bool one_list = survey->lines == 1 && reader->width == 2 && first->count >= 2 * FEW_PAIRS;

    if (evidence_shows_addresses(&survey->column[reader->kind_first]))
        return choose_record(reader, FORM_RW, first, 2);
    if (one_list && span_length(first->field[reader->kind_first]) <= 2)
        return choose(reader, FORM_PAGE_RW);
    if (reader->width > 2 && survey->lines > 1)
        return refuse_table(reader, "the form is ambiguous: this is a table in which more than one column has numbers",
                            NULL);
    return refuse_ambiguous(reader,
                            "the numbers could be pages (--format page-rw), decimal addresses (--format page-rw "
                            "--page-size BYTES) or hexadecimal addresses (--format rw)");
}

static bool detect_kind_first(struct trace_reader *reader, const struct record *first, const struct survey *survey)
{
    const bool sized = first->count == 3 && is_decimal(first->field[2]);

    if (span_among(first->field[0], READ_OR_WRITE) || (!sized && !evidence_shows_addresses(&survey->column[1])))
        return detect_pairs(reader, first, survey);
    const bool lackey = survey->lackey || (sized && *first->field[1].end == ',' && *first->field[0].end == ' ');
    return choose_record(reader, lackey ? FORM_LACKEY : FORM_LOAD_STORE, first, 2);
}

static bool detect_kind_second(struct trace_reader *reader, const struct record *first, const struct survey *survey)
{
    if (reader->width == 2)
        return detect_pairs(reader, first, survey);
    if (survey->column[2].certain)
        return choose_record(reader, FORM_PIN, first, 3);
    if (survey->column[0].certain && !evidence_shows_addresses(&survey->column[2]) && !survey->third_jumps)
        return choose_record(reader, FORM_RW, first, 2);
    return refuse_table(
        reader, "the form is ambiguous: this is a table with numbers before and behind its R and W",
        "For hexadecimal addresses in the first field, --format rw will also do, or --format pin for the third");
}

/* Two columns say little in a few rows, so these signs of a table count at once. */
static bool detect_two_columns(struct trace_reader *reader, const struct survey *survey)
{
    const unsigned lines = survey->lines;
    const bool flags = survey->flagged == lines && 2 * survey->first_flagged < lines;
    const bool counts = survey->counting == lines;

    if (survey->read_write == lines || survey->write_read == lines)
        return refuse_ambiguous(reader, "R and W could be kinds (--format page-rw) or pages (--format pages)");
    if (survey->labelled == lines && 2 * survey->second_long > lines)
        return refuse_table(
            reader, "the form is ambiguous: this may be a table, since its first column has only 0, 1 and 2",
            "If that is Dinero's kind, give --format dinero, and if every item is a page, --format pages");
    if (lines >= FEW_ROWS && (flags || counts))
        return refuse_table(reader, "the form is ambiguous: this may be a table with a column of times or of flags",
                            "If every item is a page, give --format pages");
    return detect_string(reader);
}

static bool detect_headless(struct trace_reader *reader, const struct record *first)
{
    const struct survey survey = survey_records(reader->lines.cursor);
    const struct span *field = first->field;

    if (field[0].end[-1] == ':' && is_kind(field[1]) && is_hex(field[2]))
        return choose_record(reader, FORM_PIN, first, 3);
    if (is_kind(field[0]) && is_number(field[1]))
        return detect_kind_first(reader, first, &survey);
    if (is_number(field[0]) && is_kind(field[1]))
        return detect_kind_second(reader, first, &survey);
    if (2 * survey.labelled > survey.lines &&
        (survey.column[1].certain || (survey.lines > 1 && evidence_shows_addresses(&survey.column[1]))))
        return choose_record(reader, FORM_DINERO, first, 2);
    return survey.pairs == survey.lines && survey.lines > 1 ? detect_two_columns(reader, &survey)
                                                            : detect_string(reader);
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

static bool detect_lines(struct trace_reader *reader)
{
    struct cursor ahead = reader->lines.cursor;
    struct record first = {0};

    if (!next_record(&ahead, &first)) {
        reader->width = 3; /* nothing but valgrind's messages so far */
        return choose(reader, reader->form == FORM_UNKNOWN ? FORM_PAGES : reader->form);
    }
    reader->width = repeats_pairs(&first) ? 2 : first.count;
    reader->kind_first = is_kind(first.field[0]) && !span_among(first.field[1], READ_OR_WRITE);
    if (reader->form > FORM_ADDRESSES && reader->form != FORM_UNKNOWN)
        return true;
    detect_notation(reader);
    if (starts_with_marked_pages(reader))
        return reader->named_form || detect_string(reader);
    if (reader->form == FORM_PAGES && pairs_number_with_kind(&first))
        reader->form = FORM_PAGE_RW;
    return reader->named_form || detect_headless(reader, &first);
}

bool detect_form(struct trace_reader *reader, const char *columns)
{
    struct cursor ahead = reader->lines.cursor;
    struct line line;

    if (!cursor_next(&ahead, &line))
        return reader_fail(reader, "the trace is empty; expected at least one reference");
    if (columns)
        return choose(reader, reader->named_form ? reader->form : FORM_CSV) && columns_detect(reader, columns);
    if (reader->form == FORM_UNKNOWN && is_valgrind_message(line.text))
        reader->form = FORM_LACKEY;
    if (reader->form >= FORM_CSV && reader->form != FORM_JOINED && !csv_detect(reader))
        return false;
    return reader->table.used_count || detect_lines(reader);
}
