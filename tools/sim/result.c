/* What `sim` and `replay` print at the end, so that both print the same. */
#include "tools/sim/result.h"

#include <inttypes.h>
#include <jansson.h>

#include "tools/cli/fail.h"

void result_print_members(FILE *out, const struct options *options, const struct replay_result *result)
{
    json_t *object =
        json_pack("{ss sI sI sI sI sI sI sf sI}", "policy", mm_policies[options->policy]->name, "frames",
                  (json_int_t)options->frames, "refs", (json_int_t)result->refs, "pages", (json_int_t)result->pages,
                  "faults", (json_int_t)result->faults, "hits", (json_int_t)(result->refs - result->faults), "writes",
                  (json_int_t)result->writes, "fault_rate", (double)result->faults / (double)result->refs, "ticks",
                  (json_int_t)result->ticks);

    if (!object)
        give_up("out of memory");
    json_dumpf(object, out, JSON_EMBED | JSON_REAL_PRECISION(9));
    json_decref(object);
}

void result_print(FILE *out, const struct options *options, const struct replay_result *result)
{
    const double percent = 100.0 * (double)result->faults / (double)result->refs;

    fprintf(out, "policy  %s\n", mm_policies[options->policy]->name);
    fprintf(out, "frames  %u\n", options->frames);
    fprintf(out, "refs    %" PRIu64 "\n", result->refs);
    fprintf(out, "pages   %u\n", result->pages);
    fprintf(out, "faults  %" PRIu64 " (%.2f%%)\n", result->faults, percent);
    fprintf(out, "hits    %" PRIu64 " (%.2f%%)\n", result->refs - result->faults, 100 - percent);
    fprintf(out, "writes  %" PRIu64 "\n", result->writes);
    if (mm_policies[options->policy]->needs & MM_NEEDS_TICKS)
        fprintf(out, "ticks   %" PRIu64 "\n", result->ticks);
}
