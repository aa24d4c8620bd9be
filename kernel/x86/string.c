/* The four functions that a freestanding compiler may call. */
#include <stddef.h>
#include <stdint.h>

#include "drivers/page.h"
#include "kernel/x86/cpu.h"

void *memcpy(void *target, const void *source, size_t bytes);
void *memmove(void *target, const void *source, size_t bytes);
void *memset(void *target, int value, size_t bytes);
int memcmp(const void *left, const void *right, size_t bytes);

USED_BY_ASSEMBLY void *memcpy(void *target, const void *source, size_t bytes)
{
    void *to = target;
    size_t words = bytes / 4;

    if (bytes == PAGE_SIZE) {
        page_copy(target, source);
        return target;
    }
    __asm__ volatile("rep movsl; mov %3, %%ecx; rep movsb"
                     : "+&D"(to), "+&S"(source), "+&c"(words)
                     : "g"(bytes % 4)
                     : "memory");
    return target;
}

USED_BY_ASSEMBLY void *memmove(void *target, const void *source, size_t bytes)
{
    if ((uintptr_t)target - (uintptr_t)source >= bytes)
        return memcpy(target, source, bytes);
    while (bytes--)
        ((volatile uint8_t *)target)[bytes] = ((const uint8_t *)source)[bytes];
    return target;
}

USED_BY_ASSEMBLY void *memset(void *target, int value, size_t bytes)
{
    void *to = target;
    size_t words = bytes / 4;

    if (bytes == PAGE_SIZE && !value) {
        page_clear(target);
        return target;
    }
    __asm__ volatile("rep stosl; mov %3, %%ecx; rep stosb"
                     : "+&D"(to), "+&c"(words)
                     : "a"((uint8_t)value * 0x01010101U), "g"(bytes % 4)
                     : "memory");
    return target;
}

USED_BY_ASSEMBLY int memcmp(const void *left, const void *right, size_t bytes)
{
    const uint8_t *a = left, *b = right;

    for (; bytes; bytes--, a++, b++)
        if (*a != *b)
            return *a - *b;
    return 0;
}
