/* An ordinary C program: stdio, malloc, realloc, qsort and floating point. It is linked in three ways. */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

enum { COUNT = 6000 };

struct sample {
    double value;
    char *label;
};

static void *or_exit(void *memory)
{
    if (!memory)
        exit(1);
    return memory;
}

static int by_value(const void *first, const void *second)
{
    double a = ((const struct sample *)first)->value, b = ((const struct sample *)second)->value;

    return (a > b) - (a < b);
}

int main(void)
{
    struct sample *samples = NULL;
    size_t room = 0;
    double sum = 0;

    for (size_t index = 0; index < COUNT; index++) {
        if (index == room) {
            room = 2 * room + 10;
            samples = or_exit(realloc(samples, room * sizeof *samples));
        }
        samples[index].value = sin((double)index) * sqrt((double)index + 0.5);
        samples[index].label = or_exit(malloc(24));
    }
    for (size_t index = 0; index < COUNT; index++)
        snprintf(samples[index].label, 24, "%ld", (long)(samples[index].value * 1e6));
    qsort(samples, COUNT, sizeof *samples, by_value);
    for (size_t index = 0; index < COUNT; index++) {
        sum += (double)strtol(samples[index].label, NULL, 10) * log((double)index + 1);
        if (index % 500 == 0)
            printf("%5zu %12s %.9e\n", index, samples[index].label, sum);
        free(samples[index].label);
    }
    free(samples);
    return 0;
}
