/* Futexes and robust lists. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

#include <linux/futex.h>

static volatile uint32_t *words;

static long futex(volatile uint32_t *word, int operation, uint32_t value, const void *timeout, volatile uint32_t *other,
                  uint32_t last)
{
    return syscall(SYS_futex, word, operation, value, timeout, other, last);
}

static long wake(volatile uint32_t *word, uint32_t count)
{
    return futex(word, FUTEX_WAKE, count, NULL, NULL, 0);
}

/* How many wait on the word: they are moved to where they are. */
static long waiters(volatile uint32_t *word)
{
    return futex(word, FUTEX_REQUEUE, 0, (void *)INT32_MAX, word, 0);
}

static void await_waiters(volatile uint32_t *word, long count)
{
    for (int tries = 0; waiters(word) < count && tries < 1000; tries++)
        sleep_ms(5);
    CHECK(waiters(word) == count);
}

static void *wait_with_bits(void *bits)
{
    CHECK(futex(words, FUTEX_WAIT_BITSET, 0, NULL, NULL, (uintptr_t)bits) == 0);
    return NULL;
}

static void start_waiters(pthread_t threads[], int count)
{
    words = (uint32_t *)map_pages(1);
    for (int index = 0; index < count; index++)
        threads[index] = start_thread(wait_with_bits, (void *)(1 << index));
    await_waiters(words, count);
}

CASE(a_wait_checks_its_word_and_its_time)
{
    const int64_t began = clock_ns(CLOCK_MONOTONIC), wide[2] = {0, 10000000};
    const struct timespec due = timespec_of(began + 30000000);
    uint32_t word = 5;

    CHECK_FAILS(futex(&word, FUTEX_WAIT, 4, NULL, NULL, 0), EAGAIN);
    CHECK_FAILS(syscall(SYS_futex_time64, &word, FUTEX_WAIT_PRIVATE, 5, wide), ETIMEDOUT);
    CHECK(clock_ns(CLOCK_MONOTONIC) >= began + 10000000);
    CHECK_FAILS(futex(&word, FUTEX_WAIT_BITSET, 5, &due, NULL, 1), ETIMEDOUT);
    CHECK(clock_ns(CLOCK_MONOTONIC) >= began + 30000000 && wake(&word, 1) == 0);
    CHECK_FAILS(futex(&word, FUTEX_WAIT_BITSET, 5, &(struct timespec){0}, NULL, 1), ETIMEDOUT);
    CHECK_FAILS(futex(&word, FUTEX_WAIT_BITSET, 5, NULL, NULL, 0), EINVAL);
    CHECK_FAILS(futex(&word, FUTEX_WAIT, 5, &(struct timespec){0, -1}, NULL, 0), EINVAL);
    CHECK_FAILS(futex(&word, FUTEX_WAKE | FUTEX_CLOCK_REALTIME, 1, NULL, NULL, 0), ENOSYS);
    CHECK_FAILS(wake((uint32_t *)((char *)&word + 1), 1), EINVAL);
    CHECK_FAILS(wake((uint32_t *)(map_pages(1) + PAGE), 1), EFAULT);
    CHECK_FAILS(futex(NULL, FUTEX_WAIT_PRIVATE, 0, NULL, NULL, 0), EFAULT);
    CHECK_FAILS(futex(&word, 99, 0, NULL, NULL, 0), ENOSYS);
}

CASE(a_wake_goes_by_count_and_by_bits_while_the_page_is_out)
{
    pthread_t threads[4];

    start_waiters(threads, 4);
    CHECK(madvise((void *)words, PAGE, MADV_PAGEOUT) == 0);
    CHECK(futex(words, FUTEX_WAKE_BITSET, 9, NULL, NULL, 4) == 1 && join_thread(threads[2]) == NULL);
    CHECK(wake(words + 1, 9) == 0 && wake(words, 2) == 2 && wake(words, 9) == 1);
    join_thread(threads[0]), join_thread(threads[1]), join_thread(threads[3]);
}

