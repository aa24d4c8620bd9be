/* `secondhand policies`: lists the replacement policies, and what each needs. */
#include <jansson.h>
#include <stdio.h>
#include <stdlib.h>

#include "tools/cli/fail.h"
#include "tools/cli/flags.h"
#include "tools/cli/terminal.h"
#include "tools/cli/wrap.h"
#include "tools/commands.h"

static const char *spell_needs(unsigned needs)
{
    if (needs & MM_NEEDS_FUTURE)
        return "future";
    if (needs & MM_NEEDS_REFERENCES)
        return needs & MM_NEEDS_TICKS ? "refs, ticks" : "refs";
    return needs & MM_NEEDS_TICKS ? "ticks" : "-";
}

static void print_table(void)
{
    printf("%-15s%-13s%s\n", "POLICY", "NEEDS", "IDEA");
    for (const struct mm_policy_class *const *policy = mm_policies; *policy; policy++) {
        const bool usual = text_equal((*policy)->name, option_table[OPTION_policy].initial);
        char *idea = format_string("%s%s", (*policy)->summary, usual ? " (default)" : "");
        const int column = printf("%-14s %-13s", (*policy)->name, spell_needs((*policy)->needs));
        put_wrapped(stdout, idea, column, (int)terminal_columns(stdout));
        free(idea);
    }
}

static void print_json(void)
{
    json_t *list = json_array();

    for (const struct mm_policy_class *const *policy = mm_policies; *policy; policy++) {
        const unsigned needs = (*policy)->needs;
        json_array_append_new(list, json_pack("{ss ss sb sb sb}", "name", (*policy)->name, "summary",
                                              (*policy)->summary, "needs_ticks", needs & MM_NEEDS_TICKS, "needs_refs",
                                              needs & MM_NEEDS_REFERENCES, "needs_future", needs & MM_NEEDS_FUTURE));
    }
    json_dumpf(list, stdout, JSON_INDENT(2));
    putchar('\n');
    json_decref(list);
}

int command_policies(int argc, char **argv)
{
    bool names = false, json = false;
    struct command_line line = {
        .usage = "policies [--names | --json]",
        .about = "Lists the replacement policies.",
        .notes = "What a policy needs:\n"
                 "  ticks   the timer, or --tick-refs in a replay\n"
                 "  refs    every reference, which costs a program extra soft faults\n"
                 "  future  a trace: use sim or replay, after record for a program\n\n"
                 "A name may be in any letter case, or a long one such as optimal, min, belady\n"
                 "or enhanced-second-chance.",
    };

    flags_add(&line, (const struct flag[]){{"names", .on = &names, .help = "print only the names, one a line"},
                                           {"json", .on = &json, .help = "print a JSON array"},
                                           {0}});
    flags_parse(&line, argc, argv);
    if (line.operands.count)
        fail("policies takes no argument, but got '%s'", line.operands.word[0]);
    if (names && json)
        fail("give --names or --json, not both");
    if (json)
        print_json();
    else if (!names)
        print_table();
    for (size_t i = 0; names && mm_policies[i]; i++)
        puts(mm_policies[i]->name);
    return STATUS_OK;
}
