/*
 * adaptive: learns which pages come back, and evicts the one that costs the most frame time for each
 * fault that keeping it would save.
 *
 * Pages are sorted into kinds by how busy they have been and by whether their last use was a fault.
 * A life table (lib/life.h) records how long pages of each kind lie idle, and gives each a price. Uses
 * are seen by a hand that tests a few accessed bits at each fault, and as the faults of ghosts. So the
 * table also learns from the pages that were evicted: it prices the oldest pages highest where recency
 * pays, the newest in a loop, and pages that were never reused in a scan.
 *
 * When the past misleads, and lru run on paper (lib/rival.h) has fewer faults, prices lean towards
 * each page's idle time until the debt is paid. docs/adaptive.md has more.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 184 bytes a frame,
 * and 7 KB for the table.
 */
#include "lib/ghosts.h"
#include "lib/life.h"
#include "lib/note.h"
#include "lib/rival.h"
#include "lib/sums.h"

enum {
    GHOSTS_PER_FRAME = 3,
    LOOKS = 4,       /* pages, and ghosts, that the hands visit at each fault */
    DRAWS = 2,       /* random candidates for a victim */
    GRACE = 4,       /* faults for which a page is safe after a use */
    ONE_USE = 256,   /* of activity */
    MEMORY = 3,      /* activity halves in a wait of this many times the frames */
    LESSONS = 16,    /* times that prices are worked out in as many faults as there are frames */
    LESSON_GAP = 16, /* the fewest faults between two of those */

    /* Each kind has a queue in the order of use. Pages in their grace wait in one more. */
    NEVER_REUSED = 0,
    JUST_USED = MM_LIFE_KINDS,
    TOP_LEVEL = (MM_LIFE_KINDS - 1) / 2 - 1,
};

struct history {
    struct mm_life life;
    uint32_t seen_idle; /* when its bit was last cleared or found clear */
    uint16_t activity;  /* its reuses, each fading with time */
    bool faulted;       /* at its last use */
};

struct adaptive {
    struct mm_policy policy;
    struct mm_queues queues;
    struct mm_ghosts ghosts;
    struct history *of_seat, *of_ghost;
    struct mm_life_table table;
    struct mm_rival rival;
    uint32_t now; /* in faults */
    uint32_t hand, ghost_hand;
    uint32_t learned_at, faded_at;
};

static void adaptive_start(struct mm_policy *policy)
{
    struct adaptive *adaptive = (struct adaptive *)policy;

    mm_queued_start(policy);
    mm_ghosts_start(&adaptive->ghosts, policy, GHOSTS_PER_FRAME);
    mm_rival_start(&adaptive->rival, policy);
    mm_policy_array(policy, &adaptive->of_seat, sizeof(struct history));
    mm_policy_array(policy, &adaptive->of_ghost, GHOSTS_PER_FRAME * sizeof(struct history));
}

static void adaptive_resize(struct mm_policy *policy)
{
    struct adaptive *adaptive = (struct adaptive *)policy;

    mm_ghosts_resize(&adaptive->ghosts, policy);
    mm_ghosts_resize(&adaptive->rival.pages, policy);
    mm_life_learn(&adaptive->table, policy->quota);
}

/* Ends a page's wait at `time`, and starts the next. Each doubling of its activity is one level up. */
static void record_use(struct adaptive *adaptive, struct history *page, uint32_t time, bool faulted)
{
    const uint64_t memory = (uint64_t)MEMORY * adaptive->policy.quota;
    const uint32_t activity = (uint32_t)(page->activity * memory / (memory + (time - page->life.since))) + ONE_USE;
    const uint32_t level = mm_min(31 - (uint32_t)__builtin_clz(activity / ONE_USE), TOP_LEVEL);

    mm_life_ends(&adaptive->table, &page->life, time);
    *page = (struct history){
        .life = {.since = adaptive->now, .kind = (uint8_t)(1 + 2 * level + faulted)},
        .seen_idle = adaptive->now,
        .activity = (uint16_t)mm_min(activity, UINT16_MAX),
        .faulted = faulted,
    };
}

/* Whether the page was used since the last look. If so, our best guess is that it was half-way. */
static bool was_used(struct adaptive *adaptive, mm_seat_t seat)
{
    struct history *page = &adaptive->of_seat[seat];

    if (mm_seat_take_accessed(&adaptive->policy, seat)) {
        record_use(adaptive, page, page->seen_idle + (adaptive->now - page->seen_idle) / 2, false);
        mm_queues_move(&adaptive->queues, JUST_USED, seat);
        mm_rival_see(&adaptive->rival, &adaptive->policy, seat, false);
        return true;
    }
    page->seen_idle = adaptive->now;
    mm_life_goes_on(&adaptive->table, &page->life, adaptive->now);
    return false;
}

static bool is_candidate(const struct adaptive *adaptive, mm_seat_t seat)
{
    return mm_seat_used(&adaptive->policy, seat) && adaptive->queues.links[seat].queue != JUST_USED;
}

static void move_hands(struct adaptive *adaptive, mm_seat_t newcomer)
{
    for (uint32_t looks = mm_min(LOOKS, adaptive->policy.quota / 2); looks > 0; looks--) {
        adaptive->hand = mm_seat_after(&adaptive->policy, adaptive->hand);
        if (adaptive->hand != newcomer && is_candidate(adaptive, adaptive->hand))
            was_used(adaptive, adaptive->hand);
        adaptive->ghost_hand = (adaptive->ghost_hand + 1) % adaptive->ghosts.room;
        if (adaptive->ghosts.entries[adaptive->ghost_hand].page)
            mm_life_goes_on(&adaptive->table, &adaptive->of_ghost[adaptive->ghost_hand].life, adaptive->now);
    }
}

