#include "kernel/run.h"

#include "kernel/log.h"
#include "kernel/memory.h"

struct options options;

void *boot_pages(uint32_t count, const char *purpose)
{
    void *pages = pages_alloc(count);
    char buffer[64];
    struct text sizes = text_in(buffer, sizeof buffer);

    if (pages)
        return pages;
    text_add_number(&sizes, count * 4ULL);
    text_add(&sizes, " KB, and ");
    text_add_number(&sizes, pages_longest_run() * 4ULL);
    refuse("RAM is too small: ", purpose, " needs ", buffer, " KB are left; ask for less, or give the machine more");
}
