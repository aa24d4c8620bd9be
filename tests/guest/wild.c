/*
 * wild SEED CALLS: makes system calls with random numbers and awkward arguments. The kernel must live.
 *
 * The calls are made by a series of children, since most soon unmap their own code or wait for ever.
 * Every other child has three threads that all do so, and a timer whose signal breaks their waits.
 * Elsewhere such calls would do real harm, so it refuses to run on any kernel but Secondhand.
 */
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/time.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PAGE = 4096, PLAYGROUND = 0x30000000, PLAYGROUND_PAGES = 48, CALLS_A_CHILD = 2000, HIGHEST_CALL = 460 };
enum { NO_SUCH_TASK = 0x7ffffff0, THREAD_FLAGS = CLONE_VM | CLONE_FS | CLONE_FILES | CLONE_SIGHAND | CLONE_THREAD };

#define COUNT(array) (sizeof(array) / sizeof *(array))

static _Thread_local uint32_t random_state;
static volatile uint32_t *calls_made; /* shared with the children */

static uint32_t random_word(void)
{
    random_state ^= random_state << 13;
    random_state ^= random_state >> 17;
    random_state ^= random_state << 5;
    return random_state;
}

static uint32_t random_argument(void)
{
    static const uint32_t edges[] = {0x7fffffff,
                                     0x80000000,
                                     0xbffff000,
                                     0xbfffffff,
                                     0xc0000000,
                                     0xc0100000,
                                     0xfffff000,
                                     0xffffffff,
                                     (uint32_t)AT_FDCWD,
                                     MAP_FIXED | MAP_PRIVATE,
                                     0x21,
                                     0x22,
                                     0x31,
                                     0x32,
                                     MADV_PAGEOUT,
                                     O_RDWR | O_CREAT,
                                     O_WRONLY | O_TRUNC,
                                     O_PATH,
                                     THREAD_FLAGS,
                                     CLONE_VM | CLONE_VFORK | SIGCHLD,
                                     (uint32_t)-6 /* the CPU clock of this process */};
    static const char *const names[] = {
        "/dev/zero", "/dev/null",     "/dev/raw",   "/",   "rows.txt", "recurse", "",   "/tmp",
        "/tmp/a",    "/tmp/b",        "a",          "a/b", "b/../a",   ".",       "..", "/dev/urandom",
        "/dev/fd/3", "/proc/self/fd", "/dev/stdout"};
    uint32_t word = random_word() >> 4;

    switch (random_word() % 12) {
    case 0:
        return random_word();
    case 1:
        return edges[word % COUNT(edges)];
    case 2:
        return (uintptr_t)names[word % COUNT(names)];
    case 3:
        return PLAYGROUND + word % (PLAYGROUND_PAGES * PAGE);
    case 4:
    case 5:
        return PLAYGROUND + word % PLAYGROUND_PAGES * PAGE;
    case 6:
        return word % 12 * PAGE;
    case 7:
        return word % 70;
    case 8:
        return 0;
    default:
        return word % 8;
    }
}

/* Half of the calls are drawn from one of these lists, so that they meet each other's results. */
static const uint16_t memory_calls[] = {
    SYS_mmap2,   SYS_mmap2,  SYS_munmap,  SYS_mprotect, SYS_mremap,     SYS_mremap,   SYS_madvise,
    SYS_mincore, SYS_mlock,  SYS_munlock, SYS_brk,      SYS_read,       SYS_write,    SYS_pwrite64,
    SYS_pread64, SYS_writev, SYS_readv,   SYS_open,     SYS_pipe2,      SYS_dup2,     SYS_close,
    SYS__llseek, SYS_execve, SYS_msync,   SYS_mlockall, SYS_munlockall, SYS_ftruncate};
static const uint16_t file_calls[] = {
    SYS_open,      SYS_creat,  SYS_openat,     SYS_close,         SYS_read,       SYS_write,       SYS_mmap2,
    SYS_mkdir,     SYS_rmdir,  SYS_unlink,     SYS_rename,        SYS_link,       SYS_symlink,     SYS_readlink,
    SYS_chdir,     SYS_fchdir, SYS_getcwd,     SYS_getdents64,    SYS_truncate,   SYS_ftruncate,   SYS_fcntl64,
    SYS_flock,     SYS_poll,   SYS__newselect, SYS_epoll_create1, SYS_epoll_ctl,  SYS_epoll_wait,  SYS_eventfd2,
    SYS_dup2,      SYS_statx,  SYS_mknod,      SYS_renameat2,     SYS_linkat,     SYS_ppoll,       SYS_pselect6,
    SYS_fallocate, SYS_sendto, SYS_recvfrom,   SYS_shutdown,      SYS_socketcall, SYS_getsockname, SYS_execveat};
static const uint16_t process_calls[] = {SYS_clone,           SYS_clone3,          SYS_fork,
                                         SYS_waitid,          SYS_wait4,           SYS_futex,
                                         SYS_futex,           SYS_futex_time64,    SYS_set_robust_list,
                                         SYS_set_tid_address, SYS_set_thread_area, SYS_kill,
                                         SYS_tgkill,          SYS_rt_sigqueueinfo, SYS_rt_sigaction,
                                         SYS_sigprocmask,     SYS_rt_sigprocmask,  SYS_rt_sigtimedwait,
                                         SYS_sigaltstack,     SYS_timer_create,    SYS_timer_settime,
                                         SYS_timer_delete,    SYS_setitimer,       SYS_setrlimit,
                                         SYS_setpgid,         SYS_prctl,           SYS_sched_yield};

static uint32_t theme;

