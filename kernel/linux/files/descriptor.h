/* A process's table of descriptors. */
#ifndef KERNEL_LINUX_FILES_DESCRIPTOR_H
#define KERNEL_LINUX_FILES_DESCRIPTOR_H

#include "kernel/linux/files/stream.h"

enum { MAX_DESCRIPTORS = 1024 };

/* Zeros are an empty table. It grows as higher numbers are used. */
struct descriptors {
    struct descriptor {
        struct stream *stream;
        bool close_on_exec;
    } * slots;
    uint32_t count;
};

/* The stream at this number, or NULL. It is safe only until the next sleep. */
static inline struct stream *descriptors_at(const struct descriptors *table, uint32_t number)
{
    return number < table->count ? table->slots[number].stream : NULL;
}

/* Puts another reference to the stream at this number, in place of any other. Returns the number, or -ENOMEM. */
int32_t descriptors_put(struct descriptors *table, uint32_t number, struct stream *stream, bool close_on_exec);

/* Does nothing to a number that is not open. */
void descriptors_close(struct descriptors *table, uint32_t number);

bool descriptors_copy(struct descriptors *copy, const struct descriptors *table);
void descriptors_close_on_exec(struct descriptors *table);
void descriptors_close_all(struct descriptors *table);

/* ---- For the current process ---- */

/* A reference to the stream, since another thread may close it. NULL if there is none, or it is only O_PATH. */
struct stream *descriptor_hold(uint32_t number);

/* The lowest number from `from` on that is free and within RLIMIT_NOFILE, or -EMFILE. */
int32_t descriptor_lowest_free(uint32_t from);

/* Opens the node at the lowest free number, and returns that or an error. */
int32_t descriptor_open(struct node *node, uint32_t flags);

/* Opens two, and gives the task their numbers. Returns 0, or an error with neither open. */
int32_t descriptor_open_pair(struct node *first, uint32_t first_flags, struct node *second, uint32_t second_flags,
                             user_addr_t numbers);

#endif
