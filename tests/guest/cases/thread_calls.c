/* Threads: what they share, their signals, and exit, fork and exec among them. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

#include <sched.h>
#include <semaphore.h>

static volatile pid_t handled_by;
static sem_t started;

static void note_thread(int number, siginfo_t *info, void *context)
{
    (void)number, (void)info, (void)context;
    handled_by = gettid();
}

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static pthread_barrier_t barrier;
static int total;

static void *count(void *number)
{
    static _Thread_local int own = 100;

    pthread_barrier_wait(&barrier);
    for (int turn = 0; turn < 50; turn++) {
        pthread_mutex_lock(&lock);
        const int before = total;
        sched_yield();
        total = before + 1;
        own += (int)number;
        pthread_mutex_unlock(&lock);
    }
    CHECK(gettid() != getpid());
    return (void *)own;
}

CASE(threads_share_memory_but_not_local_storage)
{
    pthread_t threads[6];

    pthread_barrier_init(&barrier, NULL, 6);
    for (int index = 0; index < 6; index++)
        threads[index] = start_thread(count, (void *)index);
    for (int index = 0; index < 6; index++)
        CHECK(join_thread(threads[index]) == (void *)(100 + 50 * index));
    CHECK(total == 300);
}

static void *pause_unblocked(void *unused)
{
    sigset_t set;

    (void)unused;
    sigemptyset(&set);
    sigsuspend(&set);
    return (void *)gettid();
}

CASE(a_signal_to_the_process_finds_a_thread_that_takes_it)
{
    handle_signal(SIGUSR1, note_thread, 0);
    block_signal(SIGUSR1);
    const pthread_t thread = start_thread(pause_unblocked, NULL);
    CHECK(kill(getpid(), SIGUSR1) == 0);
    const pid_t id = (pid_t)join_thread(thread);
    CHECK(id == handled_by && id != getpid());
    CHECK(syscall(SYS_tgkill, getpid(), getpid(), SIGUSR1) == 0 && handled_by == id);
}

static void *send_to_process(void *unused)
{
    sleep_ms(20);
    CHECK(kill(getpid(), SIGUSR1) == 0);
    sleep_ms(100);
    return unused;
}

CASE(the_first_thread_takes_a_signal_if_it_can)
{
    handle_signal(SIGUSR1, note_thread, 0);
    const pthread_t thread = start_thread(send_to_process, NULL);
    CHECK_FAILS(nanosleep(&(struct timespec){5, 0}, NULL), EINTR);
    CHECK(handled_by == getpid() && join_thread(thread) == NULL);
}

static void *wait_for_signal(void *set)
{
    return (void *)sigwaitinfo(set, NULL);
}

CASE(a_thread_can_wait_for_a_signal_that_all_block)
{
    sigset_t set = block_signal(SIGHUP);

    for (int directed = 0; directed < 2; directed++) {
        const pthread_t thread = start_thread(wait_for_signal, &set);
        sleep_ms(10);
        CHECK((directed ? pthread_kill(thread, SIGHUP) : kill(getpid(), SIGHUP)) == 0);
        CHECK(join_thread(thread) == (void *)SIGHUP);
    }
}

/* Spins, sleeps, waits for a lock or waits for a pipe, for ever. */
static void *keep_busy(void *state)
{
    int ends[2];
    char byte;

    sem_post(&started);
    while (state == (void *)0)
        sched_yield();
    while (state == (void *)1)
        sleep(1000);
    while (state == (void *)2)
        pthread_mutex_lock(&lock);
    CHECK(pipe(ends) == 0 && read(ends[0], &byte, 1) == 1);
    return NULL;
}

static void start_busy_threads(void)
{
    for (int state = 0; state < 4; state++) {
        start_thread(keep_busy, (void *)state);
        sem_wait(&started);
    }
}

static void *end_all(void *how)
{
    if (how == (void *)0)
        exit(7);
    if (how == (void *)1)
        __asm__ volatile("ud2");
    if (how == (void *)2)
        raise(SIGTERM);
    execl("/busybox", "sh", "-c", "exit $(($$ == $0 ? 9 : 1))", (char *)how, NULL);
    return NULL;
}

CASE(exit_a_fatal_signal_and_exec_end_every_thread)
{
    static const int results[] = {7, 128 + SIGILL, 128 + SIGTERM, 9};

    for (int how = 0; how < 4; how++) {
        if (in_child()) {
            char id[16];
            snprintf(id, sizeof id, "%d", getpid());
            start_busy_threads();
            join_thread(start_thread(end_all, how < 3 ? (void *)how : id));
            end_child();
        }
        CHECK(child_result() == results[how]);
    }
}

CASE(two_threads_that_exec_at_once_leave_one_program)
{
    if (in_child()) {
        char id[16];
        snprintf(id, sizeof id, "%d", getpid());
        start_thread(end_all, id);
        start_thread(end_all, id);
        end_all(id);
    }
    CHECK(child_result() == 9);
}

static void *outlive(void *first)
{
    join_thread(*(pthread_t *)first);
    CHECK(kill(getpid(), 0) == 0 && syscall(SYS_tgkill, getpid(), getpid(), 0) == 0);
    exit(5);
}

CASE(a_process_outlives_its_first_thread)
{
    static pthread_t first;

    if (in_child()) {
        first = pthread_self();
        start_thread(outlive, &first);
        pthread_exit(NULL);
    }
    CHECK(child_result() == 5);
}

static void *fork_alone(void *unused)
{
    const pid_t parent = getpid();

    if (in_child()) {
        CHECK(gettid() == getpid() && getppid() == parent);
        syscall(SYS_exit, 4);
    }
    return unused;
}

CASE(fork_copies_one_thread_and_any_thread_can_wait)
{
    start_busy_threads();
    join_thread(start_thread(fork_alone, NULL));
    CHECK(child_result() == 4);
}

CASE(a_waiting_thread_can_be_cancelled)
{
    for (int state = 1; state < 4; state += 2) {
        const pthread_t thread = start_thread(keep_busy, (void *)state);
        sem_wait(&started);
        sleep_ms(5);
        CHECK(pthread_cancel(thread) == 0 && join_thread(thread) == PTHREAD_CANCELED);
    }
}

static void *use_cpu(void *unused)
{
    while (clock_ns(CLOCK_THREAD_CPUTIME_ID) < 10000000)
        continue;
    return unused;
}

CASE(a_process_is_charged_for_all_its_threads)
{
    const int64_t others = clock_ns(CLOCK_PROCESS_CPUTIME_ID) - clock_ns(CLOCK_THREAD_CPUTIME_ID);

    join_thread(start_thread(use_cpu, NULL));
    const int64_t own = clock_ns(CLOCK_THREAD_CPUTIME_ID);
    CHECK(clock_ns(CLOCK_PROCESS_CPUTIME_ID) - own - others >= 9000000);
}

static void *close_later(void *ends)
{
    sleep_ms(20);
    CHECK(close(((int *)ends)[0]) == 0 && write(((int *)ends)[1], "x", 1) == 1);
    return NULL;
}

CASE(a_read_goes_on_when_another_thread_closes_its_descriptor)
{
    int ends[2];
    char byte = 0;

    CHECK(pipe(ends) == 0);
    const pthread_t thread = start_thread(close_later, ends);
    CHECK(read(ends[0], &byte, 1) == 1 && byte == 'x' && join_thread(thread) == NULL);
    CHECK_FAILS(close(ends[0]), EBADF);
}
