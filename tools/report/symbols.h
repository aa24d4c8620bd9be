/* The names that an ELF file gives to its addresses. */
#ifndef TOOLS_REPORT_SYMBOLS_H
#define TOOLS_REPORT_SYMBOLS_H

#include <stdbool.h>
#include <stdint.h>

#include "tools/cli/list.h"

struct symbol {
    uint64_t start, end;
    char *name;
    bool code;
};

typedef LIST(struct symbol) symbol_list_t;

/* A PT_LOAD header. */
struct segment {
    uint64_t offset, file_bytes, address, memory_bytes;
    bool code;
};

struct symbols {
    LIST(struct segment) segments;
    symbol_list_t named;    /* functions and objects, by address */
    symbol_list_t sections; /* the same, for what has no symbol */
};

/* NULL, or why the file cannot be read. */
const char *symbols_load(struct symbols *symbols, const char *path);
void symbols_free(struct symbols *symbols);

/* The function or object at this address, else its section, else NULL. */
const struct symbol *symbols_find(const struct symbols *symbols, uint64_t address);

#endif
