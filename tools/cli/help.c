/* Prints a command's --help: usage, its own flags, then the kernel options that apply to it. */
#include "tools/cli/help.h"

#include <stdio.h>
#include <string.h>

enum { HELP_COLUMN = 28, LAST_COLUMN = 79, NAME_BYTES = 32 };

const char *host_option_name(enum option_id id)
{
    static char names[OPTIONS][NAME_BYTES];

    snprintf(names[id], NAME_BYTES, "%s", option_table[id].name);
    for (char *at = names[id]; (at = strchr(at, '_')) != NULL;)
        *at = '-';
    return names[id];
}

bool option_is_hidden(const struct command_line *line, enum option_id id)
{
    for (size_t i = 0; i < line->flag_count; i++)
        if (strcmp(line->flags[i].name, host_option_name(id)) == 0)
            return true;
    return false;
}

/* Fills lines from column `indent`. The first goes on from `column`, if that leaves a gap. */
static void print_filled(const char *words, int column, int indent)
{
    for (bool crowded = column && column + 2 > indent; *words; crowded = false) {
        const int length = (int)strcspn(words, " \n");
        if (crowded || column + 1 + length > LAST_COLUMN) {
            putchar('\n');
            column = 0;
        }
        column += printf("%*s%.*s", column <= indent ? indent - column : 1, "", length, words);
        words += length + (words[length] != '\0');
    }
    putchar('\n');
}

static void print_entry(char letter, const char *name, const char *argument, const char *help)
{
    int column = letter ? printf("  -%c, --%s", letter, name) : printf("      --%s", name);

    if (argument)
        column += printf(" %s", argument);
    print_filled(help, column, HELP_COLUMN);
}

static void print_kernel_option(enum option_id id)
{
    const struct option_info *info = &option_table[id];
    const char *const arguments[] = {[OPTION_KIND_NUMBER] = "N",
                                     [OPTION_KIND_SIZE] = "SIZE",
                                     [OPTION_KIND_CHOICE] = info->choices,
                                     [OPTION_KIND_POLICY] = "NAME"};
    char help[OPTION_ERROR_BYTES];

    snprintf(help, sizeof help, "%s%s (default %s)", info->help,
             info->kind == OPTION_KIND_POLICY ? "; see 'secondhand policies'" : "", info->initial);
    print_entry(0, host_option_name(id), arguments[info->kind], help);
}

static void print_usage(const char *forms)
{
    for (const char *lead = "Usage:"; *forms; lead = "   or:") {
        const int length = (int)strcspn(forms, "\n");
        printf("%s secondhand %.*s\n", lead, length, forms);
        forms += length + (forms[length] == '\n');
    }
}

void help_print(const struct command_line *line)
{
    print_usage(line->usage);
    putchar('\n');
    print_filled(line->about, 0, 0);
    puts("\nOptions:");
    for (const struct flag *flag = line->flags; flag < line->flags + line->flag_count; flag++)
        print_entry(flag->letter, flag->name, flag->argument, flag->help);
    print_entry('h', "help", NULL, "show this help");
    if (line->kernel) {
        puts("\nKernel options:");
        for (enum option_id id = 0; id < OPTIONS; id++)
            if (!(line->refused & OPTION_BIT(id)) && !option_is_hidden(line, id))
                print_kernel_option(id);
    }
    if (line->notes)
        printf("\n%s\n", line->notes);
}
