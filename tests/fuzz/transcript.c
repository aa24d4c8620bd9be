/* Fuzzes the reader of a growing log, whose findings must not depend on where the log is cut into pieces. */
#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include "tools/boot/summary.h"
#include "tools/log/transcript.h"

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* Returns the tasks' output, then the summary, then how the log ended. */
static char *follow(const char *log, size_t size, size_t piece, size_t *length)
{
    static const char first[] = "boot log=1\n";
    static struct transcript transcript;
    char *findings = NULL;
    FILE *stream = open_memstream(&findings, length);
    struct summary summary = {0};
    const struct boot boot = {
        .out = stream, .err = stream, .quiet = true, .on_record = summary_observe, .context = &summary};
    struct boot_result result = {.status = 1}; /* with no notice left to give, nothing goes to standard error */

    memset(&transcript, 0, offsetof(struct transcript, line));
    transcript.boot = &boot;
    transcript.result = &result;
    transcript.notices = UINT32_MAX;
    transcript_add(&transcript, first, sizeof first - 1);
    for (size_t done = 0; done < size; done += piece)
        transcript_add(&transcript, log + done, piece < size - done ? piece : size - done);
    transcript_finish(&transcript);
    summary_print(stream, &summary, &result);
    fprintf(stream, "%s %s %d", transcript.ending, transcript.reason, (int)transcript.damaged_line);
    fclose(stream);
    return findings;
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    size_t whole_length = 0, cut_length = 0;
    char *whole = follow((const char *)data, size, size, &whole_length);
    char *cut = follow((const char *)data, size, size % 7 + 1, &cut_length);

    assert(whole_length == cut_length && memcmp(whole, cut, whole_length) == 0);
    free(whole);
    free(cut);
    return 0;
}
