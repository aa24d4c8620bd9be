/* Reads and checks conditions. */
#include "tools/check/condition.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"

#define RELATION_SIGNS "<>=!"

static const struct relation {
    const char *sign;
    bool less, equal, greater; /* whether it holds in each case */
} relations[] = {
    {"<", true, false, false},  {"<=", true, true, false}, {">", false, false, true}, {">=", false, true, true},
    {"==", false, true, false}, {"=", false, true, false}, {"!=", true, false, true},
};

static _Noreturn void refuse(const char *text, const char *reason)
{
    fail("cannot read the condition '%s': %s", text, reason);
}

static struct operand parse_operand(const char *text, const char *start, const char *end)
{
    struct operand operand = {COUNTERS, 0};

    while (start < end && isspace((unsigned char)*start))
        start++;
    while (start < end && isspace((unsigned char)end[-1]))
        end--;
    if (start == end)
        refuse(text, "one side is empty");
    char *word = format_string("%.*s", (int)(end - start), start);
    if (isalpha((unsigned char)*word))
        operand.counter = counter_named(word);
    else if (!log_field_number(&(struct log_field){"", word, strlen(word)}, &operand.number))
        refuse(text, "a number must be whole, below 2^64, and have no sign, separator or unit");
    free(word);
    return operand;
}

struct condition condition_parse(const char *text)
{
    const char *sign = text + strcspn(text, RELATION_SIGNS), *right = sign + strspn(sign, RELATION_SIGNS);
    struct condition condition = {0};

    if (!*sign)
        refuse(text, "it has no relation. Put it in quotes, as in 'pswpin>0', or the shell takes < and > for itself");
    if (strpbrk(right, RELATION_SIGNS))
        refuse(text, "it has more than one relation; give each condition as an argument of its own");
    for (size_t i = 0; i < sizeof relations / sizeof *relations; i++)
        if (strlen(relations[i].sign) == (size_t)(right - sign) &&
            !memcmp(relations[i].sign, sign, (size_t)(right - sign)))
            condition.relation = &relations[i];
    if (!condition.relation)
        refuse(text, "the relations are <, <=, >, >=, == and !=");
    condition.side[0] = parse_operand(text, text, sign);
    condition.side[1] = parse_operand(text, right, right + strlen(right));
    if (condition.side[0].counter == COUNTERS && condition.side[1].counter == COUNTERS)
        refuse(text, "it names no counter");
    return condition;
}

enum counter condition_lacks(const struct condition *condition, const struct counters *counters)
{
    for (const struct operand *side = condition->side; side < condition->side + 2; side++)
        if (side->counter != COUNTERS && !counters->present[side->counter])
            return side->counter;
    return COUNTERS;
}

static uint64_t value_of(struct operand operand, const struct counters *counters)
{
    return operand.counter == COUNTERS ? operand.number : counters->value[operand.counter];
}

bool condition_holds(const struct condition *condition, const struct counters *counters)
{
    const uint64_t left = value_of(condition->side[0], counters), right = value_of(condition->side[1], counters);

    if (left == right)
        return condition->relation->equal;
    return left < right ? condition->relation->less : condition->relation->greater;
}

static char *spell_operand(struct operand operand)
{
    return operand.counter == COUNTERS ? format_string("%" PRIu64, operand.number)
                                       : format_string("%s", counter_table[operand.counter].name);
}

char *condition_spell(const struct condition *condition)
{
    char *left = spell_operand(condition->side[0]), *right = spell_operand(condition->side[1]);
    char *text = format_string("%s%s%s", left, condition->relation->sign, right);

    free(left);
    free(right);
    return text;
}

char *condition_spell_values(const struct condition *condition, const struct counters *counters)
{
    const enum counter left = condition->side[0].counter, right = condition->side[1].counter;

    if (left != COUNTERS && right != COUNTERS)
        return format_string("%s is %" PRIu64 " and %s is %" PRIu64, counter_table[left].name, counters->value[left],
                             counter_table[right].name, counters->value[right]);
    const enum counter only = left != COUNTERS ? left : right;
    return format_string("%s is %" PRIu64, counter_table[only].name, counters->value[only]);
}
