/* A command's --help, drawn from its tables. */
#ifndef TOOLS_CLI_HELP_H
#define TOOLS_CLI_HELP_H

#include "tools/cli/flags.h"

void help_print(const struct command_line *line);

/* A kernel option's name on the host, without the dashes before it. */
const char *host_option_name(enum option_id id);

/* Whether one of the command's own flags has this name. */
bool option_is_hidden(const struct command_line *line, enum option_id id);

#endif
