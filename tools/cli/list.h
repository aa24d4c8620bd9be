/* Growing arrays of any type: `LIST(int) list = {0}; *LIST_ADD(list) = 7; LIST_EACH(number, list) use(*number);` */
#ifndef TOOLS_CLI_LIST_H
#define TOOLS_CLI_LIST_H

#include <stdlib.h>

#include "tools/cli/fail.h"

#define LIST(type)                                                                                                     \
    struct {                                                                                                           \
        __typeof__(type) *item;                                                                                        \
        size_t count;                                                                                                  \
    }

/* A list's capacity is the power of two at or above its count. */
static inline void *list_with_room(void *items, size_t count, size_t size)
{
    return count & (count - 1) ? items : reallocate(items, count ? 2 * count : 1, size);
}

/* The address of one more item, for the caller to fill. */
#define LIST_ADD(list)                                                                                                 \
    ((list).item = list_with_room((list).item, (list).count, sizeof(__typeof__(*(list).item))),                        \
     &(list).item[(list).count++])

#define LIST_EACH(name, list)                                                                                          \
    for (__typeof__(*(list).item) *(name) = (list).item; (list).count && (name) < (list).item + (list).count; (name)++)

#define LIST_SORT(list, order)                                                                                         \
    ((list).count ? qsort((list).item, (list).count, sizeof(__typeof__(*(list).item)), order) : (void)0)

/* For an `order` function: -1, 0 or 1. */
#define ORDER(a, b) (((a) > (b)) - ((a) < (b)))

#endif
