/* The small parts of the command-line layer: the nearest match, and the shell's words. */
#include <criterion/criterion.h>
#include <stdlib.h>
#include <string.h>

#include "tools/cli/nearest.h"
#include "tools/cli/shell.h"

static void expect_nearest(const char *word, const char *expected)
{
    struct nearest nearest = {.word = word};

    nearest_offer_choices(&nearest, "lru|lfu|clock-pro|clock|second-chance");
    cr_expect_str_eq(nearest.best, expected, "'%s' gave '%s'", word, nearest.best);
}

Test(nearest, picks_the_closest_or_none)
{
    char long_word[500] = "";

    expect_nearest("lur", "lru");
    expect_nearest("LFU", "lfu");
    expect_nearest("clok", "clock");
    expect_nearest("clockpro", "clock-pro");
    expect_nearest("second", "second-chance");
    expect_nearest("banana", "");
    expect_nearest("", "");
    expect_nearest(memset(long_word, 'l', sizeof long_word - 1), "");
}

Test(shell, splitting_undoes_quoting)
{
    static const char *const originals[] = {"plain", "", "a b", "it's", "''", "\"\\", "$x *", "\n\t", "\xff"};
    const size_t count = sizeof originals / sizeof *originals;
    struct words words = {0};
    char *text = NULL;
    size_t size = 0;
    FILE *stream = open_memstream(&text, &size);

    for (size_t i = 0; i < count; i++) {
        shell_print(stream, originals[i]);
        fputs(" \t", stream);
    }
    fclose(stream);
    cr_assert(shell_split(text, &words));
    cr_assert_eq(words.count, count);
    for (size_t i = 0; i < count; i++)
        cr_expect_str_eq(words.word[i], originals[i]);
    words_free(&words);
    free(text);
}

Test(shell, backslashes_follow_the_quote_that_they_are_in)
{
    char text[] = "\"a\\\"\\n\" 'b\\' c\\";
    struct words words = {0};

    cr_assert(shell_split(text, &words));
    cr_assert_eq(words.count, 3);
    cr_expect_str_eq(words.word[0], "a\"\\n");
    cr_expect_str_eq(words.word[1], "b\\");
    cr_expect_str_eq(words.word[2], "c\\");
    words_free(&words);
}
