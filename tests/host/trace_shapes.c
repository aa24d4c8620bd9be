/* Seeded random tables are never read as strings, and seeded random strings are read whole however they are wrapped. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "tools/trace/trace.h"

enum { MOST_ITEMS = 1200, MOST_PAGES = 5000, MOST_COLUMNS = 7, TEXT_BYTES = 64 * 1024 };

static char text[TEXT_BYTES], error[TRACE_ERROR_BYTES];
static uint64_t state;

static unsigned below(unsigned bound)
{
    state = state * 6364136223846793005U + 1442695040888963407U;
    return (unsigned)(state >> 33) % bound;
}

#define ONE_OF(type, ...) ((type[]){__VA_ARGS__})[below(sizeof((type[]){__VA_ARGS__}) / sizeof(type))]

static unsigned trials(unsigned usually)
{
    cr_assert(freopen("/dev/null", "w", stderr)); /* thin evidence brings warnings */
    return getenv("SOAK") ? 10 * usually : usually;
}

/* ---- Programs ---- */

struct program {
    unsigned count, page[MOST_ITEMS];
    bool write[MOST_ITEMS];
};

enum habit { UNIFORM, SKEWED, STICKY, RECENT, PHASES, RUNS, LOOP, REPEATED, SCAN_AND_HOT, HABITS };

static unsigned next_page(enum habit habit, const unsigned *before, unsigned i, unsigned pages, unsigned period)
{
    const unsigned any = below(pages);

    switch (i ? habit : UNIFORM) {
    case SKEWED:
        return below(1 + below(1 + any));
    case STICKY:
        return below(3) ? before[i - 1] : any;
    case RECENT:
        return below(5) ? before[i - 1 - below(i < 6 ? i : 6)] : any;
    case PHASES:
        return (i / (5 * period) * 7 + below(5)) % pages;
    case RUNS:
        return below(8) ? (before[i - 1] + 1) % pages : any;
    case LOOP:
        return (before[i - 1] + 1) % (period < pages ? period : pages);
    case REPEATED:
        return i < period ? any : before[i - period];
    case SCAN_AND_HOT:
        return below(3) ? i % pages : any % 3;
    default:
        return any;
    }
}

static void invent(struct program *program, unsigned count, unsigned pages, enum habit habit, bool writes)
{
    const unsigned period = 3 + below(22);

    program->count = count;
    for (unsigned i = 0; i < count; i++) {
        program->page[i] = next_page(habit, program->page, i, pages, period);
        program->write[i] = writes && below(4) == 0;
    }
}

/* Whether the text is read, with these options, as exactly this program. */
static bool reads_as(const struct program *program, struct trace_source source, bool *refused)
{
    unsigned number[MOST_PAGES] = {0}, pages = 0;
    struct trace trace;

    source.refs = text;
    *refused = !trace_load(&trace, &source, TRACE_MAX_LOADED, error);
    bool same = !*refused && trace.count == program->count;
    for (unsigned i = 0; same && i < program->count; i++) {
        if (!number[program->page[i]])
            number[program->page[i]] = ++pages;
        same = trace.refs[i] == ((number[program->page[i]] - 1) << 1 | program->write[i]);
    }
    trace_free(&trace);
    return same;
}

/* ---- Strings ---- */

enum naming { NUMBERS, LARGE_NUMBERS, LETTERS, NUMBERED, ADDRESSES, NAMINGS };

static int print_name(char *to, enum naming naming, unsigned page)
{
    switch (naming) {
    case LARGE_NUMBERS:
        return sprintf(to, "%u", 40000 + 13 * page);
    case LETTERS:
        return sprintf(to, "%c", 'A' + page);
    case NUMBERED:
        return sprintf(to, "P%u", page);
    case ADDRESSES:
        return sprintf(to, "0x%x", 0x8048000 + 4096 * page + below(4096));
    default:
        return sprintf(to, "%u", page);
    }
}

/* Wrapped after so many items, or at a margin. */
static void print_string(const struct program *program, enum naming naming, const char *mark)
{
    const char *gap = ONE_OF(const char *, " ", " ", ", ", ",", "\t", "; ", " -> ", "、");
    const char *ending = ONE_OF(const char *, "\n", "\n", ",\n", "\r\n");
    const unsigned items = ONE_OF(unsigned, 2, 3, 4, 5, 6, 7, 8, 10, 10, 12, 16, 20, 25, 40, 0, 0, 0, 0);
    const long margin = 20 + below(80);
    char *at = text, *line = text;

    for (unsigned i = 0; i < program->count; i++) {
        at += print_name(at, naming, program->page[i]);
        at = stpcpy(at, program->write[i] ? mark : "");
        const bool wraps = i + 1 == program->count || (items ? (i + 1) % items == 0 : at - line >= margin);
        at = stpcpy(at, wraps ? ending : gap);
        line = wraps ? at : line;
    }
}

