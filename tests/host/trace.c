/* The trace reader: what each input must be read as, and what each bad one must be told. */
#include <criterion/criterion.h>
#include <iconv.h>
#include <secondhand/policy.h>
#include <stdio.h>
#include <sys/mman.h>
#include <unistd.h>

#include "tests/host/trace_examples.h"
#include "tools/trace/lines.h"
#include "tools/trace/trace.h"

static char error[TRACE_ERROR_BYTES];

static bool load_bytes(struct trace *trace, const char *bytes, size_t size, struct trace_source source, uint32_t most)
{
    const int file = memfd_create("trace", 0);
    char path[32];

    cr_assert_eq(write(file, bytes, size), (ssize_t)size);
    snprintf(path, sizeof path, "/dev/fd/%d", file);
    source.path = path;
    const bool loaded = trace_load(trace, &source, most, error);
    close(file);
    return loaded;
}

/* The references as a string of labels, or the error from its line number on if it has one. */
static const char *reading_of(const char *bytes, size_t size, struct trace_source source)
{
    static char reading[TRACE_ERROR_BYTES];
    char label[TRACE_LABEL_BYTES], *end = reading;
    struct trace trace;

    if (!load_bytes(&trace, bytes, size, source, 32))
        return *error == '/' ? strchr(error, ':') : error;
    for (uint32_t i = 0; i < trace.count; i++) {
        trace_page_label(trace.pages, trace.refs[i] >> 1, label);
        end += sprintf(end, "%s%s%s", i ? " " : "", label, trace.refs[i] & 1 ? "w" : "");
    }
    trace_free(&trace);
    return reading;
}

void check_examples(const struct example *example)
{
    for (; example->text; example++) {
        const struct trace_source source = {
            .format = example->format, .page_size = example->page_size, .columns = example->columns};
        const char *actual = reading_of(example->text, strlen(example->text), source), *expected = example->expected;
        const size_t length = strlen(expected) + (*expected != ':');
        cr_expect(*expected == '~' ? strstr(actual, expected + 1) != NULL : strncmp(actual, expected, length) == 0,
                  "\n%s\nexpected: %s\n  actual: %s", example->text, expected, actual);
    }
}

// clang-format off
Test(trace, reference_strings)
{
    EXAMPLES(
        READS("7", "7")
        READS("1 2", "1 2")
        READS("1 4294967297 1", "1 4294967297 1")
        READS("7;0;\t1W , 2r", "7 0 1w 2")
        READS("[7, 0, '1w']", "7 0 1w")
        READS("7, 0, 1.\n", "7 0 1")
        READS("7\r0\r1w\r", "7 0 1w")
        READS("7 0 # not 5\n*\n,,\n \n1", "7 0 1")
        READS("007 7 010", "7 7 10")
        READS("a B Cw ww W r", "A B Cw Ww W R")
        READS("R W R", "R W R")
        READS("L A S B", "L A S B")
        READS("1 A 2", "1 A 2", .format = "pages")
        READS("7\xc2\xa0" "0\xa0" "1\n\xef\xbb\xbf" "2\x1a", "7 0 1 2")
        READS("# caf\xe9\n4294967297 1", "4294967297 1")
        READS("0100, 0432, 0199w", "1 4 1w", .page_size = "100")
        READS("00004096\n00008192", "1 2", .page_size = "4K")
        READS("0x1000, 0X2FFFw", "0x1 0x2w")
        READS("0041f7a0\n00401000\n00402000", "0x41f 0x401 0x402")
        READS("7 0 1\n2 x 3", ":2: expected a page number like those before")
        READS("7 0 1 2e 3", ":1: expected a page: a decimal number")
        READS("1000 1001 100a 1002", ":1: expected a page: a decimal number")
        READS("7\r\n\r\n-1", ":3: expected a page")
        READS("7\r\r1.5", ":3: expected a page")
        READS("7\n#N/A\n1", ":2: expected a page")
        READS("7\n* 1", ":2: expected a page")
        READS("18446744073709551616", ":1: expected a page")
        READS("A B", ":1: expected a decimal address", .page_size = "100")
        READS("Exercise 4\n7 0 1", ":1: expected a reference, a CSV header")
    );
}

