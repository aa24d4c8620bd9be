/* A trace on a command line: the options and the operand that sim, replay and compare share. */
#ifndef TOOLS_TRACE_ARGUMENTS_H
#define TOOLS_TRACE_ARGUMENTS_H

#include "tools/cli/flags.h"
#include "tools/trace/trace.h"

/* --refs, --format, --columns and --page-size. */
void trace_add_flags(struct command_line *line, struct trace_source *source);

/* After flags_parse(). Fails unless there is exactly one of TRACE and --refs. */
void trace_take_operand(const struct command_line *line, struct trace_source *source);

/* trace_load(), and with `future` trace_find_next_uses(). Says which form it read. */
void trace_load_or_fail(struct trace *trace, const struct trace_source *source, uint32_t most, bool future);

/* Shows what trace_about() gave, unless that is nothing. */
void trace_announce(const char *about);

#endif
