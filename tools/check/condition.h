/* A condition on counters, such as `pswpout<=1000` or `pgsteal_clean>pswpout`. */
#ifndef TOOLS_CHECK_CONDITION_H
#define TOOLS_CHECK_CONDITION_H

#include "tools/log/counters.h"

struct operand {
    enum counter counter; /* COUNTERS for a number */
    uint64_t number;
};

struct condition {
    struct operand side[2];
    const struct relation *relation;
};

/* Fails on anything but a counter, a relation, and a number or a counter, in either order. */
struct condition condition_parse(const char *text);

/* A counter of the condition that these lack, or COUNTERS. */
enum counter condition_lacks(const struct condition *condition, const struct counters *counters);

bool condition_holds(const struct condition *condition, const struct counters *counters);

/* New strings: the condition without blanks, and the values of its counters. */
char *condition_spell(const struct condition *condition);
char *condition_spell_values(const struct condition *condition, const struct counters *counters);

#endif
