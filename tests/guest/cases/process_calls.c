/* waitid, process groups, limits, names and what a task may ask about itself. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

#include <asm/ldt.h>
#include <linux/sched.h>
#include <sched.h>
#include <spawn.h>
#include <sys/prctl.h>
#include <sys/random.h>
#include <sys/resource.h>

static pid_t sleeping_child(void)
{
    pid_t child = fork();

    if (child == 0) {
        sleep_ms(100000);
        end_child();
    }
    return child;
}

CASE(waitid_can_look_without_taking)
{
    const pid_t child = sleeping_child();
    siginfo_t info = {.si_pid = 1};

    CHECK(waitid(P_PID, (id_t)child, &info, WEXITED | WNOHANG) == 0 && info.si_pid == 0 && info.si_signo == 0);
    CHECK_FAILS(waitid(P_ALL, 0, &info, WNOHANG), EINVAL);
    CHECK_FAILS(waitid(P_PID, 0, &info, WEXITED), EINVAL);
    CHECK_FAILS(waitid(7, 0, &info, WEXITED), EINVAL);
    CHECK(kill(child, SIGTERM) == 0 && waitid(P_ALL, 0, &info, WEXITED | WNOWAIT) == 0);
    CHECK(info.si_pid == child && info.si_signo == SIGCHLD && info.si_code == CLD_KILLED && info.si_status == SIGTERM);
    CHECK(kill(child, SIGKILL) == 0 && waitid(P_PGID, 0, &info, WEXITED) == 0 && info.si_status == SIGTERM);
    CHECK_FAILS(waitid(P_ALL, 0, &info, WEXITED), ECHILD);
}

CASE(a_process_group_is_signalled_and_waited_for_as_one)
{
    const pid_t first = sleeping_child(), second = sleeping_child(), outsider = sleeping_child();

    CHECK(getpgid(first) == getpgrp() && setpgid(first, 0) == 0 && setpgid(second, first) == 0);
    CHECK_FAILS(setpgid(outsider, second), EPERM);
    CHECK_FAILS(setpgid(getppid(), 0), ESRCH);
    CHECK_FAILS(setpgid(0, -1), EINVAL);
    CHECK(getpgid(second) == first && kill(-first, SIGTERM) == 0);
    CHECK(waitpid(-first, NULL, 0) + waitpid(-first, NULL, 0) == first + second);
    CHECK_FAILS(waitpid(-first, NULL, 0), ECHILD);
    CHECK_FAILS(kill(-first, 0), ESRCH);
    CHECK(waitpid(0, NULL, WNOHANG) == 0 && kill(outsider, SIGKILL) == 0 && waitpid(0, NULL, 0) == outsider);
}

CASE(setsid_starts_a_session_once)
{
    CHECK(getsid(0) == getsid(getppid()) && setsid() == getpid() && getsid(0) == getpid() && getpgrp() == getpid());
    CHECK_FAILS(setsid(), EPERM);
    CHECK_FAILS(setpgid(0, getpgid(getppid())), EPERM);
}

static int store_and_end(void *word)
{
    *(int *)word = 1;
    return 3;
}

CASE(clone_can_share_memory_and_choose_its_signal)
{
    static int word;
    int status = 0;
    pid_t told = 0;
    const pid_t child = clone(store_and_end, map_pages(2) + 2 * PAGE, CLONE_VM | CLONE_PARENT_SETTID, &word, &told);

    CHECK_FAILS(waitpid(child, NULL, 0), ECHILD);
    CHECK(waitpid(child, &status, (int)__WCLONE) == child && WEXITSTATUS(status) == 3 && word == 1 && told == child);
    CHECK_FAILS(syscall(SYS_clone, CLONE_THREAD | CLONE_VM, 0), EINVAL);
    CHECK_FAILS(syscall(SYS_clone, CLONE_SIGHAND, 0), EINVAL);
    CHECK_FAILS(syscall(SYS_clone3, &(struct clone_args){0}, 8), EINVAL);
    CHECK_FAILS(syscall(SYS_clone3, &(struct clone_args){.stack = PAGE}, sizeof(struct clone_args)), EINVAL);
    CHECK_FAILS(syscall(SYS_clone3, map_filled(1, 1), 200), E2BIG);
}

CASE(posix_spawn_reports_a_missing_program)
{
    pid_t child;

    CHECK(posix_spawn(&child, "/missing", NULL, NULL, (char *[]){"x", NULL}, environ) == ENOENT);
    CHECK(posix_spawn(&child, "/busybox", NULL, NULL, (char *[]){"false", NULL}, environ) == 0 && child_result() == 1);
}

CASE(limits_are_checked_and_inherited)
{
    struct rlimit limit;
    const pid_t child = sleeping_child();

    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){20, 30}) == 0);
    CHECK_FAILS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){31, 30}), EINVAL);
    CHECK_FAILS(setrlimit(RLIMIT_NOFILE, &(struct rlimit){30, RLIM_INFINITY}), EPERM);
    CHECK_FAILS(getrlimit(RLIM_NLIMITS, &limit), EINVAL);
    CHECK(prlimit(child, RLIMIT_CORE, &(struct rlimit){5, 6}, NULL) == 0);
    CHECK(prlimit(child, RLIMIT_CORE, NULL, &limit) == 0 && limit.rlim_cur == 5 && limit.rlim_max == 6);
    CHECK(kill(child, SIGKILL) == 0 && child_result() == 128 + SIGKILL);
    CHECK_FAILS(prlimit(child, RLIMIT_CORE, NULL, &limit), ESRCH);
    if (in_child()) {
        CHECK(syscall(SYS_ugetrlimit, RLIMIT_NOFILE, &limit) == 0 && limit.rlim_cur == 20 && limit.rlim_max == 30);
        CHECK(syscall(SYS_getrlimit, RLIMIT_FSIZE, &limit) == 0 && limit.rlim_max == INT32_MAX);
        end_child();
    }
    CHECK(child_result() == 0);
}

/* The program itself takes well under 8 MB. */
CASE(limits_on_memory_count_what_is_mapped)
{
    const size_t megabyte = 1 << 20;

    CHECK(setrlimit(RLIMIT_AS, &(struct rlimit){48 * megabyte, RLIM_INFINITY}) == 0);
    char *held = mmap(NULL, 40 * megabyte, PROT_NONE, ANONYMOUS, -1, 0);
    CHECK(held != MAP_FAILED && mmap(held, 40 * megabyte, PROT_READ, ANONYMOUS | MAP_FIXED, -1, 0) == held);
    CHECK_FAILS(mmap(NULL, 8 * megabyte, PROT_NONE, ANONYMOUS, -1, 0), ENOMEM);
    CHECK_FAILS(mremap(held, 40 * megabyte, 48 * megabyte, MREMAP_MAYMOVE), ENOMEM);
    CHECK_FAILS(sbrk(8 * megabyte), ENOMEM);

    CHECK(munmap(held + 20 * megabyte, 20 * megabyte) == 0);
    CHECK(setrlimit(RLIMIT_DATA, &(struct rlimit){16 * megabyte, RLIM_INFINITY}) == 0);
    CHECK_FAILS(mprotect(held, 20 * megabyte, READ_WRITE), ENOMEM);
    CHECK(mprotect(held, 8 * megabyte, READ_WRITE) == 0);
    CHECK_FAILS(mmap(NULL, 8 * megabyte, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
    CHECK(mmap(NULL, 16 * megabyte, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0) != MAP_FAILED);
}

CASE(a_thread_has_a_name_of_fifteen_letters)
{
    char name[17] = "";

    CHECK(prctl(PR_GET_NAME, name) == 0 && strcmp(name, "process_calls") == 0);
    CHECK(prctl(PR_SET_NAME, "abcdefghijklmnopqrstuvwxyz") == 0);
    CHECK(prctl(PR_GET_NAME, name) == 0 && strcmp(name, "abcdefghijklmno") == 0);
    CHECK_FAILS(prctl(PR_SET_NAME, KERNEL_ADDRESS), EFAULT);
    CHECK_FAILS(prctl(9999), EINVAL);
}

CASE(a_child_can_ask_to_end_with_its_parent)
{
    int ends[2];
    char byte = 0;

    CHECK(pipe(ends) == 0);
    if (in_child()) {
        if (in_child()) {
            CHECK(prctl(PR_SET_PDEATHSIG, SIGKILL) == 0 && kill(getppid(), SIGTERM) == 0);
            sleep_ms(2000);
            CHECK(write(ends[1], "x", 1) == 1);
            end_child();
        }
        pause();
    }
    CHECK(child_result() == 128 + SIGTERM && close(ends[1]) == 0 && read(ends[0], &byte, 1) == 0);
}

CASE(there_is_one_cpu_and_the_usual_policy)
{
    cpu_set_t cpus;
    struct sched_param parameters = {1};

    CHECK(sched_getaffinity(0, sizeof cpus, &cpus) == 0 && CPU_COUNT(&cpus) == 1 && sched_getcpu() == 0);
    CHECK(sched_setaffinity(getpid(), sizeof cpus, &cpus) == 0);
    CPU_ZERO(&cpus);
    CHECK_FAILS(sched_setaffinity(0, sizeof cpus, &cpus), EINVAL);
    CHECK_FAILS(sched_getaffinity(0, 3, &cpus), EINVAL);
    CHECK_FAILS(sched_getaffinity(0x3ffff0, sizeof cpus, &cpus), ESRCH);
    CHECK_FAILS(sched_setparam(0, &parameters), EINVAL);
    CHECK(sched_getscheduler(0) == SCHED_OTHER && sched_getparam(0, &parameters) == 0 && !parameters.sched_priority);
    CHECK(sched_get_priority_max(SCHED_FIFO) == 99 && getpriority(PRIO_PROCESS, 0) == 0);
}

CASE(a_task_is_root)
{
    uid_t real = 1, effective = 1, saved = 1;

    CHECK(getresuid(&real, &effective, &saved) == 0 && !real && !effective && !saved);
    CHECK(setuid(0) == 0 && setgid(0) == 0 && seteuid(0) == 0 && getgroups(0, NULL) == 0);
}

CASE(a_segment_of_local_storage_reads_back_as_it_was_set)
{
    struct user_desc wanted = {
        .entry_number = -1U, .base_addr = 0x12345678, .limit = 0xabcde, .seg_32bit = 1, .useable = 1};

    CHECK(syscall(SYS_set_thread_area, &wanted) == 0);
    struct user_desc found = {.entry_number = wanted.entry_number};
    CHECK(syscall(SYS_get_thread_area, &found) == 0 && found.base_addr == 0x12345678 && found.limit == 0xabcde);
    CHECK(found.seg_32bit && found.useable && !found.read_exec_only && !found.limit_in_pages && !found.seg_not_present);
    found.entry_number = 1;
    CHECK_FAILS(syscall(SYS_get_thread_area, &found), EINVAL);
}

CASE(getrandom_fills_a_long_buffer)
{
    char *memory = map_pages(2);

    CHECK(getrandom(memory, 2 * PAGE, GRND_INSECURE) == 2 * PAGE && !is_zero(memory + 2 * PAGE - 32, 32));
    CHECK_FAILS(getrandom(memory, 1, GRND_INSECURE | GRND_RANDOM), EINVAL);
}
