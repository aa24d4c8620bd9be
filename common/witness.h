/*
 * Watches a replay's policy choose its victims, for the table of steps.
 *
 * The pager is given a copy of the policy's class. Watching puts two hooks of ours into that copy, which
 * compare the pages' bits before and after the real `victim`. So the pager's own fault path has no part in it.
 */
#ifndef COMMON_WITNESS_H
#define COMMON_WITNESS_H

#include "common/replay.h"

enum { WITNESS_LIST_BYTES = MAX_STEP_FRAMES * sizeof "4294967295" };

/* One eviction: the fields of a `choice` record. */
struct witness_report {
    const char *victim;                    /* as replay_describe_frame() */
    const char *why;                       /* from `explain`, or "" */
    const char *cleared, *written, *peers; /* page numbers, with blanks between them */
};

typedef void witness_listener_t(void *context, const struct witness_report *report);

/* Before mm_init(). Without `load_accessed` a fault sets no accessed bit, so the pager need not hide one. */
void witness_prepare(struct mm_config *config, bool load_accessed);

/* Reports each eviction from here on. The space has at most MAX_STEP_FRAMES frames. */
void witness_watch(const struct mm_space *space, witness_listener_t *listener, void *context);

#endif
