/* How memory_init() starts the heap. Its users find it in memory.h. */
#ifndef KERNEL_HEAP_H
#define KERNEL_HEAP_H

#include <stdbool.h>
#include <stdint.h>

/* `pages` is the number of the page after the last of RAM. False if there is no room for a record of each. */
bool heap_init(uint32_t pages);

#endif
