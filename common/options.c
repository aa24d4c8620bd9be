#include "common/options.h"

#include "common/policy_name.h"

#define MIB (1024ULL * 1024)

const struct option_info option_table[OPTIONS] = {
#define OPTION(name, kind, minimum, maximum, initial, choices, help)                                                   \
    {#name, OPTION_KIND_##kind, minimum, maximum, initial, choices, help},
#include "common/options.def"
#undef OPTION
};

static bool allows_auto(const struct option_info *info)
{
    return text_equal(info->initial, "auto");
}

/* Adds the name of choice number `index` to `text`. False when there are not that many. */
static bool spell_choice(const struct option_info *info, uint32_t index, struct text *text)
{
    if (info->kind == OPTION_KIND_POLICY) {
        if (mm_policies[index])
            text_add(text, mm_policies[index]->name);
        return mm_policies[index] != NULL;
    }
    uint32_t position = 0;
    for (const char *at = info->choices; *at; at++) {
        if (*at == '|')
            position++;
        else if (position == index)
            text_add_char(text, *at);
    }
    return index <= position;
}

static void spell_size(uint64_t bytes, struct text *text)
{
    const char *unit = " KMG";

    for (; bytes && bytes % 1024 == 0 && unit[1]; unit++)
        bytes /= 1024;
    text_add_number(text, bytes);
    if (*unit != ' ')
        text_add_char(text, *unit);
}

/* Reads decimal digits, and returns what follows them, or NULL. */
static const char *parse_digits(const char *string, uint64_t *number)
{
    const char *at = string;

    for (*number = 0; *at >= '0' && *at <= '9'; at++) {
        if (*number > UINT64_MAX / 16)
            return NULL;
        *number = *number * 10 + (uint64_t)(*at - '0');
    }
    return at == string ? NULL : at;
}

bool options_parse_size(const char *string, uint64_t *bytes)
{
    const char *unit = parse_digits(string, bytes);

    if (!unit || !*unit)
        return unit != NULL;
    for (unsigned power = 1; power <= 3; power++) {
        if (*unit != " KMG"[power] && *unit != " kmg"[power])
            continue;
        if (*bytes > UINT64_MAX >> 10 * power)
            return false;
        *bytes <<= 10 * power;
        return !unit[1] || text_equal(unit + 1, "B") || text_equal(unit + 1, "iB");
    }
    return false;
}

static bool parse_choice(const struct option_info *info, const char *string, uint32_t *value)
{
    for (*value = 0;; ++*value) {
        char buffer[64];
        struct text choice = text_in(buffer, sizeof buffer);
        if (!spell_choice(info, *value, &choice))
            return false;
        if (text_equal(buffer, string))
            return true;
    }
}

static bool parse_value(const struct option_info *info, const char *string, uint32_t *value)
{
    uint64_t number = 0;

    if (allows_auto(info) && text_equal(string, "auto")) {
        *value = OPTION_AUTO;
        return true;
    }
    if (info->kind == OPTION_KIND_NUMBER) {
        const char *rest = parse_digits(string, &number);
        if (!rest || *rest)
            return false;
        *value = (uint32_t)number;
    } else if (info->kind == OPTION_KIND_SIZE) {
        if (!options_parse_size(string, &number) || number % MM_PAGE_SIZE)
            return false;
        *value = (uint32_t)(number / MM_PAGE_SIZE);
    } else if (info->kind == OPTION_KIND_POLICY) {
        return policy_named(string, value);
    } else {
        return parse_choice(info, string, value);
    }
    return number >= info->minimum && number <= info->maximum;
}

void options_init(struct options *options)
{
    for (unsigned id = 0; id < OPTIONS; id++)
        parse_value(&option_table[id], option_table[id].initial, &options->value[id]);
}

void options_spell(const struct options *options, enum option_id id, struct text *text)
{
    const struct option_info *info = &option_table[id];
    const uint32_t value = options->value[id];

    if (value == OPTION_AUTO && allows_auto(info))
        text_add(text, "auto");
    else if (info->kind == OPTION_KIND_NUMBER)
        text_add_number(text, value);
    else if (info->kind == OPTION_KIND_SIZE)
        spell_size((uint64_t)value * MM_PAGE_SIZE, text);
    else
        spell_choice(info, value, text);
}

void options_spell_allowed(enum option_id id, struct text *text)
{
    const struct option_info *info = &option_table[id];

    if (info->kind == OPTION_KIND_NUMBER) {
        text_add_number(text, info->minimum);
        text_add(text, " to ");
        text_add_number(text, info->maximum);
    } else if (info->kind == OPTION_KIND_SIZE) {
        spell_size(info->minimum, text);
        text_add(text, " to ");
        spell_size(info->maximum, text);
        text_add(text, " in steps of 4K");
    } else {
        char buffer[64];
        struct text choice = text_in(buffer, sizeof buffer);
        for (uint32_t index = 0; spell_choice(info, index, &choice); index++) {
            text_add(text, index ? ", " : "");
            text_add(text, buffer);
            choice = text_in(buffer, sizeof buffer);
        }
    }
    if (allows_auto(info))
        text_add(text, ", or auto");
}

bool options_set(struct options *options, const char *name, const char *value, struct text *error)
{
    for (unsigned id = 0; id < OPTIONS; id++) {
        uint32_t parsed = 0;
        if (!text_equal(name, option_table[id].name))
            continue;
        if (parse_value(&option_table[id], value, &parsed)) {
            options->value[id] = parsed;
            return true;
        }
        text_add(error, name);
        text_add(error, " cannot be '");
        text_add(error, value);
        text_add(error, "'; allowed: ");
        options_spell_allowed((enum option_id)id, error);
        return false;
    }
    text_add(error, "unknown option '");
    text_add(error, name);
    text_add(error, "'; allowed: task");
    for (unsigned id = 0; id < OPTIONS; id++) {
        text_add(error, ", ");
        text_add(error, option_table[id].name);
    }
    return false;
}

bool options_check(const struct options *options, bool replay, struct text *error)
{
    const char *problem = NULL;

    if (!replay && mm_policies[options->policy]->needs & MM_NEEDS_FUTURE)
        problem = "this policy needs the future, so it cannot page a running program; "
                  "use 'secondhand record' and give the trace to sim or replay";
    else if (options->pool != OPTION_AUTO && options->pool >= options->frames)
        problem = "pool must be less than frames";
    else if (options->pff_low > options->pff_high)
        problem = "pff_low must not be more than pff_high";
    else if (options->store == STORE_VIRTIO && (options->fail_read || options->fail_write))
        problem = "fail_read and fail_write need store=ram or compressed; on virtio use QEMU's blkdebug";
    else if (!options->raw && (options->fail_file_write || (options->fail_file_read && !options->file_latency_us)))
        problem = "fail_file_write needs raw, and fail_file_read needs raw or file_latency_us";
    else if (options->store == STORE_VIRTIO && options->latency_us && !options->raw)
        problem = "latency_us slows RAM disks only, so it needs store=ram or raw";
    else if (options->store != STORE_COMPRESSED && options->swap_ram != OPTION_AUTO)
        problem = "swap_ram bounds the compressed RAM disk, so it needs store=compressed";
    else if (options->files == FILES_INPLACE && options->file_latency_us)
        problem = "file_latency_us slows the reading of files, and with files=inplace nothing is read";
    else if (replay && options->file_latency_us)
        problem = "file_latency_us applies to programs, not to a replay";
    else if (!replay && !options->load_accessed)
        problem = "load_accessed=off applies to sim and replay: a running program's reference always sets the bit";
    else if (replay && options->record)
        problem = "record applies to programs, not to a replay";
    if (problem)
        text_add(error, problem);
    return !problem;
}

static void settle(uint32_t *value, uint32_t wanted, uint32_t least, uint32_t most)
{
    if (*value == OPTION_AUTO)
        *value = wanted < least ? least : wanted > most ? most : wanted;
}

void options_configure(struct options *options, bool replay, struct mm_config *config)
{
    const uint32_t share = replay ? 0 : options->frames / 8;

    settle(&options->pool, share, 0, 32);
    settle(&options->readahead, share, 0, 15);
    settle(&options->clean, !replay && options->pool, 0, 1);
    settle(&options->window, options->frames / 2, MM_MIN_WINDOW, 16);
    *config = (struct mm_config){
        .frames = options->frames,
        .policy = mm_policies[options->policy],
        .params = {.seed = options->seed, .tau = options->tau, .aging_bits = options->aging_bits},
        .pool = options->pool,
        .readahead = options->readahead,
        .cluster = options->cluster,
        .clean = options->clean,
        .alloc = (enum mm_alloc)options->alloc,
        .pff_low = options->pff_low,
        .pff_high = options->pff_high,
        .load_control = options->load_control,
        .turn = options->turn,
        .replay = replay,
        .window = options->window,
        .audit = options->audit,
        .daemon_only = !options->direct,
    };
}
