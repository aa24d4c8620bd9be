#include "kernel/linux/files/folder.h"

#include "common/text.h"

enum { FIRST_BUCKETS = 64, FIRST_POSITION = 2 };

struct bucket {
    struct entry *first;
};

struct node *root_folder;
static struct bucket *buckets;
static uint32_t bucket_count, entry_count;

static int32_t folder_read(struct stream *stream, struct transfer *transfer)
{
    (void)stream, (void)transfer;
    return -EISDIR;
}

static void link_discard(struct node *node)
{
    files_free(node->target, (size_t)node->size + 1);
    node_free(node);
}

const struct node_kind folder_kind = {.read = folder_read};
const struct node_kind link_kind = {.discard = link_discard};

struct node *folder_create(uint32_t permissions)
{
    struct node *folder = node_create(&folder_kind, S_IFDIR | permissions);

    if (folder)
        folder->folder.last_position = FIRST_POSITION - 1;
    return folder;
}

struct node *link_create(const char *target, uint32_t length)
{
    HELD_NODE struct node *link = node_create(&link_kind, S_IFLNK | 0777);

    if (!link)
        return NULL;
    link->size = length;
    link->target = files_alloc(length + 1);
    if (!link->target)
        return NULL;
    __builtin_memcpy(link->target, target, length);
    return node_hold(link);
}

/* FNV-1a, begun with the folder's number. */
static struct entry **chain_of(const struct node *folder, const char *name)
{
    uint32_t hash = folder->number * 0x9e3779b1U;

    while (*name)
        hash = (hash ^ (uint8_t)*name++) * 16777619U;
    return &buckets[(hash ^ hash >> 16) & (bucket_count - 1)].first;
}

static void chain(struct entry *entry)
{
    struct entry **first = chain_of(entry->folder, entry->name);

    entry->next_in_bucket = *first;
    *first = entry;
}

/* Without the memory to double the table, its chains grow longer. */
static void grow_table(void)
{
    struct bucket *const old = buckets;
    const uint32_t old_count = bucket_count, count = old ? 2 * old_count : FIRST_BUCKETS;
    struct bucket *larger = files_alloc(count * sizeof *larger);

    if (!larger)
        return;
    buckets = larger;
    bucket_count = count;
    for (uint32_t index = 0; old && index < old_count; index++) {
        for (struct entry *entry = old[index].first, *next = NULL; entry; entry = next) {
            next = entry->next_in_bucket;
            chain(entry);
        }
    }
    files_free(old, old_count * sizeof *old);
}

struct entry *entry_find(const struct node *folder, const char *name)
{
    struct entry *entry = buckets ? *chain_of(folder, name) : NULL;

    while (entry && (entry->folder != folder || !text_equal(entry->name, name)))
        entry = entry->next_in_bucket;
    return entry;
}

static size_t entry_bytes(const char *name)
{
    return sizeof(struct entry) + text_length(name) + 1;
}

struct entry *entry_add(struct node *folder, const char *name, struct node *node)
{
    if (entry_count >= bucket_count)
        grow_table();
    struct entry *entry = buckets ? files_alloc(entry_bytes(name)) : NULL;
    if (!entry)
        return NULL;

    entry->folder = node_hold(folder);
    entry->node = node_hold(node);
    entry->position = ++folder->folder.last_position;
    __builtin_memcpy(entry->name, name, text_length(name));
    chain(entry);
    list_append(&folder->folder.entries, &entry->in_folder);
    list_append(&node->names, &entry->in_names);
    entry_count++;
    /* A folder's own `.` and `..` count as links. */
    node->links += 1U + is_folder(node);
    folder->links += is_folder(node);
    return entry;
}

void entry_remove(struct entry *entry)
{
    HELD_NODE struct node *folder = entry->folder, *node = entry->node;
    struct entry **link = chain_of(folder, entry->name);

    while (*link != entry)
        link = &(*link)->next_in_bucket;
    *link = entry->next_in_bucket;
    if (folder->folder.cursor == entry)
        folder->folder.cursor = CONTAINER(entry->in_folder.next, struct entry, in_folder);
    list_remove(&folder->folder.entries, &entry->in_folder);
    list_remove(&node->names, &entry->in_names);
    entry_count--;
    node->links -= 1U + is_folder(node);
    folder->links -= is_folder(node);
    files_free(entry, entry_bytes(entry->name));
}

void entries_remove_all(void)
{
    for (uint32_t index = 0; index < bucket_count; index++)
        while (buckets[index].first)
            entry_remove(buckets[index].first);
    files_free(buckets, bucket_count * sizeof *buckets);
    buckets = NULL;
    bucket_count = 0;
}

static struct entry *entry_at(const struct link *link)
{
    return CONTAINER(link, struct entry, in_folder);
}

const struct entry *entry_from(struct node *folder, uint64_t position)
{
    struct entry *first = entry_at(folder->folder.entries.first), *entry = folder->folder.cursor;

    if (!first || position > entry_at(folder->folder.entries.last)->position)
        return NULL;
    if (!entry || position <= first->position)
        entry = first;
    while (entry != first && entry_at(entry->in_folder.previous)->position >= position)
        entry = entry_at(entry->in_folder.previous);
    while (entry->position < position)
        entry = entry_at(entry->in_folder.next);
    folder->folder.cursor = entry;
    return entry;
}

struct node *folder_parent(struct node *folder)
{
    return entry_of(folder) ? entry_of(folder)->folder : folder == root_folder ? folder : NULL;
}

int32_t node_path(const struct node *node, char path[MAX_PATH_BYTES])
{
    uint32_t length = 0;

    for (const struct node *at = node; at != root_folder; at = entry_of(at)->folder) {
        if (!entry_of(at))
            return -ENOENT;
        length += 1 + text_length(entry_of(at)->name);
        if (length >= MAX_PATH_BYTES)
            return -ENAMETOOLONG;
    }
    char *end = path + length;
    for (const struct entry *entry = entry_of(node); entry; entry = entry_of(entry->folder)) {
        const size_t part = text_length(entry->name);
        end -= part + 1;
        *end = '/';
        __builtin_memcpy(end + 1, entry->name, part);
    }
    path[0] = '/';
    length += !length;
    path[length] = '\0';
    return (int32_t)length;
}
