/*
 * s3-fifo (Yang et al., SOSP 2023): three queues. A new page joins the small one, which holds a tenth
 * of the frames. If it is accessed again before it reaches the head it moves to the main queue;
 * otherwise it is evicted and leaves a ghost. A page that returns while its ghost lasts goes straight
 * to the main queue, which evicts by second chance.
 *
 * The paper counts up to three hits for each page. An accessed bit shows one, so one earns a move.
 *
 * Cost: O(1) a fault, amortized over the references that set the bits; nothing a tick; 40 bytes a frame.
 */
#include "lib/ghosts.h"
#include "lib/note.h"

enum { SMALL, MAIN };

struct s3_fifo {
    struct mm_policy policy;
    struct mm_queues queues;
    struct mm_ghosts ghosts;
    uint32_t main_target;
};

static void s3_fifo_start(struct mm_policy *policy)
{
    mm_queued_start(policy);
    mm_ghosts_start(&((struct s3_fifo *)policy)->ghosts, policy, 1);
}

static void s3_fifo_resize(struct mm_policy *policy)
{
    struct s3_fifo *s3 = (struct s3_fifo *)policy;

    mm_ghosts_resize(&s3->ghosts, policy);
    s3->main_target = policy->quota - (policy->quota < 10 ? 1 : policy->quota / 10);
}

static void s3_fifo_admit(struct mm_policy *policy, mm_seat_t seat)
{
    struct s3_fifo *s3 = (struct s3_fifo *)policy;
    const uint32_t ghost = mm_ghosts_find(&s3->ghosts, mm_seat_page(policy, seat));

    if (ghost != MM_NO_GHOST)
        mm_ghosts_forget(&s3->ghosts, ghost);
    mm_ghosts_trim(&s3->ghosts, 0, s3->main_target);
    mm_queues_append(&s3->queues, ghost != MM_NO_GHOST ? MAIN : SMALL, seat);
}

static mm_seat_t s3_fifo_victim(struct mm_policy *policy)
{
    struct s3_fifo *s3 = (struct s3_fifo *)policy;
    const struct mm_queue *small = &s3->queues.queue[SMALL], *large = &s3->queues.queue[MAIN];
    const bool from_small = large->length <= s3->main_target;

    for (;;) {
        const mm_seat_t seat = from_small && small->length > 0 ? small->head : large->head;
        if (!mm_seat_take_accessed(policy, seat))
            return seat;
        mm_queues_move(&s3->queues, MAIN, seat);
    }
}

static void s3_fifo_remove(struct mm_policy *policy, mm_seat_t seat, bool evicted)
{
    struct s3_fifo *s3 = (struct s3_fifo *)policy;

    if (evicted && s3->queues.links[seat].queue == SMALL)
        mm_ghosts_add(&s3->ghosts, 0, mm_seat_page(policy, seat), 0);
    mm_queues_remove(&s3->queues, seat);
}

static void s3_fifo_describe(const struct mm_policy *policy, mm_seat_t seat, char note[MM_NOTE_BYTES])
{
    const struct mm_queues *queues = &((const struct s3_fifo *)policy)->queues;

    mm_note_number(note, queues->links[seat].queue == SMALL ? "S" : "M", mm_queues_place(queues, seat));
}

static bool s3_fifo_consistent(const struct mm_policy *policy)
{
    return mm_queued_consistent(policy) && mm_ghosts_consistent(&((const struct s3_fifo *)policy)->ghosts);
}

static const char *s3_fifo_explain(const struct mm_policy *policy, struct mm_choice *choice)
{
    if (((const struct s3_fifo *)policy)->queues.links[choice->victim].queue == SMALL)
        return "{sweep}, the head of the small queue, which leaves a ghost";
    return "{sweep}, the head of the main queue";
}

const struct mm_policy_class mm_policy_s3_fifo = {
    .name = "s3-fifo",
    .summary = "S3-FIFO: a small queue filters out pages that are used once",
    .legend = "place in the small (S) or main (M) queue; 1 is the head",
    .size = sizeof(struct s3_fifo),
    .needs = MM_NEEDS_REUSE_BIT,
    .start = s3_fifo_start,
    .resize = s3_fifo_resize,
    .admit = s3_fifo_admit,
    .victim = s3_fifo_victim,
    .remove = s3_fifo_remove,
    .describe = s3_fifo_describe,
    .consistent = s3_fifo_consistent,
    .explain = s3_fifo_explain,
};
