/* The program, in user mode. Its threads check every word of ten times as much memory as there are frames. */
#include <stdatomic.h>

#include "abi.h"

enum { WORDS = MM_PAGE_SIZE / sizeof(uint64_t), MOVES = 16 };

static void call(enum call number, uintptr_t argument)
{
    register uintptr_t a0 __asm__("a0") = argument, a7 __asm__("a7") = number;

    __asm__ volatile("ecall" : : "r"(a0), "r"(a7) : "memory");
}

static void expect(bool holds, const char *otherwise)
{
    if (!holds)
        call(CALL_FAIL, (uintptr_t)otherwise);
}

/* Thread 0 keeps a page in its hart's TLB, while thread 1, on the other hart, has it freed and writes its successor. */
static void check_shoot_down(unsigned thread)
{
    atomic_uint *turn = (atomic_uint *)SCRATCH, *moving = (atomic_uint *)(SCRATCH + MM_PAGE_SIZE);

    for (unsigned move = 0; move < MOVES; move++) {
        if (thread == 0) {
            expect(*moving == move, "a hart used a stale mapping");
            *turn = 2 * move + 1;
            while (*turn == 2 * move + 1)
                expect(*moving <= move + 1, "a hart used a stale mapping");
        } else if (thread == 1) {
            while (*turn == 2 * move)
                continue;
            call(CALL_DISCARD, (uintptr_t)moving);
            *moving = move + 1;
            *turn = 2 * move + 2;
        }
    }
    while (*turn != 2 * MOVES)
        continue;
}

/* Every thread has words in every page, and takes the pages in its own order. `pages` is a power of two. */
static void visit(unsigned thread, uintptr_t start, size_t pages, unsigned round)
{
    for (size_t step = 0; step < pages; step++) {
        volatile uint64_t *page = (uint64_t *)(start + step * (2 * thread + 1) % pages * MM_PAGE_SIZE);
        for (volatile uint64_t *word = page + thread; word < page + WORDS; word += THREADS) {
            expect(*word == content((uintptr_t)word, round), "a word was damaged");
            if (round < ROUNDS)
                *word = content((uintptr_t)word, round + 1);
        }
    }
}

/* The device writes to the frame, so no dirty bit is set. Its data must outlast an eviction all the same. */
static void check_pin(unsigned thread)
{
    const volatile uint64_t *buffer = (uint64_t *)buffer_of(thread);

    call(CALL_RECEIVE, (uintptr_t)buffer);
    call(CALL_PAGE_OUT, (uintptr_t)buffer);
    for (const volatile uint64_t *word = buffer; word < buffer + WORDS; word++)
        expect(*word == content((uintptr_t)word, RECEIVED), "what a device wrote was lost");
}

/* The kernel answers a forbidden jump with a return of true. */
static void check_no_execute(unsigned thread)
{
    volatile uint32_t *code = (uint32_t *)buffer_of(thread);

    code[0] = 0x00000513; /* li a0, 0 */
    code[1] = 0x00008067; /* ret */
    __asm__ volatile("fence.i" : : : "memory");
    expect(((bool (*)(void))buffer_of(thread))(), "data was executed");
}

void start(unsigned thread);

__attribute__((section(".start"))) void start(unsigned thread)
{
    check_shoot_down(thread);
    for (unsigned round = 0; round <= ROUNDS; round++) {
        visit(thread, HEAP, HEAP_PAGES, round);
        if (round == 1)
            check_pin(thread);
        visit(thread, TABLE, TABLE_PAGES, round);
        if (round < ROUNDS)
            call(CALL_SYNC, round + 1);
    }
    check_no_execute(thread);
    call(CALL_EXIT, 0);
}
