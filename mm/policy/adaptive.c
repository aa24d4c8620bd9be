/*
 * adaptive: lru, with bets against it that a purse must cover.
 *
 * A hand tests a few accessed bits at each fault, which keeps the pages roughly in the order of use.
 * A page that comes in with no recent use to its name goes on trial, and is evicted early if the trial
 * passes without one. That keeps most of a loop, and lets a scan go by. Otherwise the idlest page goes.
 *
 * Beside this the policy runs lru on paper, as its rival. To evict a written page that the rival still
 * holds is a bet, and costs one fault from the purse. The stake comes back if the rival drops the page
 * before its next use. The purse also gains what the policy has saved over the rival, and an eighth of
 * the rival's own refaults. When it is empty, the policy evicts what the rival does.
 * docs/adaptive.md has the reasons.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 160 bytes a frame.
 */
#include "lib/ghosts.h"
#include "lib/note.h"
#include "lib/sums.h"

enum {
    RECORDS_PER_FRAME = 4,
    LOOKS = 4, /* pages that the hand visits at each fault */
    BUSY = 16, /* known uses that make a page busy */

    ONE_FAULT = 8, /* the purse and the length of a trial are in eighths of a fault */
    FIRST_PURSE = 40 * ONE_FAULT,
    LONGER = 3 * ONE_FAULT,  /* what a trial gains when it proves too short */
    SHORTER = ONE_FAULT / 2, /* and loses when it proves long enough */
    LEAST_TRIAL = 1,         /* in faults */
    OVERTIME = 32,           /* faults for which a page waits after its trial, since victims are taken in batches */
};

/*
 * The queues of seats, each in the order of use. The first three hold the pages with that many merits: it is one to be
 * dirty and one to be busy. The page that came last waits apart, because its access has not run yet.
 */
enum { MOST_MERITS = 2, ON_TRIAL, NEWEST };

/* The queues of records, by who holds the page. A full table forgets from the first. */
enum { HELD_BY_NEITHER, HELD_BY_US_ALONE, HELD_BY_RIVAL };

/* What is known of a page, in memory or not. Its entry in `pages` holds the time of its last known use. */
struct record {
    mm_seat_t seat; /* MM_NO_SEAT once it is evicted */
    uint8_t uses;   /* known ones, up to BUSY */
    bool written;   /* ever */
    bool returned;  /* it has been in memory before */
    bool tried;     /* it is due for a trial, on trial, or was evicted from one */
};

struct adaptive {
    struct mm_policy policy;
    struct mm_queues queues;
    struct mm_ghosts pages;
    struct record *records;
    uint32_t *entry_of_seat;
    uint32_t now; /* in faults */
    mm_seat_t hand;
    uint32_t purse, trial;
};

static void adaptive_start(struct mm_policy *policy)
{
    struct adaptive *adaptive = (struct adaptive *)policy;

    mm_queued_start(policy);
    mm_ghosts_start(&adaptive->pages, policy, RECORDS_PER_FRAME);
    mm_policy_array(policy, &adaptive->records, RECORDS_PER_FRAME * sizeof *adaptive->records);
    mm_policy_array(policy, &adaptive->entry_of_seat, sizeof *adaptive->entry_of_seat);
    adaptive->purse = FIRST_PURSE;
}

static void adaptive_resize(struct mm_policy *policy)
{
    mm_ghosts_resize(&((struct adaptive *)policy)->pages, policy);
}

static uint32_t holder(const struct adaptive *adaptive, uint32_t entry)
{
    return adaptive->pages.queues.links[entry].queue;
}

static uint32_t idle_time(const struct adaptive *adaptive, mm_seat_t seat)
{
    return seat == MM_NO_SEAT ? 0 : adaptive->now - adaptive->pages.entries[adaptive->entry_of_seat[seat]].value;
}

struct choice {
    mm_seat_t seat;
    uint32_t idle;
};

/* The page, not on trial, that has been idle for longest. Each merit halves that time. */
static struct choice idlest(const struct adaptive *adaptive)
{
    struct choice choice = {MM_NO_SEAT, 0};

    for (uint32_t merits = 0; merits <= MOST_MERITS; merits++) {
        const mm_seat_t seat = adaptive->queues.queue[merits].head;
        const uint32_t idle = idle_time(adaptive, seat) >> merits;
        if (choice.seat == MM_NO_SEAT || idle > choice.idle)
            choice = (struct choice){seat, idle};
    }
    return choice;
}

static uint32_t trial_length(const struct adaptive *adaptive)
{
    return mm_min(LEAST_TRIAL, adaptive->policy.quota / 4) + adaptive->trial / ONE_FAULT;
}

/* Only written pages cost a stake, so only they earn. Old winnings are capped, so that they excuse no long loss. */
static void earn(struct adaptive *adaptive, const struct record *page, uint32_t amount)
{
    if (page->written)
        adaptive->purse = mm_min(adaptive->purse + amount, FIRST_PURSE + adaptive->policy.quota * ONE_FAULT);
}

