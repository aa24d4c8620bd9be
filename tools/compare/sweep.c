/* The grid of a sweep, and what can be read from it. */
#include "tools/compare/sweep.h"

#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"

const char *const method_names[METHODS] = {"simulated", "recorded", "booted"};

void sweep_add_policy(struct sweep *sweep, uint32_t policy)
{
    for (size_t column = 0; column < sweep->policy_count; column++)
        if (sweep->policies[column] == policy)
            return;
    if (sweep->policy_count == MAX_POLICIES)
        fail("more than %d policies, which is the limit", MAX_POLICIES);
    sweep->policies[sweep->policy_count++] = policy;
}

void sweep_add_frames(struct sweep *sweep, uint32_t frames)
{
    size_t row = sweep->frame_count;

    while (row && sweep->frames[row - 1] > frames)
        row--;
    if (row && sweep->frames[row - 1] == frames)
        return;
    if (sweep->frame_count == MAX_FRAME_COUNTS)
        fail("more than %d frame counts, which is the limit; give a range a step, as in 100-9000:100",
             MAX_FRAME_COUNTS);
    memmove(&sweep->frames[row + 1], &sweep->frames[row], (sweep->frame_count++ - row) * sizeof *sweep->frames);
    sweep->frames[row] = frames;
}

void sweep_make_cells(struct sweep *sweep)
{
    sweep->cells = allocate(sweep->policy_count * sweep->frame_count, sizeof *sweep->cells);
}

void sweep_free(struct sweep *sweep)
{
    free(sweep->name);
    free(sweep->options);
    free(sweep->cells);
}

struct cell *sweep_cell(const struct sweep *sweep, size_t column, size_t row)
{
    return &sweep->cells[row * sweep->policy_count + column];
}

uint64_t sweep_value(const struct sweep *sweep, enum measure measure, size_t column, size_t row)
{
    const struct cell *cell = sweep_cell(sweep, column, row);

    return measure == FAULTS ? cell->faults : cell->writes;
}

const char *sweep_policy_name(const struct sweep *sweep, size_t column)
{
    return mm_policies[sweep->policies[column]]->name;
}

int find_policy(const char *name)
{
    for (int policy = 0; mm_policies[policy]; policy++)
        if (strcmp(name, mm_policies[policy]->name) == 0)
            return policy;
    return -1;
}

int sweep_bound(const struct sweep *sweep)
{
    for (size_t column = 0; column < sweep->policy_count; column++)
        if (strcmp(sweep_policy_name(sweep, column), "opt") == 0)
            return (int)column;
    return -1;
}

bool sweep_is_anomaly(const struct sweep *sweep, size_t column, size_t row)
{
    const struct cell *cell = sweep_cell(sweep, column, row), *fewer = row ? sweep_cell(sweep, column, row - 1) : cell;

    return cell->done && fewer->done && cell->faults > fewer->faults;
}

bool sweep_reaches_rate(const struct sweep *sweep, uint64_t faults)
{
    const double rounding = 1 + 1e-12; /* so that 7 faults in 100 references reach 7% */

    return (double)faults <= sweep->fault_rate * (double)sweep->refs * rounding;
}

void sweep_find_enough(struct sweep *sweep)
{
    for (size_t column = 0; column < sweep->policy_count; column++)
        for (size_t row = sweep->frame_count; row-- > 0;)
            if (sweep_reaches_rate(sweep, sweep_cell(sweep, column, row)->faults))
                sweep->enough[column] = sweep->frames[row];
}
