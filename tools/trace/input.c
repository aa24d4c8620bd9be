/*
 * The bytes of a file or pipe, decompressed.
 *
 * libarchive unpacks xz, zstd and bzip2. gzip goes straight to zlib, because libarchive does not
 * check its CRC and would pass a damaged trace on as a good one.
 */
#include "tools/trace/input.h"

#include <archive.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>
#include <zlib.h>

enum { BLOCK_BYTES = 64 * 1024, GZIP_WINDOW = 16 + MAX_WBITS };

struct input {
    int file; /* -1 when all the bytes are pending */
    const char *pending;
    size_t pending_bytes;
    char *problem;
    const char *compression;
    ssize_t (*read)(struct input *input, char *buffer, size_t size);
    struct archive *archive;
    la_int64_t fed; /* bytes given to libarchive */
    z_stream gzip;
    bool inside_member, ended;
    char block[BLOCK_BYTES];
};

static ssize_t fail(struct input *input, const char *problem)
{
    snprintf(input->problem, PROBLEM_BYTES, "%s", problem);
    return -1;
}

static ssize_t fail_to_unpack(struct input *input, const char *detail)
{
    snprintf(input->problem, PROBLEM_BYTES, "the %s data is cut short or damaged (%s)", input->compression,
             detail ? detail : "unexpected end");
    return -1;
}

/* Makes bytes pending, and returns how many: 0 at the end, or -1. */
static ssize_t fetch(struct input *input)
{
    if (input->pending_bytes)
        return (ssize_t)input->pending_bytes;
    input->pending = input->block;
    while (input->file >= 0 && !input->ended && input->pending_bytes < BLOCK_BYTES) {
        const ssize_t got = read(input->file, input->block + input->pending_bytes, BLOCK_BYTES - input->pending_bytes);
        if (got < 0 && errno != EINTR)
            return fail(input, strerror(errno));
        input->ended = got == 0;
        input->pending_bytes += got > 0 ? (size_t)got : 0;
    }
    return (ssize_t)input->pending_bytes;
}

static void consume(struct input *input, size_t bytes)
{
    input->pending += bytes;
    input->pending_bytes -= bytes;
}

static ssize_t read_plain(struct input *input, char *buffer, size_t size)
{
    const ssize_t ready = fetch(input);

    if (ready <= 0)
        return ready;
    size = size < (size_t)ready ? size : (size_t)ready;
    memcpy(buffer, input->pending, size);
    consume(input, size);
    return (ssize_t)size;
}

/* A gzip file is a series of members, each with its own CRC. */
static ssize_t read_gzip(struct input *input, char *buffer, size_t size)
{
    z_stream *gzip = &input->gzip;

    gzip->next_out = (Bytef *)buffer;
    gzip->avail_out = (uInt)size;
    while (gzip->avail_out == size) {
        const ssize_t ready = fetch(input);
        if (ready <= 0)
            return ready == 0 && input->inside_member ? fail_to_unpack(input, NULL) : ready;
        gzip->next_in = (Bytef *)input->pending;
        gzip->avail_in = (uInt)ready;
        const int status = inflate(gzip, Z_NO_FLUSH);
        consume(input, (size_t)ready - gzip->avail_in);
        input->inside_member = status != Z_STREAM_END;
        if (status == Z_STREAM_END)
            inflateReset(gzip);
        else if (status != Z_OK)
            return status == Z_MEM_ERROR ? fail(input, "out of memory") : fail_to_unpack(input, gzip->msg);
    }
    return (ssize_t)(size - gzip->avail_out);
}

static la_ssize_t feed_archive(struct archive *archive, void *context, const void **bytes)
{
    struct input *input = context;
    const ssize_t ready = fetch(input);

    if (ready < 0)
        archive_set_error(archive, errno, "%s", strerror(errno));
    *bytes = input->pending;
    input->fed += (la_int64_t)input->pending_bytes;
    input->pending_bytes = 0;
    return ready;
}

static ssize_t read_nothing(struct input *input, char *buffer, size_t size)
{
    (void)input, (void)buffer, (void)size;
    return 0;
}

