/* A trace on a command line: the options and the operand that sim, replay and compare share. */
#include "tools/trace/arguments.h"

#include "tools/cli/fail.h"

void trace_add_flags(struct command_line *line, struct trace_source *source)
{
    flags_add(
        line,
        (const struct flag[]){
            {"refs", 0, "STRING", .text = &source->refs,
             .help = "a reference string in place of TRACE, such as '7 0 1 2w'"},
            {"format", 0, "NAME", .text = &source->format,
             .help = "the form of TRACE, where detection is not enough: " TRACE_FORMATS},
            {"columns", 0, "LIST", .text = &source->columns,
             .help = "what a table's columns hold, by position (-,page,rw) or by name (page=lbn,rw=op): " TRACE_ROLES},
            {"page-size", 0, "BYTES", .text = &source->page_size,
             .help = "bytes in a page (default 4096); makes a reference string's numbers addresses"},
            {0},
        });
}

void trace_take_operand(const struct command_line *line, struct trace_source *source)
{
    const struct words *operands = &line->operands;

    if (source->refs && operands->count)
        fail("got both --refs and '%s'; give one TRACE, or one string in quotes: --refs '7 0 1'", operands->word[0]);
    if (operands->count > 1)
        fail("got '%s' and '%s'; give one TRACE, or one string in quotes: --refs '7 0 1'", operands->word[0],
             operands->word[1]);
    if (!source->refs && !operands->count)
        fail("give a TRACE, - for standard input, or --refs STRING");
    source->path = operands->count ? operands->word[0] : NULL;
}

void trace_load_or_fail(struct trace *trace, const struct trace_source *source, uint32_t most, bool future)
{
    char error[TRACE_ERROR_BYTES];

    if (!trace_load(trace, source, most, error) || (future && !trace_find_next_uses(trace, error)))
        fail("%s", error);
    trace_announce(trace->about);
}

void trace_announce(const char *about)
{
    if (*about)
        complain("%s", about);
}