CASE(a_requeue_wakes_some_and_moves_others)
{
    pthread_t threads[4];

    start_waiters(threads, 4);
    CHECK_FAILS(futex(words, FUTEX_CMP_REQUEUE, 1, (void *)2, words + 1, 77), EAGAIN);
    CHECK_FAILS(futex(words, FUTEX_CMP_REQUEUE, 1, (void *)-1, words + 1, 0), EINVAL);
    CHECK(futex(words, FUTEX_CMP_REQUEUE, 1, (void *)2, words + 1, 0) == 3);
    CHECK(wake(words + 1, 9) == 2 && wake(words, 9) == 1);
    for (int index = 0; index < 4; index++)
        join_thread(threads[index]);
}

CASE(wake_op_changes_a_word_and_tests_its_old_value)
{
    pthread_t threads[2];

    start_waiters(threads, 2);
    CHECK(futex(words + 1, FUTEX_WAKE_OP, 1, (void *)1, words, FUTEX_OP(FUTEX_OP_ADD, 5, FUTEX_OP_CMP_GT, 0)) == 0);
    CHECK(words[0] == 5);
    const uint32_t set_bit_4 = FUTEX_OP((FUTEX_OP_OR | 8U), 4U, FUTEX_OP_CMP_EQ, 5U);
    CHECK(futex(words + 1, FUTEX_WAKE_OP, 1, (void *)9, words, set_bit_4) == 2 && words[0] == 21);
    join_thread(threads[0]), join_thread(threads[1]);
}

CASE(a_futex_in_shared_memory_works_at_any_address_and_a_private_one_does_not)
{
    uint32_t *shared = mmap(NULL, 2 * PAGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    uint32_t *private = (uint32_t *)map_pages(1), *word = shared + PAGE / sizeof *shared + 3;

    if (in_child()) {
        uint32_t *moved = mremap(word - 3, PAGE, PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, map_pages(1));
        CHECK(futex(moved + 3, FUTEX_WAIT, 0, &(struct timespec){10, 0}, NULL, 0) == 0);
        CHECK_FAILS(futex(private, FUTEX_WAIT, 0, &(struct timespec){0, 100000000}, NULL, 0), ETIMEDOUT);
        end_child();
    }
    await_waiters(word, 1);
    CHECK(wake(shared + 3, 1) == 0 && wake(word, 1) == 1);
    sleep_ms(50);
    CHECK(wake(private, 1) == 0 && child_result() == 0);
}

static void *lock_and_end(void *mutex)
{
    CHECK(pthread_mutex_lock(mutex) == 0);
    sleep_ms(30);
    return NULL;
}

CASE(a_robust_mutex_outlives_its_thread_and_its_process)
{
    pthread_mutex_t *mutex = mmap(NULL, PAGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    pthread_mutexattr_t kind;

    CHECK(pthread_mutexattr_init(&kind) == 0 && pthread_mutexattr_setrobust(&kind, PTHREAD_MUTEX_ROBUST) == 0);
    CHECK(pthread_mutexattr_setpshared(&kind, PTHREAD_PROCESS_SHARED) == 0 && pthread_mutex_init(mutex, &kind) == 0);
    for (int round = 0; round < 2; round++) {
        if (round == 0) {
            start_thread(lock_and_end, mutex);
        } else if (in_child()) {
            lock_and_end(mutex);
            madvise(mutex, PAGE, MADV_PAGEOUT);
            raise(SIGKILL);
        }
        while (!*(volatile int *)mutex)
            sleep_ms(1);
        CHECK(pthread_mutex_lock(mutex) == EOWNERDEAD);
        CHECK(pthread_mutex_consistent(mutex) == 0 && pthread_mutex_unlock(mutex) == 0);
    }
    CHECK(child_result() == 128 + SIGKILL);
}

CASE(a_robust_list_that_loops_does_not_hold_up_the_end)
{
    static struct robust_list link = {&link};
    static struct robust_list_head head = {{&link}, 64, NULL};
    size_t bytes = 0;
    void *found = NULL;

    CHECK_FAILS(syscall(SYS_set_robust_list, &head, 4), EINVAL);
    CHECK(syscall(SYS_set_robust_list, &head, sizeof head) == 0);
    CHECK(syscall(SYS_get_robust_list, 0, &found, &bytes) == 0 && found == &head && bytes == sizeof head);
}
