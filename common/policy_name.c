#include "common/policy_name.h"

#include <secondhand/policy.h>

#include "common/text.h"

static const struct {
    const char *usual, *ours;
} long_names[] = {
    {"optimal", "opt"},
    {"min", "opt"},
    {"belady", "opt"},
    {"enhanced-second-chance", "esc"},
    {"enhanced-clock", "esc"},
    {"first-in-first-out", "fifo"},
    {"least-recently-used", "lru"},
    {"most-recently-used", "mru"},
    {"not-recently-used", "nru"},
    {"least-frequently-used", "lfu"},
    {"most-frequently-used", "mfu"},
    {"not-frequently-used", "nfu"},
    {"ageing", "aging"},
    {"working-set", "ws"},
};

/* Takes the next character that counts, in lower case. */
static int take_letter(const char **name)
{
    while (**name == '-' || **name == '_')
        ++*name;
    const char letter = *(*name)++;

    return letter >= 'A' && letter <= 'Z' ? letter - 'A' + 'a' : letter;
}

static bool is_alike(const char *name, const char *other)
{
    for (int letter; (letter = take_letter(&name)) == take_letter(&other);)
        if (!letter)
            return true;
    return false;
}

static bool find(const char *name, bool (*matches)(const char *name, const char *other), uint32_t *position)
{
    for (*position = 0; mm_policies[*position]; ++*position)
        if (matches(name, mm_policies[*position]->name))
            return true;
    return false;
}

/* A policy's own name comes first, so one that a user adds is never hidden. */
bool policy_named(const char *name, uint32_t *position)
{
    if (find(name, text_equal, position) || find(name, is_alike, position))
        return true;
    for (size_t i = 0; i < sizeof long_names / sizeof *long_names; i++)
        if (is_alike(name, long_names[i].usual))
            return find(long_names[i].ours, text_equal, position);
    return false;
}
