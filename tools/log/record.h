/*
 * One record of the serial log, as docs/log.md describes it.
 *
 * log_parse() takes a line just as the kernel wrote it. To find records in a log that a terminal or
 * a CI service saved, use tools/log/scanner.h.
 */
#ifndef TOOLS_LOG_RECORD_H
#define TOOLS_LOG_RECORD_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

enum { LOG_MAX_FIELDS = 256 };

struct log_field {
    const char *key;
    const char *value; /* unescaped, and followed by a NUL */
    size_t length;     /* of the value, which may itself hold NULs */
};

struct log_record {
    const char *type;
    size_t count;
    struct log_field fields[LOG_MAX_FIELDS];
};

/*
 * Parses a line, with or without its line ending, in place: the record points into it, and
 * line[length] must be writable. False, with the line unchanged, unless it is one whole record.
 */
bool log_parse(char *line, size_t length, struct log_record *record);

bool log_is(const struct log_record *record, const char *type);

/* The first field with this key, or NULL. */
const struct log_field *log_find(const struct log_record *record, const char *key);

/* A field's value, or "" when there is none. */
const char *log_string(const struct log_record *record, const char *key);

/* False unless the field is there and is a decimal or 0x number of at most 64 bits. */
bool log_field_number(const struct log_field *field, uint64_t *number);

/* A field's number, or 0 when there is none. */
uint64_t log_number(const struct log_record *record, const char *key);

#endif