/* Lets one fault's time pass. */
static void advance(struct adaptive *adaptive)
{
    const struct mm_queue *just_used = &adaptive->queues.queue[JUST_USED];
    const uint32_t now = ++adaptive->now, frames = adaptive->policy.quota;

    while (just_used->length > 0 && now - adaptive->of_seat[just_used->head].life.since >= mm_min(GRACE, frames / 4))
        mm_queues_move(&adaptive->queues, adaptive->of_seat[just_used->head].life.kind, just_used->head);
    if (now - adaptive->learned_at >= mm_max(frames / LESSONS, LESSON_GAP)) {
        mm_life_learn(&adaptive->table, frames);
        adaptive->learned_at = now;
    }
    if (now - adaptive->faded_at >= mm_max(2 * frames, LESSON_GAP)) {
        mm_life_fade(&adaptive->table);
        adaptive->faded_at = now;
    }
}

static void adaptive_admit(struct mm_policy *policy, mm_seat_t seat)
{
    struct adaptive *adaptive = (struct adaptive *)policy;
    const uint32_t ghost = mm_ghosts_find(&adaptive->ghosts, mm_seat_page(policy, seat));
    struct history *page = &adaptive->of_seat[seat];

    move_hands(adaptive, seat);
    advance(adaptive);
    if (ghost == MM_NO_GHOST) {
        *page = (struct history){{adaptive->now, .kind = NEVER_REUSED}, .seen_idle = adaptive->now, .faulted = true};
    } else {
        *page = adaptive->of_ghost[ghost];
        mm_ghosts_forget(&adaptive->ghosts, ghost);
        record_use(adaptive, page, adaptive->now, true);
    }
    mm_queues_append(&adaptive->queues, JUST_USED, seat);
    mm_rival_see(&adaptive->rival, policy, seat, true);
}

/*
 * While lru leads, a page is also expected to have one hit in as long again as it has been idle.
 * Otherwise, near a tie, a page that has earned its frame with a hit stays before one that has just faulted.
 */
static uint32_t price_of(const struct adaptive *adaptive, mm_seat_t seat)
{
    const struct history *page = &adaptive->of_seat[seat];
    const uint32_t price = mm_life_price(&adaptive->table, &page->life, adaptive->now);

    if (!adaptive->rival.leads)
        return page->faulted ? price + price / 4 : price;
    const uint64_t idle = MM_LIFE_UNIT * (1 + (uint64_t)mm_min(adaptive->now - page->life.since, MM_LIFE_HIGHEST / 2));
    return (uint32_t)(price * idle / (price + idle));
}

struct choice {
    mm_seat_t seat;
    uint32_t price;
};

/* Near a tie, a clean page goes before one that would need a write. */
static void consider(const struct adaptive *adaptive, mm_seat_t seat, struct choice *dearest)
{
    uint32_t price = price_of(adaptive, seat);

    if (price + price / 8 > dearest->price) {
        price += mm_seat_dirty(&adaptive->policy, seat) ? 0 : price / 8;
        if (price > dearest->price)
            *dearest = (struct choice){seat, price};
    }
}

/* A kind's dearest page is mostly its oldest or its newest. Random draws find those in between. */
static mm_seat_t adaptive_victim(struct mm_policy *policy)
{
    struct adaptive *adaptive = (struct adaptive *)policy;
    const struct mm_queue *queues = adaptive->queues.queue;
    struct choice dearest;

    do {
        dearest = (struct choice){.seat = queues[JUST_USED].head};
        for (uint32_t kind = 0; kind < MM_LIFE_KINDS; kind++) {
            if (queues[kind].length > 0) {
                consider(adaptive, queues[kind].head, &dearest);
                consider(adaptive, queues[kind].tail, &dearest);
            }
        }
        for (uint32_t draw = 0; draw < DRAWS; draw++) {
            const mm_seat_t seat = mm_policy_random(policy, policy->seats);
            if (is_candidate(adaptive, seat))
                consider(adaptive, seat, &dearest);
        }
    } while (was_used(adaptive, dearest.seat));
    return dearest.seat;
}

static void adaptive_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    struct adaptive *adaptive = (struct adaptive *)policy;

    if (evicted) {
        mm_ghosts_trim(&adaptive->ghosts, 0, GHOSTS_PER_FRAME * policy->quota - 1);
        adaptive->of_ghost[mm_ghosts_add(&adaptive->ghosts, 0, mm_seat_page(policy, seat), 0)] =
            adaptive->of_seat[seat];
    }
    mm_queues_remove(&adaptive->queues, seat);
}

static void adaptive_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const struct adaptive *adaptive = (const struct adaptive *)policy;

    if (is_candidate(adaptive, seat))
        mm_note_number(note, "", price_of(adaptive, seat) / MM_LIFE_UNIT);
    else
        mm_note_text(note, "fresh");
}

static bool adaptive_consistent(const struct mm_policy *policy)
{
    const struct adaptive *adaptive = (const struct adaptive *)policy;

    return mm_queued_consistent(policy) && mm_ghosts_consistent(&adaptive->ghosts) &&
           mm_ghosts_consistent(&adaptive->rival.pages);
}

const struct mm_policy_class mm_policy_adaptive = {
    .name = "adaptive",
    .summary = "the page least likely to repay its frame, by what similar pages did",
    .legend = "price: faults of holding its frame for each hit expected; high goes first, fresh last",
    .size = sizeof(struct adaptive),
    .needs = MM_NEEDS_REUSE_BIT,
    .start = adaptive_start,
    .resize = adaptive_resize,
    .admit = adaptive_admit,
    .victim = adaptive_victim,
    .remove = adaptive_remove,
    .describe = adaptive_describe,
    .consistent = adaptive_consistent,
};
