/* Parses a record in two passes: the first finds the fields and changes nothing, the second unescapes them. */
#include "tools/log/record.h"

#include <ctype.h>
#include <string.h>

static const char escape_letters[] = "\\\"nrt";
static const char escaped_bytes[] = "\\\"\n\r\t";

/* The value of a hexadecimal digit, or 16. */
static unsigned digit_value(char digit)
{
    if (!isxdigit((unsigned char)digit))
        return 16;
    return (unsigned)(digit <= '9' ? digit - '0' : (digit | ' ') - 'a' + 10);
}

static char *skip_name(char *at, const char *end)
{
    while (at < end && (isalnum((unsigned char)*at) || *at == '_' || *at == '-'))
        at++;
    return at;
}

static char *skip_blanks(char *at, const char *end)
{
    while (at < end && isspace((unsigned char)*at))
        at++;
    return at;
}

/* From after the opening quote to after the closing one, or NULL. */
static char *skip_string(char *at, const char *end)
{
    while (at < end && *at != '"') {
        if (*at != '\\')
            at++;
        else if (end - at >= 4 && at[1] == 'x' && digit_value(at[2]) < 16 && digit_value(at[3]) < 16)
            at += 4;
        else if (end - at >= 2 && at[1] && strchr(escape_letters, at[1]))
            at += 2;
        else
            return NULL;
    }
    return at < end ? at + 1 : NULL;
}

/* A bare word holds no quote or backslash, so the tail of a string never passes for one. */
static char *skip_value(char *at, const char *end)
{
    const char *start = at;

    if (at < end && *at == '"')
        return skip_string(at + 1, end);
    while (at < end && isgraph((unsigned char)*at) && *at != '"' && *at != '\\')
        at++;
    return at > start ? at : NULL;
}

/* Notes where each field lies. Values still have their quotes and escapes. */
static bool find_fields(char *at, const char *end, struct log_record *record)
{
    for (record->count = 0;; record->count++) {
        char *key = skip_blanks(at, end);
        if (key == end)
            return record->count > 0;
        char *equals = skip_name(key, end);
        if (key == at || equals == key || equals == end || *equals != '=' || record->count == LOG_MAX_FIELDS)
            return false;
        at = skip_value(equals + 1, end);
        if (!at)
            return false;
        record->fields[record->count] = (struct log_field){key, equals + 1, (size_t)(at - equals - 1)};
    }
}

/* Replaces a quoted string by its bytes, and returns their number. */
static size_t unescape(char *string)
{
    char *to = string;

    for (const char *from = string + 1; *from != '"'; to++) {
        if (*from != '\\') {
            *to = *from++;
        } else if (from[1] == 'x') {
            *to = (char)(digit_value(from[2]) << 4 | digit_value(from[3]));
            from += 4;
        } else {
            *to = escaped_bytes[strchr(escape_letters, from[1]) - escape_letters];
            from += 2;
        }
    }
    return (size_t)(to - string);
}

bool log_parse(char *line, size_t length, struct log_record *record)
{
    char *type_end = skip_name(line, line + length);

    if (type_end == line || !find_fields(type_end, line + length, record))
        return false;
    *type_end = '\0';
    record->type = line;
    for (struct log_field *field = record->fields; field < record->fields + record->count; field++) {
        char *value = line + (field->value - line);
        if (*value == '"')
            field->length = unescape(value);
        value[-1] = value[field->length] = '\0';
    }
    return true;
}

bool log_is(const struct log_record *record, const char *type)
{
    return strcmp(record->type, type) == 0;
}

const struct log_field *log_find(const struct log_record *record, const char *key)
{
    for (size_t i = 0; i < record->count; i++)
        if (strcmp(record->fields[i].key, key) == 0)
            return &record->fields[i];
    return NULL;
}

const char *log_string(const struct log_record *record, const char *key)
{
    const struct log_field *field = log_find(record, key);

    return field ? field->value : "";
}

bool log_field_number(const struct log_field *field, uint64_t *number)
{
    if (!field || field->length == 0)
        return false;
    const bool hexadecimal = field->length > 2 && memcmp(field->value, "0x", 2) == 0;
    const unsigned base = hexadecimal ? 16 : 10;
    uint64_t total = 0;
    for (size_t i = hexadecimal ? 2 : 0; i < field->length; i++) {
        const unsigned digit = digit_value(field->value[i]);
        if (digit >= base || __builtin_mul_overflow(total, base, &total) ||
            __builtin_add_overflow(total, digit, &total))
            return false;
    }
    *number = total;
    return true;
}

uint64_t log_number(const struct log_record *record, const char *key)
{
    uint64_t number;

    return log_field_number(log_find(record, key), &number) ? number : 0;
}
