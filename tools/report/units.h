/* Numbers as a person reads them. */
#ifndef TOOLS_REPORT_UNITS_H
#define TOOLS_REPORT_UNITS_H

#include <stdint.h>

enum unit { UNIT_COUNT, UNIT_NANOSECONDS, UNIT_PERCENT };

/* A value, so that a call can stand among printf's arguments. */
struct spelled {
    char text[32];
};

/* To three digits: 12.3k, 450 ms, 7.5%. */
struct spelled spell_short(double value, enum unit unit);

/* In full: 1,234,567. */
struct spelled spell_exact(uint64_t value);

#endif
