/* Three steps for each line: decode it, drop its terminal codes, and look for a record after any prefix. */
#include "tools/log/scanner.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"

enum { ESCAPE = 0x1b, LAST_ASCII = 0x7f, FIRST_ROOM = 256 };

/* Each type of record, its first key, and another that tells it from other programs' chatter where it has one. */
static const struct signature {
    const char *type, *key, *proof;
} signatures[] = {
    {"boot", "version", " log="},       {"config", "policy", " frames="},     {"memory", "ram_kb", " heap_kb="},
    {"start", "id", " base="},          {"map", "task", " offset="},          {"out", "task", " fd="},
    {"sample", "tick", " pgfault="},    {"usage", "tick", " resident="},      {"fault", "time_ns", " eip="},
    {"load", "tick", " working_set="},  {"unsupported", "task", " syscall="}, {"warning", "reason", NULL},
    {"task", "id", " pgfault="},        {"step", "ref", " faults="},          {"replay", "refs", " faults="},
    {"recording", "address", " refs="}, {"histogram", "from_ns", " to_ns="},  {"stats", "pgfault", " pgfault="},
    {"error", "reason", NULL},          {"panic", "reason", " eip="},         {"end", "result", NULL},
};

void scanner_start(struct scanner *scanner, FILE *file)
{
    *scanner = (struct scanner){.file = file, .line = allocate(FIRST_ROOM, 1), .room = FIRST_ROOM};
    scanner->ahead_count = fread(scanner->ahead, 1, sizeof scanner->ahead, file);
    const unsigned first = scanner->ahead[0], second = scanner->ahead[1];
    if (scanner->ahead_count < 2)
        return;
    if (first == 0xff && second == 0xfe)
        scanner->encoding = UTF16_LITTLE;
    if (first == 0xfe && second == 0xff)
        scanner->encoding = UTF16_BIG;
}

void scanner_finish(struct scanner *scanner)
{
    free(scanner->line);
}

/* ---- Lines ---- */

static int next_byte(struct scanner *scanner)
{
    if (scanner->ahead_used < scanner->ahead_count)
        return scanner->ahead[scanner->ahead_used++];
    return getc_unlocked(scanner->file);
}

/* Records are ASCII, so one stand-in serves for all other characters of UTF-16. */
static int next_character(struct scanner *scanner)
{
    const int first = next_byte(scanner);

    if (scanner->encoding == BYTES || first == EOF)
        return first;
    const int second = next_byte(scanner);
    if (second == EOF)
        return EOF;
    const int unit = scanner->encoding == UTF16_BIG ? first << 8 | second : second << 8 | first;
    return unit <= LAST_ASCII ? unit : '?';
}

/* Reads up to a CR or LF. Dropping NULs also reads UTF-16 that has no mark, or was appended to a plain file. */
static enum scanned read_line(struct scanner *scanner)
{
    scanner->line_number = scanner->newlines + 1;
    scanner->length = 0;
    for (size_t seen = 0; seen < SCANNER_MAX_LINE; seen++) {
        const int character = next_character(scanner);
        scanner->newlines += character == '\n';
        if (character == EOF && scanner->length == 0)
            return SCANNED_END;
        if (character == EOF || character == '\n' || character == '\r')
            return SCANNED_RECORD;
        if (scanner->length + 1 == scanner->room)
            scanner->line = reallocate(scanner->line, scanner->room *= 2, 1);
        if (character)
            scanner->line[scanner->length++] = (char)character;
    }
    return SCANNED_NOT_TEXT;
}

/* From the byte after an ESC to the last byte of its sequence, by ECMA-48. */
static const char *last_of_sequence(const char *at)
{
    if (*at == ']') {
        at += strcspn(at, "\a\033");
        return *at == ESCAPE ? at + 1 : at;
    }
    const char first_final = *at == '[' ? '@' : '0';
    for (at += *at == '['; *at >= ' ' && *at < first_final;)
        at++;
    return at;
}

/* A colour can change within a word. Any other code, such as a move of the cursor, parts words. */
static void drop_terminal_codes(struct scanner *scanner)
{
    const char *from = scanner->line;
    char *to = scanner->line;

    scanner->line[scanner->length] = '\0';
    while (*from) {
        if (*from != ESCAPE) {
            *to++ = *from++;
            continue;
        }
        from = last_of_sequence(from + 1);
        if (*from != 'm' && *from != 'K')
            *to++ = ' ';
        from += *from != '\0';
    }
    while (to > scanner->line && isspace((unsigned char)to[-1]))
        to--;
    *to = '\0';
    scanner->length = (size_t)(to - scanner->line);
}

/* ---- Strings that span lines ---- */

/* From an opening quote to the closing one, or to the end of the line. */
static const char *end_of_string(const char *at)
{
    for (at++; *at && *at != '"'; at++)
        at += at[0] == '\\' && at[1];
    return at;
}

