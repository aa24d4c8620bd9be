/* Reads a whole file through the trace reader's decompression and decoding. */
#include "tools/trace/text_file.h"

#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/cli/printable.h"
#include "tools/trace/encoding.h"

enum { MOST_MIB = 256 };

/* Drops NULs and marks, which UTF-16 that was appended to a plain file leaves. A legacy code page's letters become ?.
 */
static void make_valid(char *text, size_t length)
{
    char *to = text;

    for (size_t i = 0; i < length;) {
        const unsigned char byte = (unsigned char)text[i];
        const size_t kept = byte < 0x80 ? byte != 0 : printable_length(text + i, length - i, ONE_LINE);
        memmove(to, text + i, kept);
        to += kept;
        if (!kept && byte && byte < 0xfe)
            *to++ = '?';
        i += kept ? kept : 1;
    }
    *to = '\0';
}

static char *read_all(struct decoder *decoder)
{
    size_t length = 0, room = DECODER_BYTES;
    char *text = allocate(room + 1, 1);
    ssize_t count;

    while ((count = decoder_read(decoder, text + length, room - length)) > 0) {
        length += (size_t)count;
        if (length >> 20 >= MOST_MIB) {
            snprintf(decoder->problem, PROBLEM_BYTES, "it is larger than %d MiB, which is the limit", MOST_MIB);
            break;
        }
        if (room - length < LONGEST_CHARACTER)
            text = reallocate(text, (room += room / 2) + 1, 1);
    }
    if (count != 0) {
        free(text);
        return NULL;
    }
    make_valid(text, length);
    return text;
}

char *text_file_read(const char *path, char problem[PROBLEM_BYTES])
{
    struct input *input = input_open(path, problem);
    struct decoder decoder = {0};
    char *text = input && decoder_start(&decoder, input, problem) ? read_all(&decoder) : NULL;

    decoder_stop(&decoder);
    input_close(input);
    return text;
}
