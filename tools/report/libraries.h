/* The loaders and shared libraries that a run's tasks mapped, and which of them lies at an address. */
#ifndef TOOLS_REPORT_LIBRARIES_H
#define TOOLS_REPORT_LIBRARIES_H

#include "tools/log/run.h"
#include "tools/report/search.h"
#include "tools/report/symbols.h"

enum { MOST_LIBRARIES = 1000 };

struct library {
    const char *path, *name; /* the guest's */
    struct symbols symbols;  /* empty if its file was not found */
};

struct run_libraries {
    const struct logged_run *run;
    LIST(struct library) files;
    struct placement *placements; /* one for each of the run's maps */
};

/* A place in a library. `symbol` is NULL where its file has no name for it, and `library` too outside all of them. */
struct place {
    const struct library *library;
    const struct symbol *symbol;
};

/* Fails when a chosen file cannot be read or does not fit, and warns of such a file under --root. */
void run_libraries_load(struct run_libraries *libraries, const struct logged_run *run, struct elf_search *search);
void run_libraries_free(struct run_libraries *libraries);

/* What lay at this address for the task that took this fault. */
struct place run_libraries_find(const struct run_libraries *libraries, const struct logged_fault *fault,
                                uint32_t address);

#endif
