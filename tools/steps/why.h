/* Why this victim: words a policy's choice, from its own sentence and the facts that the witness saw. */
#ifndef TOOLS_STEPS_WHY_H
#define TOOLS_STEPS_WHY_H

#include "tools/steps/view.h"

struct choice {
    struct frame victim;
    struct page_list cleared, written, peers;
    uint64_t loaded, used; /* the victim's steps; 0 is the start */
};

/* The sentence of a policy that has none of its own. It claims only what was seen. */
const char *why_by_default(const struct mm_policy_class *policy, const struct choice *choice);

/* A new string: `pattern` with each fact in braces filled in. */
char *why_fill(const char *pattern, const struct choice *choice, const struct trace_pages *pages);

#endif
