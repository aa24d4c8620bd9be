/* Which columns of a table matter, and what they hold. */
#ifndef TOOLS_TRACE_TABLE_H
#define TOOLS_TRACE_TABLE_H

#include "tools/trace/outline.h"

/* In the order of TRACE_ROLES. A table has exactly one of the first five, which say where a reference goes. */
enum role {
    ROLE_PAGE,
    ROLE_NAME,
    ROLE_ADDRESS,
    ROLE_DECIMAL,
    ROLE_SECTOR,
    ROLE_RW,
    ROLE_READ,
    ROLE_TASK,
    ROLE_COUNT,
    ROLE_SIZE,
    ROLE_SECTOR_COUNT,
    ROLE_WRITEBACK,
    ROLE_NONE,
};

extern const char *const role_names[ROLE_NONE + 1];

enum { MOST_USED_COLUMNS = 8, COLUMNS_LIST_BYTES = 256, SECTOR_BYTES = 512 };

struct used_column {
    int column;
    enum role role;
};

struct table {
    char delimiter;
    int fewest_cells, most_cells; /* of a row; 0 for any number */
    struct used_column used[MOST_USED_COLUMNS];
    int used_count;
    enum role place;
    bool words_only; /* nothing says that 1 in the column of kinds is a write */
    uint64_t header_line;
    bool began_with_digit; /* the row before */
};

/* There must be room for it. */
void table_use(struct table *table, int column, enum role role);

/* The first column with this role, or NULL. */
const struct used_column *table_find(const struct table *table, enum role role);

/* As --columns takes it: page=2,rw=3 */
void table_spell(const struct table *table, char list[COLUMNS_LIST_BYTES]);

#endif
