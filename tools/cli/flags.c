/* Parses a command line with getopt_long, from the command's flags and the kernel's table of options. */
#include "tools/cli/flags.h"

#include <assert.h>
#include <getopt.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/cli/help.h"
#include "tools/cli/nearest.h"
#include "tools/cli/output.h"

_Static_assert(OPTIONS < 64, "an option_set_t has a bit for each option");

/* What getopt_long returns, beside letters. */
enum { OPERAND = 1, FIRST_FLAG = 256, FIRST_KERNEL_OPTION = FIRST_FLAG + MAX_FLAGS };

struct getopt_tables {
    struct option names[MAX_FLAGS + OPTIONS + 2];
    char letters[2 * MAX_FLAGS + 4];
};

void words_add(struct words *words, const char *word)
{
    words->word = reallocate(words->word, words->count + 2, sizeof *words->word);
    words->word[words->count++] = word;
    words->word[words->count] = NULL;
}

void words_free(struct words *words)
{
    free(words->word);
    *words = (struct words){0};
}

void kernel_option_set(struct kernel_options *options, enum option_id id, const char *value)
{
    const struct option_info *info = &option_table[id];
    char buffer[OPTION_ERROR_BYTES];
    struct text text = text_in(buffer, sizeof buffer);
    struct nearest nearest = {.word = value};

    options->given |= OPTION_BIT(id);
    if (options_set(&options->values, info->name, value, &text))
        return;
    if (info->choices)
        nearest_offer_choices(&nearest, info->choices);
    for (size_t i = 0; info->kind == OPTION_KIND_POLICY && mm_policies[i]; i++)
        nearest_offer(&nearest, mm_policies[i]->name);
    text = text_in(buffer, sizeof buffer);
    options_spell_allowed(id, &text);
    fail("--%s cannot be '%s'; allowed: %s%s", host_option_name(id), value, buffer, nearest_hint(&nearest, ""));
}

static unsigned parse_choice(const struct flag *flag, const char *value)
{
    struct nearest nearest = {.word = value};
    const char *choice = flag->argument;

    for (unsigned position = 0; *choice; position++) {
        const size_t length = strcspn(choice, "|");
        if (length == strlen(value) && strncmp(choice, value, length) == 0)
            return position;
        choice += length + (choice[length] == '|');
    }
    nearest_offer_choices(&nearest, flag->argument);
    fail("--%s cannot be '%s'; allowed: %s%s", flag->name, value, flag->argument, nearest_hint(&nearest, ""));
}

static void spell_bound(struct text *text, const struct flag *flag, uint64_t bound)
{
    const bool in_mib = flag->size && bound && bound % (1 << 20) == 0;

    text_add_number(text, in_mib ? bound >> 20 : bound);
    text_add(text, in_mib ? "M" : "");
}

static uint64_t parse_count(const struct flag *flag, const char *value)
{
    const bool only_digits = value[strspn(value, "0123456789")] == '\0';
    char allowed[OPTION_ERROR_BYTES];
    struct text text = text_in(allowed, sizeof allowed);
    uint64_t count = 0;

    if ((flag->size || only_digits) && options_parse_size(value, &count) && count >= flag->minimum &&
        (!flag->maximum || count <= flag->maximum))
        return count;
    spell_bound(&text, flag, flag->minimum);
    text_add(&text, flag->maximum ? " to " : " or more");
    if (flag->maximum)
        spell_bound(&text, flag, flag->maximum);
    fail("--%s cannot be '%s'; allowed: %s", flag->name, value, allowed);
}

static double parse_real(const struct flag *flag, const char *value)
{
    char *rest = NULL;
    const double real = strtod(value, &rest);

    if (*rest || !isfinite(real) || real <= 0)
        fail("--%s cannot be '%s'; allowed: a number above 0", flag->name, value);
    return real;
}

