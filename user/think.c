/*
 * think: computes over a working set and sleeps, by turns, like a program that waits for its user.
 *
 * One such task leaves the CPU idle, a few fill it, and too many thrash. A round makes as many random
 * touches as there are PAGES, spread over COMPUTE_US thousand instructions, and then sleeps for SLEEP_US.
 */
#include "user/lib/pages.h"

const char task_name[] = "think";
const char task_usage[] = "[PAGES [ROUNDS [COMPUTE_US [SLEEP_US]]]]";

enum { MICROSECONDS = 1000000 };

/* In assembly, so that the count does not depend on the compiler. Mostly nops, which cost an emulator little. */
static void spend_instructions(uint32_t instructions)
{
    uint32_t turns = instructions / 64;

    if (turns)
        __asm__ volatile("1: .rept 62; nop; .endr; dec %0; jnz 1b" : "+r"(turns) : : "cc");
}

static void sleep_for(uint32_t microseconds)
{
    const uint32_t time[] = {microseconds / MICROSECONDS, microseconds % MICROSECONDS * 1000};

    if (linux_call(LINUX_NANOSLEEP, (uint32_t)time, 0, 0, 0) < 0)
        task_give_up("nanosleep failed");
}

uint32_t task_main(void)
{
    uint32_t count = argument_number("pages", 512, 1, MAX_PAGES);
    uint32_t rounds = argument_number("rounds", 50, 0, UINT32_MAX);
    uint32_t compute_us = argument_number("compute_us", 1000, 0, MICROSECONDS);
    uint32_t sleep_us = argument_number("sleep_us", 4000, 0, 60 * MICROSECONDS);
    arguments_end();

    struct pages pages = pages_create(count);

    for (uint32_t round = 0; round < rounds; round++) {
        for (uint32_t touch = 0; touch < count; touch++) {
            pages_touch(&pages, 0, count);
            spend_instructions(compute_us * 1000 / count);
        }
        sleep_for(sleep_us);
    }
    return pages_check(&pages);
}
