/* Where each program faulted: a run's `fault` records by page, by symbol and by function. */
#ifndef TOOLS_REPORT_PROFILE_H
#define TOOLS_REPORT_PROFILE_H

#include "tools/log/run.h"
#include "tools/report/symbols.h"

enum { PROFILE_PROGRAMS = 8, PROFILE_ROWS = 12 };

/* The ELF file to use for tasks of this base name. */
struct elf_choice {
    char *name;
    const char *path;
    bool used;
};

struct elf_search {
    LIST(struct elf_choice) chosen;
    char *builtins; /* the folder of the built-in tasks, or NULL */
};

/* Faults that have something in common. `data` and `code` name where most of them fell and what made most of them. */
struct hot_spot {
    uint32_t page; /* its address, in `pages` only */
    uint64_t faults, writes, service_ns;
    const char *data, *code; /* NULL where the ELF file has no name */
};

typedef LIST(struct hot_spot) hot_spots_t;

/* All the tasks that ran one program. */
struct profile {
    const char *name;
    uint64_t base;
    LIST(struct logged_fault) faults; /* by address */
    bool has_symbols;
    struct symbols symbols;
    hot_spots_t pages, objects, functions; /* the hottest PROFILE_ROWS of each */
};

typedef LIST(struct profile) profiles_t;

/* The PROFILE_PROGRAMS programs with the most faults. Fails when a chosen ELF file cannot be read or does not fit. */
profiles_t profiles_make(const struct logged_run *run, struct elf_search *search);
void profiles_free(profiles_t *profiles);

#endif
