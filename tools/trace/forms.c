/* Turns one line into references, for each form but CSV. */
#include "tools/trace/reader.h"

static bool refuse_more_pages(struct trace_reader *reader)
{
    const struct trace_pages *pages = reader->pages;

    if (pages->count < pages->limit)
        return reader_fail(reader, "out of memory after %u distinct pages", pages->count);
    if (pages->limit == MAX_REPLAY_PAGES)
        return reader_fail(reader,
                           "more than %u distinct pages, which is all that replay's address space holds; "
                           "sim and compare take %d",
                           pages->limit, TRACE_MAX_PAGES);
    return reader_fail(reader, "more than %u distinct pages, which is the limit%s; a larger --page-size makes fewer",
                       pages->limit, pages->limit < TRACE_MAX_PAGES ? " under this ulimit -v" : "");
}

static bool add(struct trace_reader *reader, uint64_t name, bool write)
{
    const uint32_t page = pages_number(reader->pages, name);

    if (page == NO_PAGE)
        return refuse_more_pages(reader);
    reader->batch[reader->count++] = page << 1 | write;
    return true;
}

bool add_address(struct trace_reader *reader, uint64_t address, bool write)
{
    return add(reader, reader->page_size ? address / reader->page_size : address / TRACE_PAGE_SIZE, write);
}

bool add_hex_address(struct trace_reader *reader, struct span field, bool write)
{
    uint64_t address;

    if (!parse_hex(field, &address))
        return reader_expected(reader, "a hexadecimal address of up to 64 bits", field);
    return add_address(reader, address, write);
}

/* A stray letter among numbers is more likely a slip than a page, so only --format allows the mix. */
bool add_page(struct trace_reader *reader, struct span field, bool write)
{
    uint64_t number;
    const bool is_number = parse_decimal(field, &number);
    const bool letter = span_length(field) == 1 && is_letter(*field.at);

    if (reader->page_size)
        return is_number ? add_address(reader, number, write)
                         : reader_expected(reader, "a decimal address, since --page-size is given", field);
    if (!letter && (!is_number || number >= FIRST_LETTER_NAME))
        return reader_expected(reader, "a page: a decimal number or one letter, with w after it for a write", field);
    if (!reader->named_form && (letter ? reader->numbers : reader->pages->letters))
        return reader_expected(reader,
                               letter ? "a page number like those before (--format allows letters among them)"
                                      : "a letter like those before (--format allows numbers among them)",
                               field);
    reader->numbers |= !letter;
    reader->pages->letters |= letter;
    return add(reader, letter ? FIRST_LETTER_NAME + (unsigned)((*field.at | ' ') - 'a') : number, write);
}

/* ---- Reference strings: any number of items on a line ---- */

static bool read_string(struct trace_reader *reader, struct span text)
{
    struct span item;

    while (next_field(&text, &item)) {
        if (span_length(item) > MAX_LINE_BYTES)
            return reader_fail(reader, "an item is longer than %d bytes, which is the limit", MAX_LINE_BYTES);
        if (item.end == text.end && item.end[-1] == '.' && span_length(item) > 1)
            item.end--; /* the full stop of a textbook's sentence */
        const bool write = take_mark(&item);
        if (!(reader->form == FORM_PAGES ? add_page(reader, item, write) : add_hex_address(reader, item, write)))
            return false;
    }
    return true;
}

/* ---- Records: the same fields on every line ---- */

static bool take_kind(struct trace_reader *reader, struct span *text, const char *expected, bool *write)
{
    struct span field;

    next_field(text, &field);
    return parse_kind(field, write) || reader_expected(reader, expected, field);
}

/* After `taken` fields come as many sizes or counts as the first record has, and nothing else. */
static bool finish_record(struct trace_reader *reader, struct span text, unsigned taken)
{
    struct span field;
    uint64_t ignored;

    for (; taken < reader->width; taken++) {
        next_field(&text, &field);
        if (!parse_decimal(field, &ignored) && !(reader->form == FORM_PIN && parse_hex(field, &ignored)))
            return reader_expected(reader, "a size or count, as in the first record", field);
    }
    return !next_field(&text, &field) || reader_expected(reader, "the end of the line", field);
}

