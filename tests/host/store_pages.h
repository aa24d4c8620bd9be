/* Seeded pages of the kinds that programs have, for the tests of the compressed store. */
#ifndef TESTS_HOST_STORE_PAGES_H
#define TESTS_HOST_STORE_PAGES_H

#include <secondhand/types.h>

enum page_kind { PAGE_REPEATED, PAGE_RECORDS, PAGE_TEXT, PAGE_NOISE, PAGE_SPARSE, PAGE_PATCHWORK, PAGE_KINDS };

uint32_t store_draw(uint64_t *seed, uint32_t bound);

/* A page on the heap, where the sanitizer guards both of its ends. The caller frees it. */
void *store_page(enum page_kind kind, uint64_t seed);

#endif
