/* Spells numbers, in the same way in every locale. */
#include "tools/report/units.h"

#include <inttypes.h>
#include <stdio.h>

enum { SCALES = 4 };

struct spelled spell_short(double value, enum unit unit)
{
    static const char *const suffixes[][SCALES] = {
        [UNIT_COUNT] = {"", "k", "M", "G"},
        [UNIT_NANOSECONDS] = {" ns", " µs", " ms", " s"},
        [UNIT_PERCENT] = {"%"},
    };
    struct spelled spelled;
    unsigned scale = 0;

    for (; value >= 999.5 && scale + 1 < SCALES && suffixes[unit][scale + 1]; scale++)
        value /= 1000;
    snprintf(spelled.text, sizeof spelled.text, value < 999.5 ? "%.3g%s" : "%.0f%s", value < 0.001 ? 0 : value,
             value == 0 && unit != UNIT_PERCENT ? "" : suffixes[unit][scale]);
    return spelled;
}

struct spelled spell_exact(uint64_t value)
{
    struct spelled digits, spelled = {0};
    const int count = snprintf(digits.text, sizeof digits.text, "%" PRIu64, value);
    char *to = spelled.text;

    for (int i = 0; i < count; i++) {
        if (i && (count - i) % 3 == 0)
            *to++ = ',';
        *to++ = digits.text[i];
    }
    return spelled;
}
