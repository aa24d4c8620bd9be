/* A binary heap of pages with the lowest rank on top, whose ranks are corrected lazily. */
#include "ranking.h"

#include "note.h"

static bool goes_before(const struct mm_ranked_page *one, const struct mm_ranked_page *other)
{
    return one->rank != other->rank ? one->rank < other->rank : one->loaded < other->loaded;
}

static void put(struct mm_ranking *ranking, uint32_t place, struct mm_ranked_page page)
{
    ranking->heap[place] = page;
    ranking->place[page.seat] = place;
}

/* Puts a page at `place`, or as far below it as it belongs. */
static void sink(struct mm_ranking *ranking, uint32_t place, struct mm_ranked_page page)
{
    const struct mm_ranked_page *heap = ranking->heap;

    for (uint32_t child; (child = 2 * place + 1) < ranking->length; place = child) {
        child += child + 1 < ranking->length && goes_before(&heap[child + 1], &heap[child]);
        if (!goes_before(&heap[child], &page))
            break;
        put(ranking, place, heap[child]);
    }
    put(ranking, place, page);
}

/* Puts a page at `place`, or as far above or below it as it belongs. */
static void settle(struct mm_ranking *ranking, uint32_t place, struct mm_ranked_page page)
{
    for (; place > 0 && goes_before(&page, &ranking->heap[(place - 1) / 2]); place = (place - 1) / 2)
        put(ranking, place, ranking->heap[(place - 1) / 2]);
    sink(ranking, place, page);
}

void mm_ranking_start(struct mm_policy *policy, mm_rank_fn *rank)
{
    struct mm_ranking *ranking = (struct mm_ranking *)policy;

    ranking->rank = rank;
    mm_policy_array(policy, &ranking->value, sizeof *ranking->value);
    mm_policy_array(policy, &ranking->heap, sizeof *ranking->heap);
    mm_policy_array(policy, &ranking->place, sizeof *ranking->place);
}

void mm_ranking_update(struct mm_policy *policy, mm_seat_t seat)
{
    struct mm_ranking *ranking = (struct mm_ranking *)policy;
    struct mm_ranked_page page = ranking->heap[ranking->place[seat]];

    page.rank = ranking->rank(policy, seat);
    settle(ranking, ranking->place[seat], page);
}

void mm_ranking_tick(struct mm_policy *policy, void (*age)(struct mm_policy *policy, mm_seat_t seat))
{
    struct mm_ranking *ranking = (struct mm_ranking *)policy;

    for (uint32_t place = ranking->length; place-- > 0;) {
        struct mm_ranked_page page = ranking->heap[place];
        age(policy, page.seat);
        page.rank = ranking->rank(policy, page.seat);
        sink(ranking, place, page);
    }
}

void mm_ranking_add(struct mm_policy *policy, mm_seat_t seat, uint32_t value)
{
    struct mm_ranking *ranking = (struct mm_ranking *)policy;

    ranking->value[seat] = value;
    const struct mm_ranked_page page = {.loaded = ranking->loads++, .rank = ranking->rank(policy, seat), .seat = seat};
    settle(ranking, ranking->length++, page);
}

void mm_ranking_admit(struct mm_policy *policy, mm_seat_t seat)
{
    mm_ranking_add(policy, seat, 0);
}

mm_seat_t mm_ranking_victim(struct mm_policy *policy)
{
    struct mm_ranking *ranking = (struct mm_ranking *)policy;

    for (;;) {
        struct mm_ranked_page top = ranking->heap[0];
        const uint32_t rank = ranking->rank(policy, top.seat);
        if (rank <= top.rank)
            return top.seat;
        top.rank = rank;
        sink(ranking, 0, top);
    }
}

void mm_ranking_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    struct mm_ranking *ranking = (struct mm_ranking *)policy;
    const struct mm_ranked_page last = ranking->heap[--ranking->length];

    (void)evicted;
    if (last.seat != seat)
        settle(ranking, ranking->place[seat], last);
}

void mm_ranking_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    mm_note_number(note, "", mm_ranking_value(policy, seat));
}

void mm_ranking_find_ties(const struct mm_policy *policy, struct mm_choice *choice)
{
    mm_rank_fn *const rank = ((const struct mm_ranking *)policy)->rank;

    for (mm_seat_t seat = 0; seat < policy->seats; seat++)
        if (seat != choice->victim && mm_seat_used(policy, seat) && rank(policy, seat) == rank(policy, choice->victim))
            choice->peers.seat[choice->peers.count++] = seat;
}

bool mm_ranking_consistent(const struct mm_policy *policy)
{
    const struct mm_ranking *ranking = (const struct mm_ranking *)policy;

    for (uint32_t place = 0; place < ranking->length; place++) {
        const struct mm_ranked_page *page = &ranking->heap[place];
        if (!mm_seat_used(policy, page->seat) || ranking->place[page->seat] != place)
            return false;
        if (place > 0 && goes_before(page, &ranking->heap[(place - 1) / 2]))
            return false;
    }
    return ranking->length == policy->pages;
}
