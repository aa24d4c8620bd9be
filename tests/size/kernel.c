/* The least kernel that starts the pager, with clock and one store. It is linked and measured, and never run. */
#include <secondhand/mm.h>
#include <secondhand/policies.h>

void start(struct mm_store *store);

void start(struct mm_store *store)
{
    const struct mm_config config = {.frames = 64, .policy = &mm_policy_clock, .store = store, .pool = 4, .cluster = 8};

    mm_init(&config);
}
