#include "kernel/log.h"

#include "drivers/ports.h"
#include "drivers/uart.h"

enum { PART_BYTES = 256, LONGEST_ESCAPE = 4 };

static bool in_record;

/* A record goes to the UART in parts. `next` is before PART_BYTES between any two bytes of it. */
static char part[PART_BYTES + LONGEST_ESCAPE], *next = part;

/* Sends the part up to `end`, and returns where the next begins. */
static __attribute__((noinline)) char *send(const char *end)
{
    uart_write(part, (size_t)(end - part));
    return part;
}

static void put(const char *string)
{
    char *at = next;

    for (char character; (character = *string++) != '\0';) {
        *at++ = character;
        if (at == part + PART_BYTES)
            at = send(at);
    }
    next = at;
}

static char *put_escaped(char *at, uint8_t byte)
{
    static const char escapes[] = {['\n'] = 'n', ['\r'] = 'r', ['\t'] = 't', ['"'] = '"', ['\\'] = '\\'};
    static const char digits[] = "0123456789abcdef";

    if (byte >= ' ' && byte <= '~' && byte != '"' && byte != '\\') {
        *at++ = (char)byte;
    } else if (byte < sizeof escapes && escapes[byte]) {
        *at++ = '\\';
        *at++ = escapes[byte];
    } else {
        *at++ = '\\';
        *at++ = 'x';
        *at++ = digits[byte >> 4];
        *at++ = digits[byte & 15];
    }
    return at;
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
    put(" ");
    put(key);
    put("=");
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
    char *at = next;
    for (const uint8_t *byte = bytes, *end = byte + size; byte < end; byte++) {
        at = put_escaped(at, *byte);
        if (at >= part + PART_BYTES)
            at = send(at);
    }
    next = at;
    put("\"");
}

void log_string(const char *key, const char *string)
{
    log_bytes(key, string, text_length(string));
}

void log_end(void)
{
    put("\n");
    next = send(next);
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
