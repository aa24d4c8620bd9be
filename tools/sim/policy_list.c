#include "tools/sim/policy_list.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "tools/cli/fail.h"
#include "tools/cli/flags.h"

static void add_once(struct policy_list *list, uint32_t policy)
{
    for (size_t i = 0; i < list->count; i++)
        if (list->policy[i] == policy)
            return;
    if (list->count == MAX_POLICIES)
        fail("more than %d policies, which is the limit", MAX_POLICIES);
    list->policy[list->count++] = policy;
}

static void add_named(struct policy_list *list, const char *name)
{
    struct kernel_options options = {0};

    if (strcasecmp(name, "all") == 0) {
        for (uint32_t policy = 0; mm_policies[policy]; policy++)
            add_once(list, policy);
        return;
    }
    kernel_option_set(&options, OPTION_policy, name);
    add_once(list, options.values.policy);
}

struct policy_list policy_list_parse(const char *names)
{
    struct policy_list list = {0};
    char *copy = format_string("%s", names), *rest;

    for (const char *name = strtok_r(copy, ", ", &rest); name; name = strtok_r(NULL, ", ", &rest))
        add_named(&list, name);
    free(copy);
    if (!list.count)
        fail("--policy needs a list that is not empty");
    return list;
}

void policy_list_warn_of_no_ticks(const struct policy_list *list, uint64_t refs, uint32_t tick_refs)
{
    char buffer[OPTION_ERROR_BYTES];
    struct text names = text_in(buffer, sizeof buffer);
    size_t count = 0;

    for (size_t i = 0; i < list->count; i++) {
        if (mm_policies[list->policy[i]]->needs & MM_NEEDS_TICKS) {
            text_add(&names, count++ ? ", " : "");
            text_add(&names, mm_policies[list->policy[i]]->name);
        }
    }
    if (count)
        warning("%s need%s ticks and saw none in %" PRIu64 " references; %s", buffer, count == 1 ? "s" : "", refs,
                tick_refs ? "make --tick-refs smaller than that" : "a higher --hz makes the timer tick sooner");
}
