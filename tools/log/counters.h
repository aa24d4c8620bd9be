/* The counters that a saved log can give: those of `stats`, then those of `replay`. */
#ifndef TOOLS_LOG_COUNTERS_H
#define TOOLS_LOG_COUNTERS_H

#include "tools/log/record.h"

enum counter {
#define COUNTER(name, help) COUNT_##name,
#include "common/counters.def"
#undef COUNTER
    COUNT_refs,
    COUNT_faults,
    COUNT_writes,
    COUNTERS
};

#define STATS_COUNTERS COUNT_refs

struct counter_info {
    const char *name, *help;
};

extern const struct counter_info counter_table[COUNTERS];

struct counters {
    uint64_t value[COUNTERS];
    bool present[COUNTERS];
};

/* COUNTERS when there is none of this name. */
enum counter counter_find(const char *name);

/* The same for a name that the user typed. An unknown one fails, with the nearest match. */
enum counter counter_named(const char *name);

/* Takes the record's counters from `first` up to `end`. False when one of them is no number. */
bool counters_take(struct counters *counters, const struct log_record *record, enum counter first, enum counter end);

#endif
