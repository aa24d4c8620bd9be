/* Writes the archive that the kernel gets as its module. The same input gives the same bytes. */
#include "tools/boot/payload.h"

#include <archive.h>
#include <archive_entry.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "tools/boot/scratch.h"
#include "tools/cli/fail.h"
#include "tools/trace/trace.h"

_Static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "references go to and from the guest as they lie in memory");

enum { CHUNK_BYTES = 64 * 1024, MOST_BYTES = MAX_GUEST_MIB * 1024 * 1024 };

struct payload *payload_create(struct boot *boot)
{
    boot->payload = allocate(1, sizeof *boot->payload);
    boot->payload->keep = boot->keep;
    return boot->payload;
}

void payload_free(struct payload *payload)
{
    if (payload->archive)
        close(payload->archive);
    for (size_t i = 0; i < payload->input_count; i++)
        free(payload->inputs[i]);
    free(payload->inputs);
    free(payload->task_options);
    free(payload->advice);
    free(payload);
}

static void check(const struct payload *payload, bool succeeded)
{
    if (!succeeded)
        give_up("cannot write the archive of the guest's files: %s", strerror(archive_errno(payload->writer)));
}

static void start_archive(struct payload *payload)
{
    payload->archive = scratch_create_in(payload->keep, ARCHIVE_NAME);
    payload->writer = archive_write_new();
    if (!payload->writer)
        give_up("out of memory");
    check(payload, archive_write_set_format_cpio_newc(payload->writer) == ARCHIVE_OK &&
                       archive_write_set_bytes_per_block(payload->writer, 0) == ARCHIVE_OK &&
                       archive_write_open_fd(payload->writer, payload->archive) == ARCHIVE_OK);
}

static void start_member(struct payload *payload, const struct heading *heading, uint64_t size)
{
    struct archive_entry *entry = archive_entry_new();

    if (!entry)
        give_up("out of memory");
    if (!payload->writer)
        start_archive(payload);
    /* This name, spelled plainly, ends an archive. */
    archive_entry_copy_pathname(entry, strcmp(heading->name, "TRAILER!!!") == 0 ? "./TRAILER!!!" : heading->name);
    archive_entry_set_mode(entry, heading->mode);
    archive_entry_copy_symlink(entry, heading->target);
    archive_entry_set_ino64(entry, heading->link_number);
    archive_entry_set_nlink(entry, heading->link_number ? 2 : 1);
    archive_entry_set_size(entry, (la_int64_t)size);
    check(payload, archive_write_header(payload->writer, entry) >= ARCHIVE_WARN);
    archive_entry_free(entry);
    payload->members++;
    payload->member_pages += (size + MM_PAGE_SIZE - 1) / MM_PAGE_SIZE;
}

static void add_data(struct payload *payload, const void *bytes, size_t count)
{
    check(payload, !count || archive_write_data(payload->writer, bytes, count) == (la_ssize_t)count);
}

void payload_add_empty(struct payload *payload, const struct heading *heading)
{
    start_member(payload, heading, 0);
}

void payload_add_bytes(struct payload *payload, const char *name, const void *bytes, size_t count)
{
    start_member(payload, &(struct heading){.name = name, .mode = MESSAGE_MODE}, count);
    add_data(payload, bytes, count);
}

static void check_room(const struct payload *payload, const char *path, uint64_t size)
{
    if (size + (payload->archive ? scratch_size(payload->archive) : 0) > MOST_BYTES)
        fail("%s does not fit: all files together must lie in the guest's RAM, which is at most %d MiB", path,
             MAX_GUEST_MIB);
}

static size_t read_chunk(int file, const char *path, char chunk[CHUNK_BYTES])
{
    const ssize_t count = read(file, chunk, CHUNK_BYTES);

    if (count < 0)
        fail("cannot read %s: %s", path, strerror(errno));
    return (size_t)count;
}

/* The archive needs a size before the bytes, so input whose size is unknown goes through a scratch file. */
static int copy_to_scratch(const struct payload *payload, int file, const char *path)
{
    const int copy = scratch_create();
    char chunk[CHUNK_BYTES];

    for (size_t count, total = 0; (count = read_chunk(file, path, chunk)) != 0;) {
        total += count;
        check_room(payload, path, total);
        scratch_write(copy, chunk, count);
    }
    lseek(copy, 0, SEEK_SET);
    return copy;
}

static void add_whole(struct payload *payload, const struct heading *heading, int file, const char *path)
{
    uint64_t left = scratch_size(file);
    char chunk[CHUNK_BYTES];

    check_room(payload, path, left);
    start_member(payload, heading, left);
    for (size_t count; (count = read_chunk(file, path, chunk)) != 0 || left; left -= count) {
        if (count == 0 || count > left)
            fail("%s changed while it was being read", path);
        add_data(payload, chunk, count);
    }
}

/* Files under /proc and /sys have no blocks, and sizes that are not theirs. */
static bool knows_its_size(int file)
{
    struct stat status;

    return fstat(file, &status) == 0 && S_ISREG(status.st_mode) && lseek(file, 0, SEEK_CUR) == 0 &&
           (status.st_blocks > 0 || status.st_size > CHUNK_BYTES);
}

void payload_add_file(struct payload *payload, const struct heading *heading, const char *path, bool follow)
{
    const char *shown = path ? path : "standard input";
    const int file = path ? open(path, O_RDONLY | O_CLOEXEC | (follow ? 0 : O_NOFOLLOW)) : dup(STDIN_FILENO);

    if (file < 0)
        fail("cannot read %s: %s", shown, strerror(errno));
    payload->inputs = reallocate(payload->inputs, payload->input_count + 1, sizeof *payload->inputs);
    payload->inputs[payload->input_count++] = format_string("%s", path ? path : "-");
    const int whole = !follow || knows_its_size(file) ? file : copy_to_scratch(payload, file, shown);
    add_whole(payload, heading, whole, shown);
    if (whole != file)
        close(whole);
    close(file);
}

void payload_finish(struct payload *payload)
{
    if (!payload->writer)
        return;
    check(payload, archive_write_close(payload->writer) == ARCHIVE_OK);
    archive_write_free(payload->writer);
    payload->writer = NULL;
}

static uint32_t count_written_pages(const struct trace *trace)
{
    bool *written = allocate(trace->page_count, sizeof *written);
    uint32_t count = 0;

    for (uint32_t i = 0; i < trace->count; i++) {
        if (trace->refs[i] & 1 && !written[trace->refs[i] >> 1]) {
            written[trace->refs[i] >> 1] = true;
            count++;
        }
    }
    free(written);
    return count;
}

void boot_load_replay(struct boot *boot, const struct trace *trace, uint32_t flags)
{
    const struct replay_header header = {trace->count, trace->page_count, flags};
    const size_t references = trace->count * sizeof *trace->refs;
    const size_t next_uses = flags & REPLAY_NEXT_USE ? trace->count * sizeof *trace->next_use : 0;
    struct payload *payload = payload_create(boot);

    payload->replay_pages = header.pages;
    payload->replay_written = count_written_pages(trace);
    start_member(payload, &(struct heading){.name = CONTROL_REPLAY, .mode = MESSAGE_MODE},
                 sizeof header + references + next_uses);
    add_data(payload, &header, sizeof header);
    add_data(payload, trace->refs, references);
    add_data(payload, trace->next_use, next_uses);
    payload_finish(payload);
}
