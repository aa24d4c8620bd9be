/* Threads and processes under conditions that the test sets, and at this kernel's own limits. Run each by name. */
#include "tests/guest/lib/cases.h"

#include <linux/futex.h>
#include <sched.h>
#include <semaphore.h>
#include <sys/resource.h>

static char *memory;

static void *read_pages(void *first)
{
    CHECK(is_filled(memory + (size_t)first * PAGE, 8, (uint32_t)first));
    return NULL;
}

static volatile bool finished;

static void *read_and_finish(void *first)
{
    read_pages(first);
    finished = true;
    return NULL;
}

/* For a disk of 10 ms and no read-ahead: the reader waits 80 ms, and the other thread has the CPU for nearly all of it.
 */
CASE(a_thread_that_waits_for_a_page_does_not_stop_the_others)
{
    memory = map_filled(8, 0);
    join_thread(start_thread(read_pages, NULL));
    evict(memory, 8);
    sleep_ms(500);
    CHECK(resident_pages(memory, 8) == 0);
    const int64_t began = clock_ns(CLOCK_MONOTONIC), used = clock_ns(CLOCK_THREAD_CPUTIME_ID);
    const pthread_t reader = start_thread(read_and_finish, NULL);
    while (!finished)
        continue;
    const int64_t took = clock_ns(CLOCK_MONOTONIC) - began;
    CHECK(took >= 80000000 && clock_ns(CLOCK_THREAD_CPUTIME_ID) - used >= took / 100 * 95);
    join_thread(reader);
}

/* ---- For a disk of 10 ms: a thread is ended while the kernel waits for one of its pages ---- */

static void evict_and_wait(const void *pages, size_t count)
{
    evict(pages, count);
    sleep_ms(100);
    CHECK(resident_pages(pages, count) == 0);
}

static void await_other_thread(void)
{
    while (!finished)
        sleep_ms(1);
    sleep_ms(1);
}

static void do_nothing(int number, siginfo_t *info, void *context)
{
    (void)number, (void)info, (void)context;
}

static void *take_signal_on_evicted_stack(void *unused)
{
    const stack_t stack = {.ss_sp = map_filled(4, 0), .ss_size = 4 * PAGE};

    CHECK(sigaltstack(&stack, NULL) == 0);
    evict_and_wait(stack.ss_sp, 4);
    finished = true;
    raise(SIGUSR1);
    return unused;
}

CASE(exec_survives_a_thread_that_is_entering_a_handler)
{
    if (in_child()) {
        handle_signal(SIGUSR1, do_nothing, SA_ONSTACK);
        start_thread(take_signal_on_evicted_stack, NULL);
        await_other_thread();
        execl("/busybox", "sh", "-c", "exit 5", NULL);
        end_child();
    }
    CHECK(child_result() == 5);
}

static void *end_with_evicted_mutex(void *mutex)
{
    CHECK(pthread_mutex_lock(mutex) == 0);
    evict_and_wait(mutex, 1);
    finished = true;
    return NULL;
}

CASE(a_robust_mutex_is_released_by_a_thread_that_is_killed_as_it_ends)
{
    pthread_mutex_t *mutex = mmap(NULL, PAGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pthread_mutexattr_t kind;

    if (in_child()) {
        CHECK(pthread_mutexattr_init(&kind) == 0 && pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST) == 0);
        CHECK(pthread_mutexattr_setpshared(&kind, PTHREAD_PROCESS_SHARED) == 0 && !pthread_mutex_init(mutex, &kind));
        start_thread(end_with_evicted_mutex, mutex);
        await_other_thread();
        end_child();
    }
    CHECK(child_result() == 0);
    CHECK(pthread_mutex_trylock(mutex) == EOWNERDEAD);
}

static void *fill_pages(void *first)
{
    fill(memory + (size_t)first * PAGE, 100, 0);
    return NULL;
}

