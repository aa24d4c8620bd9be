/* The start and the end of a built-in task, and its arguments. */
#include "user/lib/task.h"

#include "common/text.h"

enum { STANDARD_OUTPUT = 1, STANDARD_ERROR = 2 };

static char **next_argument;
static char line_bytes[400];
static struct text line;

_Noreturn void task_exit(enum task_status status)
{
    for (;;)
        linux_call(LINUX_EXIT, status, 0, 0, 0);
}

static _Noreturn void finish(uint32_t descriptor, enum task_status status)
{
    text_add_char(&line, '\n');
    linux_call(LINUX_WRITE, descriptor, (uint32_t)line.bytes, line.length, 0);
    task_exit(status);
}

static void begin_complaint(const char *text)
{
    line = text_in(line_bytes, sizeof line_bytes);
    text_add(&line, task_name);
    text_add(&line, ": ");
    text_add(&line, text);
}

static _Noreturn void finish_with_usage(void)
{
    text_add(&line, "\nusage: ");
    text_add(&line, task_name);
    text_add_char(&line, ' ');
    text_add(&line, task_usage);
    finish(STANDARD_ERROR, TASK_BAD_USAGE);
}

_Noreturn void task_give_up(const char *reason)
{
    begin_complaint(reason);
    finish(STANDARD_ERROR, TASK_REFUSED);
}

static void add_key(const char *key)
{
    text_add_char(&line, ' ');
    text_add(&line, key);
    text_add_char(&line, '=');
}

void task_report(const char *key, uint64_t value)
{
    add_key(key);
    text_add_number(&line, value);
}

/* Anything but a 32-bit decimal number gives a result above UINT32_MAX. */
static uint64_t parse_number(const char *text)
{
    uint64_t value = 0;

    do {
        if (*text < '0' || *text > '9' || value > UINT32_MAX)
            return UINT64_MAX;
        value = value * 10 + (uint64_t)(*text - '0');
    } while (*++text);
    return value;
}

uint32_t argument_number(const char *key, uint32_t fallback, uint32_t minimum, uint32_t maximum)
{
    uint64_t value = *next_argument ? parse_number(*next_argument++) : fallback;

    if (value < minimum || value > maximum) {
        begin_complaint(key);
        text_add(&line, " must be a number from ");
        text_add_number(&line, minimum);
        text_add(&line, " to ");
        text_add_number(&line, maximum);
        finish_with_usage();
    }
    task_report(key, value);
    return (uint32_t)value;
}

unsigned argument_word(const char *key, const char *const words[])
{
    const char *given = *next_argument ? *next_argument++ : words[0];

    for (unsigned index = 0; words[index]; index++) {
        if (text_equal(given, words[index])) {
            add_key(key);
            text_add(&line, given);
            return index;
        }
    }
    begin_complaint("unknown ");
    text_add(&line, key);
    finish_with_usage();
}

void arguments_end(void)
{
    if (*next_argument) {
        begin_complaint("too many arguments");
        finish_with_usage();
    }
}

void *task_allocate(uint32_t bytes)
{
    uint32_t address = (uint32_t)linux_call(LINUX_MMAP2, 0, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS);

    if (address % PAGE_BYTES != 0)
        task_give_up("mmap failed");
    return (void *)address;
}

__attribute__((used)) static _Noreturn void start(char **arguments)
{
    next_argument = arguments[0] ? arguments + 1 : arguments;
    line = text_in(line_bytes, sizeof line_bytes);
    text_add(&line, task_name);

    uint32_t damaged = task_main();
    task_report("damaged", damaged);
    finish(STANDARD_OUTPUT, damaged ? TASK_DAMAGED : TASK_INTACT);
}

/* The kernel leaves the count of arguments on top of the stack, and pointers to them above it. */
__asm__(".pushsection .text\n"
        ".globl _start\n"
        "_start: lea 4(%esp), %eax; and $-16, %esp; sub $12, %esp; push %eax; call start\n"
        ".popsection");
