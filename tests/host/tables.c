/* The tables in docs/options.md and docs/counters.md say what the code's own tables say. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "common/options.h"
#include "tools/cli/fail.h"

static FILE *open_page(const char *path)
{
    FILE *page = fopen(path, "r");

    cr_assert_not_null(page, "cannot read %s", path);
    return page;
}

/* The page's next row that starts with a name in backquotes must be `expected`, or with "" there must be none. */
static void expect_row(FILE *page, const char *expected)
{
    char row[1024] = "";

    while (fgets(row, sizeof row, page) && strncmp(row, "| `", 3) != 0)
        row[0] = '\0';
    cr_assert_str_eq(row, expected, "the page has\n%sin place of\n%s", row, expected);
}

Test(tables, options_are_documented)
{
    FILE *page = open_page("docs/options.md");

    for (enum option_id id = 0; id < OPTIONS; id++) {
        const struct option_info *info = &option_table[id];
        char allowed[OPTION_ERROR_BYTES];
        struct text text = text_in(allowed, sizeof allowed);
        options_spell_allowed(id, &text);
        char *row = format_string("| `%s` | %s | %s | %s |\n", info->name,
                                  info->kind == OPTION_KIND_POLICY ? "a [policy](policies.md)" : allowed, info->initial,
                                  info->help);
        expect_row(page, row);
        free(row);
    }
    expect_row(page, "");
    fclose(page);
}

Test(tables, counters_are_documented)
{
    FILE *page = open_page("docs/counters.md");

#define COUNTER(name, help) expect_row(page, "| `" #name "` | " help " |\n");
#include "common/counters.def"
#undef COUNTER
    expect_row(page, "");
    fclose(page);
}
