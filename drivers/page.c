#include "drivers/page.h"

bool page_moves_use_sse;

/* Repeats the instructions for each 8 bytes of a page, with `at` as their offset. */
#define EACH_OFFSET(instructions) ".set at, 0\n.rept 512\n" instructions "\n.set at, at + 8\n.endr\n"

__attribute__((noinline)) void page_copy(void *target, const void *source)
{
    uint64_t saved;
    uint32_t words = 1024;

    if (page_moves_use_sse)
        __asm__ volatile(
            "movlps %%xmm0, %0\n" EACH_OFFSET("movlps at(%2), %%xmm0; movlps %%xmm0, at(%1)") "movlps %0, %%xmm0"
            : "=m"(saved)
            : "r"(target), "r"(source)
            : "memory");
    else
        __asm__ volatile("rep movsl" : "+D"(target), "+S"(source), "+c"(words) : : "memory");
}

__attribute__((noinline)) void page_clear(void *target)
{
    static const uint64_t zero;
    uint64_t saved;
    uint32_t words = 1024;

    if (page_moves_use_sse)
        __asm__ volatile(
            "movlps %%xmm0, %0; movlps %2, %%xmm0\n" EACH_OFFSET("movlps %%xmm0, at(%1)") "movlps %0, %%xmm0"
            : "=m"(saved)
            : "r"(target), "m"(zero)
            : "memory");
    else
        __asm__ volatile("rep stosl" : "+D"(target), "+c"(words) : "a"(0) : "memory");
}
