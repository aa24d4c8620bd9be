/* The files that come with the command: beside it in a build, and in ../lib/secondhand once installed. */
#ifndef TOOLS_CLI_INSTALLED_H
#define TOOLS_CLI_INSTALLED_H

/* The path of one of them, which the caller frees, or NULL when it is in neither place. */
char *installed_file(const char *name);

#endif
