/* Ghosts in a chained hash table with one bucket for each entry. */
#include "ghosts.h"

enum { SPARE = MM_QUEUES - 1 };

static uint32_t *bucket_of(const struct mm_ghosts *ghosts, mm_page_id_t page)
{
    const uint32_t hash = page * 2654435769u; /* 2^32 over the golden ratio */

    return &ghosts->buckets[(uint64_t)hash * ghosts->room >> 32];
}

static void link_to_bucket(struct mm_ghosts *ghosts, uint32_t ghost)
{
    uint32_t *bucket = bucket_of(ghosts, ghosts->entries[ghost].page);

    ghosts->entries[ghost].chain = *bucket;
    *bucket = ghost;
}

void mm_ghosts_start(struct mm_ghosts *ghosts, struct mm_policy *policy, uint32_t per_seat)
{
    ghosts->per_seat = per_seat;
    mm_queues_start(&ghosts->queues, policy, per_seat);
    mm_policy_array(policy, &ghosts->entries, per_seat * sizeof *ghosts->entries);
    mm_policy_array(policy, &ghosts->buckets, per_seat * sizeof *ghosts->buckets);
}

void mm_ghosts_resize(struct mm_ghosts *ghosts, const struct mm_policy *policy)
{
    const uint32_t room = policy->capacity * ghosts->per_seat;

    if (room == ghosts->room)
        return;
    while (ghosts->room < room)
        mm_queues_append(&ghosts->queues, SPARE, ghosts->room++);
    for (uint32_t bucket = 0; bucket < room; bucket++)
        ghosts->buckets[bucket] = MM_NO_GHOST;
    for (uint32_t ghost = 0; ghost < room; ghost++)
        if (ghosts->entries[ghost].page)
            link_to_bucket(ghosts, ghost);
}

uint32_t mm_ghosts_add(struct mm_ghosts *ghosts, uint32_t queue, mm_page_id_t page, uint32_t value)
{
    const struct mm_queue *queues = ghosts->queues.queue;

    for (uint32_t full = 0; queues[SPARE].length == 0; full++)
        if (queues[full].length > 0)
            mm_ghosts_forget(ghosts, queues[full].head);
    const uint32_t ghost = queues[SPARE].tail;
    mm_queues_move(&ghosts->queues, queue, ghost);
    ghosts->entries[ghost] = (struct mm_ghost){.page = page, .value = value};
    link_to_bucket(ghosts, ghost);
    return ghost;
}

uint32_t mm_ghosts_find(const struct mm_ghosts *ghosts, mm_page_id_t page)
{
    uint32_t ghost = *bucket_of(ghosts, page);

    while (ghost != MM_NO_GHOST && ghosts->entries[ghost].page != page)
        ghost = ghosts->entries[ghost].chain;
    return ghost;
}

void mm_ghosts_forget(struct mm_ghosts *ghosts, uint32_t ghost)
{
    uint32_t *link = bucket_of(ghosts, ghosts->entries[ghost].page);

    while (*link != ghost)
        link = &ghosts->entries[*link].chain;
    *link = ghosts->entries[ghost].chain;
    ghosts->entries[ghost].page = 0;
    mm_queues_move(&ghosts->queues, SPARE, ghost);
}

void mm_ghosts_trim(struct mm_ghosts *ghosts, uint32_t queue, uint32_t length)
{
    while (ghosts->queues.queue[queue].length > length)
        mm_ghosts_forget(ghosts, ghosts->queues.queue[queue].head);
}

static bool is_in_its_bucket(const struct mm_ghosts *ghosts, uint32_t ghost)
{
    uint32_t other = *bucket_of(ghosts, ghosts->entries[ghost].page);

    while (other != MM_NO_GHOST && other != ghost)
        other = ghosts->entries[other].chain;
    return other == ghost;
}

bool mm_ghosts_consistent(const struct mm_ghosts *ghosts)
{
    for (uint32_t ghost = 0; ghost < ghosts->room; ghost++) {
        const mm_page_id_t page = ghosts->entries[ghost].page;
        if (ghosts->queues.links[ghost].queue == SPARE ? page != 0 : !page || !is_in_its_bucket(ghosts, ghost))
            return false;
    }
    return mm_queues_hold(&ghosts->queues, ghosts->room);
}
