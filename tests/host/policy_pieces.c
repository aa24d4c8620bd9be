/* The pieces in mm/policy/lib/, where no policy's test reaches: huge bitmaps, notes, and the audit's checks. */
#include <criterion/criterion.h>

#include "mm/policy/lib/bitmap.h"
#include "mm/policy/lib/ghosts.h"
#include "mm/policy/lib/note.h"
#include "mm/policy/lib/ranking.h"
#include "mm/policy/lib/urns.h"
#include "mm/records/state.h"
#include "tests/host/policy_referee.h"
#include "tools/sim/simulation.h"

Test(policy_pieces, a_bitmap_finds_the_next_member_across_every_level)
{
    enum { SEATS = 3500000, MEMBERS = 6 };
    static uint32_t words[MM_BITMAP_LEVELS][SEATS / MM_BITMAP_WORD + 16];
    struct mm_bitmap bitmap = {{words[0], words[1], words[2], words[3]}};
    uint64_t seed = 1;

    for (int round = 0; round < 3000; round++) {
        const uint32_t from = policy_draw(&seed, SEATS), spread = 1 + (SEATS >> round % 20);
        uint32_t members[MEMBERS], nearest = SEATS;
        for (int index = 0; index < MEMBERS; index++) {
            const uint32_t distance = (SEATS - spread / 2 + policy_draw(&seed, spread)) % SEATS;
            nearest = distance < nearest ? distance : nearest;
            mm_bitmap_add(&bitmap, members[index] = (from + distance) % SEATS);
        }
        cr_assert_eq(mm_bitmap_next(&bitmap, from, SEATS), (from + nearest) % SEATS);
        for (int index = 0; index < MEMBERS; index++)
            mm_bitmap_remove(&bitmap, members[index]);
        cr_assert_eq(mm_bitmap_next(&bitmap, from, SEATS), MM_NO_SEAT);
    }
}

Test(policy_pieces, notes_hold_the_largest_numbers)
{
    char note[MM_NOTE_BYTES];

    mm_note_number(note, "old", UINT32_MAX);
    cr_assert_str_eq(note, "old4294967295");
    mm_note_binary(note, 0x40000001, 31);
    cr_assert_str_eq(note, "1000000000000000000000000000001");
    mm_note_number(note, "", 0);
    cr_assert_str_eq(note, "0");
}

static struct simulation simulation;

/* An instance of 5 seats that has loaded 7 pages, and then lost the page of seat 4. */
static struct mm_policy *instance(const char *name)
{
    static const reference_t refs[] = {0, 2, 4, 6, 8, 10, 12};
    const struct mm_policy_class *kind = mm_policies[policy_number(name)];
    struct options options;
    struct mm_seat_view view;

    options_init(&options);
    options.policy = policy_number(name);
    options.frames = 5;
    simulation_start(&simulation, &options, 7);
    simulation_run(&simulation, refs, NULL, 7);
    cr_assert(mm_inspect_seat(simulation.space, 4, &view));
    cr_assert_eq(mm_advise(simulation.space, mm_range(view.address.value, 1), MM_ADVISE_DONTNEED), MM_OK);
    struct mm_policy *policy = &simulation.space->set->policy;
    cr_assert(kind->consistent(policy));
    return policy;
}

static void finish(void)
{
    simulation_finish(&simulation);
}

/* The audit must notice this one wrong word. */
static void expect_noticed(struct mm_policy *policy, uint32_t *word, uint32_t wrong)
{
    const uint32_t right = *word;

    *word = wrong;
    cr_expect_not(policy->kind->consistent(policy), "%s: %u in place of %u", policy->kind->name, wrong, right);
    *word = right;
}

Test(policy_pieces, the_audit_notices_a_lost_page_in_every_policy_with_lists)
{
    for (const struct mm_policy_class *const *kind = mm_policies; *kind; kind++) {
        if (!(*kind)->consistent || !(*kind)->remove)
            continue;
        struct mm_policy *policy = instance((*kind)->name);
        expect_noticed(policy, &policy->pages, policy->pages + 1);
        finish();
    }
}

Test(policy_pieces, the_audit_notices_a_broken_queue, .fini = finish)
{
    struct mm_policy *policy = instance("fifo");
    struct mm_queues *queues = mm_queues_of(policy);

    expect_noticed(policy, &queues->links[0].ahead, 0);
    expect_noticed(policy, &queues->links[0].queue, 1);
    expect_noticed(policy, &queues->queue[0].tail, queues->queue[0].head);
    expect_noticed(policy, &queues->queue[0].length, 3);
    mm_queues_append(queues, 0, 4);
    expect_noticed(policy, &policy->pages, 5);
    mm_queues_remove(queues, 4);
}

Test(policy_pieces, the_audit_notices_a_broken_heap, .fini = finish)
{
    struct mm_policy *policy = instance("nfu");
    struct mm_ranking *ranking = (struct mm_ranking *)policy;

    expect_noticed(policy, &ranking->heap[0].rank, 9);
    expect_noticed(policy, &ranking->heap[1].seat, 4);
    expect_noticed(policy, &ranking->place[ranking->heap[1].seat], 2);
}

Test(policy_pieces, the_audit_notices_a_broken_urn, .fini = finish)
{
    struct mm_policy *policy = instance("nru");
    struct mm_urns *urns = mm_urns_of(policy);

    expect_noticed(policy, &urns->seats[0], 4);
    expect_noticed(policy, &urns->seats[0], urns->seats[1]);
}

/* An empty table with storage for 8 ghosts, still to be resized. */
static struct mm_ghosts empty_ghosts(void)
{
    static struct mm_queue_link links[8];
    static struct mm_ghost entries[8];
    static uint32_t buckets[8];
    struct mm_ghosts ghosts = {{.links = links}, entries, buckets, .per_seat = 1};

    for (uint32_t queue = 0; queue < MM_QUEUES; queue++)
        ghosts.queues.queue[queue] = (struct mm_queue){MM_NO_SEAT, MM_NO_SEAT, 0};
    return ghosts;
}

Test(policy_pieces, a_full_ghost_table_drops_its_oldest_and_its_audit_notices_a_lost_ghost)
{
    enum { ROOM = 3 };
    struct mm_ghosts ghosts = empty_ghosts();
    struct mm_ghost *entries = ghosts.entries;

    for (mm_page_id_t page = 1; page <= ROOM + 1; page++) {
        mm_ghosts_resize(&ghosts, &(struct mm_policy){.capacity = page < ROOM ? page : ROOM});
        mm_ghosts_add(&ghosts, 1, page, 10 * page);
    }
    cr_assert_eq(mm_ghosts_find(&ghosts, 1), MM_NO_GHOST);
    for (mm_page_id_t page = 2; page <= ROOM + 1; page++)
        cr_assert_eq(entries[mm_ghosts_find(&ghosts, page)].value, 10 * page);
    cr_assert(mm_ghosts_consistent(&ghosts));
    entries[0].page = entries[1].page;
    cr_assert_not(mm_ghosts_consistent(&ghosts));
}
