/*
 * Tells a table from a reference string that is wrapped over lines.
 *
 * Where a string is wrapped is an accident, so all its columns are drawn from the same pages and behave alike. The
 * columns of a table differ in kind: one counts up, one has few values, one has its own range.
 */
#ifndef TOOLS_TRACE_GRID_H
#define TOOLS_TRACE_GRID_H

#include "tools/trace/outline.h"

enum { GRID_COLUMNS = 32 };

/* The first items of the first lines. Each has a class, such as number or word, and a value within it. */
struct grid {
    unsigned rows;
    unsigned length[SAMPLED_ROWS]; /* all the items of the row */
    uint8_t class[GRID_COLUMNS][SAMPLED_ROWS];
    uint64_t value[GRID_COLUMNS][SAMPLED_ROWS];
};

enum grid_reading { GRID_STRING, GRID_PERHAPS_TABLE, GRID_TABLE };

/* It drops the rows that are shorter than nearly all others. */
enum grid_reading grid_judge(struct grid *grid);

#endif
