/* Doubly linked lists whose links lie within their items. A list of zeros is empty. */
#ifndef KERNEL_LIST_H
#define KERNEL_LIST_H

#include <stddef.h>

struct link {
    struct link *next, *previous;
};

struct list {
    struct link *first, *last;
};

static inline void *item_at(const void *member, size_t offset)
{
    return member ? (char *)member - offset : NULL;
}

/* The structure of which `pointer` is that member. NULL stays NULL. */
#define CONTAINER(pointer, type, member) ((type *)item_at(pointer, offsetof(type, member)))

/* Declares `item` and walks the list. The body may remove that item, but no other. */
#define LIST_EACH(item, list, type, member)                                                                            \
    for (__typeof__(type) *(item) = CONTAINER((list)->first, type, member), *item##_next = NULL;                       \
         (item) && (item##_next = CONTAINER((item)->member.next, type, member), 1); (item) = item##_next)

static inline void list_append(struct list *list, struct link *link)
{
    *link = (struct link){.previous = list->last};
    *(list->last ? &list->last->next : &list->first) = link;
    list->last = link;
}

static inline void list_prepend(struct list *list, struct link *link)
{
    *link = (struct link){.next = list->first};
    *(list->first ? &list->first->previous : &list->last) = link;
    list->first = link;
}

static inline void list_remove(struct list *list, const struct link *link)
{
    *(link->previous ? &link->previous->next : &list->first) = link->next;
    *(link->next ? &link->next->previous : &list->last) = link->previous;
}

#endif
