#include "kernel/linux/files/descriptor.h"

#include "kernel/linux/files/lock.h"
#include "kernel/linux/process/limits.h"
#include "kernel/linux/process/process.h"
#include "kernel/memory.h"

enum { FIRST_SLOTS = 16 };

static bool make_room(struct descriptors *table, uint32_t number)
{
    uint32_t count = FIRST_SLOTS;

    if (number < table->count)
        return true;
    while (count <= number)
        count *= 2;
    struct descriptor *slots = heap_alloc(count * sizeof *slots);
    if (!slots)
        return false;
    if (table->slots)
        __builtin_memcpy(slots, table->slots, table->count * sizeof *slots);
    heap_free(table->slots, table->count * sizeof *slots);
    *table = (struct descriptors){slots, count};
    return true;
}

int32_t descriptors_put(struct descriptors *table, uint32_t number, struct stream *stream, bool close_on_exec)
{
    if (!make_room(table, number))
        return -ENOMEM;
    stream_hold(stream);
    descriptors_close(table, number);
    table->slots[number] = (struct descriptor){stream, close_on_exec};
    return (int32_t)number;
}

void descriptors_close(struct descriptors *table, uint32_t number)
{
    HELD_STREAM struct stream *stream = descriptors_at(table, number);

    if (!stream)
        return;
    table->slots[number] = (struct descriptor){0};
    /* POSIX: closing any descriptor of a file ends all of the process's record locks on it. */
    if (!(stream->flags & O_PATH))
        locks_release(stream->node, table);
}

bool descriptors_copy(struct descriptors *copy, const struct descriptors *table)
{
    for (uint32_t number = table->count; number--;) {
        const struct descriptor *slot = &table->slots[number];
        if (slot->stream && descriptors_put(copy, number, slot->stream, slot->close_on_exec) < 0)
            return false;
    }
    return true;
}

void descriptors_close_on_exec(struct descriptors *table)
{
    for (uint32_t number = 0; number < table->count; number++)
        if (table->slots[number].close_on_exec)
            descriptors_close(table, number);
}

void descriptors_close_all(struct descriptors *table)
{
    for (uint32_t number = 0; number < table->count; number++)
        descriptors_close(table, number);
    heap_free(table->slots, table->count * sizeof *table->slots);
    *table = (struct descriptors){0};
}

struct stream *descriptor_hold(uint32_t number)
{
    struct stream *stream = descriptors_at(&current_process()->files.descriptors, number);

    return stream && !(stream->flags & O_PATH) ? stream_hold(stream) : NULL;
}

int32_t descriptor_lowest_free(uint32_t from)
{
    const uint32_t limit = at_most(MAX_DESCRIPTORS, limit_of(RLIMIT_NOFILE));

    while (descriptors_at(&current_process()->files.descriptors, from))
        from++;
    return from < limit ? (int32_t)from : -EMFILE;
}

int32_t descriptor_open(struct node *node, uint32_t flags)
{
    HELD_STREAM struct stream *stream = NULL;
    const int32_t error = stream_open(node, flags, &stream), number = error ?: descriptor_lowest_free(0);

    if (number < 0)
        return number;
    return descriptors_put(&current_process()->files.descriptors, (uint32_t)number, stream, flags & O_CLOEXEC);
}

int32_t descriptor_open_pair(struct node *first, uint32_t first_flags, struct node *second, uint32_t second_flags,
                             user_addr_t numbers)
{
    int32_t ends[2];

    ends[0] = descriptor_open(first, first_flags);
    ends[1] = ends[0] < 0 ? ends[0] : descriptor_open(second, second_flags);
    const int32_t result = ends[1] < 0 ? ends[1] : give_user(numbers, ends, sizeof ends);
    for (size_t end = 0; result < 0 && end < 2; end++)
        descriptors_close(&current_process()->files.descriptors, (uint32_t)ends[end]);
    return result;
}
