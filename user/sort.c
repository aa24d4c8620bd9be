/*
 * sort: quicksort on COUNT random words. Its working set starts as the whole array and halves again and again.
 *
 * The result must be in order, and must have the same checksum as the input.
 */
#include "user/lib/task.h"

const char task_name[] = "sort";
const char task_usage[] = "[COUNT]";

/* Hoare's partition. Returns the size of the lower part, which is neither empty nor everything. */
static uint32_t partition(uint32_t *words, uint32_t count)
{
    uint32_t pivot = words[(count - 1) / 2];
    uint32_t *low = words, *high = words + count - 1;

    for (;; low++, high--) {
        while (*low < pivot)
            low++;
        while (*high > pivot)
            high--;
        if (low >= high)
            return (uint32_t)(high - words) + 1;
        uint32_t word = *low;
        *low = *high;
        *high = word;
    }
}

static void quicksort(uint32_t *words, uint32_t count)
{
    while (count > 1) {
        uint32_t lower = partition(words, count);
        quicksort(words, lower);
        words += lower;
        count -= lower;
    }
}

uint32_t task_main(void)
{
    uint32_t count = argument_number("count", 524288, 1, MAX_PAGES * PAGE_WORDS);
    arguments_end();

    uint32_t *words = task_allocate(count * sizeof *words);
    uint32_t random = scramble(count), checksum = 0, damaged = 0;

    for (uint32_t index = 0; index < count; index++) {
        words[index] = next_random(&random);
        checksum += scramble(words[index]);
    }
    quicksort(words, count);
    for (uint32_t index = 0; index < count; index++) {
        damaged += index > 0 && words[index - 1] > words[index];
        checksum -= scramble(words[index]);
    }
    return damaged + (checksum != 0);
}
