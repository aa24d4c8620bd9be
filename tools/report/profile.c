/* Sorts faults into programs, and then groups each program's in three ways. */
#include "tools/report/profile.h"

#include <string.h>

#include <secondhand/types.h>

/* ---- Which program took each fault ---- */

static int by_program(const void *a, const void *b)
{
    const struct profile *left = a, *right = b;
    const int names = strcmp(left->name, right->name);

    return names ? names : ORDER(left->base, right->base);
}

static int busiest_first(const void *a, const void *b)
{
    const struct profile *left = a, *right = b;

    return left->faults.count != right->faults.count ? ORDER(right->faults.count, left->faults.count)
                                                     : by_program(a, b);
}

static profiles_t list_programs(const struct logged_run *run)
{
    profiles_t programs = {0};
    size_t kept = 0;

    LIST_EACH (start, run->starts)
        *LIST_ADD(programs) = (struct profile){.name = start->name, .base = start->base};
    LIST_SORT(programs, by_program);
    LIST_EACH (program, programs)
        if (!kept || by_program(program, &programs.item[kept - 1]) != 0)
            programs.item[kept++] = *program;
    programs.count = kept;
    return programs;
}

/* A task's program changes at each of its `start` records. */
static void assign_faults_to_programs(const struct logged_run *run, const profiles_t *programs)
{
    if (!programs->count)
        return;
    struct running {
        struct profile *program;
    } *running = allocate(run->tasks.count, sizeof *running);
    size_t started = 0;

    for (size_t i = 0; i < run->faults.count; i++) {
        for (; started < run->starts.count && run->starts.item[started].first_fault <= i; started++) {
            const struct logged_start *start = &run->starts.item[started];
            const struct profile wanted = {.name = start->name, .base = start->base};
            running[run_task(run, start->task) - run->tasks.item].program =
                bsearch(&wanted, programs->item, programs->count, sizeof wanted, by_program);
        }
        const struct logged_task *task = run_task(run, run->faults.item[i].task);
        struct profile *program = task ? running[task - run->tasks.item].program : NULL;
        if (program)
            *LIST_ADD(program->faults) = run->faults.item[i];
    }
    free(running);
}

/* ---- Its symbols ---- */

static struct place place_at(const struct profile *profile, const struct logged_fault *fault, uint32_t address)
{
    const struct place in_library = run_libraries_find(profile->libraries, fault, address);

    return in_library.library ? in_library
                              : (struct place){.symbol = symbols_find(&profile->symbols, address - profile->base)};
}

/* The right file has code where the faulting instructions were, but for the libraries'; one wild jump proves nothing.
 */
static bool symbols_fit(const struct profile *profile)
{
    size_t own = 0, strays = 0;

    LIST_EACH (fault, profile->faults) {
        const struct place code = place_at(profile, fault, fault->eip);
        own += !code.library;
        strays += !code.library && fault->cause != COUNT_pgfault_invalid && (!code.symbol || !code.symbol->code);
    }
    return 2 * strays <= own;
}

static const char *load_symbols(struct profile *profile, const char *path)
{
    const char *error = symbols_load(&profile->symbols, path);

    if (!error && !symbols_fit(profile))
        error = "its code is not where the task's instructions were; is it the file that ran?";
    if (error)
        symbols_free(&profile->symbols);
    profile->has_symbols = !error;
    return error;
}

static void find_symbols(struct profile *profile, struct elf_search *search)
{
    const char *chosen = search_chosen(search, profile->name);
    const char *path = chosen ? chosen : search_root(search, profile->name);
    const char *error = path ? load_symbols(profile, path) : NULL;

    if (error && chosen)
        fail("cannot take symbols for %s from %s: %s", profile->name, path, error);
    if (error)
        warning("cannot take symbols for %s from %s: %s", profile->name, path, error);
    if (!path && search->builtins && !strchr(profile->name, '/')) {
        char *builtin = format_string("%s/%s", search->builtins, profile->name);
        load_symbols(profile, builtin);
        free(builtin);
    }
}

/* ---- Hot spots ---- */

enum key { BY_PAGE, BY_DATA, BY_CODE, KEYS };

struct hit {
    uint64_t key[KEYS]; /* a page's address, and two values of place_key() */
    struct place data, code;
    const struct logged_fault *fault;
};

static int by_key(const void *a, const void *b, void *key)
{
    const struct hit *left = a, *right = b;

    return ORDER(left->key[*(enum key *)key], right->key[*(enum key *)key]);
}

static size_t same_key_count(const struct hit *hits, size_t count, enum key key)
{
    size_t same = 1;

    while (same < count && hits[same].key[key] == hits->key[key])
        same++;
    return same;
}