/* A place and its kind, in either order. Bare pairs may share a line. */
static bool read_pairs(struct trace_reader *reader, struct span text)
{
    struct span place, ahead = text;
    bool write = false;

    for (; next_field(&ahead, &place); ahead = text) {
        if (reader->kind_first && !take_kind(reader, &text, "R or W", &write))
            return false;
        next_field(&text, &place);
        if (!(reader->form == FORM_RW ? add_hex_address(reader, place, false) : add_page(reader, place, false)))
            return false;
        if (!reader->kind_first && !take_kind(reader, &text, "R or W", &write))
            return false;
        reader->batch[reader->count - 1] |= write;
        if (reader->width > 2)
            return finish_record(reader, text, 2);
    }
    return true;
}

static bool finish_with_address(struct trace_reader *reader, struct span text, unsigned taken, bool write)
{
    struct span address;

    next_field(&text, &address);
    return add_hex_address(reader, address, write) && finish_record(reader, text, taken + 1);
}

bool is_valgrind_message(struct span text)
{
    struct span field;

    return next_field(&text, &field) && span_length(field) >= 5 && (*field.at == '=' || *field.at == '-') &&
           field.at[1] == *field.at && hex_digit[(unsigned char)field.at[2]];
}

static bool read_lackey(struct trace_reader *reader, struct span text)
{
    bool write;

    return is_valgrind_message(text) || (take_kind(reader, &text, "I, L, S, M or a ==PID== line", &write) &&
                                         finish_with_address(reader, text, 1, write));
}

static bool read_load_store(struct trace_reader *reader, struct span text)
{
    bool write;

    return take_kind(reader, &text, "l or s", &write) && finish_with_address(reader, text, 1, write);
}

static bool read_dinero(struct trace_reader *reader, struct span text)
{
    struct span label;

    next_field(&text, &label);
    if (span_length(label) != 1 || *label.at < '0' || *label.at > '2')
        return reader_expected(reader, "0 (read), 1 (write) or 2 (fetch)", label);
    return finish_with_address(reader, text, 1, *label.at == '1');
}

static bool read_pin(struct trace_reader *reader, struct span text)
{
    struct span instruction;
    uint64_t ignored;
    bool write;

    next_field(&text, &instruction);
    if (span_length(instruction) > 1 && instruction.end[-1] == ':')
        instruction.end--;
    if (!parse_hex(instruction, &ignored))
        return reader_expected(reader, "an instruction's address, as in '0x400950: W 0x7ffd1c38'", instruction);
    return take_kind(reader, &text, "R or W", &write) && finish_with_address(reader, text, 2, write);
}

bool read_plain_rw_lines(struct trace_reader *reader)
{
    struct cursor *cursor = &reader->lines.cursor;

    while (reader->count < BATCH_REFS) {
        char *start = cursor->at + (cursor->at[0] == '0' && cursor->at[1] == 'x' ? 2 : 0), *at = start;
        uint64_t address = 0;
        for (unsigned digit; (digit = hex_digit[(unsigned char)*at]); at++)
            address = address << 4 | (digit - 1);
        if (at == start || at - start > 16 || at[0] != ' ' || (at[1] != 'R' && at[1] != 'W'))
            break;
        char *end = at + 2 + (at[2] == '\r');
        if (*end != '\n')
            break;
        reader->line = cursor->number++;
        cursor->at = end + 1;
        if (!add_address(reader, address, at[1] == 'W'))
            return false;
    }
    return true;
}

const struct form_info forms[FORM_UNKNOWN] = {
    [FORM_PAGES] = {"pages", "a reference string", false, read_string},
    [FORM_ADDRESSES] = {"addresses", "a list of hexadecimal addresses", true, read_string},
    [FORM_PAGE_RW] = {"page-rw", "page and kind", false, read_pairs},
    [FORM_RW] = {"rw", "address and kind", true, read_pairs},
    [FORM_LACKEY] = {"lackey", "valgrind lackey", true, read_lackey},
    [FORM_DINERO] = {"dinero", "Dinero", true, read_dinero},
    [FORM_PIN] = {"pin", "Pin", true, read_pin},
    [FORM_LOAD_STORE] = {"load-store", "load and store", true, read_load_store},
    [FORM_CSV] = {"csv", "CSV", false, csv_read_line},
    [FORM_CSV_DECIMAL] = {"csv-decimal", "CSV", false, csv_read_line},
};