static void note_use(struct adaptive *adaptive, uint32_t entry)
{
    if (adaptive->records[entry].uses < BUSY)
        adaptive->records[entry].uses++;
    adaptive->pages.entries[entry].value = adaptive->now;
    mm_queues_move(&adaptive->pages.queues, HELD_BY_RIVAL, entry);
}

/* Sends a page to the tail of its queue. What a task has just built is likely to be read, so it is not tried. */
static void requeue(struct adaptive *adaptive, mm_seat_t seat, bool tried)
{
    struct record *page = &adaptive->records[adaptive->entry_of_seat[seat]];
    const bool dirty = mm_seat_dirty(&adaptive->policy, seat);

    page->written |= dirty;
    page->tried = tried && (page->returned || !dirty);
    mm_queues_move(&adaptive->queues, page->tried ? ON_TRIAL : (uint32_t)dirty + (page->uses == BUSY), seat);
}

static void place_newest(struct adaptive *adaptive)
{
    const mm_seat_t seat = adaptive->queues.queue[NEWEST].head;

    if (seat != MM_NO_SEAT)
        requeue(adaptive, seat, adaptive->records[adaptive->entry_of_seat[seat]].tried);
}

/*
 * Whether the page was used since the last look. The use of one that the rival has dropped is a fault saved. It also
 * shortens trials, since they take their frames from such pages.
 */
static bool was_used(struct adaptive *adaptive, mm_seat_t seat)
{
    const uint32_t entry = adaptive->entry_of_seat[seat];

    if (!mm_seat_take_accessed(&adaptive->policy, seat))
        return false;
    requeue(adaptive, seat, false);
    if (holder(adaptive, entry) == HELD_BY_US_ALONE) {
        earn(adaptive, &adaptive->records[entry], ONE_FAULT);
        adaptive->trial = mm_less(adaptive->trial, ONE_FAULT);
    }
    note_use(adaptive, entry);
    return true;
}

/* The rival evicts its oldest page, unless a last look finds it used. If we evicted it first, we lost nothing. */
static void rival_evicts(struct adaptive *adaptive)
{
    const uint32_t entry = adaptive->pages.queues.queue[HELD_BY_RIVAL].head;
    const struct record *page = &adaptive->records[entry];

    if (page->seat == MM_NO_SEAT) {
        earn(adaptive, page, ONE_FAULT);
        adaptive->trial = mm_less(adaptive->trial, page->tried ? SHORTER : 0);
        mm_queues_move(&adaptive->pages.queues, HELD_BY_NEITHER, entry);
    } else if (!was_used(adaptive, page->seat)) {
        mm_queues_move(&adaptive->pages.queues, HELD_BY_US_ALONE, entry);
    }
}

/* Besides the hand's pages, this looks at the oldest, because in a loop those are the next to be used. */
static void look_for_uses(struct adaptive *adaptive, mm_seat_t newcomer)
{
    const struct mm_queue *ours = &adaptive->pages.queues.queue[HELD_BY_US_ALONE];

    for (uint32_t looks = mm_min(LOOKS, adaptive->policy.quota / 2); looks > 0; looks--) {
        adaptive->hand = mm_seat_after(&adaptive->policy, adaptive->hand);
        if (adaptive->hand != newcomer && mm_seat_used(&adaptive->policy, adaptive->hand))
            was_used(adaptive, adaptive->hand);
    }
    while (ours->length > 0 && was_used(adaptive, adaptive->records[ours->head].seat))
        continue;
}

/* A page whose frame nobody wanted at the end of its trial may stay. */
static void end_trials(struct adaptive *adaptive)
{
    const struct mm_queue *on_trial = &adaptive->queues.queue[ON_TRIAL];
    const uint32_t longest = trial_length(adaptive) + mm_min(OVERTIME, adaptive->policy.quota / 4);

    while (idle_time(adaptive, on_trial->head) > longest)
        requeue(adaptive, on_trial->head, false);
}

/*
 * A page is back. If the rival still had it, we have lost the stake, and pay as much again as a fine. Otherwise
 * it goes on trial, unless it was idle for clearly less time than the page that it would displace.
 */
static void welcome_back(struct adaptive *adaptive, uint32_t entry)
{
    struct record *page = &adaptive->records[entry];

    if (holder(adaptive, entry) == HELD_BY_RIVAL) {
        adaptive->purse = mm_less(adaptive->purse, page->written ? ONE_FAULT : 0);
        if (page->tried)
            adaptive->trial = mm_min(adaptive->trial + LONGER, adaptive->policy.quota * ONE_FAULT);
        page->tried = false;
    } else {
        earn(adaptive, page, ONE_FAULT / 8);
        page->tried = adaptive->now - adaptive->pages.entries[entry].value >= idlest(adaptive).idle / 4 * 3;
    }
    page->returned = true;
}