/* Whether the line opens a value in quotes and does not close it. */
static bool leaves_string_open(const char *at)
{
    while ((at = strstr(at, "=\"")) != NULL)
        if (!*(at = end_of_string(at + 1)))
            return true;
    return false;
}

/* Whether the line ends in a quote that can only be a closing one. */
static bool closes_string(const char *line, size_t length)
{
    size_t backslashes = 0;

    if (length == 0 || line[--length] != '"')
        return false;
    while (backslashes < length && line[length - 1 - backslashes] == '\\')
        backslashes++;
    /* Backslashes at the start of a line may go on from the line before. */
    return backslashes < length && backslashes % 2 == 0 && line[length - 1] != '=';
}

/* ---- Records ---- */

static bool is_word_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

static size_t word_length(const char *word)
{
    size_t length = 0;

    while (is_word_character(word[length]))
        length++;
    return length;
}

/* The signature whose type is this word, if a key follows it. */
static const struct signature *signature_at(const char *word, size_t length)
{
    const char *key = word + length + strspn(word + length, " \t");

    if (key == word + length || key[word_length(key)] != '=')
        return NULL;
    for (size_t i = 0; i < sizeof signatures / sizeof *signatures; i++)
        if (strlen(signatures[i].type) == length && memcmp(signatures[i].type, word, length) == 0)
            return &signatures[i];
    return NULL;
}

/* Where a record starts. The search skips strings, and ends at an escaped quote, which shows that it began in one. */
static char *find_start(char *line, const struct signature **signature)
{
    for (char *at = line; *at && strncmp(at, "\\\"", 2) != 0;) {
        const size_t length = word_length(at);
        if (length && (at == line || !strchr("=\\", at[-1])) && (*signature = signature_at(at, length)) != NULL)
            return at;
        if (*at == '"')
            at += end_of_string(at) - at;
        at += length ? length : *at != '\0';
    }
    return NULL;
}

static bool starts_with_key(const char *record, const struct signature *signature)
{
    const char *key = record + strlen(signature->type);

    key += strspn(key, " \t");
    return word_length(key) == strlen(signature->key) && strncmp(key, signature->key, strlen(signature->key)) == 0;
}

/* The rest of a wrapped `stats` record: its first line would parse, perhaps with half of a number. */
static bool continues_stats(const char *line)
{
    const char *equals = strchr(line, '=');

    return equals && isdigit((unsigned char)equals[1]) && strchr(line, '_');
}

static bool is_boot(const struct signature *signature)
{
    return signature == &signatures[0];
}

/* Within a string every quote is escaped, so no task's output can look like this. */
static bool is_boot_outside_any_string(char *line)
{
    const struct signature *signature = NULL;
    const char *start = find_start(line, &signature), *loader = start ? strstr(start, " loader=\"") : NULL;

    return loader && is_boot(signature) && *end_of_string(strchr(loader, '"'));
}

/* SCANNED_END stands for a line that is not ours. */
static enum scanned classify_line(struct scanner *scanner)
{
    const struct signature *signature = NULL;
    char *start = find_start(scanner->line, &signature);
    const bool expected_key = start && starts_with_key(start, signature);
    const bool of_boot = expected_key && is_boot(signature) && !closes_string(scanner->line, scanner->length);
    const bool after_stats = scanner->after_stats;

    scanner->after_stats = false;
    scanner->certain = start && signature->proof && strstr(start, signature->proof);
    if (start && is_boot(signature) && !scanner->certain)
        return expected_key && feof(scanner->file) ? SCANNED_DAMAGED_BOOT : SCANNED_END;
    if (start && log_parse(start, strlen(start), &scanner->record)) {
        scanner->after_stats = log_is(&scanner->record, "stats");
        return scanner->after_stats || log_find(&scanner->record, signature->key) ? SCANNED_RECORD : SCANNED_END;
    }
    if (expected_key || strstr(scanner->line, "text=\""))
        scanner->inside_string = leaves_string_open(scanner->line);
    if (expected_key || scanner->inside_string || (after_stats && continues_stats(scanner->line)))
        return of_boot ? SCANNED_DAMAGED_BOOT : SCANNED_DAMAGE;
    return SCANNED_END;
}

enum scanned scanner_next(struct scanner *scanner)
{
    for (;;) {
        enum scanned scanned = read_line(scanner);
        if (scanned != SCANNED_RECORD)
            return scanned;
        drop_terminal_codes(scanner);
        if (scanner->inside_string && is_boot_outside_any_string(scanner->line))
            scanner->inside_string = false;
        if (scanner->inside_string)
            scanner->inside_string = !closes_string(scanner->line, scanner->length);
        else if (scanner->length && (scanned = classify_line(scanner)) != SCANNED_END)
            return scanned;
    }
}
