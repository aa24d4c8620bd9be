/* mm_init() as a function, for callers that cannot use the header's inline one. It names every optional part. */
#include <secondhand/mm.h>

enum mm_status(mm_init)(const struct mm_config *config)
{
    return mm_init_inline(config);
}
