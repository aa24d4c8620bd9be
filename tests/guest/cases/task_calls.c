/* Start-up, fork, execve, wait4, sleep and signals: their meaning and errors. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

#include <elf.h>
#include <sched.h>
#include <sys/auxv.h>
#include <sys/random.h>
#include <time.h>

extern const Elf32_Ehdr elf_header __asm__("__ehdr_start");

static volatile sig_atomic_t last_signal;

static void note_signal(int number)
{
    last_signal = number;
}

CASE(the_auxiliary_vector_describes_the_program)
{
    CHECK(getauxval(AT_PAGESZ) == PAGE && getauxval(AT_ENTRY) == elf_header.e_entry);
    CHECK(getauxval(AT_PHDR) == (uintptr_t)&elf_header + elf_header.e_phoff);
    CHECK(getauxval(AT_PHNUM) == elf_header.e_phnum && getauxval(AT_PHENT) == sizeof(Elf32_Phdr));
    CHECK(!is_zero((const void *)getauxval(AT_RANDOM), 16));
}

CASE(thread_local_storage_is_kept_for_each_task)
{
    static _Thread_local volatile int local = 42;

    CHECK(local == 42);
    bool child = in_child();
    local += child;
    for (int turn = 0; turn < 5; turn++)
        CHECK(sched_yield() == 0 && local == 42 + child);
    if (child)
        end_child();
    CHECK(child_result() == 0);
}

CASE(fork_and_wait)
{
    pid_t parent = getpid();
    int status = 0;

    CHECK_FAILS(wait(NULL), ECHILD);
    pid_t slow = fork();
    if (slow == 0) {
        sleep_ms(200);
        _exit(getppid() == parent && getpid() != parent ? 0x107 : 1);
    }
    pid_t quick = fork();
    if (quick == 0)
        _exit(3);
    CHECK(waitpid(slow, &status, WNOHANG) == 0);
    CHECK(waitpid(slow, &status, 0) == slow && WIFEXITED(status) && WEXITSTATUS(status) == 7);
    CHECK_FAILS(waitpid(slow, NULL, 0), ECHILD);
    CHECK_FAILS(waitpid(parent, NULL, 0), ECHILD);
    CHECK_FAILS(waitpid(-1, NULL, 0x1000), EINVAL);
    CHECK(child_result() == 3);
}

CASE(an_orphan_runs_to_its_end)
{
    int ends[2];
    char byte = 0;

    CHECK(pipe(ends) == 0);
    if (in_child()) {
        if (in_child()) {
            sleep_ms(20);
            CHECK(write(ends[1], "x", 1) == 1);
        }
        end_child();
    }
    CHECK(child_result() == 0 && close(ends[1]) == 0 && read(ends[0], &byte, 1) == 1 && byte == 'x');
    CHECK_FAILS(wait(NULL), ECHILD);
}

/* NOLINTBEGIN(clang-analyzer-*): it forbids all that vfork is used for */
CASE(vfork_lends_its_memory_and_waits)
{
    static volatile int written;

    if (vfork() == 0) {
        sleep_ms(10);
        written = 1;
        _exit(5);
    }
    CHECK(written == 1 && child_result() == 5);
    if (vfork() == 0) {
        execl("/busybox", "false", NULL);
        _exit(9);
    }
    CHECK(child_result() == 1);
}
/* NOLINTEND(clang-analyzer-*) */

CASE(execve_passes_arguments_environment_and_descriptors)
{
    char *script = map_pages(1), bytes[64] = "";
    int ends[2];

    CHECK(pipe(ends) == 0);
    if (in_child()) {
        snprintf(script, PAGE, "echo \"$0|$1|$2|$WORD\" >&8; (echo leaked >&9) 2>/dev/null");
        evict(script, 1);
        CHECK(dup2(ends[1], 8) == 8 && dup3(ends[1], 9, O_CLOEXEC) == 9);
        execve("/busybox", (char *[]){"sh", "-c", script, "a b", "", "c", NULL}, (char *[]){"WORD=d", NULL});
        end_child();
    }
    CHECK(child_result() == 1 && read(ends[0], bytes, sizeof bytes) > 0 && strcmp(bytes, "a b||c|d\n") == 0);
}

CASE(execve_that_fails_leaves_the_task_as_it_was)
{
    char *memory = map_filled(1, 1), *huge = map_pages(41), *const none[] = {"x", NULL};

    memset(huge, 'a', 40 * PAGE);
    CHECK_FAILS(execve("missing", none, none), ENOENT);
    CHECK(execve(DATA_FILE, none, none) == -1 && (errno == ENOEXEC || errno == EACCES));
    CHECK_FAILS(execve(KERNEL_ADDRESS, none, none), EFAULT);
    CHECK_FAILS(execve("/busybox", (char **)KERNEL_ADDRESS, none), EFAULT);
    CHECK_FAILS(execve("/busybox", (char *[]){KERNEL_ADDRESS, NULL}, none), EFAULT);
    CHECK_FAILS(execve("/busybox", (char *[]){huge, NULL}, none), E2BIG);
    CHECK(is_filled(memory, 1, 1));
}

