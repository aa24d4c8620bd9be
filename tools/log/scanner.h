/*
 * Finds the kernel's records in a log as a terminal or a CI service saved it: among a loader's output,
 * with colour codes, a time stamp or a prefix on each line, any line ending, in UTF-8 or UTF-16.
 *
 * Text inside a string is never taken for a record, even when its line was cut or wrapped.
 */
#ifndef TOOLS_LOG_SCANNER_H
#define TOOLS_LOG_SCANNER_H

#include <stdio.h>

#include "tools/log/record.h"

enum { SCANNER_MAX_LINE = 16 << 20 };

enum scanned {
    SCANNED_RECORD,       /* of a type in docs/log.md; other types are skipped */
    SCANNED_DAMAGE,       /* a record that was cut or wrapped */
    SCANNED_DAMAGED_BOOT, /* a `boot` record that was */
    SCANNED_END,          /* of the file, or a read error */
    SCANNED_NOT_TEXT      /* a line longer than SCANNER_MAX_LINE */
};

struct scanner {
    size_t line_number;       /* of the latest result */
    struct log_record record; /* lasts until the next call */
    bool certain;             /* the record or damage has keys that another program's line would hardly have */

    FILE *file;
    unsigned char ahead[2]; /* the first bytes, which tell the encoding */
    size_t ahead_count, ahead_used;
    enum { BYTES, UTF16_LITTLE, UTF16_BIG } encoding;
    char *line;
    size_t length, room, newlines;
    bool inside_string; /* an earlier line opened one */
    bool after_stats;
};

void scanner_start(struct scanner *scanner, FILE *file);
enum scanned scanner_next(struct scanner *scanner);
void scanner_finish(struct scanner *scanner);

#endif
