/*
 * recurse: grows the stack by DEPTH calls of about 300 bytes each, and checks each call's words on the way back.
 *
 * The stack's limit is 8 MB, so a depth of 40000 ends with SIGSEGV.
 */
#include "user/lib/task.h"

const char task_name[] = "recurse";
const char task_usage[] = "[DEPTH]";

enum { LOCAL_WORDS = 64 };

__attribute__((noinline)) static uint32_t descend(uint32_t depth)
{
    volatile uint32_t locals[LOCAL_WORDS];

    for (uint32_t word = 0; word < LOCAL_WORDS; word++)
        locals[word] = scramble(depth * LOCAL_WORDS + word);

    uint32_t damaged = depth > 1 ? descend(depth - 1) : 0;

    for (uint32_t word = 0; word < LOCAL_WORDS; word++)
        damaged += locals[word] != scramble(depth * LOCAL_WORDS + word);
    return damaged;
}

uint32_t task_main(void)
{
    uint32_t depth = argument_number("depth", 10000, 1, UINT32_MAX);
    arguments_end();

    return descend(depth);
}
