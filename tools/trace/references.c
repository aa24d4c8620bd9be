/* Adds references to the batch, by the names or addresses of their pages. */
#include <inttypes.h>

#include "tools/trace/reader.h"

#define NAME_ADVICE "in --columns, the role 'name' takes any text"

static bool refuse_more_pages(struct trace_reader *reader)
{
    const struct trace_pages *pages = reader->pages;

    if (pages->limit == MAX_REPLAY_PAGES)
        return reader_fail(reader,
                           "more than %u distinct pages, which is all that replay's address space holds; "
                           "sim and compare take %d",
                           pages->limit, TRACE_MAX_PAGES);
    return reader_fail(reader, "more than %u distinct pages, which is the limit%s%s", pages->limit,
                       pages->limit < TRACE_MAX_PAGES ? " under this ulimit -v" : "",
                       reader_holds_addresses(reader) ? "; a larger --page-size makes fewer" : "");
}

static bool add(struct trace_reader *reader, uint32_t page, bool write)
{
    if (page == NO_PAGE && reader->pages->count < reader->pages->limit)
        return reader_fail(reader, "out of memory after %u distinct pages", reader->pages->count);
    if (page == NO_PAGE)
        return refuse_more_pages(reader);
    reader->batch[reader->count++] = page << 1 | write;
    return true;
}

bool add_number(struct trace_reader *reader, uint64_t number, bool write)
{
    return add(reader, pages_number(reader->pages, reader->owner, number), write);
}

bool add_word(struct trace_reader *reader, struct span word, bool write)
{
    return add(reader, pages_number_of_word(reader->pages, reader->owner, word), write);
}

bool set_owner(struct trace_reader *reader, struct span name)
{
    reader->owner = pages_owner(reader->pages, name);
    return reader->owner || reader_fail(reader, "out of memory after %u distinct pages", reader->pages->count);
}

bool add_address(struct trace_reader *reader, uint64_t address, bool write)
{
    return add_number(reader, reader->page_size ? address / reader->page_size : address / TRACE_PAGE_SIZE, write);
}

bool add_hex_address(struct trace_reader *reader, struct span field, bool write)
{
    uint64_t address;

    if (!parse_hex(field, &address))
        return reader_expected(reader, "a hexadecimal address of up to 64 bits", field);
    return add_address(reader, address, write);
}

bool add_run(struct trace_reader *reader, uint64_t first, uint64_t count, bool write)
{
    if (count == 1)
        return add_number(reader, first, write);
    if (count > reader->pages->limit || (count && first > UINT64_MAX - (count - 1)))
        return reader_fail(reader,
                           "this row alone covers %" PRIu64 " pages from page %" PRIu64
                           ", which is beyond the limit of %u distinct pages",
                           count, first, reader->pages->limit);
    reader->run = (struct run){first, count, write};
    return true;
}

bool continue_run(struct trace_reader *reader)
{
    for (struct run *run = &reader->run; run->left && reader->count < BATCH_REFS; run->left--)
        if (!add_number(reader, run->next++, run->write))
            return false;
    return true;
}

static bool refuse_page(struct trace_reader *reader, struct span field)
{
    struct span rest = field;

    while (rest.at < rest.end && is_digit(*rest.at))
        rest.at++;
    if (span_length(field) && !span_length(rest))
        return reader_expected(reader, "a page's number of up to 64 bits (" JOINED_ADVICE ")", field);
    if (reader->table.used_count)
        return reader_expected(reader,
                               "a page: a decimal number, a letter or a name such as P4 "
                               "(" NAME_ADVICE ")",
                               field);
    return reader_expected(
        reader, "a page: a decimal number, a letter or a name such as P4, with w after it for a write", field);
}

static bool refuse_mix(struct trace_reader *reader, struct span field)
{
    static const char *const like_those_before[] = {
        [NAME_NUMBER] = "a page number like those before (--format pages allows letters and names among them)",
        [NAME_LETTER] = "a letter like those before (--format pages allows numbers and names among them)",
        [NAME_NUMBERED] = "a name like those before (--format pages allows numbers and letters among them)",
    };
    bool write;

    if (reader->table.used_count)
        return reader_expected(reader, "a page like those before (" NAME_ADVICE ")", field);
    if (parse_mark(field, &write))
        return reader_expected(reader,
                               "a page like those before (join a mark to its page, as in 3w, "
                               "or put a row of marks below each row of pages)",
                               field);
    return reader_expected(reader, like_those_before[reader->class], field);
}

/* A stray letter among numbers is more likely a slip than a page, so only --format allows the mix. */
bool add_page(struct trace_reader *reader, struct span field, bool write)
{
    char copy[LONGEST_NAME];
    uint64_t number = 0;
    const enum name_class class = parse_decimal(field, &number) ? NAME_NUMBER : name_class(field);

    if (reader->page_size)
        return class == NAME_NUMBER ? add_address(reader, number, write)
                                    : reader_expected(reader, "a decimal address, since --page-size is given", field);
    if (class == NAME_BAD)
        return refuse_page(reader, field);
    if (reader->class && reader->class != class && !reader->named_form)
        return refuse_mix(reader, field);
    reader->class = class;
    return class == NAME_NUMBER ? add_number(reader, number, write) : add_word(reader, in_capitals(field, copy), write);
}
