/*
 * A command's options, as tables from which both the parser and --help are drawn.
 *
 *     struct command_line line = {.usage = "check [OPTIONS] LOG", .about = "Checks a log."};
 *     flags_add(&line, (const struct flag[]){
 *         {"json", .on = &json, .help = "print JSON"},
 *         {"output", 'o', "FILE", .text = &path, .help = "write to FILE"},
 *         {0}});
 *     flags_parse(&line, argc, argv);
 */
#ifndef TOOLS_CLI_FLAGS_H
#define TOOLS_CLI_FLAGS_H

#include "common/options.h"

/* A growing list of strings that belong to someone else. */
struct words {
    const char **word; /* ends in NULL, or is NULL while the list is empty */
    size_t count;
};

void words_add(struct words *words, const char *word);
void words_free(struct words *words);

/* Set one of the targets. It keeps its value when the option is not given. */
struct flag {
    const char *name;
    char letter;          /* the short form, or 0 */
    const char *argument; /* what --help calls the value; with `choice`, the choices, as in "direct|grub" */
    const char *help;

    bool *on;
    const char **text;
    struct words *list; /* repeatable */
    unsigned *choice;   /* the position in `argument` */
    uint64_t *number;   /* from `minimum` to `maximum` */
    uint64_t *size;     /* the same, in bytes, with K, M or G */
    double *real;       /* above 0 */

    uint64_t minimum, maximum; /* a maximum of 0 is no bound */

    bool given; /* set by flags_parse(), in the command line's copy */
};

/* A set of kernel options. */
typedef uint64_t option_set_t;
#define OPTION_BIT(id) ((option_set_t)1 << (id))
#define ALL_OPTIONS (OPTION_BIT(OPTIONS) - 1)

/* The kernel's options, and which of them the user chose. */
struct kernel_options {
    struct options values;
    option_set_t given;
};

/* Sets an option as if the user had given it. A bad value fails, with the allowed ones and the nearest. */
void kernel_option_set(struct kernel_options *options, enum option_id id, const char *value);

enum { MAX_FLAGS = 48 };

struct command_line {
    const char *usage; /* what follows "secondhand "; one form a line */
    const char *about; /* --help fills lines with it, before the options */
    const char *notes; /* and prints this as it is, after them; optional */

    /* Optional: flags_parse() fills it, with defaults first. A flag of the same name hides a kernel option. */
    struct kernel_options *kernel;
    option_set_t refused; /* kernel options that do not apply to this command, and are errors */

    bool takes_program;  /* what follows "--" goes to `program`, and not to `operands` */
    bool operand_starts; /* and so does everything from the first operand on */

    struct words operands, program; /* the results */

    struct flag flags[MAX_FLAGS];
    size_t flag_count;
};

/* Copies a table that ends in {0}. Commands that share options share a function that calls this. */
void flags_add(struct command_line *line, const struct flag *table);

/* argv[0] is the command's name. Exits after --help, and fails on bad usage. */
void flags_parse(struct command_line *line, int argc, char **argv);

/* Frees `operands` and `program`. */
void flags_free(struct command_line *line);

#endif
