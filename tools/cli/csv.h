/* Text in a CSV file. */
#ifndef TOOLS_CLI_CSV_H
#define TOOLS_CLI_CSV_H

#include <stdio.h>

/* One cell in quotes, which no spreadsheet takes for a formula. */
void put_csv_text(FILE *out, const char *text);

#endif
