/* The best guess at what a table's columns hold. It is only ever offered, and never acted on. */
#ifndef TOOLS_TRACE_GUESS_H
#define TOOLS_TRACE_GUESS_H

#include "tools/trace/table.h"

/* Writes a list for --columns. Returns the name of the well-known trace that has this shape, or NULL. */
const char *guess_columns(const struct lines *lines, const struct outline *outline, char list[COLUMNS_LIST_BYTES]);

#endif
