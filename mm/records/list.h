/* Circular lists whose links lie inside their members. An empty list links to itself. */
#ifndef MM_LIST_H
#define MM_LIST_H

#include <secondhand/types.h>

#define MM_CONTAINER(pointer, type, member) ((type *)(void *)((char *)(pointer)-offsetof(type, member)))

/* Visits the members of a list, whose links are at `field`. The body must not remove the current one. */
#define MM_EACH_BY(type, item, list, field)                                                                            \
    for (type *item = mm_list_member((list), (list)->next, offsetof(type, field)); item; /* NOLINT: a declaration */   \
         (item) = mm_list_member((list), (item)->field.next, offsetof(type, field)))

#define MM_EACH(type, item, list) MM_EACH_BY (type, item, list, link)

static inline void *mm_list_member(const struct mm_link *list, struct mm_link *link, size_t offset)
{
    return link == list ? NULL : (char *)link - offset;
}

static inline void mm_list_init(struct mm_link *list)
{
    list->next = list->previous = list;
}

static inline bool mm_list_empty(const struct mm_link *list)
{
    return list->next == list;
}

static inline void mm_list_append(struct mm_link *list, struct mm_link *link)
{
    struct mm_link *last = list->previous;

    link->next = list;
    link->previous = last;
    last->next = list->previous = link;
}

static inline void mm_list_remove(struct mm_link *link)
{
    struct mm_link *next = link->next, *previous = link->previous;

    previous->next = next;
    next->previous = previous;
}

#endif
