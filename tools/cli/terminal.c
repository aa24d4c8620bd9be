/* Colour, width and the line of progress. */
#include "tools/cli/terminal.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <time.h>
#include <unistd.h>

enum { USUAL_COLUMNS = 80, BAR_COLUMNS = 30 };

static const double first_delay = 0.3, redraw_delay = 0.1;

static struct {
    bool disabled, drawn;
    double due; /* 0 before the first call */
} progress;

static bool takes_escapes(FILE *stream)
{
    const char *kind = getenv("TERM");

    return isatty(fileno(stream)) && !(kind && strcmp(kind, "dumb") == 0);
}

const char *terminal_style(FILE *stream, enum style style)
{
    static const char *const codes[] = {"\033[0m", "\033[1m", "\033[2m", "\033[31m", "\033[32m", "\033[33m"};
    const char *no_colour = getenv("NO_COLOR");

    return takes_escapes(stream) && !(no_colour && *no_colour) ? codes[style] : "";
}

unsigned terminal_columns(FILE *stream)
{
    const char *setting = getenv("COLUMNS");
    const unsigned long wanted = setting ? strtoul(setting, NULL, 10) : 0;
    struct winsize size;

    if (ioctl(fileno(stream), TIOCGWINSZ, &size) != 0)
        return 0;
    if (wanted > 0 && wanted <= UINT16_MAX)
        return (unsigned)wanted;
    return size.ws_col ? size.ws_col : USUAL_COLUMNS;
}

double monotonic_seconds(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

static bool progress_is_due(void)
{
    if (progress.disabled)
        return false;
    const double now = monotonic_seconds();
    if (progress.due == 0) {
        progress.disabled = !takes_escapes(stderr);
        progress.due = now + first_delay;
    }
    if (now < progress.due)
        return false;
    progress.due = now + redraw_delay;
    return true;
}

void progress_show(const char *format, ...)
{
    va_list arguments;
    char line[256];

    if (!progress_is_due())
        return;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    fprintf(stderr, "\r%.*s\033[K", (int)terminal_columns(stderr) - 1, line);
    progress.drawn = true;
}

void progress_bar(const char *unit, uint64_t done, uint64_t total)
{
    char bar[BAR_COLUMNS + 1] = "";

    memset(bar, '#', done < total ? done * BAR_COLUMNS / total : BAR_COLUMNS);
    progress_show("[%-*s] %" PRIu64 " of %" PRIu64 " %s", BAR_COLUMNS, bar, done, total, unit);
}

void progress_clear(void)
{
    if (progress.drawn)
        fputs("\r\033[K", stderr);
    progress.drawn = false;
}

void progress_disable(void)
{
    progress.disabled = true;
    progress.drawn = false;
}