CASE(nanosleep_takes_at_least_its_time)
{
    int64_t began = clock_ns(CLOCK_MONOTONIC);

    sleep_ms(25);
    CHECK(clock_ns(CLOCK_MONOTONIC) - began >= 25000000 && clock_ns(CLOCK_MONOTONIC) - began < 1000000000);
    CHECK(syscall(SYS_nanosleep, &(struct timespec){0, 0}, NULL) == 0);
    CHECK_FAILS(nanosleep(&(struct timespec){0, 1000000000}, NULL), EINVAL);
    CHECK_FAILS(nanosleep(&(struct timespec){-1, 0}, NULL), EINVAL);
    CHECK_FAILS(syscall(SYS_nanosleep, KERNEL_ADDRESS, NULL), EFAULT);
    CHECK_FAILS(clock_gettime(99, &(struct timespec){0}), EINVAL);
}

static _Noreturn void keep_busy(int state, int empty_pipe)
{
    for (char byte;;) {
        if (state == 1)
            sleep_ms(100000);
        if (state == 2)
            CHECK(read(empty_pipe, &byte, 1) == 1);
    }
}

CASE(kill_ends_a_task_that_runs_sleeps_or_waits_for_a_pipe)
{
    int ends[2];

    CHECK(pipe(ends) == 0);
    for (int state = 0; state < 3; state++) {
        pid_t child = fork();
        if (child == 0)
            keep_busy(state, ends[0]);
        sleep_ms(5);
        CHECK(kill(child, 0) == 0 && kill(child, SIGTERM) == 0 && child_result() == 128 + SIGTERM);
        CHECK_FAILS(kill(child, 0), ESRCH);
    }
    CHECK_FAILS(kill(getpid(), 99), EINVAL);
}

CASE(a_handler_runs_unless_its_signal_is_blocked)
{
    sigset_t set;

    CHECK(sigaction(SIGUSR1, &(struct sigaction){.sa_handler = note_signal}, NULL) == 0);
    CHECK(sigemptyset(&set) == 0 && sigaddset(&set, SIGUSR1) == 0 && sigprocmask(SIG_BLOCK, &set, NULL) == 0);
    CHECK(kill(getpid(), SIGUSR1) == 0 && last_signal == 0);
    CHECK(sigprocmask(SIG_UNBLOCK, &set, NULL) == 0 && last_signal == SIGUSR1);
    CHECK_FAILS(sigaction(SIGKILL, &(struct sigaction){.sa_handler = note_signal}, NULL), EINVAL);
}

CASE(sigchld_interrupts_a_sleep)
{
    CHECK(sigaction(SIGCHLD, &(struct sigaction){.sa_handler = note_signal}, NULL) == 0);
    if (in_child()) {
        sleep_ms(200);
        end_child();
    }
    CHECK_FAILS(nanosleep(&(struct timespec){5, 0}, NULL), EINTR);
    CHECK(last_signal == SIGCHLD && child_result() == 0);
}

CASE(abort_and_cpu_exceptions_give_their_signals)
{
    static const int signals[] = {SIGABRT, SIGILL, SIGFPE, SIGTRAP, SIGSEGV, SIGSEGV, SIGSEGV};

    for (size_t kind = 0; kind < sizeof signals / sizeof *signals; kind++) {
        if (in_child()) {
            if (kind == 0)
                abort();
            if (kind == 1)
                __asm__ volatile("ud2");
            if (kind == 2)
                __asm__ volatile("xor %%eax, %%eax; div %%eax" : : : "eax", "edx");
            if (kind == 3)
                __asm__ volatile("int3");
            if (kind == 4)
                __asm__ volatile("cli");
            if (kind == 5)
                __asm__ volatile("outb %al, $0xf4");
            if (kind == 6)
                __asm__ volatile("int $14");
            end_child();
        }
        CHECK(child_result() == 128 + signals[kind]);
    }
}

CASE(getrandom_fills_its_buffer)
{
    char first[32] = "", second[32] = "";

    CHECK(getrandom(first, 32, GRND_INSECURE) == 32 && getrandom(second, 32, GRND_INSECURE) == 32);
    CHECK(memcmp(first, second, 32) != 0);
}

CASE(an_unknown_call_gives_enosys)
{
    for (int again = 0; again < 3; again++)
        CHECK_FAILS(syscall(SYS_afs_syscall), ENOSYS);
    CHECK_FAILS(syscall(-1), ENOSYS);
    CHECK_FAILS(syscall(100000), ENOSYS);
}
