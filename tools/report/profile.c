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

static const struct symbol *symbol_at(const struct profile *profile, uint32_t address)
{
    return symbols_find(&profile->symbols, address - profile->base);
}

/* The right file has code where the faulting instructions were; one wild jump proves nothing. */
static bool symbols_fit(const struct profile *profile)
{
    size_t strays = 0;

    LIST_EACH (fault, profile->faults) {
        const struct symbol *symbol = symbol_at(profile, fault->eip);
        strays += fault->cause != COUNT_pgfault_invalid && (!symbol || !symbol->code);
    }
    return 2 * strays <= profile->faults.count;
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

static void find_symbols(struct profile *profile, const struct elf_search *search)
{
    LIST_EACH (choice, search->chosen) {
        if (strcmp(choice->name, basename(profile->name)) != 0)
            continue;
        const char *error = load_symbols(profile, choice->path);
        if (error)
            fail("cannot take symbols for %s from %s: %s", profile->name, choice->path, error);
        return;
    }
    if (search->builtins && !strchr(profile->name, '/')) {
        char *path = format_string("%s/%s", search->builtins, profile->name);
        load_symbols(profile, path);
        free(path);
    }
}

/* ---- Hot spots ---- */

enum key { BY_PAGE, BY_DATA, BY_CODE, KEYS };

struct hit {
    uint64_t key[KEYS]; /* a page's address, and two values of symbol_key() */
    const char *data, *code;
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
static uint64_t symbol_key(const struct symbol *symbol)
{
    return symbol ? symbol->start << 32 | (uint32_t)symbol->end : 0;
}

static void find_hot_spots(struct profile *profile)
{
    struct hit *hits = allocate(profile->faults.count, sizeof *hits), *hit = hits;

    LIST_EACH (fault, profile->faults) {
        const struct symbol *data = symbol_at(profile, fault->address), *code = symbol_at(profile, fault->eip);
        *hit++ = (struct hit){{fault->address & ~(MM_PAGE_SIZE - 1U), symbol_key(data), symbol_key(code)},
                              data ? data->name : NULL,
                              code ? code->name : NULL,
                              fault};
    }
    profile->pages = find_hottest(hits, profile->faults.count, BY_PAGE);
    if (profile->has_symbols) {
        profile->objects = find_hottest(hits, profile->faults.count, BY_DATA);
        profile->functions = find_hottest(hits, profile->faults.count, BY_CODE);
    }
    free(hits);
}

static int by_address(const void *a, const void *b)
{
    return ORDER(((const struct logged_fault *)a)->address, ((const struct logged_fault *)b)->address);
}

profiles_t profiles_make(const struct logged_run *run, struct elf_search *search)
{
    profiles_t programs = list_programs(run);

    assign_faults_to_programs(run, &programs);
    LIST_SORT(programs, busiest_first);
    LIST_EACH (program, programs)
        LIST_EACH (choice, search->chosen)
            choice->used |= program->faults.count && strcmp(choice->name, basename(program->name)) == 0;
    while (programs.count > PROFILE_PROGRAMS || (programs.count && !programs.item[programs.count - 1].faults.count))
        free(programs.item[--programs.count].faults.item);
    LIST_EACH (program, programs) {
        LIST_SORT(program->faults, by_address);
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
