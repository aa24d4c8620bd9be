/* Where each program faulted: a run's `fault` records by page, by symbol and by function. */
#ifndef TOOLS_REPORT_PROFILE_H
#define TOOLS_REPORT_PROFILE_H

#include "tools/report/libraries.h"

enum { PROFILE_PROGRAMS = 8, PROFILE_ROWS = 12 };

/* Faults that have something in common. `data` and `code` name where most of them fell and what made most of them. */
struct hot_spot {
    uint32_t page; /* its address, in `pages` only */
    uint64_t faults, writes, service_ns;
    struct place data, code;
};

typedef LIST(struct hot_spot) hot_spots_t;

/* All the tasks that ran one program. */
struct profile {
    const char *name;
    uint64_t base;
    LIST(struct logged_fault) faults; /* by address */
    bool has_symbols;                 /* of the program itself */
    bool has_names;                   /* or it has libraries, which have at least their own */
    const struct run_libraries *libraries;
    struct symbols symbols;
    hot_spots_t pages, objects, functions; /* the hottest PROFILE_ROWS of each */
};

typedef LIST(struct profile) profiles_t;

/* The PROFILE_PROGRAMS programs with the most faults. Fails when a chosen ELF file cannot be read or does not fit. */
profiles_t profiles_make(const struct run_libraries *libraries, struct elf_search *search);
void profiles_free(profiles_t *profiles);

#endif
