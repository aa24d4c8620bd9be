/* Urns as neighbouring stretches of one array. A page crosses a border by trading places with the page beside it. */
#include "urns.h"

static void trade(struct mm_urns *urns, mm_seat_t seat, uint32_t place)
{
    const mm_seat_t other = urns->seats[place];

    urns->seats[urns->place[seat]] = other;
    urns->place[other] = urns->place[seat];
    urns->seats[place] = seat;
    urns->place[seat] = place;
}

void mm_urns_start(struct mm_urns *urns, struct mm_policy *policy)
{
    mm_policy_array(policy, &urns->seats, sizeof *urns->seats);
    mm_policy_array(policy, &urns->place, sizeof *urns->place);
}

/* The place past the last urn counts as urn MM_URNS, which is how pages come and go. */
void mm_urns_move(struct mm_urns *urns, mm_seat_t seat, uint32_t urn)
{
    uint32_t now = 0;

    while (now < MM_URNS && urns->place[seat] >= urns->end[now])
        now++;
    for (; now < urn; now++)
        trade(urns, seat, --urns->end[now]);
    for (; now > urn; now--)
        trade(urns, seat, urns->end[now - 1]++);
}

void mm_urns_add(struct mm_urns *urns, mm_seat_t seat, uint32_t urn)
{
    urns->place[seat] = urns->end[MM_URNS - 1];
    urns->seats[urns->place[seat]] = seat;
    mm_urns_move(urns, seat, urn);
}

void mm_urns_remove(struct mm_urns *urns, mm_seat_t seat)
{
    mm_urns_move(urns, seat, MM_URNS);
}

mm_seat_t mm_urns_draw(struct mm_urns *urns, struct mm_policy *policy, mm_urn_fn *urn_of)
{
    for (uint32_t lowest = 0;;) {
        while (urns->end[lowest] == 0)
            lowest++;
        const mm_seat_t seat = urns->seats[mm_policy_random(policy, urns->end[lowest])];
        const uint32_t urn = urn_of(policy, seat);
        if (urn <= lowest)
            return seat;
        mm_urns_move(urns, seat, urn);
    }
}

bool mm_urns_consistent(const struct mm_urns *urns, const struct mm_policy *policy)
{
    for (uint32_t place = 0; place < urns->end[MM_URNS - 1]; place++)
        if (!mm_seat_used(policy, urns->seats[place]) || urns->place[urns->seats[place]] != place)
            return false;
    return urns->end[MM_URNS - 1] == policy->pages;
}

void mm_lottery_start(struct mm_policy *policy)
{
    mm_urns_start(mm_urns_of(policy), policy);
}

void mm_lottery_admit(struct mm_policy *policy, mm_seat_t seat)
{
    mm_urns_add(mm_urns_of(policy), seat, 0);
}

void mm_lottery_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    (void)evicted;
    mm_urns_remove(mm_urns_of(policy), seat);
}

bool mm_lottery_consistent(const struct mm_policy *policy)
{
    return mm_urns_consistent(&((const struct mm_lottery *)policy)->urns, policy);
}
