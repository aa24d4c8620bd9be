#include "kernel/linux/files/node.h"

#include "kernel/linux/time/clock.h"
#include "kernel/memory.h"

enum { HEAP_GRAIN = 32 };

static size_t memory_used, memory_limit = SIZE_MAX;
static bool tasks_run;

static size_t cost_of(size_t bytes)
{
    return bytes > PAGE_SIZE / 2 ? pages_for(bytes) * PAGE_SIZE : (bytes + HEAP_GRAIN - 1) / HEAP_GRAIN * HEAP_GRAIN;
}

void *files_alloc(size_t bytes)
{
    void *block = memory_used + cost_of(bytes) <= memory_limit ? heap_alloc(bytes) : NULL;

    memory_used += block ? cost_of(bytes) : 0;
    return block;
}

void files_free(void *block, size_t bytes)
{
    memory_used -= block ? cost_of(bytes) : 0;
    heap_free(block, bytes);
}

void files_end_boot(void)
{
    tasks_run = true;
    memory_limit = memory_used + memory.free_pages / 2 * PAGE_SIZE;
}

struct node *node_create(const struct node_kind *kind, uint32_t mode)
{
    static uint32_t last_number;
    struct node *node = files_alloc(sizeof *node);

    if (!node)
        return NULL;
    *node = (struct node){.kind = kind, .number = ++last_number, .mode = mode, .references = 1};
    node->accessed = node->modified = node->changed = tasks_run ? (int64_t)clock_now_ns() : 0;
    return node;
}

void node_free(struct node *node)
{
    files_free(node, sizeof *node);
}

struct node *node_hold(struct node *node)
{
    if (node)
        node->references++;
    return node;
}

void node_release(struct node *node)
{
    if (node && !--node->references)
        (node->kind->discard ?: node_free)(node);
}

void node_release_at(struct node *const *node)
{
    node_release(*node);
}

void node_note_read(struct node *node)
{
    if (node->accessed <= node->modified || node->accessed <= node->changed)
        node->accessed = (int64_t)clock_now_ns();
}

void node_note_write(struct node *node)
{
    node->modified = node->changed = (int64_t)clock_now_ns();
}

void node_note_change(struct node *node)
{
    node->changed = (int64_t)clock_now_ns();
}
