/* What the kernel reads at boot: the loader's information, the boot line, and the file archive. */
#include <criterion/criterion.h>
#include <stdio.h>
#include <string.h>

#include "boot/archive.h"
#include "boot/line.h"
#include "boot/multiboot.h"
#include "common/script.h"

static char seen[256];

/* The boot line that the kernel gets when this loader passes that one. */
static const char *line_from(const char *loader, const char *line)
{
    enum { LOADER_AT = 128, LINE_AT = 192 };
    static struct boot_info info;
    uint32_t memory[128] = {[0] = 1 | 4 | 512, [1] = 639, [2] = 1024, [4] = LINE_AT, [16] = LOADER_AT};

    snprintf((char *)memory + LOADER_AT, 64, "%s", loader);
    snprintf((char *)memory + LINE_AT, 256, "%s", line);
    cr_assert_null(multiboot_read((struct physical_view){(uint8_t *)memory, sizeof memory}, 0x2badb002, 0, &info));
    return info.line + strspn(info.line, " ");
}

Test(boot, the_kernels_path_is_dropped_and_the_first_option_is_not)
{
    cr_assert_str_eq(line_from("GRUB 2.06", "frames=8"), "frames=8");
    cr_assert_str_eq(line_from("qemu", "kernel frames=8"), "frames=8");
    cr_assert_str_eq(line_from("qemu", "/a=b/k.elf frames=8"), "frames=8");
    cr_assert_str_eq(line_from("qemu", "/it's my work/k.elf frames=8"), "frames=8");
    cr_assert_str_eq(line_from("qemu", "kernel task=a.elf"), "task=a.elf");
    cr_assert_str_eq(line_from("qemu", "kernel -- a.elf 1"), "-- a.elf 1");
    cr_assert_str_eq(line_from("another", "frames=8 hz=9"), "frames=8 hz=9");
}

static void note_task(struct strings arguments)
{
    for (const char *word = arguments.bytes; word < arguments.bytes + arguments.size; word += strlen(word) + 1)
        snprintf(seen + strlen(seen), sizeof seen - strlen(seen), "[%s]", word);
    snprintf(seen + strlen(seen), sizeof seen - strlen(seen), ";");
}

/* The tasks of a line, or else the error. */
static const char *parsed(const char *text)
{
    static char message[OPTION_ERROR_BYTES];
    struct text error = text_in(message, sizeof message);
    struct options options;
    char line[256];

    seen[0] = '\0';
    snprintf(line, sizeof line, "%s", text);
    options_init(&options);
    return boot_line_parse(line, &options, note_task, &error) ? seen : message;
}

Test(boot, tasks_are_quoted_as_in_a_shell_or_as_grub_does)
{
    cr_assert_str_eq(parsed("task=\"a 1\" \"task=b 2\" task='c \"3 4\"' -- d '' \"5 6\""),
                     "[a][1];[b][2];[c][3 4];[d][][5 6];");
}

Test(boot, a_bad_line_names_its_cause)
{
    cr_assert(strstr(parsed("task=\"a"), "not closed"));
    cr_assert(strstr(parsed("sort"), "'sort' is not NAME=VALUE"));
    cr_assert(strstr(parsed("task="), "task needs a program"));
    cr_assert(strstr(parsed("--"), "a program must follow"));
    cr_assert_str_eq(parsed("hz=0"), "hz cannot be '0'; allowed: 1 to 10000");
    cr_assert(strstr(parsed("frames=18446744073709551617"), "cannot be"));
    cr_assert(strstr(parsed("fames=1"), ", crash"), "the whole list of options fits the message");
}

static void note_member(const struct archive_member *member)
{
    snprintf(seen, sizeof seen, "%s=%.*s", member->name, (int)member->size, (const char *)member->bytes);
}

static int add_member(char *at, const char *name, unsigned mode, const char *contents)
{
    const int header = sprintf(at, "070701%08X%08X%016X%08X%08X%08zX%032X%08zX%08X%s", 1, mode, 0, 1, 0,
                               strlen(contents), 0, strlen(name) + 1, 0, name);
    const int start = (header + 4) & ~3;

    return (start + sprintf(at + start, "%s", contents) + 3) & ~3;
}

Test(boot, an_archive_that_is_cut_anywhere_is_refused)
{
    char archive[512] = {0};
    int size = add_member(archive, "a", 0100644, "hello");

    size += add_member(archive + size, "TRAILER!!!", 0, "");
    cr_assert_null(archive_read((uint8_t *)archive, size, note_member));
    cr_assert_str_eq(seen, "a=hello");
    for (int cut = 0; cut < size - 3; cut++)
        cr_assert_str_eq(archive_read((uint8_t *)archive, cut, note_member), "the file archive is cut short");
    add_member(archive, "a", 0120777, "there");
    cr_assert_null(archive_read((uint8_t *)archive, size, note_member));
    cr_assert_str_eq(seen, "a=there");
    add_member(archive, "a", 0020666, "hello");
    cr_assert(strstr(archive_read((uint8_t *)archive, size, note_member), "device"));
}

/* The interpreter and its argument, parted by a bar. */
static const char *script(const char *text)
{
    static char line[SCRIPT_LINE_BYTES];

    memset(line, 0, sizeof line);
    memcpy(line, text, strnlen(text, sizeof line));
    const uint32_t size = script_read(line);
    if (size > strnlen(line, size) + 1)
        line[strlen(line)] = '|';
    return size ? line : "none";
}

Test(boot, a_scripts_first_line_is_read_as_on_linux)
{
    char text[400];

    cr_assert_str_eq(script("#!/bin/sh\necho"), "/bin/sh");
    cr_assert_str_eq(script("#! \t/bin/awk  -f -v x \t\n"), "/bin/awk|-f -v x");
    cr_assert_str_eq(script("#!sh"), "sh");
    cr_assert_str_eq(script("#!  \n/bin/sh"), "none");
    cr_assert_str_eq(script("# /bin/sh"), "none");
    snprintf(text, sizeof text, "#!/%0300d", 0);
    cr_assert_str_eq(script(text), "none", "an interpreter's name is never cut");
    snprintf(text, sizeof text, "#!/a %0300d", 0);
    cr_assert_eq(strlen(script(text)), 253, "its argument is");
}
