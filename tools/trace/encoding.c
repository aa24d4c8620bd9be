/*
 * An input as UTF-8. UTF-16 and UTF-32 go through iconv. Other bytes pass as they are: references
 * are ASCII, so a legacy code page can show only in a title or a comment.
 */
#include "tools/trace/encoding.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

enum { TAR_MAGIC_AT = 257, SNIFFED_CHARACTERS = 32 };

static const struct wide_encoding {
    const char *name, *mark;
    size_t width, ascii_at; /* the bytes in a unit, and the one that an ASCII character uses */
} wide_encodings[] = {
    {"UTF-32LE", "\xff\xfe\0\0", 4, 0},
    {"UTF-32BE", "\0\0\xfe\xff", 4, 3},
    {"UTF-16LE", "\xff\xfe", 2, 0},
    {"UTF-16BE", "\xfe\xff", 2, 1},
};

static bool has_at(const struct decoder *decoder, size_t offset, const char *bytes, size_t length)
{
    return decoder->end >= offset + length && memcmp(decoder->bytes + offset, bytes, length) == 0;
}

static bool is_ascii_unit(const char *unit, const struct wide_encoding *encoding)
{
    for (size_t i = 0; i < encoding->width; i++) {
        const unsigned char byte = (unsigned char)unit[i];
        const bool text = (byte >= ' ' && byte <= '~') || (byte >= '\t' && byte <= '\r');
        if (i == encoding->ascii_at ? !text : byte != 0)
            return false;
    }
    return true;
}

/* By its byte-order mark, or because most of the first characters would be ASCII. */
static bool is_encoded_as(const struct decoder *decoder, const struct wide_encoding *encoding)
{
    size_t units = 0, ascii = 0;

    for (; units < SNIFFED_CHARACTERS && (units + 1) * encoding->width <= decoder->end; units++)
        ascii += is_ascii_unit(decoder->bytes + units * encoding->width, encoding);
    return has_at(decoder, 0, encoding->mark, encoding->width) || 4 * ascii > 3 * units;
}

/* A NUL, or more control characters than a terminal's colours would bring. */
static bool is_binary(const char *bytes, size_t length)
{
    size_t controls = 0;

    for (size_t i = 0; i < length; i++)
        controls += (unsigned char)bytes[i] < ' ' && !strchr("\t\n\v\f\r\x1a\x1b", bytes[i]);
    return memchr(bytes, 0, length) || controls > 2;
}

static const char *why_not_text(struct decoder *decoder)
{
    if (has_at(decoder, 0, "PK\3\4", 4))
        return "this is a zip archive or a workbook; unpack the trace, or save the sheet as CSV";
    if (has_at(decoder, TAR_MAGIC_AT, "ustar", 5) && memchr(decoder->bytes, 0, TAR_MAGIC_AT))
        return "this is a tar archive; unpack the trace first";
    if (has_at(decoder, 0, "\177ELF", 4))
        return "this is a program, not a trace; 'secondhand record' makes a trace of one";
    if (has_at(decoder, 0, "PERFILE2", 8))
        return "this is perf's binary data; 'perf script -F addr' prints its addresses as text";
    decoder->binary = is_binary(decoder->bytes, decoder->end < TAR_MAGIC_AT ? decoder->end : TAR_MAGIC_AT);
    if (decoder->binary)
        return "this is binary data, and not text that is plain or compressed with gzip, xz, zstd or bzip2";
    return NULL;
}

/* Reads more bytes behind those that are left, and returns how many. */
static ssize_t read_more(struct decoder *decoder)
{
    decoder->end -= decoder->start;
    memmove(decoder->bytes, decoder->bytes + decoder->start, decoder->end);
    decoder->start = 0;
    const ssize_t got = input_read(decoder->input, decoder->bytes + decoder->end, DECODER_BYTES - decoder->end);
    decoder->end += got > 0 ? (size_t)got : 0;
    return got;
}

bool decoder_start(struct decoder *decoder, struct input *input, char problem[PROBLEM_BYTES])
{
    *decoder = (struct decoder){.input = input, .problem = problem};
    if (read_more(decoder) < 0)
        return false;
    for (size_t i = 0; i < sizeof wide_encodings / sizeof *wide_encodings; i++) {
        const char *name = wide_encodings[i].name;
        if (!is_encoded_as(decoder, &wide_encodings[i]))
            continue;
        decoder->converter = iconv_open("UTF-8", name);
        if (decoder->converter == (iconv_t)-1)
            snprintf(problem, PROBLEM_BYTES, "cannot convert from %s: %s", name, strerror(errno));
        else
            decoder->encoding = name;
        return decoder->encoding != NULL;
    }
    const char *why = why_not_text(decoder);
    if (why)
        snprintf(problem, PROBLEM_BYTES, "%s", why);
    return !why;
}

void decoder_stop(struct decoder *decoder)
{
    if (decoder->encoding)
        iconv_close(decoder->converter);
}

static ssize_t convert(struct decoder *decoder, char *buffer, size_t size)
{
    for (;;) {
        char *from = decoder->bytes + decoder->start, *to = buffer;
        size_t left = decoder->end - decoder->start;
        const bool invalid = iconv(decoder->converter, &from, &left, &to, &size) == (size_t)-1 && errno == EILSEQ;
        decoder->start = decoder->end - left;
        if (to > buffer)
            return to - buffer;
        const ssize_t got = invalid ? 0 : read_more(decoder);
        if (got == 0 && left) {
            snprintf(decoder->problem, PROBLEM_BYTES, "the %s text is %s", decoder->encoding,
                     invalid ? "not valid" : "cut short within a character");
            return -1;
        }
        if (got <= 0)
            return got;
    }
}

ssize_t decoder_read(struct decoder *decoder, char *buffer, size_t size)
{
    const size_t left = decoder->end - decoder->start;

    if (decoder->encoding)
        return convert(decoder, buffer, size);
    if (!left)
        return input_read(decoder->input, buffer, size);
    size = size < left ? size : left;
    memcpy(buffer, decoder->bytes + decoder->start, size);
    decoder->start += size;
    return (ssize_t)size;
}
