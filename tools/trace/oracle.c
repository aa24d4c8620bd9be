/* libCacheSim's oracleGeneral: binary records, little-endian, in which the object's id is the page. */
#include <endian.h>
#include <inttypes.h>
#include <string.h>

#include "tools/trace/reader.h"

struct __attribute__((packed)) oracle_record {
    uint32_t time;
    uint64_t id;
    uint32_t size;
    uint64_t next_access; /* a position in the trace; for none, -1, -2 or the largest signed number */
};

/* The format has no mark, so this is all that tells it from text, or from the records of another format. */
static bool is_plausible(const struct oracle_record *record)
{
    const uint64_t next = le64toh(record->next_access);

    return next >> 48 == 0 || next == INT64_MAX || next >= UINT64_MAX - 1;
}

bool read_oracle_records(struct trace_reader *reader)
{
    struct oracle_record records[BATCH_REFS];
    const ssize_t bytes = input_read(reader->input, (char *)records, sizeof records);

    if (bytes < 0)
        return reader_fail(reader, "%s", reader->problem);
    for (size_t i = 0; i < (size_t)bytes / sizeof *records; i++) {
        if (!is_plausible(&records[i]))
            return reader_fail(reader,
                               "record %" PRIu64 " is not of --format oracle-general: its next access is no "
                               "position in a trace",
                               reader->total + i + 1);
        if (!add_number(reader, le64toh(records[i].id), false))
            return false;
    }
    if ((size_t)bytes % sizeof *records)
        return reader_fail(reader,
                           "the last record has %zu of its %zu bytes; the file is cut short, or not of "
                           "--format oracle-general",
                           (size_t)bytes % sizeof *records, sizeof *records);
    return true;
}