/* One of the hits that have the commonest value of this key. */
static struct hit commonest(struct hit *hits, size_t count, enum key key)
{
    size_t best = 0, most = 0;

    qsort_r(hits, count, sizeof *hits, by_key, &key);
    for (size_t first = 0, same; first < count; first += same) {
        same = same_key_count(hits + first, count - first, key);
        if (same > most) {
            most = same;
            best = first;
        }
    }
    return hits[best];
}

struct group {
    size_t first, count;
};

static int largest_first(const void *a, const void *b)
{
    const struct group *left = a, *right = b;

    return left->count != right->count ? ORDER(right->count, left->count) : ORDER(left->first, right->first);
}

static struct hot_spot sum_up(struct hit *hits, size_t count)
{
    struct hot_spot spot = {.page = (uint32_t)hits->key[BY_PAGE], .faults = count};

    for (size_t i = 0; i < count; i++) {
        spot.writes += hits[i].fault->write;
        spot.service_ns += hits[i].fault->service_ns;
    }
    spot.data = commonest(hits, count, BY_DATA).data;
    spot.code = commonest(hits, count, BY_CODE).code;
    return spot;
}

static hot_spots_t find_hottest(struct hit *hits, size_t count, enum key key)
{
    LIST(struct group) groups = {0};
    hot_spots_t spots = {0};

    qsort_r(hits, count, sizeof *hits, by_key, &key);
    for (size_t first = 0; first < count; first += groups.item[groups.count - 1].count)
        *LIST_ADD(groups) = (struct group){first, same_key_count(hits + first, count - first, key)};
    LIST_SORT(groups, largest_first);
    for (size_t i = 0; i < groups.count && i < PROFILE_ROWS; i++)
        *LIST_ADD(spots) = sum_up(hits + groups.item[i].first, groups.item[i].count);
    free(groups.item);
    return spots;
}

/* A section and its first symbol start at one address, but do not end at one. */
static uint64_t place_key(const struct profile *profile, struct place place)
{
    enum { END_BITS = 22, FILE_SHIFT = 32 + END_BITS };
    const uint64_t file = place.library ? (uint64_t)(place.library - profile->libraries->files.item) + 1 : 0;
    const uint64_t symbol = place.symbol ? place.symbol->start << END_BITS | place.symbol->end % (1 << END_BITS) : 0;

    _Static_assert(MOST_LIBRARIES < 1 << (64 - FILE_SHIFT), "a key has room for a library's number");
    return file << FILE_SHIFT | symbol;
}

static void find_hot_spots(struct profile *profile)
{
    struct hit *hits = allocate(profile->faults.count, sizeof *hits), *hit = hits;

    profile->has_names = profile->has_symbols;
    LIST_EACH (fault, profile->faults) {
        const struct place data = place_at(profile, fault, fault->address), code = place_at(profile, fault, fault->eip);
        const uint32_t page = fault->address & ~(MM_PAGE_SIZE - 1U);
        *hit++ = (struct hit){{page, place_key(profile, data), place_key(profile, code)}, data, code, fault};
        profile->has_names |= code.library != NULL;
    }
    profile->pages = find_hottest(hits, profile->faults.count, BY_PAGE);
    if (profile->has_names) {
        profile->objects = find_hottest(hits, profile->faults.count, BY_DATA);
        profile->functions = find_hottest(hits, profile->faults.count, BY_CODE);
    }
    free(hits);
}

static int by_address(const void *a, const void *b)
{
    return ORDER(((const struct logged_fault *)a)->address, ((const struct logged_fault *)b)->address);
}

profiles_t profiles_make(const struct run_libraries *libraries, struct elf_search *search)
{
    const struct logged_run *run = libraries->run;
    profiles_t programs = list_programs(run);

    assign_faults_to_programs(run, &programs);
    LIST_SORT(programs, busiest_first);
    LIST_EACH (program, programs)
        if (program->faults.count)
            search_chosen(search, program->name);
    while (programs.count > PROFILE_PROGRAMS || (programs.count && !programs.item[programs.count - 1].faults.count))
        free(programs.item[--programs.count].faults.item);
    LIST_EACH (program, programs) {
        LIST_SORT(program->faults, by_address);
        program->libraries = libraries;
        find_symbols(program, search);
        find_hot_spots(program);
    }
    return programs;
}

void profiles_free(profiles_t *profiles)
{
    LIST_EACH (profile, *profiles) {
        symbols_free(&profile->symbols);
        free(profile->faults.item);
        free(profile->pages.item);
        free(profile->objects.item);
        free(profile->functions.item);
    }
    free(profiles->item);
}
