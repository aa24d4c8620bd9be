/* The kernel's options, read in the same way from the boot line and from the host's command line. */
#ifndef COMMON_OPTIONS_H
#define COMMON_OPTIONS_H

#include <secondhand/mm.h>

#include "common/text.h"

#define OPTION_AUTO UINT32_MAX

enum { OPTION_ERROR_BYTES = 512 };

enum option_id {
#define OPTION(name, ...) OPTION_##name,
#include "common/options.def"
#undef OPTION
    OPTIONS
};

/* A SIZE is kept in pages, a CHOICE as its position, a POLICY as its position in mm_policies. */
enum option_kind { OPTION_KIND_NUMBER, OPTION_KIND_SIZE, OPTION_KIND_CHOICE, OPTION_KIND_POLICY };

enum store_choice { STORE_RAM, STORE_VIRTIO, STORE_COMPRESSED };
enum files_choice { FILES_PAGED, FILES_INPLACE };
enum screen_choice { SCREEN_OFF, SCREEN_ON, SCREEN_SLOW };
enum crash_choice { CRASH_OFF, CRASH_PANIC, CRASH_STACK, CRASH_TRIPLE, CRASH_HANG };

struct option_info {
    const char *name;
    enum option_kind kind;
    uint64_t minimum, maximum;
    const char *initial;
    const char *choices; /* separated by '|' */
    const char *help;
};

struct options {
    union {
        struct {
#define OPTION(name, ...) uint32_t name;
#include "common/options.def"
#undef OPTION
        };
        uint32_t value[OPTIONS];
    };
};

extern const struct option_info option_table[OPTIONS];

void options_init(struct options *options);

/* Sets one option. On failure `error` names the option and what it allows. */
bool options_set(struct options *options, const char *name, const char *value, struct text *error);

/* A value as options_set() would read it, and the values that an option allows. */
void options_spell(const struct options *options, enum option_id id, struct text *text);
void options_spell_allowed(enum option_id id, struct text *text);

/* Reads a count of bytes with an optional K, M or G. */
bool options_parse_size(const char *string, uint64_t *bytes);

/* Refuses options that contradict each other or the kind of run. `frames` may still be auto. */
bool options_check(const struct options *options, bool replay, struct text *error);

/* With `frames` known: settles the other auto values but `swap`, and fills all of `config` but the store. */
void options_configure(struct options *options, bool replay, struct mm_config *config);

#endif
