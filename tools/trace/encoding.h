/* An input as UTF-8, whichever encoding it was saved in. */
#ifndef TOOLS_TRACE_ENCODING_H
#define TOOLS_TRACE_ENCODING_H

#include <iconv.h>
#include <stdbool.h>

#include "tools/trace/input.h"

enum { DECODER_BYTES = 16 * 1024, LONGEST_CHARACTER = 4 };

struct decoder {
    struct input *input;
    char *problem;
    const char *encoding; /* NULL when the bytes pass as they are */
    bool binary;          /* it was refused as binary data of no known kind */
    iconv_t converter;
    size_t start, end; /* of the bytes that are read and not yet decoded */
    char bytes[DECODER_BYTES];
};

/* Finds the encoding from the first bytes, and refuses what is not text. */
bool decoder_start(struct decoder *decoder, struct input *input, char problem[PROBLEM_BYTES]);
void decoder_stop(struct decoder *decoder);

/* Reads at least one character into `size` bytes, which hold LONGEST_CHARACTER. 0 is the end, and -1 a failure. */
ssize_t decoder_read(struct decoder *decoder, char *buffer, size_t size);

#endif
