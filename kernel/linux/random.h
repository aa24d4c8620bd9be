/* Random bytes that follow from the option `seed`, so that runs repeat. They are of no use for secrets. */
#ifndef KERNEL_LINUX_RANDOM_H
#define KERNEL_LINUX_RANDOM_H

#include <stddef.h>
#include <stdint.h>

void random_fill(uint8_t *bytes, size_t count);

#endif
