#include "kernel/log.h"

#include "drivers/ports.h"
#include "drivers/uart.h"

static bool in_record;

static void put(const char *string)
{
    while (*string)
        uart_put(*string++);
}

static void put_escaped(uint8_t byte)
{
    static const char escapes[] = {['\n'] = 'n', ['\r'] = 'r', ['\t'] = 't', ['"'] = '"', ['\\'] = '\\'};
    static const char digits[] = "0123456789abcdef";

    if (byte < sizeof escapes && escapes[byte])
        put((const char[]){'\\', escapes[byte], '\0'});
    else if (byte < ' ' || byte > '~')
        put((const char[]){'\\', 'x', digits[byte >> 4], digits[byte & 15], '\0'});
    else
        uart_put((char)byte);
}

/* Only a panic begins a record within another. */
void log_begin(const char *type)
{
    if (in_record)
        log_end();
    in_record = true;
    put(type);
}

void log_word(const char *key, const char *word)
{
    uart_put(' ');
    put(key);
    uart_put('=');
    put(word);
}

void log_number(const char *key, uint64_t number)
{
    char buffer[24];
    struct text text = text_in(buffer, sizeof buffer);

    text_add_number(&text, number);
    log_word(key, buffer);
}

void log_hex(const char *key, uint32_t number)
{
    char buffer[12];
    struct text text = text_in(buffer, sizeof buffer);

    text_add_hex(&text, number);
    log_word(key, buffer);
}

void log_bytes(const char *key, const void *bytes, size_t size)
{
    log_word(key, "\"");
    for (size_t index = 0; index < size; index++)
        put_escaped(((const uint8_t *)bytes)[index]);
    uart_put('"');
}

void log_string(const char *key, const char *string)
{
    log_bytes(key, string, text_length(string));
}

void log_end(void)
{
    uart_put('\n');
    in_record = false;
}

void end_run(enum run_result result)
{
    enum { QEMU_POWER = 0x604, BOCHS_POWER = 0xb004, POWER_OFF = 0x2000, BOCHS_SHUTDOWN = 0x8900 };
    static const char *const names[] = {"ok", "failed", "error", "panic"};

    log_begin("end");
    log_word("result", names[result - RESULT_OK]);
    log_end();
    uart_drain();
    port_write8(EXIT_PORT, (uint8_t)result);
    port_write16(QEMU_POWER, POWER_OFF);
    port_write16(BOCHS_POWER, POWER_OFF);
    for (const char *word = "Shutdown"; *word; word++)
        port_write8(BOCHS_SHUTDOWN, (uint8_t)*word);
    for (;;)
        __asm__ volatile("cli; hlt");
}

void refuse_with(const char *const parts[])
{
    char buffer[1024];
    struct text reason = text_in(buffer, sizeof buffer);

    while (*parts)
        text_add(&reason, *parts++);
    log_begin("error");
    log_string("reason", buffer);
    log_end();
    end_run(RESULT_ERROR);
}