static void set_flag(struct flag *flag, const char *value)
{
    flag->given = true;
    if (flag->on)
        *flag->on = true;
    else if (flag->text)
        *flag->text = value;
    else if (flag->list)
        words_add(flag->list, value);
    else if (flag->choice)
        *flag->choice = parse_choice(flag, value);
    else if (flag->real)
        *flag->real = parse_real(flag, value);
    else
        *(flag->size ? flag->size : flag->number) = parse_count(flag, value);
}

void flags_add(struct command_line *line, const struct flag *table)
{
    for (; table->name; table++) {
        assert(line->flag_count < MAX_FLAGS);
        line->flags[line->flag_count++] = *table;
    }
}

static void fill_tables(const struct command_line *line, struct getopt_tables *tables)
{
    struct option *next = tables->names;
    struct text letters = text_in(tables->letters, sizeof tables->letters);

    text_add(&letters, "-:h"); /* operands in their order, and no messages from getopt */
    *next++ = (struct option){"help", no_argument, NULL, 'h'};
    for (size_t i = 0; i < line->flag_count; i++) {
        const struct flag *flag = &line->flags[i];
        *next++ = (struct option){flag->name, flag->on ? no_argument : required_argument, NULL, FIRST_FLAG + (int)i};
        if (flag->letter) {
            text_add_char(&letters, flag->letter);
            text_add(&letters, flag->on ? "" : ":");
        }
    }
    for (enum option_id id = 0; line->kernel && id < OPTIONS; id++)
        if (!option_is_hidden(line, id))
            *next++ = (struct option){host_option_name(id), required_argument, NULL, FIRST_KERNEL_OPTION + (int)id};
    *next = (struct option){0};
}

static _Noreturn void refuse_option(const struct option *names, const char *command, const char *word)
{
    char name[128];
    struct nearest nearest = {.word = name};

    if (optopt >= FIRST_FLAG || optopt == 'h')
        fail("%.*s takes no value", (int)strcspn(word, "="), word);
    const int dashes = (int)strspn(word, "-"), length = (int)strcspn(word, "=");
    snprintf(name, sizeof name, "%.*s", length - dashes, word + dashes);
    for (; names->name; names++)
        nearest_offer(&nearest, names->name);
    complain("unknown option '%.*s'%s", length, word, nearest_hint(&nearest, "--"));
    fail("'secondhand %s --help' lists the allowed options", command);
}

static void take_option(struct command_line *line, const char *command, int code)
{
    if (code >= FIRST_KERNEL_OPTION) {
        const enum option_id id = (enum option_id)(code - FIRST_KERNEL_OPTION);
        if (line->refused & OPTION_BIT(id))
            fail("--%s does not apply to %s", host_option_name(id), command);
        kernel_option_set(line->kernel, id, optarg);
    }
    for (size_t i = 0; i < line->flag_count; i++)
        if (code == FIRST_FLAG + (int)i || code == line->flags[i].letter)
            set_flag(&line->flags[i], optarg);
}

void flags_parse(struct command_line *line, int argc, char **argv)
{
    struct getopt_tables tables;

    fill_tables(line, &tables);
    if (line->kernel) {
        options_init(&line->kernel->values);
        line->kernel->given = 0;
    }
    for (optind = 0;;) {
        const char *word = argv[optind ? optind : 1];
        const int code = getopt_long(argc, argv, tables.letters, tables.names, NULL);
        if (code == OPERAND && line->operand_starts) {
            optind--;
            break;
        }
        if (code == -1)
            break;
        if (code == 'h') {
            help_print(line);
            output_finish_stdout();
            exit(STATUS_OK);
        }
        if (code == '?')
            refuse_option(tables.names, argv[0], word);
        if (code == ':')
            fail("%s needs a value", word);
        if (code == OPERAND)
            words_add(&line->operands, optarg);
        else
            take_option(line, argv[0], code);
    }
    for (; optind < argc; optind++)
        words_add(line->takes_program ? &line->program : &line->operands, argv[optind]);
}

void flags_free(struct command_line *line)
{
    words_free(&line->operands);
    words_free(&line->program);
}