Test(trace, wrapped_strings_are_read_or_told_what_works)
{
    const unsigned count = trials(3000);
    unsigned refusals = 0;

    for (unsigned seed = 1; seed <= count; seed++) {
        state = seed * 0x9e3779b97f4a7c15;
        const enum naming naming = below(2) ? NUMBERS : below(NAMINGS);
        const unsigned pages =
            naming == LETTERS ? 4 + below(23) : ONE_OF(unsigned, 4, 5, 8, 10, 20, 50, 200, MOST_PAGES);
        const unsigned length = 12 + below(ONE_OF(unsigned, 30, 100, 300, MOST_ITEMS - 12));
        const char *mark = ONE_OF(const char *, "", "", "w", "(w)");
        const enum habit habit = below(HABITS);
        struct program program;
        bool refused;

        invent(&program, length, pages, habit, *mark);
        print_string(&program, naming, mark);
        if (reads_as(&program, (struct trace_source){0}, &refused))
            continue;
        cr_assert(refused, "seed %u is misread:\n%.600s", seed, text);
        const char *format = naming == ADDRESSES ? "addresses" : "pages";
        cr_assert(strstr(error, naming == ADDRESSES ? "--format addresses" : "--format pages"), "seed %u: %s", seed,
                  error);
        cr_assert(reads_as(&program, (struct trace_source){.format = format}, &refused), "seed %u: %s", seed, error);
        refusals++;
    }
    cr_expect_leq(refusals, count / 1000, "%u of %u were refused", refusals, count);
}

/* ---- Tables ---- */

enum column {
    COUNTER,
    TIME,
    COARSE_TIME,
    SECONDS,
    SIZE,
    FLAG,
    TASK,
    CONSTANT,
    KIND,
    CODE,
    LATENCY,
    COLUMN_KINDS,
    PLACE
};

static int print_cell(char *to, enum column column, unsigned row, unsigned *time, unsigned base)
{
    switch (column) {
    case COUNTER:
        return sprintf(to, "%u", row + base % 2);
    case TIME:
        return sprintf(to, "%u", *time += 1 + below(1 + base));
    case COARSE_TIME:
        return sprintf(to, "%u", base + (*time += below(3) == 0));
    case SECONDS:
        return sprintf(to, "%.4f", (*time += below(900)) / 1e4);
    case SIZE:
        return sprintf(to, "%u", 512U << below(5));
    case FLAG:
        return sprintf(to, "%u", below(3) == 0);
    case TASK:
        return sprintf(to, "%u", base + 1 + below(2 + base % 2));
    case CONSTANT:
        return sprintf(to, "%u", base);
    case KIND:
        return sprintf(to, "%s", below(3) ? "R" : "W");
    case CODE:
        return sprintf(to, "%x", 0x4a1000 + 4 * below(40));
    default:
        return sprintf(to, "%u", 100000 + below(900000));
    }
}

static int print_place(char *to, const char *role, unsigned page)
{
    if (*role == 'p')
        return sprintf(to, "%u", page);
    return sprintf(to, *role == 'a' ? "%llx" : "%llu", 0x7f5a00000000ULL + 4096 * page + 8 * below(512));
}

/* Returns its list for --columns. */
static const char *print_table(const struct program *program)
{
    static char list[64];
    const char *gap = ONE_OF(const char *, " ", " ", ",", ", ", "\t", ";", "   ", "|");
    const char *role = ONE_OF(const char *, "page", "page", "page", "decimal", "address");
    const unsigned width = 2 + below(ONE_OF(unsigned, 1, 2, MOST_COLUMNS - 1)), place = below(width);
    unsigned time[MOST_COLUMNS] = {0}, base[MOST_COLUMNS];
    enum column columns[MOST_COLUMNS];
    char *at = list;

    for (unsigned i = 0; i < width; i++) {
        columns[i] = i == place ? PLACE : below(COLUMN_KINDS);
        base[i] = ONE_OF(unsigned, 0, 1, 9, 500, 31337);
        at += sprintf(at, "%s%s", i ? "," : "", i == place ? role : "-");
    }
    at = text;
    for (unsigned row = 0; row < program->count; row++) {
        for (unsigned i = 0; i < width; i++) {
            at += i == place ? print_place(at, role, program->page[row])
                             : print_cell(at, columns[i], row, &time[i], base[i]);
            at = stpcpy(at, i + 1 < width ? gap : "\n");
        }
    }
    return list;
}

/* Pages that hardly change, only rise, or are mostly 0 and 1 would be of one kind with a constant, a time or a flag. */
static bool wanders(const struct program *program)
{
    unsigned falls = 0, small = 0;

    for (unsigned i = 1; i < program->count; i++) {
        falls += program->page[i] < program->page[i - 1];
        small += program->page[i] <= 3;
    }
    return 5 * falls >= program->count && 2 * small < program->count;
}

static bool is_read_as_a_string(void)
{
    struct trace_reader *reader = trace_open(&(struct trace_source){.refs = text}, error);

    if (!reader)
        return false;
    const char *about = trace_about(reader);
    const bool string = !*about || strstr(about, "--format pages") || strstr(about, "--format addresses");
    trace_close(reader);
    return string;
}

Test(trace, tables_are_never_read_as_strings)
{
    const unsigned count = trials(1000);

    for (unsigned seed = 1; seed <= count; seed++) {
        state = seed * 0x9e3779b97f4a7c15;
        const unsigned rows = 30 + below(ONE_OF(unsigned, 1, 10, 200)),
                       pages = ONE_OF(unsigned, 12, 20, 50, 300, MOST_PAGES);
        struct program program;
        bool refused;

        do
            invent(&program, rows, pages, ONE_OF(enum habit, UNIFORM, UNIFORM, SKEWED, STICKY, RECENT, RUNS), false);
        while (!wanders(&program));
        const char *list = print_table(&program);
        cr_expect_not(is_read_as_a_string(), "seed %u:\n%.600s", seed, text);
        cr_expect(reads_as(&program, (struct trace_source){.columns = list}, &refused), "seed %u, %s: %s\n%.200s", seed,
                  list, refused ? error : "misread", text);
    }
}