static ssize_t read_archive(struct input *input, char *buffer, size_t size)
{
    const ssize_t got = archive_read_data(input->archive, buffer, size);

    if (got < 0)
        return fail_to_unpack(input, archive_error_string(input->archive));
    /* libarchive stops in silence at a bzip2 stream whose header is cut or damaged. */
    if (got == 0 && (archive_filter_bytes(input->archive, -1) < input->fed || fetch(input) != 0))
        return fail_to_unpack(input, "more bytes follow its end");
    input->read = got ? read_archive : read_nothing;
    return got;
}

static ssize_t start_archive(struct input *input, int filter)
{
    struct archive_entry *entry;

    input->archive = archive_read_new();
    if (!input->archive)
        return fail(input, "out of memory");
    archive_read_support_filter_by_code(input->archive, filter);
    archive_read_support_format_raw(input->archive);
    archive_read_support_format_empty(input->archive);
    int status = archive_read_open(input->archive, input, NULL, feed_archive, NULL);
    if (status == ARCHIVE_OK)
        status = archive_read_next_header(input->archive, &entry);
    if (status < ARCHIVE_OK || archive_filter_code(input->archive, 0) != filter)
        return fail_to_unpack(input, archive_error_string(input->archive));
    input->read = status == ARCHIVE_EOF ? read_nothing : read_archive;
    return 0;
}

static ssize_t start_gzip(struct input *input)
{
    input->read = read_gzip;
    return inflateInit2(&input->gzip, GZIP_WINDOW) == Z_OK ? 0 : fail(input, "out of memory");
}

static ssize_t detect_compression(struct input *input)
{
    static const struct {
        const char *name, *magic;
        int filter;
    } kinds[] = {
        {"gzip", "\x1f\x8b", ARCHIVE_FILTER_GZIP},
        {"xz", "\3757zXZ", ARCHIVE_FILTER_XZ},
        {"zstd", "\x28\xb5\x2f\xfd", ARCHIVE_FILTER_ZSTD},
        {"zstd", "\x50\x2a\x4d\x18", ARCHIVE_FILTER_ZSTD}, /* pzstd starts with a skippable frame */
        {"bzip2", "BZh", ARCHIVE_FILTER_BZIP2},
    };

    for (size_t i = 0; i < sizeof kinds / sizeof *kinds; i++) {
        const size_t length = strlen(kinds[i].magic);
        if (input->pending_bytes < length || memcmp(input->pending, kinds[i].magic, length) != 0)
            continue;
        input->compression = kinds[i].name;
        return kinds[i].filter == ARCHIVE_FILTER_GZIP ? start_gzip(input) : start_archive(input, kinds[i].filter);
    }
    return 0;
}

struct input *input_of_string(const char *string, char problem[PROBLEM_BYTES])
{
    struct input *input = calloc(1, sizeof *input);

    if (!input) {
        snprintf(problem, PROBLEM_BYTES, "out of memory");
        return NULL;
    }
    input->file = -1;
    input->pending = string;
    input->pending_bytes = strlen(string);
    input->problem = problem;
    input->read = read_plain;
    return input;
}

struct input *input_open(const char *path, char problem[PROBLEM_BYTES])
{
    struct input *input = input_of_string("", problem);

    if (!input)
        return NULL;
    input->file = strcmp(path, "-") == 0 ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : open(path, O_RDONLY | O_CLOEXEC);
    if (input->file < 0)
        fail(input, strerror(errno));
    else if (fetch(input) >= 0 && detect_compression(input) >= 0)
        return input;
    input_close(input);
    return NULL;
}

void input_close(struct input *input)
{
    if (!input)
        return;
    if (input->file >= 0)
        close(input->file);
    if (input->read == read_gzip)
        inflateEnd(&input->gzip);
    archive_read_free(input->archive);
    free(input);
}

ssize_t input_read(struct input *input, char *buffer, size_t size)
{
    size_t filled = 0;

    while (filled < size) {
        const ssize_t got = input->read(input, buffer + filled, size - filled);
        if (got < 0)
            return -1;
        if (got == 0)
            break;
        filled += (size_t)got;
    }
    return (ssize_t)filled;
}

const char *input_compression(const struct input *input)
{
    return input->compression;
}
