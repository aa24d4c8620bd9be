/* The tables of the HTML report. */
#ifndef TOOLS_REPORT_TABLES_H
#define TOOLS_REPORT_TABLES_H

#include "tools/report/profile.h"

/* A column for each run. */
void table_of_summary(FILE *stream, const logged_runs_t *runs);
void table_of_counters(FILE *stream, const logged_runs_t *runs);
void table_of_options(FILE *stream, const logged_runs_t *runs);

void table_of_tasks(FILE *stream, const struct logged_run *run);

enum hot_kind { HOT_PAGES, HOT_OBJECTS, HOT_FUNCTIONS };
void table_of_hot_spots(FILE *stream, const struct profile *profile, enum hot_kind kind);

/* Writes <tag>text</tag>, with the text escaped. The tag may have attributes. */
void put_element(FILE *stream, const char *tag, const char *text);

#endif
