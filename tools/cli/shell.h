/* Words as a shell reads and writes them, without any expansion. */
#ifndef TOOLS_CLI_SHELL_H
#define TOOLS_CLI_SHELL_H

#include <stdio.h>

#include "tools/cli/flags.h"

/* Splits `text` in place at blanks, honouring quotes and backslashes. False when a quote is left open. */
bool shell_split(char *text, struct words *words);

/* Prints one word, quoted if a shell would otherwise change it. */
void shell_print(FILE *stream, const char *word);

#endif