Test(trace, records)
{
    EXAMPLES(
        READS("0041f7a0 R\n0x0042F7A0,w\n  43f7a0\t;Write \n", "0x41f 0x42fw 0x43fw")
        READS("00401000 R\n00402000 W\n", "0x401 0x402w")
        READS("10000000 R\n20000000 W\n", "0x10000 0x20000w")
        READS("R 0x1000\nW 0x2000\n", "0x1 0x2w")
        READS("R 0x1000, W 0x2000", "0x1 0x2w")
        READS("0x1000 R 0x2000 W\n0x3000 R", "0x1 0x2w 0x3")
        READS("0x1000 R 4\n0x2000 W 8", "0x1 0x2w")
        READS("ffffffff00001000 R\n0000000000001000 W\n", "0xffffffff00001 0x1w")
        READS("0x1ff R\n0x200 W\n", "0x0 0x1w", .page_size = "512")
        READS("==7== Lackey\nI  0400d7d4,8\n S 1fff,8\n M 2000,4\n--7-- note\n L 3000,1\n", "0x400d 0x1w 0x2w 0x3")
        READS("i 0400d7d4 8\nm 0x2000 4", "0x400d 0x2w")
        READS("2 408ed4\n0 1000\n1 2000\n", "0x408 0x1 0x2w")
        READS("1,0x7fff1000,4", "0x7fff1w")
        READS("0x400950: W 0x7ffd1c38\n400954: r 1000\n#eof\n", "0x7ffd1w 0x1")
        READS("0x400950 W 0x7ffd1c38", "0x7ffd1w")
        READS("l 0x1fffff58 1\nS 1000 12\n", "0x1ffff 0x1w")
        READS("0041f7a0 R\n0041f7a0 X\n", ":2: expected R or W, but found 'X'")
        READS("0041f7a0 R\n0041f7", ":2: expected R or W, but found nothing")
        READS("0041f7a0 R\n0041f7a0 R junk\n", ":2: expected a hexadecimal address")
        READS("0041f7a0 R\n10000000000000000 R\n", ":2: expected a hexadecimal address of up to 64 bits")
        READS("0041f7a0 R\n0x R\n", ":2: expected a hexadecimal address")
        READS("I  0400d7d4,8\n L 0422", ":2: expected a size")
        READS("==7== Lackey\nI  0400d7d4,8\nhello\n", ":3: expected I, L, S, M")
        READS("==7== Lackey\n", ": the trace is empty")
        READS("2 408ed4\n4 0\n0 408ed8\n", ":2: expected 0 (read), 1 (write) or 2 (fetch)")
        READS("2 408ed4\n0 408ed8 1 408ed0\n", ":2: expected the end of the line")
        READS("7 0 1", ":1: expected R or W", .format = "rw")
    );
}

Test(trace, two_readings_need_a_format)
{
    EXAMPLES(
        READS("7 R\n2 W\n", ":1: the form is ambiguous")
        READS("7 R\n2 W\n", "7 2w", .format = "page-rw")
        READS("7 R\n2 W\n", "7 2w", .format = "pages")
        READS("7 R\n2000 W\n", "0x0 0x2w", .format = "rw")
        READS("100 R\n250 W\n", "1 2w", .format = "page-rw", .page_size = "100")
        READS("W 7\nR 2\n", ":1: the form is ambiguous")
        READS("A R\nB W\n", ":1: the form is ambiguous")
        READS("A R\nB W\n", "A Bw", .format = "page-rw")
        READS("A R\nB W\n", "A R B W", .format = "pages")
        READS("0 1000\n1 2000\n", ":1: the form is ambiguous")
        READS("0 1000\n1 2000\n", "0x1 0x2w", .format = "dinero")
        READS("00401000\n00402000\n", ":1: the form is ambiguous")
        READS("7,0\n3,1\n4,0\n9,1\n", ":1: the form is ambiguous")
        READS("1,7\n2,0\n3,4\n4,9\n", ":1: the form is ambiguous")
        READS("1 W 4000\n2 R 5000\n", ":1: the form is ambiguous")
        READS("140737488355328 R\n140737488359424 W\n", ":1: the form is ambiguous")
        READS("address\n4096\n8192\n", ":1: the form is ambiguous")
        READS("address\n4096\n8192\n", "1 2", .format = "csv-decimal")
        READS("address\n4096\n8192\n", "0x4 0x8", .format = "csv")
    );
}

