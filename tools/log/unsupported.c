#include "tools/log/unsupported.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/fail.h"
#include "tools/log/transcript.h"

/* Every glibc program tries these system calls as it starts, and does as well without them. */
enum { SET_ROBUST_LIST = 311, RSEQ = 386 };

void unsupported_add(struct unsupported *calls, const struct log_record *record)
{
    const uint64_t number = log_number(record, "syscall");
    const char *name = log_string(record, "name"), *flag = log_string(record, "flag");

    calls->more = calls->count == MOST_UNSUPPORTED;
    if (calls->more)
        return;
    struct unsupported_call *call = &calls->call[calls->count++];
    char *spelled = !*name  ? format_string("number %" PRIu64, number)
                    : *flag ? format_string("%s (%s)", name, flag)
                            : format_string("%s", name);
    call->task = log_number(record, "task");
    call->harmless = number == SET_ROBUST_LIST || number == RSEQ;
    copy_printable(call->name, sizeof call->name, spelled, strlen(spelled));
    free(spelled);
}

void unsupported_suspect(struct unsupported *calls, uint64_t task)
{
    for (struct unsupported_call *call = calls->call; call < calls->call + calls->count; call++)
        call->suspect |= !call->harmless && (task == ANY_TASK || task == call->task);
}

void unsupported_spell(const struct unsupported *calls, bool all, struct text *text)
{
    for (const struct unsupported_call *call = calls->call; call < calls->call + calls->count; call++) {
        if (all || call->suspect) {
            text_add(text, text->length ? ", " : "");
            text_add(text, call->name);
        }
    }
    if (text->length && calls->more)
        text_add(text, ", and more that --log FILE keeps");
}
