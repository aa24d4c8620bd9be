/* One step of a replay, and the ways of showing it: table.c, csv.c, json.c and player.c. */
#ifndef TOOLS_STEPS_VIEW_H
#define TOOLS_STEPS_VIEW_H

#include <stdio.h>

#include "tools/cli/list.h"
#include "tools/sim/result.h"
#include "tools/steps/frames.h"

struct page_list {
    uint32_t count;
    uint32_t page[MAX_STEP_FRAMES];
};

struct step {
    uint64_t number; /* from 1; 0 is the start */
    uint32_t page;
    bool write, fault, tick;
    uint64_t written;
    struct replay_counts so_far;
    struct frame frames[MAX_STEP_FRAMES];
    struct page_list victims, cleared;
    bool sweeps;          /* the policy is one that clears accessed bits as it looks for a victim */
    LIST(char *) reasons; /* a sentence for each eviction */
};

/* Each policy's replay is begin(), step() for the start if there is one and for each reference, and end(). */
struct view {
    const struct view_kind *kind;
    FILE *out;
    const struct trace *trace;
    bool blank;                    /* leave the answers out */
    size_t run, runs;              /* this policy's place among those given, and their number */
    const struct options *options; /* of this run */
    void *state;                   /* the kind's own, from begin() to end() */
};

struct view_kind {
    void (*begin)(struct view *view);
    void (*step)(struct view *view, const struct step *step);
    void (*end)(struct view *view, const struct replay_result *result);
};

extern const struct view_kind view_counts, view_table, view_csv, view_json, view_player;

static inline const struct mm_policy_class *view_policy(const struct view *view)
{
    return mm_policies[view->options->policy];
}

/* A policy that is told of every reference takes no notice of the accessed bit. */
static inline bool view_shows_accessed(const struct view *view)
{
    return !(view_policy(view)->needs & MM_NEEDS_REFERENCES);
}

/* A frame as in the table, after one character for the hand or, if there is none, after `no_hand`. */
void view_spell_frame(const struct view *view, const struct step *step, uint32_t index, const char *no_hand,
                      struct text *text);
void view_spell_pages(const struct view *view, const struct page_list *list, const char *between, struct text *text);

/* The step's reasons as one new sentence. */
char *view_join_reasons(const struct step *step);

/* Fails unless a browser can hold a player of this size. */
void player_check_size(uint64_t refs, uint32_t frames, size_t policies);

#endif
