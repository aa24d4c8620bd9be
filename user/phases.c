/*
 * phases: a working set that moves, grows and shrinks.
 *
 * Each of five phases makes TOUCHES random touches in a part of the PAGES that no other phase uses.
 */
#include "user/lib/pages.h"

const char task_name[] = "phases";
const char task_usage[] = "[PAGES [TOUCHES]]";

static const uint8_t sixteenths[] = {1, 4, 8, 2, 1};

uint32_t task_main(void)
{
    uint32_t count = argument_number("pages", 768, 16, MAX_PAGES);
    uint32_t touches = argument_number("touches", 20000, 0, UINT32_MAX);
    arguments_end();

    struct pages pages = pages_create(count);
    uint32_t first = 0;

    for (uint32_t phase = 0; phase < sizeof sixteenths; phase++) {
        uint32_t size = count * sixteenths[phase] / 16;

        for (uint32_t touch = 0; touch < touches; touch++)
            pages_touch(&pages, first, size);
        first += size;
    }
    return pages_check(&pages);
}
