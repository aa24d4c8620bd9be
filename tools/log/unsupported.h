/* The unsupported system calls of a run, and which of them a failure may be due to. */
#ifndef TOOLS_LOG_UNSUPPORTED_H
#define TOOLS_LOG_UNSUPPORTED_H

#include "common/text.h"
#include "tools/log/record.h"

enum { MOST_UNSUPPORTED = 24, ANY_TASK = 0 };

/* All zeros is a valid start. */
struct unsupported {
    size_t count;
    bool more; /* than fit */
    struct unsupported_call {
        uint64_t task;
        bool harmless, suspect;
        char name[64];
    } call[MOST_UNSUPPORTED];
};

void unsupported_add(struct unsupported *calls, const struct log_record *record);

/* This task has failed, maybe for want of a call that it has made. */
void unsupported_suspect(struct unsupported *calls, uint64_t task);

/* Lists the suspects, or all the calls. */
void unsupported_spell(const struct unsupported *calls, bool all, struct text *text);

#endif
