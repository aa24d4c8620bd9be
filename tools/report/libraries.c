/* The log has only the mapping of a library's code. Where its data lies follows from its file's headers. */
#include "tools/report/libraries.h"

#include <string.h>

#include <secondhand/types.h>

enum { NO_BIAS = 1 }; /* a real one is a whole number of pages */

struct placement {
    size_t file; /* a position in `files`, or MOST_LIBRARIES */
    uint32_t start, bytes;
    uint32_t bias; /* added to the file's addresses */
};

static uint64_t page_start(uint64_t address)
{
    return address & ~(uint64_t)(MM_PAGE_SIZE - 1);
}

/* A loader maps the segment's pages; or, if it is the file's first, room for all the segments. */
static const struct segment *mapped_segment(const struct symbols *symbols, const struct logged_map *map)
{
    LIST_EACH (segment, symbols->segments) {
        const uint64_t bytes = page_start(segment->offset + segment->file_bytes + MM_PAGE_SIZE - 1) - map->offset;
        if (segment->code && page_start(segment->offset) == map->offset &&
            (map->bytes == bytes || (segment == symbols->segments.item && map->bytes > bytes)))
            return segment;
    }
    return NULL;
}

static void load_symbols(struct library *library, const struct logged_map *map, struct elf_search *search)
{
    const char *chosen = search_chosen(search, map->path), *path = chosen ? chosen : search_root(search, map->path);
    const char *error = path ? symbols_load(&library->symbols, path) : NULL;

    if (path && !error && !mapped_segment(&library->symbols, map))
        error = "its code is not the code that was mapped; is it the file that ran?";
    if (!error)
        return;
    if (chosen)
        fail("cannot take symbols for %s from %s: %s", map->path, path, error);
    warning("cannot take symbols for %s from %s: %s", map->path, path, error);
    symbols_free(&library->symbols);
}

static size_t file_of(struct run_libraries *libraries, const struct logged_map *map, struct elf_search *search)
{
    size_t file = 0;

    while (file < libraries->files.count && strcmp(libraries->files.item[file].path, map->path) != 0)
        file++;
    if (file == libraries->files.count && file < MOST_LIBRARIES) {
        *LIST_ADD(libraries->files) = (struct library){.path = map->path, .name = basename(map->path)};
        load_symbols(&libraries->files.item[file], map, search);
    }
    return file;
}

static struct placement place(const struct run_libraries *libraries, size_t file, const struct logged_map *map)
{
    if (file == MOST_LIBRARIES)
        return (struct placement){.file = file};
    const struct symbols *symbols = &libraries->files.item[file].symbols;
    const struct segment *code = mapped_segment(symbols, map);
    if (!code || !symbols->segments.item)
        return (struct placement){.file = file, .start = map->address, .bytes = map->bytes, .bias = NO_BIAS};
    const struct segment *first = symbols->segments.item, *last = first + symbols->segments.count - 1;
    const uint32_t bias = map->address - (uint32_t)page_start(code->address);
    return (struct placement){.file = file,
                              .start = bias + (uint32_t)first->address,
                              .bytes = (uint32_t)(last->address + last->memory_bytes - first->address),
                              .bias = bias};
}

void run_libraries_load(struct run_libraries *libraries, const struct logged_run *run, struct elf_search *search)
{
    *libraries = (struct run_libraries){.run = run};
    if (!run->faults.count || !run->maps.count)
        return;
    libraries->placements = allocate(run->maps.count, sizeof *libraries->placements);
    LIST_EACH (map, run->maps)
        libraries->placements[map - run->maps.item] = place(libraries, file_of(libraries, map, search), map);
}

void run_libraries_free(struct run_libraries *libraries)
{
    LIST_EACH (library, libraries->files)
        symbols_free(&library->symbols);
    free(libraries->files.item);
    free(libraries->placements);
}

struct place run_libraries_find(const struct run_libraries *libraries, const struct logged_fault *fault,
                                uint32_t address)
{
    uint32_t map = fault->last_map;

    for (size_t steps = 0; map && steps < MOST_LIBRARIES; steps++, map = libraries->run->maps.item[map - 1].previous) {
        const struct placement *placement = &libraries->placements[map - 1];
        if (address - placement->start >= placement->bytes)
            continue;
        const struct library *library = &libraries->files.item[placement->file];
        return (struct place){
            library, placement->bias == NO_BIAS ? NULL : symbols_find(&library->symbols, address - placement->bias)};
    }
    return (struct place){0};
}
