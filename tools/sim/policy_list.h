/* Several policies, as --policy names them. */
#ifndef TOOLS_SIM_POLICY_LIST_H
#define TOOLS_SIM_POLICY_LIST_H

#include <stddef.h>
#include <stdint.h>

enum { MAX_POLICIES = 64 };

struct policy_list {
    size_t count;
    uint32_t policy[MAX_POLICIES]; /* positions in mm_policies, each once */
};

/* Reads names between commas or blanks, or `all`. Fails on a bad one. */
struct policy_list policy_list_parse(const char *names);

/* One warning for all of them that need ticks, after a replay that had none. */
void policy_list_warn_of_no_ticks(const struct policy_list *list, uint64_t refs, uint32_t tick_refs);

#endif
