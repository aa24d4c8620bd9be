/* The harness of the guest's test cases. */
#include "tests/guest/lib/cases.h"

enum { MAX_CASES = 64, BALLAST_PAGES = 256, BALLAST_LAPS = 20, PAGE_WORDS = 1024 };

static struct {
    const char *name;
    void (*run)(void);
} cases[MAX_CASES];
static size_t case_count;
static bool failed, by_pressure;

void add_case(const char *name, void (*run)(void))
{
    if (case_count == MAX_CASES)
        abort();
    cases[case_count].name = name;
    cases[case_count++].run = run;
}

void check(bool holds, int line, const char *text)
{
    if (!holds) {
        printf("  line %d: %s (errno %d)\n", line, text, errno);
        failed = true;
    }
}

bool in_child(void)
{
    pid_t child = fork();

    CHECK(child >= 0);
    if (child < 0)
        exit(1); /* or the case would wait for a child that is not there */
    if (child == 0)
        failed = false;
    return child == 0;
}

_Noreturn void end_child(void)
{
    _exit(failed);
}

int child_result(void)
{
    int status;

    if (wait(&status) < 0)
        return -1;
    return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

static int child_signal(void)
{
    int result = child_result();

    return result ? result - 128 : 0;
}

int signal_from_load(const void *address)
{
    if (in_child()) {
        __asm__ volatile("cmpb $0, (%0)" : : "r"(address) : "cc");
        end_child();
    }
    return child_signal();
}

int signal_from_store(void *address)
{
    if (in_child()) {
        __asm__ volatile("movb $1, (%0)" : : "r"(address) : "memory");
        end_child();
    }
    return child_signal();
}

char *map_pages(size_t pages)
{
    /* From low addresses upward, out of the way of the kernel's own choices, so that the gaps stay empty. */
    static char *next = (char *)0x20000000;
    char *memory = mmap(next, pages * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0);

    CHECK(memory == next);
    next += (pages + 64) * PAGE;
    return memory;
}

char *map_filled(size_t pages, uint32_t seed)
{
    char *memory = map_pages(pages);

    fill(memory, pages, seed);
    return memory;
}

static uint32_t word_at(size_t index, uint32_t seed)
{
    return (seed * PAGE_WORDS + index + 1) * 2654435761u;
}

void fill(void *memory, size_t pages, uint32_t seed)
{
    for (size_t index = 0; index < pages * PAGE_WORDS; index++)
        ((volatile uint32_t *)memory)[index] = word_at(index, seed);
}

bool is_filled(const void *memory, size_t pages, uint32_t seed)
{
    for (size_t index = 0; index < pages * PAGE_WORDS; index++)
        if (((const volatile uint32_t *)memory)[index] != word_at(index, seed))
            return false;
    return true;
}

bool is_zero(const void *memory, size_t bytes)
{
    for (size_t index = 0; index < bytes; index++)
        if (((const volatile char *)memory)[index])
            return false;
    return true;
}

size_t resident_pages(const void *memory, size_t pages)
{
    size_t count = 0;

    for (size_t page = 0; page < pages; page++) {
        unsigned char state = 0;
        CHECK(mincore((char *)memory + page * PAGE, PAGE, &state) == 0);
        count += state & 1;
    }
    return count;
}

void evict(const void *memory, size_t pages)
{
    static volatile char ballast[BALLAST_PAGES][PAGE];

    if (!by_pressure) {
        CHECK(madvise((void *)memory, pages * PAGE, MADV_PAGEOUT) == 0);
        return;
    }
    for (int lap = 0; lap < BALLAST_LAPS && resident_pages(memory, pages); lap++)
        for (size_t page = 0; page < BALLAST_PAGES; page++)
            ballast[page][0]++;
    CHECK(resident_pages(memory, pages) == 0);
}

void sleep_ms(long milliseconds)
{
    CHECK(nanosleep(&(struct timespec){milliseconds / 1000, milliseconds % 1000 * 1000000}, NULL) == 0);
}

int64_t clock_ns(clockid_t clock)
{
    struct timespec time = {0};

    CHECK(clock_gettime(clock, &time) == 0);
    return time.tv_sec * 1000000000LL + time.tv_nsec;
}

struct timespec timespec_of(int64_t ns)
{
    return (struct timespec){(time_t)(ns / 1000000000), (long)(ns % 1000000000)};
}

void handle_signal(int number, void (*handler)(int, siginfo_t *, void *), int flags)
{
    CHECK(sigaction(number, &(struct sigaction){.sa_sigaction = handler, .sa_flags = SA_SIGINFO | flags}, NULL) == 0);
}

sigset_t block_signal(int number)
{
    sigset_t set;

    CHECK(sigemptyset(&set) == 0 && sigaddset(&set, number) == 0 && pthread_sigmask(SIG_BLOCK, &set, NULL) == 0);
    return set;
}

pthread_t start_thread(void *(*run)(void *), void *argument)
{
    pthread_t thread = 0;

    CHECK(pthread_create(&thread, NULL, run, argument) == 0);
    return thread;
}

void *join_thread(pthread_t thread)
{
    void *result = NULL;

    CHECK(pthread_join(thread, &result) == 0);
    return result;
}

static void run_named(const char *name)
{
    for (size_t index = 0; index < case_count; index++) {
        if (strcmp(cases[index].name, name) == 0) {
            cases[index].run();
            return;
        }
    }
    printf("no case is called %s\n", name);
    failed = true;
}

static void run_all(void)
{
    for (size_t index = 0; index < case_count; index++) {
        if (in_child()) {
            cases[index].run();
            end_child();
        }
        int result = child_result();
        if (result != 0) {
            printf("FAILED with %d: %s\n", result, cases[index].name);
            failed = true;
        }
    }
}

int main(int count, char **arguments)
{
    int first = 1;

    setvbuf(stdout, NULL, _IONBF, 0);
    by_pressure = count > 1 && strcmp(arguments[1], "--pressure") == 0;
    first += by_pressure;
    if (first == count)
        run_all();
    for (int index = first; index < count; index++)
        run_named(arguments[index]);
    puts(failed ? "failed" : "passed");
    return failed;
}