static void adaptive_admit(struct mm_policy *policy, mm_seat_t seat)
{
    struct adaptive *adaptive = (struct adaptive *)policy;

    place_newest(adaptive);
    adaptive->now++;
    look_for_uses(adaptive, seat);
    end_trials(adaptive);

    uint32_t entry = mm_ghosts_find(&adaptive->pages, mm_seat_page(policy, seat));
    /* Once ids have wrapped, the record may be that of another page in memory. */
    if (entry == MM_NO_GHOST || adaptive->records[entry].seat != MM_NO_SEAT) {
        entry = mm_ghosts_add(&adaptive->pages, HELD_BY_RIVAL, mm_seat_page(policy, seat), 0);
        adaptive->records[entry] = (struct record){.tried = true};
    } else {
        welcome_back(adaptive, entry);
    }
    adaptive->records[entry].seat = seat;
    adaptive->entry_of_seat[seat] = entry;
    mm_queues_append(&adaptive->queues, NEWEST, seat);
    note_use(adaptive, entry);
    while (adaptive->pages.queues.queue[HELD_BY_RIVAL].length > policy->quota)
        rival_evicts(adaptive);
}

/* The page that has failed its trial, or else the idlest. */
static mm_seat_t first_choice(const struct adaptive *adaptive)
{
    const mm_seat_t tried = adaptive->queues.queue[ON_TRIAL].head;
    const struct choice other = idlest(adaptive);

    if (tried != MM_NO_SEAT && idle_time(adaptive, tried) >= mm_min(trial_length(adaptive), other.idle))
        return tried;
    return other.seat;
}

static uint32_t stake_for(const struct adaptive *adaptive, mm_seat_t seat)
{
    const uint32_t entry = adaptive->entry_of_seat[seat];

    return adaptive->records[entry].written && holder(adaptive, entry) == HELD_BY_RIVAL ? ONE_FAULT : 0;
}

/* The page that the rival evicted last. The ones before it stay, so that earlier bets can still pay. */
static mm_seat_t rivals_choice(struct adaptive *adaptive)
{
    const struct mm_queue *ours = &adaptive->pages.queues.queue[HELD_BY_US_ALONE];

    while (ours->length == 0)
        rival_evicts(adaptive);
    return adaptive->records[ours->tail].seat;
}

static mm_seat_t adaptive_victim(struct mm_policy *policy)
{
    struct adaptive *adaptive = (struct adaptive *)policy;
    mm_seat_t seat;

    place_newest(adaptive);
    do {
        seat = first_choice(adaptive);
        if (stake_for(adaptive, seat) > adaptive->purse)
            seat = rivals_choice(adaptive);
    } while (was_used(adaptive, seat));
    return seat;
}

static void adaptive_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    struct adaptive *adaptive = (struct adaptive *)policy;
    const uint32_t entry = adaptive->entry_of_seat[seat];

    mm_queues_remove(&adaptive->queues, seat);
    adaptive->records[entry].seat = MM_NO_SEAT;
    if (!evicted)
        mm_ghosts_forget(&adaptive->pages, entry);
    else if (holder(adaptive, entry) == HELD_BY_US_ALONE)
        mm_queues_move(&adaptive->pages.queues, HELD_BY_NEITHER, entry);
    else
        adaptive->purse -= stake_for(adaptive, seat);
}

static void adaptive_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const struct adaptive *adaptive = (const struct adaptive *)policy;

    mm_note_number(note, adaptive->records[adaptive->entry_of_seat[seat]].tried ? "t" : "", idle_time(adaptive, seat));
}

static const char *adaptive_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    const struct adaptive *adaptive = (const struct adaptive *)policy;

    if (choice->victim != first_choice(adaptive))
        return "the purse could not cover a bet, and lru would have dropped {victim}";
    if (adaptive->queues.links[choice->victim].queue == ON_TRIAL)
        return "{victim} was on trial, and was not used again";
    return "{victim} was the idlest page, with the time halved for dirty pages and for busy ones";
}

static bool adaptive_consistent(const struct mm_policy *policy)
{
    const struct adaptive *adaptive = (const struct adaptive *)policy;

    for (mm_seat_t seat = 0; seat < policy->seats; seat++) {
        const uint32_t entry = adaptive->entry_of_seat[seat];
        if (mm_seat_used(policy, seat) &&
            (adaptive->records[entry].seat != seat || holder(adaptive, entry) == HELD_BY_NEITHER))
            return false;
    }
    return mm_queued_consistent(policy) && mm_ghosts_consistent(&adaptive->pages);
}

const struct mm_policy_class mm_policy_adaptive = {
    .name = "adaptive",
    .summary = "the idlest page, or a newcomer that failed its trial if the risk is covered",
    .legend = "faults since its last known use; t: on trial",
    .size = sizeof(struct adaptive),
    .needs = MM_NEEDS_REUSE_BIT,
    .start = adaptive_start,
    .resize = adaptive_resize,
    .admit = adaptive_admit,
    .victim = adaptive_victim,
    .remove = adaptive_remove,
    .describe = adaptive_describe,
    .consistent = adaptive_consistent,
    .explain = adaptive_explain,
};
