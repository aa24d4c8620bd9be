/* What the kernel is to run: a cpio archive of tasks and files, or of a replay, as common/protocol.h describes. */
#ifndef TOOLS_BOOT_PAYLOAD_H
#define TOOLS_BOOT_PAYLOAD_H

#include "tools/boot/boot.h"

#define ARCHIVE_NAME "files.cpio"

enum { MESSAGE_MODE = 0100555 };

struct payload {
    int archive;        /* a scratch file, or 0 when the boot line says it all */
    char *task_options; /* for the boot line, or NULL */
    char *advice;       /* to add when the kernel refuses a task, or NULL */
    char **inputs;      /* the paths that were read */
    size_t input_count;
    size_t members;                        /* of the archive */
    uint64_t member_pages;                 /* their sizes, each rounded up to whole pages */
    uint32_t replay_pages, replay_written; /* distinct pages; 0 unless this is a replay */

    struct archive *writer; /* until payload_finish() */
    const char *keep;
};

/* Gives the boot an empty payload. */
struct payload *payload_create(struct boot *boot);
void payload_free(struct payload *payload);

/* What the archive says of a member, beside its size. */
struct heading {
    const char *name;
    unsigned mode;
    const char *target;   /* of a symbolic link */
    uint32_t link_number; /* the same for all hard links to one file, or 0 */
};

void payload_add_empty(struct payload *payload, const struct heading *heading);
void payload_add_bytes(struct payload *payload, const char *name, const void *bytes, size_t count);

/* Adds what `path` holds, be it a file or a pipe. NULL is standard input. `follow` lets it be a link. */
void payload_add_file(struct payload *payload, const struct heading *heading, const char *path, bool follow);

void payload_finish(struct payload *payload);

#endif