Test(trace, csv)
{
    EXAMPLES(
        READS("page\n7\n0w\n", "7 0w")
        READS("Page references, run 2\n\nOp;Page No.\nWRITE;7\n;\nr;0\n", "7w 0")
        READS("Page\ntime,address\n1,0x1000\n2,0x2000", "0x1 0x2")
        READS("sep=;\n\"note\";\"page\";\"R/W\"\n\"a;\"\"b\"\"\";\" 7 \";\"W\"\n", "7w")
        READS("time\tVirtual Address\ttype\n\t1000\tstore\n2\t2000\tload\n", "0x1w 0x2")
        READS("address  rw\n1a000  W\n2b000\tR\n", "0x1aw 0x2b")
        READS("#,page,op\n1,7,W\n2,0,R\n", "7w 0")
        READS("x,note,page\n,#5,7\n", "7")
        READS("page,is_write\n7.0,True\n0.0,0\n", "7w 0")
        READS("page,read\n7,1\n0,no\n", "7 0w")
        READS("type,page,direction\ndata,7,W\ncode,0,R\n", "7w 0")
        READS("page,address\n7,0x1000\n8,0x2000", "7 8")
        READS("page,address\n7,0x1000\n8,0x2000", "0x2 0x4", .page_size = "2K")
        READS("2024\npage\n7\n", "7", .format = "csv")
        READS("1\n2\npage\n7\n", ":3: expected a page")
        READS("page,op\nseven,R\n", ":2: expected a page")
        READS("page,op\n7,R\n,W\n", ":3: expected a page, but found nothing")
        READS("page,op\n7,R\n8\n", ":3: expected R, W, read or write")
        READS("page,rw\n7,1\n", ":2: expected R or W (call the column")
        READS("page\n7\n1.000\n", ":3: expected a page")
        READS("op,page\nR,1,000\n", ":2: expected no more cells")
        READS("page,note\n7,\"a\n8,b\"\n", ":2: expected a closing quote")
        READS("addr,vaddr\n1a,2b\n", ":1: two columns")
        READS("page\n7\n", ":1: --page-size applies to an address column", .page_size = "100")
        READS("page,op\n", ": the trace is empty")
        READS("7 0 1", ":1: expected a CSV header", .format = "csv")
    );
}
// clang-format on

Test(trace, wide_encodings_with_and_without_a_mark)
{
    const char *const encodings[] = {"UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE"};

    for (size_t i = 0; i < 8; i++) {
        char text[] = "\xef\xbb\xbf# caf\xc3\xa9\r\n7 0w\r\n1", wide[128], *to = wide, *from = text + i % 2 * 3;
        size_t left = strlen(from), room = sizeof wide;
        iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");
        cr_assert_eq(iconv(converter, &from, &left, &to, &room), 0);
        iconv_close(converter);
        cr_expect_str_eq(reading_of(wide, (size_t)(to - wide), (struct trace_source){0}), "7 0w 1");
        cr_expect(strstr(reading_of(wide, (size_t)(to - wide) - 1, (struct trace_source){0}), "cut short"));
    }
}

static char *repeat(const char *head, const char *body, size_t times, const char *tail)
{
    char *text = malloc(strlen(head) + times * strlen(body) + strlen(tail) + 1), *end = stpcpy(text, head);

    while (times--)
        end = stpcpy(end, body);
    stpcpy(end, tail);
    return text;
}

