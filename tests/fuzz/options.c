/* Fuzzes the boot line. Whatever options it sets must be in range, and read back as they are spelled. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "boot/line.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

static void check_task(struct strings arguments)
{
    assert(arguments.size > 0 && arguments.bytes[arguments.size - 1] == '\0');
}

static void check_spelling(const struct options *options)
{
    struct options again;

    options_init(&again);
    for (unsigned id = 0; id < OPTIONS; id++) {
        char value[64], message[OPTION_ERROR_BYTES];
        struct text spelled = text_in(value, sizeof value), error = text_in(message, sizeof message);
        options_spell(options, id, &spelled);
        const bool accepted = options_set(&again, option_table[id].name, value, &error);
        assert(accepted && again.value[id] == options->value[id]);
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    char *line = strndup((const char *)data, size), message[OPTION_ERROR_BYTES];
    struct text error = text_in(message, sizeof message);
    struct options options;
    struct mm_config config;

    options_init(&options);
    if (boot_line_parse(line, &options, check_task, &error) && options_check(&options, size % 2, &error)) {
        options.frames = options.frames == OPTION_AUTO ? 4097 : options.frames;
        options_configure(&options, size % 2, &config);
        assert(config.frames > config.pool && config.window <= MM_MAX_WINDOW);
    } else {
        assert(error.length > 0);
    }
    check_spelling(&options);
    free(line);
    return 0;
}
