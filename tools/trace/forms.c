/* Turns one line into references, for the forms whose records have the same fields on every line. */
#include "tools/trace/reader.h"

static bool take_kind(struct trace_reader *reader, struct span *text, const char *expected, bool *write)
{
    struct span field;

    next_field(text, &field);
    return parse_kind(field, write) || reader_expected(reader, expected, field);
}

bool is_trailing_field(struct span field, enum form form)
{
    uint64_t number;

    if (form != FORM_PIN)
        return parse_decimal(field, &number);
    const char *sign = field.at;
    while (sign < field.end && *sign != ':' && *sign != '=')
        sign++;
    if (!span_among((struct span){field.at, sign}, "tid thread size cpu core"))
        return parse_hex(field, &number);
    return field.end - sign <= 1 || parse_hex((struct span){sign + 1, field.end}, &number);
}

/* After `taken` fields come as many sizes or counts as the first record has, and nothing else. */
static bool finish_record(struct trace_reader *reader, struct span text, unsigned taken)
{
    struct span field;

    for (; taken < reader->width; taken++) {
        next_field(&text, &field);
        if (!is_trailing_field(field, reader->form))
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
    [FORM_CSV] = {"csv", "CSV", false, table_read_row},
    [FORM_CSV_DECIMAL] = {"csv-decimal", "CSV", false, table_read_row},
    [FORM_JOINED] = {"joined", "joined digits or letters", false, read_joined},
    [FORM_ORACLE_GENERAL] = {"oracle-general", "libCacheSim's binary records", false, NULL},
};
