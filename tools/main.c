/* The host command `secondhand`: finds the command that the first argument names, and runs it. */
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "common/protocol.h"
#include "tools/cli/fail.h"
#include "tools/cli/nearest.h"
#include "tools/cli/output.h"
#include "tools/commands.h"

static const struct command {
    const char *name, *summary;
    int (*run)(int argc, char **argv);
} commands[] = {
#define COMMAND(name, summary) {#name, summary, command_##name},
#include "tools/commands.def"
#undef COMMAND
    {0},
};

static void print_overview(FILE *stream)
{
    fputs("Usage: secondhand COMMAND [OPTIONS] [ARGUMENTS]\n"
          "   or: secondhand --help | --version\n\n"
          "Runs programs and traces under a demand pager, and counts what it does.\n\n"
          "Commands:\n",
          stream);
    for (const struct command *command = commands; command->name; command++)
        fprintf(stream, "  %-10s%s\n", command->name, command->summary);
    fputs("\n'secondhand COMMAND --help' lists a command's options.\n", stream);
}

static const struct command *find_command(const char *name)
{
    struct nearest nearest = {.word = name};

    for (const struct command *command = commands; command->name; command++) {
        if (strcmp(name, command->name) == 0)
            return command;
        nearest_offer(&nearest, command->name);
    }
    nearest_offer_choices(&nearest, "--help|--version");
    complain("unknown %s '%s'%s", name[0] == '-' ? "option" : "command", name, nearest_hint(&nearest, ""));
    fail("'secondhand --help' lists the commands");
}

/* Takes the place of each closed standard descriptor, in a way that still fails, so that no file of ours gets it. */
static void hold_standard_descriptors(void)
{
    for (int descriptor = STDIN_FILENO; descriptor <= STDERR_FILENO; descriptor++)
        if (fcntl(descriptor, F_GETFD) < 0)
            open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
}

static int dispatch(int argc, char **argv)
{
    static char help_option[] = "--help";

    if (strcmp(argv[0], "--version") == 0) {
        puts("secondhand " SECONDHAND_VERSION);
        return STATUS_OK;
    }
    if (strcmp(argv[0], "help") != 0 && strcmp(argv[0], help_option) != 0 && strcmp(argv[0], "-h") != 0)
        return find_command(argv[0])->run(argc, argv);
    if (argc > 1)
        return find_command(argv[1])->run(2, (char *[]){argv[1], help_option, NULL});
    print_overview(stdout);
    return STATUS_OK;
}

int main(int argc, char **argv)
{
    hold_standard_descriptors();
    if (argc < 2) {
        print_overview(stderr);
        return STATUS_BAD_INPUT;
    }
    const int status = dispatch(argc - 1, argv + 1);
    output_finish_stdout();
    return status;
}