static uint32_t random_call(void)
{
    const uint32_t word = random_word() >> 4;

    if (random_word() % 2)
        return word % HIGHEST_CALL;
    return theme == 0   ? memory_calls[word % COUNT(memory_calls)]
           : theme == 1 ? file_calls[word % COUNT(file_calls)]
                        : process_calls[word % COUNT(process_calls)];
}

/* `words` is the call's number and its six arguments. If `forks`, a new task exits before it uses its stack. */
void make_call(const uint32_t words[7], int forks);
__asm__(".pushsection .text\n"
        "make_call: pusha; mov 36(%esp), %eax; cmpl $0, 40(%esp)\n"
        "    mov 4(%eax), %ebx; mov 8(%eax), %ecx; mov 12(%eax), %edx; mov 16(%eax), %esi\n"
        "    mov 20(%eax), %edi; mov 24(%eax), %ebp; mov (%eax), %eax; jne 1f\n"
        "    int $0x80; popa; ret\n"
        "1:  int $0x80; test %eax, %eax; jz 2f; popa; ret\n"
        "2:  mov $1, %eax; int $0x80\n"
        ".popsection");

static void prepare_child(void)
{
    uint32_t *playground = mmap((void *)PLAYGROUND, PLAYGROUND_PAGES * PAGE, PROT_READ | PROT_WRITE,
                                MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0);
    int ends[2], sockets[2];

    for (size_t page = 0; playground != MAP_FAILED && page < PLAYGROUND_PAGES; page += 2)
        for (size_t word = 0; word < 16; word++)
            playground[page * PAGE / 4 + word] = page % 4 ? random_word() % 4 * (random_word() % 4) : random_argument();
    for (int descriptor = 0; descriptor < 3; descriptor++)
        close(descriptor);
    open("/dev/zero", O_RDWR);
    open("rows.txt", O_RDONLY);
    open("/dev/raw", O_RDWR);
    if (pipe2(ends, random_word() % 4 ? O_NONBLOCK : 0) != 0)
        _exit(1);
    socketpair(AF_UNIX, SOCK_STREAM | (random_word() % 4 ? SOCK_NONBLOCK : 0), 0, sockets);
    epoll_ctl(epoll_create1(0), EPOLL_CTL_ADD, sockets[0], &(struct epoll_event){.events = random_word() | EPOLLIN});
}

/* The calls that act on a task by its id get none but the caller's, so the parent and bystanders are spared. */
static void aim_at_self(uint32_t words[7])
{
    const uint32_t call = words[0];
    const bool names_thread = call == SYS_tgkill || call == SYS_rt_tgsigqueueinfo;

    if (names_thread || call == SYS_kill || call == SYS_tkill || call == SYS_rt_sigqueueinfo || call == SYS_prlimit64)
        words[1] = random_word() % 4 ? (uint32_t)getpid() : NO_SUCH_TASK;
    if (names_thread)
        words[2] = words[1] + random_word() % 3;
}

static void *make_calls(void *seed)
{
    random_state = (uintptr_t)seed | 1;
    while (__atomic_load_n(calls_made, __ATOMIC_RELAXED) < CALLS_A_CHILD) {
        uint32_t words[7] = {random_call()}, call = words[0];

        for (size_t index = 1; index < 7; index++)
            words[index] = random_argument();
        aim_at_self(words);
        __atomic_fetch_add(calls_made, 1, __ATOMIC_RELAXED);
        make_call(words, call == SYS_fork || call == SYS_vfork || call == SYS_clone || call == SYS_clone3);
    }
    _exit(0);
}

static void do_nothing(int number)
{
    (void)number;
}

static void start_threads_and_signals(void)
{
    pthread_t thread;

    for (int number = 1; number <= SIGRTMAX; number++)
        if (number != SIGSEGV && number != SIGBUS && number != SIGILL && number != SIGFPE)
            sigaction(number, &(struct sigaction){.sa_handler = do_nothing, .sa_flags = number % 2 * SA_SIGINFO}, NULL);
    setitimer(ITIMER_REAL, &(struct itimerval){{0, 3000}, {0, 3000}}, NULL);
    for (int count = 0; count < 2; count++)
        pthread_create(&thread, NULL, make_calls, (void *)random_word());
}

static void go_wild(uint32_t child)
{
    theme = child % 3;
    prepare_child();
    if (child % 2)
        start_threads_and_signals();
    make_calls((void *)random_word());
}

/* Kills the child once it has gone a while without a call. Returns how many it made. */
static uint32_t supervise(pid_t child)
{
    uint32_t seen = 0;

    while (waitpid(child, NULL, WNOHANG) == 0) {
        nanosleep(&(struct timespec){0, 20000000}, NULL);
        if (*calls_made == seen)
            kill(child, SIGKILL);
        seen = *calls_made;
    }
    return *calls_made <= CALLS_A_CHILD + 2 ? *calls_made : 0; /* a call may have written over the count */
}

int main(int count, char **arguments)
{
    struct utsname system;

    if (count != 3 || uname(&system) != 0 || !strcasestr(system.release, "secondhand")) {
        fputs("usage: wild SEED CALLS, on Secondhand only\n", stderr);
        return 2;
    }
    uint32_t seed = strtoul(arguments[1], NULL, 10), wanted = strtoul(arguments[2], NULL, 10), made = 0, children = 0;

    calls_made = mmap(NULL, PAGE, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
    for (; made < wanted; children++) {
        random_state = (seed * 1000003 + children) * 2654435761u | 1;
        *calls_made = 0;
        pid_t child = fork();
        if (child == 0)
            go_wild(children);
        if (child < 0)
            return 1;
        made += supervise(child);
    }
    printf("wild calls=%u children=%u\n", made, children);
    return 0;
}
