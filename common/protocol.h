/*
 * What the host command and the kernel agree on, beside the options and the log.
 *
 * Files reach the kernel as Multiboot modules. A module is a cpio archive in the "newc" format, or
 * one file, named after the last path component of the last word in the module's string. Together they make the
 * guest's tree, in which a later member replaces an earlier one of the same path.
 */
#ifndef COMMON_PROTOCOL_H
#define COMMON_PROTOCOL_H

#include <stdint.h>

#include "common/version.h"

enum { LOG_FORMAT = 1 };

/* Members of the archive that speak to the kernel. Tasks cannot open them. */
#define CONTROL_PREFIX ".secondhand/"
#define CONTROL_TASK CONTROL_PREFIX "task"     /* one for each task, any suffix: its arguments, each ending in NUL */
#define CONTROL_ENV CONTROL_PREFIX "env"       /* NAME=VALUE strings, each ending in NUL */
#define CONTROL_STDIN CONTROL_PREFIX "stdin"   /* standard input of the named tasks; each reads all of it */
#define CONTROL_REPLAY CONTROL_PREFIX "replay" /* a struct replay_header and its arrays, in place of tasks */
#define CONTROL_MODES CONTROL_PREFIX "modes"   /* empty: files have their members' modes; without it, all can be run */

enum {
    MAX_TASKS = 512,        /* alive at once */
    MAX_FILES = 256,        /* programs and --file together */
    MAX_TREE_FILES = 65536, /* files and links in --root; it may have as many folders */
    MAX_FILE_NAME = 255,
    MAX_PATH_BYTES = 4096,           /* with the NUL */
    MAX_PATH_LINKS = 40,             /* followed in one path */
    MAX_ARGUMENT_BYTES = 128 * 1024, /* arguments and environment together */
    MAX_GUEST_MIB = 1008,            /* RAM beyond this is not used */
    MAX_REPLAY_PAGES = 700000,
    MAX_STEP_FRAMES = 64,
};

/* The kernel writes one of these to isa-debug-exit, and QEMU exits with 2 * value + 1. */
enum { EXIT_PORT = 0xf4 };
enum run_result { RESULT_OK = 16, RESULT_FAILED, RESULT_ERROR, RESULT_PANIC };

/* A swap disk starts with these bytes. Its first page is never written; slot 0 is the second. */
#define SWAP_DISK_MARK "SECONDHAND-SWAP1"

/* One reference, in a replay and in a recording: a page number or identity, shifted left, and 1 for a write. */
typedef uint32_t reference_t;

/* With this bit it is no reference, and is not counted as one: the page is freed, and gives up its frame and slot. */
#define REFERENCE_FREE 0x80000000U

static inline uint32_t reference_page(reference_t reference)
{
    return (reference & ~REFERENCE_FREE) >> 1;
}

enum replay_flags { REPLAY_NEXT_USE = 1, REPLAY_STEPS = 2 };

/* Little-endian. `refs` references follow; with REPLAY_NEXT_USE, then `refs` values for mm_reference(). */
struct replay_header {
    uint32_t refs;
    uint32_t pages; /* page numbers are below this */
    uint32_t flags;
};

/* With this many slots beyond the pages that it writes, no replay runs out of swap. */
enum { REPLAY_SPARE_SLOTS = 8 };

#endif
