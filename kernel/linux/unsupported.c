#include "kernel/linux/unsupported.h"

#include "kernel/linux/process/process.h"
#include "kernel/log.h"

enum { MOST_LOGGED = 512 }; /* of calls, and of flags; Linux has fewer calls */

struct logged {
    uint64_t keys[MOST_LOGGED];
    uint32_t count;
};

static bool is_news(struct logged *logged, uint64_t key)
{
    for (uint32_t index = 0; index < logged->count; index++)
        if (logged->keys[index] == key)
            return false;
    if (logged->count == MOST_LOGGED)
        return false;
    logged->keys[logged->count++] = key;
    return true;
}

static void log_name(uint32_t number)
{
    const char *names =
#include "kernel/linux/call_names.def"
        ;
    char buffer[32];
    struct text name = text_in(buffer, sizeof buffer);

    for (; *names && number; names++)
        number -= *names == ' ';
    for (; *names && *names != ' ' && *names != '?'; names++)
        text_add_char(&name, *names);
    if (name.length)
        log_word("name", buffer);
}

static void begin_record(void)
{
    log_begin("unsupported");
    log_number("task", current->group->id);
    log_number("syscall", current_thread()->call);
    log_name(current_thread()->call);
}

int32_t unsupported_call(void)
{
    static struct logged calls;

    if (is_news(&calls, current_thread()->call)) {
        begin_record();
        log_end();
    }
    return -ENOSYS;
}

int32_t unsupported_flag(const char *flag)
{
    static struct logged flags;
    uint64_t hash = current_thread()->call + 1ULL;

    for (const char *letter = flag; *letter; letter++)
        hash = hash * 1000003 + (uint8_t)*letter;
    if (is_news(&flags, hash)) {
        begin_record();
        log_string("flag", flag);
        log_end();
    }
    return -EINVAL;
}

int32_t unsupported_value(const char *what, uint32_t value)
{
    char buffer[64];
    struct text flag = text_in(buffer, sizeof buffer);

    text_add(&flag, what);
    text_add(&flag, " ");
    if (value > UINT16_MAX)
        text_add_hex(&flag, value);
    else
        text_add_number(&flag, value);
    return unsupported_flag(buffer);
}
