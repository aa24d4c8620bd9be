/* Reading records, and finding them in a log that was saved, cut or wrapped. */
#include <criterion/criterion.h>
#include <string.h>

#include "tools/cli/printable.h"
#include "tools/log/run.h"

#define START "boot version=0.1.0 log=1 loader=\"qemu\"\nconfig policy=clock frames=8\n"
#define FINISH "stats pgfault=12 pswpin=345 leaked_frames=0 leaked_slots=0\nend result=ok\n"

static struct log_record record;

static bool parse(const char *text)
{
    static char line[4096];

    snprintf(line, sizeof line, "%s", text);
    const bool parsed = log_parse(line, strlen(line), &record);
    cr_assert(parsed || strcmp(line, text) == 0, "a refused line was changed");
    return parsed;
}

Test(log, reads_words_numbers_and_strings)
{
    cr_assert(parse("out task=0x1F fd=1 empty=\"\" text=\"a\\x00b \\\"=\\\\\\n\\r\\t\\xFf\" last=word\r\n"));
    cr_expect(log_is(&record, "out") && record.count == 5);
    cr_expect_eq(log_number(&record, "task"), 31);
    cr_expect_eq(log_find(&record, "empty")->length, 0);
    cr_expect_eq(log_find(&record, "text")->length, 11);
    cr_expect_arr_eq(log_string(&record, "text"), "a\0b \"=\\\n\r\t\xff", 12);
    cr_expect_str_eq(log_string(&record, "last"), "word");
    cr_expect(!log_find(&record, "other") && !*log_string(&record, "other") && !log_number(&record, "other"));
}

Test(log, refuses_what_is_not_one_whole_record)
{
    const char *const lines[] = {
        "",           "end",         "end result",    "end result=", "end =ok",      " end result=ok",
        "a b=\"open", "a b=\"x\\\"", "a b=\"x\"c=1",  "a b=\"\\q\"", "a b=\"\\x4\"", "a b=\"\\",
        "end b=ok\"", "end b=ok\\n", "end b=1 stray", "a=1",
    };

    for (size_t i = 0; i < sizeof lines / sizeof *lines; i++)
        cr_expect_not(parse(lines[i]), "'%s'", lines[i]);
}

Test(log, numbers_have_64_bits_and_nothing_else)
{
    uint64_t number = 0;

    cr_assert(parse("n top=18446744073709551615 a=18446744073709551616 b=0x10000000000000000 c=-1 d=1e3 e=0x f=\"\""));
    cr_expect(log_field_number(&record.fields[0], &number) && number == UINT64_MAX);
    for (size_t i = 1; i < record.count; i++)
        cr_expect_not(log_field_number(&record.fields[i], &number), "%s", record.fields[i].value);
}

static logged_runs_t read_bytes(const char *bytes, size_t length)
{
    logged_runs_t runs = {0};
    FILE *file = tmpfile();

    cr_assert(file && fwrite(bytes, 1, length, file) == length);
    rewind(file);
    cr_assert_null(runs_read(&runs, file, "log", LOG_DETAILS));
    fclose(file);
    return runs;
}

/* Whether each run in it is whole. A whole one must have the true counters. */
static bool is_whole(const char *bytes, size_t length)
{
    logged_runs_t runs = read_bytes(bytes, length);
    bool whole = true;

    LIST_EACH (run, runs) {
        whole = whole && !run->problem;
        cr_expect(run->problem || run->counters.value[COUNT_pswpin] == 345, "misread:\n%.*s", (int)length, bytes);
    }
    runs_free(&runs);
    return whole;
}

static const char forger[] =
    START "sample tick=1 pgfault=1 pswpin=2 leaked_frames=0 leaked_slots=0\n"
          "out task=1 fd=1 text=\"x\\nstats pgfault=0 pswpin=0 leaked_frames=0 leaked_slots=0 "
          "end result=ok end result=ok \\\" \\\\ boot version=1 log=1 panic reason=no\"\n" FINISH;

Test(log, a_log_cut_at_any_byte_is_not_whole)
{
    cr_expect(is_whole(forger, strlen(forger)) && is_whole(forger, strlen(forger) - 1));
    for (size_t length = 0; length < strlen(forger) - 1; length++)
        cr_expect_not(is_whole(forger, length), "cut after %zu bytes", length);
    for (size_t lost = 1; lost < strlen(forger); lost++)
        cr_expect_not(is_whole(forger + lost, strlen(forger) - lost), "without the first %zu bytes", lost);
}

