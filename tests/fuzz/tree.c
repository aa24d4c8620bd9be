/*
 * Fuzzes the kernel's building of its tree from the members of archives, and its walk of paths in that tree.
 * Each line of the input is a member: a byte for its kind, its path, and after a space its bytes.
 */
#include <assert.h>
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/image.h"
#include "kernel/linux/files/contents.h"
#include "kernel/linux/files/device.h"
#include "kernel/linux/files/in_place.h"
#include "kernel/linux/files/pipe.h"
#include "kernel/linux/files/raw.h"
#include "kernel/linux/files/tree.h"
#include "kernel/linux/files/walk.h"
#include "kernel/linux/time/clock.h"
#include "kernel/log.h"
#include "kernel/memory.h"
#include "kernel/run.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { MOST_MEMBERS = 200 };

static struct archive_member members[MOST_MEMBERS];
static size_t member_count;
static jmp_buf refused;

/* ---- In place of the rest of the kernel ---- */

struct block {
    struct link in_heap;
    size_t bytes;
    max_align_t contents[];
};

static struct list heap;
static const struct node_kind plain_kind;
struct options options;
struct memory_usage memory;

void *heap_alloc(size_t bytes)
{
    struct block *block = calloc(1, sizeof *block + bytes);

    block->bytes = bytes;
    list_append(&heap, &block->in_heap);
    return block->contents;
}

void heap_free(void *block, size_t bytes)
{
    struct block *header = CONTAINER(block, struct block, contents);

    if (!header)
        return;
    assert(header->bytes == bytes);
    list_remove(&heap, &header->in_heap);
    free(header);
}

void refuse_with(const char *const parts[])
{
    assert(parts[0]);
    longjmp(refused, 1);
}

const uint8_t *in_place_copy(const struct archive_member *member)
{
    return member->bytes;
}

void image_each_member(member_handler *on_member)
{
    for (size_t index = 0; index < member_count; index++)
        on_member(&members[index]);
}

const struct image_file *image_find(const char *name)
{
    (void)name;
    return NULL;
}

uint64_t clock_now_ns(void)
{
    return 0;
}

struct node *file_create(uint32_t permissions)
{
    return node_create(&plain_kind, S_IFREG | permissions);
}

struct node *pipe_create(uint32_t permissions)
{
    return node_create(&plain_kind, S_IFIFO | permissions);
}

struct node *device_create(enum device device)
{
    return node_create(&plain_kind, S_IFCHR | device);
}

struct node *console_create(uint32_t number)
{
    return pipe_create(number);
}

struct node *raw_create(void)
{
    return file_create(0);
}

/* ---- The checks ---- */

static void read_members(char *text)
{
    static const uint32_t types[] = {S_IFDIR, S_IFLNK, S_IFREG, S_IFIFO};

    member_count = 0;
    for (char *line = NULL; member_count < MOST_MEMBERS && (line = strsep(&text, "\n")) != NULL && *line;) {
        const uint8_t kind = (uint8_t)*line++;
        const char *name = strsep(&line, " "), *bytes = line ? line : "";
        members[member_count++] = (struct archive_member){name, (const uint8_t *)bytes, (uint32_t)strlen(bytes),
                                                          types[kind % 4] | 0644, kind / 4 % 4};
    }
}

/* Whatever a path leads to lies under the root, where its own path leads to it again. */
static void check_walk(const char *path, enum last_link last)
{
    static char spelled[MAX_PATH_BYTES];
    struct place place, again;

    if (path_walk(NULL, root_folder, path, last, &place) || !place.node)
        return;
    assert(last != LINK_FOLLOWED || node_type(place.node) != S_IFLNK);
    assert(!place.entry || (place.entry->node == place.node && place.entry->folder == place.folder));
    const int32_t length = node_path(place.node, spelled);
    if (length == -ENAMETOOLONG)
        return;
    assert(length == (int32_t)strlen(spelled));
    assert(!path_walk(NULL, root_folder, spelled, LINK_ENTRY, &again) && again.node == place.node);
}

static void check_tree(void)
{
    for (size_t index = 0; index < member_count; index++) {
        for (enum last_link last = LINK_FOLLOWED; last <= LINK_ENTRY; last++) {
            check_walk(members[index].name, last);
            check_walk((const char *)members[index].bytes, last);
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *text = strndup((const char *)data, size);

    read_members(text);
    if (setjmp(refused)) {
        entries_remove_all();
        LIST_EACH (block, &heap, struct block, in_heap)
            heap_free(block->contents, block->bytes);
    } else {
        tree_build();
        check_tree();
        tree_destroy();
        assert(!heap.first);
    }
    free(text);
    return 0;
}
