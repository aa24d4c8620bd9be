/* Files to remove when this process exits or is ended by a signal. A forked child leaves its parent's alone. */
#ifndef TOOLS_CLI_CLEANUP_H
#define TOOLS_CLI_CLEANUP_H

/* The string must last until it is forgotten. */
void cleanup_add(const char *path);
void cleanup_forget(const char *path);

/* Removes the files, and lets this signal end the process. A handler may call it. */
_Noreturn void cleanup_and_die(int signal_number);

/* The signals by which a command is asked to stop, ending in 0. */
extern const int stop_signals[];

#endif
