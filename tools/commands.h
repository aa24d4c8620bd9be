/* The commands. Each takes its own name as argv[0], and returns its exit status. */
#ifndef TOOLS_COMMANDS_H
#define TOOLS_COMMANDS_H

#define COMMAND(name, summary) int command_##name(int argc, char **argv);
#include "tools/commands.def"
#undef COMMAND

#endif
