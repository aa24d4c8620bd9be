/*
 * A small test harness for programs that run inside the guest, and on Linux for reference.
 *
 *   PROGRAM [--pressure] [CASE...]
 *
 * Named cases run in the task itself. With no names, every case runs in a child of its own.
 * The exit status is 0 if every check held.
 */
#ifndef TESTS_GUEST_CASES_H
#define TESTS_GUEST_CASES_H

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define PAGE ((size_t)4096)
#define READ_WRITE (PROT_READ | PROT_WRITE)
#define ANONYMOUS (MAP_PRIVATE | MAP_ANONYMOUS)
#define KERNEL_ADDRESS ((char *)0xc0100000)
#define DATA_FILE "rows.txt" /* any file of a few hundred kilobytes whose last page is partly filled */

#define CASE(name)                                                                                                     \
    static void name(void);                                                                                            \
    __attribute__((constructor)) static void add_##name(void)                                                          \
    {                                                                                                                  \
        add_case(#name, name);                                                                                         \
    }                                                                                                                  \
    static void name(void)

/* A check that fails is reported, and the case goes on. */
#define CHECK(condition) check(condition, __LINE__, #condition)
#define CHECK_FAILS(call, error) (errno = 0, check((intptr_t)(call) == -1 && errno == (error), __LINE__, #call))

void add_case(const char *name, void (*run)(void));
void check(bool holds, int line, const char *text);

/* Forks. True in the child, which ends with end_child(). */
bool in_child(void);
_Noreturn void end_child(void);

/* Waits for any child, and returns its exit status or 128 + its signal. */
int child_result(void);

/* The signal that ends a child which makes this access, or 0. */
int signal_from_load(const void *address);
int signal_from_store(void *address);

/* Private zeros with unmapped pages on both sides. */
char *map_pages(size_t pages);
char *map_filled(size_t pages, uint32_t seed);

/* The contents depend on the seed and on the offset from `memory`. Page N of seed S equals page 0 of seed S + N. */
void fill(void *memory, size_t pages, uint32_t seed);
bool is_filled(const void *memory, size_t pages, uint32_t seed);
bool is_zero(const void *memory, size_t bytes);

size_t resident_pages(const void *memory, size_t pages);

/* Gets the pages out of memory: with MADV_PAGEOUT, or after --pressure by touching other pages. */
void evict(const void *memory, size_t pages);

void sleep_ms(long milliseconds);
int64_t clock_ns(clockid_t clock);
struct timespec timespec_of(int64_t ns);

/* Installs a handler, with SA_SIGINFO beside the flags. */
void handle_signal(int number, void (*handler)(int, siginfo_t *, void *), int flags);

/* Blocks one more signal in this thread, and returns a set of it alone. */
sigset_t block_signal(int number);

pthread_t start_thread(void *(*run)(void *), void *argument);
void *join_thread(pthread_t thread);

#endif