CASE(four_threads_touch_400_pages)
{
    struct rusage before, after;
    pthread_t threads[4];

    memory = map_pages(400);
    CHECK(getrusage(RUSAGE_SELF, &before) == 0);
    for (int index = 0; index < 4; index++)
        threads[index] = start_thread(fill_pages, (void *)(index * 100));
    for (int index = 0; index < 4; index++)
        join_thread(threads[index]);
    CHECK(munmap(memory, 400 * PAGE) == 0 && getrusage(RUSAGE_SELF, &after) == 0);
    const long faults = after.ru_minflt - before.ru_minflt, grown = (after.ru_maxrss - before.ru_maxrss) / 4;
    CHECK(faults >= 400 && faults < 430 && grown >= 400 && grown < 450);
}

static sem_t gate;

static void *wait_at_gate(void *unused)
{
    sem_timedwait(&gate, &(struct timespec){100000, 0});
    return unused;
}

/* Returns how many it could start. */
static int start_sleepers(pthread_t threads[], int most)
{
    pthread_attr_t small;
    int count = 0;

    pthread_attr_init(&small);
    pthread_attr_setstacksize(&small, 16 * PAGE);
    while (count < most && !(errno = pthread_create(&threads[count], &small, wait_at_gate, NULL)))
        count++;
    return count;
}

CASE(there_are_750_threads)
{
    static pthread_t threads[1000];
    const int count = start_sleepers(threads, 1000);

    CHECK(count == 749 && errno == EAGAIN);
    CHECK_FAILS(fork(), EAGAIN);
    for (int index = 0; index < count; index++)
        sem_post(&gate);
    for (int index = 0; index < count; index++)
        join_thread(threads[index]);
    CHECK(start_sleepers(threads, 1000) == count);
}

CASE(there_are_256_timers)
{
    timer_t timer;
    int count = 0;

    while (count < 1000 && timer_create(CLOCK_MONOTONIC, NULL, &timer) == 0)
        count++;
    CHECK(count == 256 && errno == EAGAIN);
}

static sem_t ping, pong;

static void *answer(void *unused)
{
    while (sem_wait(&ping) == 0)
        sem_post(&pong);
    return unused;
}

static void wake_and_sleep(void)
{
    sem_post(&ping);
    sem_timedwait(&pong, &(struct timespec){200000, 0});
}

static void fork_and_wait(void)
{
    if (fork() == 0)
        _exit(0);
    wait(NULL);
}

static int64_t least_cost(void (*action)(void))
{
    int64_t least = INT64_MAX;

    for (int round = 0; round < 20; round++) {
        const int64_t began = clock_ns(CLOCK_MONOTONIC);
        action();
        const int64_t cost = clock_ns(CLOCK_MONOTONIC) - began;
        least = cost < least ? cost : least;
    }
    return least;
}

/* Guest time counts instructions. */
CASE(waking_and_forking_cost_the_same_among_400_sleeping_tasks)
{
    start_thread(answer, NULL);
    const int64_t wake_alone = least_cost(wake_and_sleep), fork_alone = least_cost(fork_and_wait);
    for (int count = 0; count < 400; count++) {
        if (fork() == 0) {
            sleep_ms(1000);
            _exit(0);
        }
    }
    sleep_ms(50);
    const int64_t wake_among = least_cost(wake_and_sleep), fork_among = least_cost(fork_and_wait);
    printf("wake=%lld,%lld fork=%lld,%lld\n", wake_alone, wake_among, fork_alone, fork_among);
    CHECK(wake_among < wake_alone * 13 / 10 && fork_among < fork_alone * 13 / 10);
}

CASE(two_threads_wait_for_each_other)
{
    start_thread(answer, NULL);
    sem_wait(&pong);
}

CASE(a_priority_inheriting_futex_is_not_there)
{
    uint32_t word = 0;

    CHECK_FAILS(syscall(SYS_futex, &word, FUTEX_LOCK_PI, 0, NULL), ENOSYS);
    CHECK_FAILS(syscall(SYS_futex, &word, FUTEX_LOCK_PI, 0, NULL), ENOSYS);
    CHECK_FAILS(kill(getpid(), SIGSTOP), EINVAL);
}
