/* Counters by name. */
#include "tools/log/counters.h"

#include <string.h>

#include "tools/cli/fail.h"
#include "tools/cli/nearest.h"

const struct counter_info counter_table[COUNTERS] = {
#define COUNTER(name, help) {#name, help},
#include "common/counters.def"
#undef COUNTER
    {"refs", "in a replay: references"},
    {"faults", "in a replay: references to a page that was not resident"},
    {"writes", "in a replay: evictions of a page written since it was loaded"},
};

/* Records list their counters in the table's order, so a search from the last match is short. */
static enum counter find_from(enum counter start, const char *name)
{
    for (unsigned step = 0; step < COUNTERS; step++)
        if (strcmp(counter_table[(start + step) % COUNTERS].name, name) == 0)
            return (start + step) % COUNTERS;
    return COUNTERS;
}

enum counter counter_find(const char *name)
{
    return find_from(0, name);
}

enum counter counter_named(const char *name)
{
    const enum counter found = counter_find(name);
    struct nearest nearest = {.word = name};

    if (found != COUNTERS)
        return found;
    for (enum counter counter = 0; counter < COUNTERS; counter++)
        nearest_offer(&nearest, counter_table[counter].name);
    complain("unknown counter '%s'%s", name, nearest_hint(&nearest, ""));
    fail("'secondhand check --list' lists the counters");
}

bool counters_take(struct counters *counters, const struct log_record *record, enum counter first, enum counter end)
{
    enum counter counter = first;

    for (const struct log_field *field = record->fields; field < record->fields + record->count; field++) {
        counter = find_from(counter, field->key);
        if (counter < first || counter >= end)
            continue;
        if (!log_field_number(field, &counters->value[counter]))
            return false;
        counters->present[counter] = true;
    }
    return true;
}