static bool load_text(struct trace *trace, char *text)
{
    const bool loaded = load_bytes(trace, text, strlen(text), (struct trace_source){0}, TRACE_MAX_LOADED);

    free(text);
    return loaded;
}

/* Each shift puts the buffer's edge at another place in an item. */
Test(trace, a_line_longer_than_the_buffer_loses_no_item)
{
    for (size_t shift = 0; shift < 14; shift++) {
        const char *item = shift < 7 ? "1234w, " : "A (w), ", *last = shift < 7 ? "\n1234" : "\nA";
        struct trace trace;
        cr_assert(load_text(&trace, repeat(&"       "[shift % 7], item, MAX_LINE_BYTES / 3, last)), "%s", error);
        cr_expect_eq(trace.count, MAX_LINE_BYTES / 3 + 1);
        cr_expect_eq(trace.page_count, 1);
        trace_free(&trace);
    }
}

Test(trace, line_numbers_hold_when_a_crlf_straddles_the_buffer)
{
    for (size_t shift = 0; shift < 6; shift++) {
        struct trace trace;
        cr_assert_not(load_text(&trace, repeat(&"     "[shift], "1a R\r\n", 100000, "?")));
        cr_expect(strstr(error, ":100001: expected"), "%s", error);
    }
}

Test(trace, a_comment_longer_than_the_buffer_stays_a_comment)
{
    const char *const heads[] = {"#", "1 2 #", "1\n2\n#"};
    struct trace trace;

    for (size_t i = 0; i < 3; i++) {
        cr_assert(load_text(&trace, repeat(heads[i], " 9", 2 * (size_t)MAX_LINE_BYTES, "\n3")), "%s", error);
        cr_expect_eq(trace.count, i ? 3 : 1);
        trace_free(&trace);
    }
}

Test(trace, limits_on_length)
{
    struct trace trace;

    cr_expect_not(load_text(&trace, repeat("1 ", "0", 2 * (size_t)MAX_LINE_BYTES, "1")));
    cr_expect(strstr(error, ":1: an item is longer than 262144 bytes"), "%s", error);
    cr_expect_not(load_text(&trace, repeat("page,note\n1,", "x ", MAX_LINE_BYTES, "\n")));
    cr_expect(strstr(error, ":2: the line is longer than 262144 bytes"), "%s", error);
    cr_expect_not(load_bytes(&trace, "1 2 3", 5, (struct trace_source){0}, 2));
    cr_expect(strstr(error, "more than 2 references"), "%s", error);
}

Test(trace, a_label_finds_its_page_or_adds_it)
{
    struct trace trace;

    cr_assert(trace_load(&trace, &(struct trace_source){.refs = "P7 P2"}, 5, error));
    cr_expect_eq(trace_page_named(&trace, "p2", 2), 1);
    cr_expect_eq(trace_page_named(&trace, "P9", 2), 2);
    cr_expect_eq(trace_page_named(&trace, "?", 1), UINT32_MAX);
    cr_expect_eq(trace.page_count, 3);
    trace_free(&trace);
    cr_assert(trace_load(&trace, &(struct trace_source){.refs = "5 7\n6 7", .columns = "task,page"}, 5, error));
    cr_expect_eq(trace_page_named(&trace, "6:07", 4), 1);
    trace_free(&trace);
}

Test(trace, pages_are_numbered_as_they_come_and_know_their_next_use)
{
    const reference_t refs[] = {0, 3, 0, 4, 2};
    const uint32_t next_use[] = {2, 4, MM_NEVER, MM_NEVER, MM_NEVER};
    struct trace trace;

    cr_assert(trace_load(&trace, &(struct trace_source){.refs = "90 5w 90 7 5"}, 5, error));
    cr_assert(trace_find_next_uses(&trace, error));
    cr_expect_arr_eq(trace.refs, refs, sizeof refs);
    cr_expect_arr_eq(trace.next_use, next_use, sizeof next_use);
    trace_free(&trace);
}