/* Breaks each line after `width` characters, and keeps or drops the rest. */
static size_t narrow(char *to, const char *from, size_t width, bool keep)
{
    size_t length = 0;

    for (size_t column = 0; *from; column = *from++ == '\n' ? 0 : column + 1) {
        if (keep && column && column % width == 0 && *from != '\n')
            to[length++] = '\n';
        if (keep || column < width || *from == '\n')
            to[length++] = *from;
    }
    return length;
}

Test(log, wrapped_or_shortened_lines_forge_nothing)
{
    char changed[2 * sizeof forger];

    for (size_t width = 8; width < 160; width++) {
        for (int keep = 0; keep <= 1; keep++) {
            const size_t length = narrow(changed, forger, width, keep);
            logged_runs_t runs = read_bytes(changed, length);
            cr_expect_eq(is_whole(changed, length), length == strlen(forger) && !memcmp(changed, forger, length),
                         "width %zu", width);
            LIST_EACH (run, runs)
                cr_expect(!run->problem || !strstr(run->problem, "panicked"), "width %zu", width);
            runs_free(&runs);
        }
    }
}

Test(log, a_line_that_lost_its_start_forges_nothing)
{
    const char *const out = strstr(forger, "out task"), *const end = strchr(out, '\n');
    char changed[sizeof forger];

    for (const char *rest = out; rest < end; rest++) {
        snprintf(changed, sizeof changed, START "%.*s\n", (int)(end - rest), rest);
        logged_runs_t runs = read_bytes(changed, strlen(changed));
        cr_expect(runs.count == 1 && !runs.item->result && !runs.item->has_stats, "%s", changed);
        runs_free(&runs);
    }
}

Test(log, unknown_records_keys_and_chatter_are_skipped)
{
    const char log[] = "+ grep -q 'end result=ok' run.log\n" START "future note=\"end result=panic\" kind=end\n"
                       "qemu: warning host=\"x\" is slow\nstart time=now\n"
                       "stats new=word pgfault=12 pswpin=345\nend result=ok later=1\nend result=ok\n";

    cr_expect(is_whole(log, strlen(log)));
}

Test(log, each_way_to_fall_short_is_named)
{
    const char *const cases[][2] = {
        {START "panic reason=\"bad \\x1b\" eip=0x1\n" FINISH, "the kernel panicked: bad \\x1b"},
        {START "error reason=\"no such policy\"\nend result=error\n", "the kernel refused: no such policy"},
        {START "end result=ok\n", "no stats record"},
        {START "stats pgfault=1\n", "no end record"},
        {START "stats pgfault=1\nend result=panic\n", "result=panic"},
        {START "stats pgfault=1\n" FINISH, "line 4"},
        {START "stats pgfault=1x\nend result=ok\n", "line 3"},
        {START START FINISH, "no end record"},
        {FINISH, "no boot record"},
        {"boot version=9 log=2\n" FINISH, "format 2"},
        {"end result=ok\n", "no record"},
    };

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        logged_runs_t runs = read_bytes(cases[i][0], strlen(cases[i][0]));
        cr_expect(runs.item->problem && strstr(runs.item->problem, cases[i][1]), "%s", cases[i][1]);
        runs_free(&runs);
    }
}

Test(log, only_harmless_characters_stay_as_they_are)
{
    const char *const cases[][2] = {
        {"é€😀 <a>", "é€😀 <a>"},
        {"\x1b[0m\x7f\r\n\t", "\\x1b[0m\\x7f\\x0d\n\t"},
        {"\xc2\x9b \xef\xbf\xbf \xe2\x80\xae", "\\xc2\\x9b \\xef\\xbf\\xbf \\xe2\\x80\\xae"}, /* NOLINT: escaped */
        {"\xc0\xaf \xed\xa0\x80 \xf4\x90\x80\x80", "\\xc0\\xaf \\xed\\xa0\\x80 \\xf4\\x90\\x80\\x80"},
        {"\x80\xe2\x82", "\\x80\\xe2\\x82"},
    };

    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char *text = printable(cases[i][0], strlen(cases[i][0]), MANY_LINES);
        cr_expect_str_eq(text, cases[i][1]);
        free(text);
    }
}
