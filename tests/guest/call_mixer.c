/*
 * call_mixer FIRST LAST [show]: for each seed, makes system calls with good and bad arguments, in a folder of its own,
 * and prints a digest of their results. It prints the same on Linux. With `show` it prints each call too.
 *
 * No call can wait or reach outside that folder. What docs/ lists as unlike Linux is left out.
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/futex.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/uio.h>
#include <sys/wait.h>
#include <unistd.h>

enum { PAGE = 4096, CALLS = 400, BUFFER = 0x30000000, BUFFER_BYTES = 4 * PAGE, ARENA = 0x31000000, ARENA_PAGES = 8 };
enum { BAD = 0x1000, FIRST_DESCRIPTOR = 3, DESCRIPTORS = 8 };

#define COUNT(array) (sizeof(array) / sizeof *(array))
#define ONE_OF(...) ((const long[]){__VA_ARGS__}[draw(sizeof((const long[]){__VA_ARGS__}) / sizeof(long))])
#define SOME_OF(...) (some_of((const long[]){__VA_ARGS__, 0}))

/* The letters are those of argument(). One after `>` says what is compared, if not the result itself: see outcome(). */
#define CALL(name, arguments)                                                                                          \
    {                                                                                                                  \
        SYS_##name, #name, arguments                                                                                   \
    }
static const struct call {
    long number;
    const char *name, *arguments;
} calls[] = {
    /* clang-format off */
    CALL(openat, "dpom"), CALL(openat, "dpom"), CALL(openat, "dpom"), CALL(open, "pom"), CALL(open, "pom"),
    CALL(close, "f"), CALL(close, "f"), CALL(dup, "f"), CALL(dup2, "ff"), CALL(dup3, "ffc"), CALL(pipe2, "bN"),
    CALL(eventfd2, "iN"), CALL(epoll_create1, "c"), CALL(memfd_create, "p1"), CALL(fcntl64, "fCi"), CALL(flock, "El"),
    CALL(fcntl64, "uKk"), CALL(ioctl, "fIb"), CALL(poll, "q10>b"), CALL(epoll_ctl, "fife"), CALL(epoll_wait, "fbi0"),
    CALL(read, "fbn>b"), CALL(write, "fbn"), CALL(write, "fbn"), CALL(pread64, "fbnnh>b"), CALL(pwrite64, "fbnnh"),
    CALL(readv, "fvi"), CALL(writev, "fvi"), CALL(lseek, "fiw"), CALL(ftruncate, "fn"), CALL(truncate, "pn"),
    CALL(fallocate, "f0nhnh"), CALL(fsync, "f"), CALL(fadvise64, "fn0ni"), CALL(getdents64, "fbg>0"),
    CALL(mkdirat, "dpm"), CALL(mkdir, "pm"), CALL(mknodat, "dpM0"), CALL(symlinkat, "pdp"), CALL(linkat, "dpdpa"),
    CALL(unlinkat, "dpa"), CALL(rmdir, "p"), CALL(renameat2, "dpdpr"), CALL(rename, "pp"), CALL(readlinkat, "dpbn>b"),
    CALL(fstatat64, "dpba>s"), CALL(fstat64, "fb>s"), CALL(statx, "dpaib"), CALL(faccessat2, "dpia"), CALL(umask, "m"),
    CALL(fchmodat, "dpm"), CALL(fchmod, "um"), CALL(fchownat, "dpiia"), CALL(utimensat, "dpta"), CALL(statfs, "pb"),
    CALL(mmap2, "ALPFD1"), CALL(mmap2, "ALPFD1"), CALL(munmap, "AL"), CALL(mprotect, "ALP"), CALL(msync, "ALi"),
    CALL(madvise, "ALV"), CALL(mincore, "ALb"), CALL(mremap, "ALLRA"), CALL(munlock, "AL"),
    CALL(rt_sigaction, "S0b8"), CALL(rt_sigprocmask, "ibb8"), CALL(rt_sigpending, "b8"), CALL(sigaltstack, "Tb"),
    CALL(rt_sigtimedwait, "bbt8"), CALL(futex, "AUit00"), CALL(waitid, "iibW0"), CALL(wait4, "ibW0"),
    CALL(clock_gettime, "ib"), CALL(clock_getres, "ib"), CALL(nanosleep, "tb"), CALL(getitimer, "ib"),
    CALL(timer_create, "j0b>0"), CALL(timer_gettime, "ib"), CALL(timer_delete, "i"), CALL(getrusage, "ib"),
    CALL(ugetrlimit, "Sb"), CALL(getrandom, "bni"), CALL(sched_getaffinity, "0nb>0"), CALL(getcwd, "bg>0"),
    CALL(socketpair, "Xy0b"), CALL(sendto, "fbnz00"), CALL(recvfrom, "fbnz00>b"), CALL(shutdown, "fi"), CALL(syncfs, "f"),
    CALL(preadv, "fvinh"), CALL(pwritev, "fvinh"), CALL(ppoll, "q1Z08>b"), 
    CALL(clock_nanosleep, "x1tb"), CALL(sched_getparam, "0b"), CALL(getpgid, "0>0"), CALL(mlock, "AL"), CALL(link, "pp"),
    /* clang-format on */
};

static uint32_t random_state, digest = 1;
static bool show;

static uint32_t draw(uint32_t choices)
{
    random_state = random_state * 1664525 + 1013904223;
    return (random_state >> 8) % choices;
}

static long some_of(const long *flags)
{
    long set = 0;

    for (; *flags; flags++)
        set |= draw(6) ? 0 : *flags;
    return set;
}

static const char *const paths[] = {"a",  "a",  "b", "b",   "d",   "d",   "d/a", "d/b",  "d/d", "a/",
                                    "d/", "b/", ".", "d/.", "b/a", "./b", "",    "d//a", "a/.", "d/d/a"};

/* The address of a structure, or now and then a bad one. */
static long holding(const void *bytes, size_t size)
{
    static char rooms[2][64];
    static size_t turn;

    return draw(16) ? (long)memcpy(rooms[++turn % 2], bytes, size) : BAD;
}

static long structure(char letter)
{
    long words[8] = {0};

    /* clang-format off */
    switch (letter) {
    case 'k': words[0] = (long)draw(4); words[0] |= (long)draw(4) << 16; words[1] = words[0] >> 16 == SEEK_END ? 5 : ONE_OF(0, 5, -5); words[2] = ONE_OF(0, 3, -3); break;
    case 'q': words[0] = FIRST_DESCRIPTOR + (long)draw(DESCRIPTORS); words[1] = SOME_OF(POLLIN, POLLOUT, POLLPRI, POLLRDNORM, POLLWRNORM); break;
    case 'e': words[0] = SOME_OF(EPOLLIN, EPOLLOUT, EPOLLONESHOT); break;
    case 'v': words[0] = words[2] = BUFFER; words[1] = ONE_OF(0, 8, 100, -1); words[3] = ONE_OF(0, 7); break;
    case 't': words[0] = ONE_OF(0, 0, 0, -1); words[1] = ONE_OF(0, 1, -1, 1000000000, UTIME_NOW, UTIME_OMIT); break;
    default:  words[0] = BUFFER; words[1] = ONE_OF(0, 1, 2, 3); words[2] = ONE_OF(0, 100, BUFFER_BYTES); break; /* a stack_t */
    }
    /* clang-format on */
    return holding(words, sizeof words);
}

static long unless_of_type(long descriptor, mode_t type)
{
    struct stat64 status;

    return fstat64(descriptor, &status) == 0 && (status.st_mode & S_IFMT) == type ? -1 : descriptor;
}

static long argument(char letter)
{
    /* clang-format off */
    switch (letter) {
    case '0': return 0;
    case '1': return (long)draw(2);
    case '8': return ONE_OF(8, 8, 8, 8, 4, 16);
    case 'i': return (long)draw(7) - 1;
    case 'x': return ONE_OF(0, 1, 4, 6, 7, 10, 99); /* a clock, but not of CPU time */
    case 'y': return SOCK_STREAM | SOCK_NONBLOCK | ONE_OF(0, SOCK_CLOEXEC, 0x100);
    case 'z': return ONE_OF(0, MSG_DONTWAIT, MSG_NOSIGNAL, MSG_WAITALL);
    case 'Z': return holding((long[2]){0, ONE_OF(0, 0, -1)}, 2 * sizeof(long));
    case 'X': return AF_UNIX;
    case 'j': return (long)draw(8);
    case 'h': return draw(16) ? 0 : -1; /* the high half of an offset */
    case 'n': return ONE_OF(0, 1, 8, 8, 100, 100, 1000);
    case 'g': return ONE_OF(0, 1, PAGE);
    case 'b': return draw(16) ? BUFFER : BAD;
    case 'p': return draw(40) ? (long)paths[draw(COUNT(paths))] : BAD;
    case 'f': return draw(20) ? FIRST_DESCRIPTOR + (long)draw(DESCRIPTORS) : ONE_OF(-1, 5000);
    case 'u': return unless_of_type(argument('f'), 0);        /* on Linux, all eventfds and epolls share one inode */
    case 'D': return unless_of_type(argument('f'), S_IFSOCK); /* there, mapping a socket empties the range and fails */
    case 'E': return unless_of_type(argument('u'), S_IFREG);  /* and a mapping keeps a file's flock() */
    case 'd': return draw(5) ? AT_FDCWD : argument('f');
    case 'm': return ONE_OF(0777, 0644, 0, 06755);
    case 'M': return ONE_OF(S_IFIFO, S_IFREG, 0, S_IFDIR, S_IFLNK) | 0666;
    case 'o': return O_NONBLOCK | ONE_OF(0, 1, 2, 2, 2 | O_CREAT, 2 | O_CREAT, 3, O_PATH, O_TMPFILE | 2) | (draw(2) ? 0 : SOME_OF(O_EXCL, O_TRUNC, O_APPEND, O_DIRECTORY, O_NOFOLLOW, O_CLOEXEC));
    case 'c': return ONE_OF(0, 0, O_CLOEXEC, 1);
    case 'N': return O_NONBLOCK | ONE_OF(0, 0, O_CLOEXEC, 1, 2);
    case 'C': return ONE_OF(F_DUPFD, F_GETFD, F_SETFD, F_GETFL, F_GETPIPE_SZ, 999);
    case 'K': return ONE_OF(5, 6); /* F_GETLK and F_SETLK */
    case 'l': return ONE_OF(1, 2, 8, 3, 0) | 4;
    case 'I': return ONE_OF(FIONREAD, FIOCLEX, TCGETS);
    case 'w': return ONE_OF(SEEK_SET, SEEK_CUR, SEEK_END, 5);
    case 'a': return ONE_OF(0, 0, 0, AT_SYMLINK_NOFOLLOW, AT_REMOVEDIR, AT_SYMLINK_FOLLOW, AT_EMPTY_PATH, 1);
    case 'r': return ONE_OF(0, 0, RENAME_NOREPLACE, RENAME_EXCHANGE, 3, 8);
    case 'A': return ARENA + PAGE * (long)draw(ARENA_PAGES) + !draw(12);
    case 'L': return ONE_OF(0, 1, PAGE, PAGE, 2 * PAGE, 3 * PAGE);
    case 'P': return ONE_OF(PROT_NONE, PROT_READ, PROT_READ | PROT_WRITE, PROT_READ | PROT_WRITE, PROT_READ | PROT_EXEC, 0x10);
    case 'F': return ONE_OF(MAP_SHARED, MAP_PRIVATE, MAP_PRIVATE, 0, 3) | ONE_OF(MAP_FIXED, MAP_FIXED_NOREPLACE) | ONE_OF(0, MAP_ANONYMOUS);
    case 'V': return ONE_OF(MADV_NORMAL, MADV_WILLNEED, MADV_DONTNEED, MADV_FREE, MADV_COLD, MADV_PAGEOUT, MADV_POPULATE_READ, MADV_POPULATE_WRITE, 999);
    case 'R': return ONE_OF(0, MREMAP_FIXED, MREMAP_FIXED | MREMAP_MAYMOVE, MREMAP_FIXED | MREMAP_MAYMOVE, 8);
    case 'S': return ONE_OF(0, SIGKILL, SIGUSR1, 15, 16, 64, 65);
    case 'U': return ONE_OF(FUTEX_WAIT, FUTEX_WAKE, FUTEX_WAKE_BITSET, 99) | FUTEX_PRIVATE_FLAG;
    case 'W': return SOME_OF(WNOHANG, WEXITED, WSTOPPED, WNOWAIT, 0x10);
    default:  return structure(letter);
    }
    /* clang-format on */
}

static uint32_t mixed(uint32_t sum, const uint8_t *bytes, size_t count)
{
    while (count--)
        sum = (sum ^ *bytes++) * 16777619;
    return sum;
}

/* Of a call that succeeded: `b` is the bytes that it gave, `s` a file's status, and `0` only that it succeeded. */
static long outcome(char kind, const struct call *call, const long *words, long result)
{
    const struct stat64 *status = (const void *)BUFFER;

    if (kind == 'b' && *call->arguments == 'q')
        return result ? ((const struct pollfd *)words[0])->revents : 0;
    if (kind == 'b')
        return result * 1000 + (long)(mixed(1, (const uint8_t *)BUFFER, (size_t)result) % 1000);
    if (kind == 's')
        return (long)(status->st_mode << 12 | status->st_nlink << 8 |
                      (S_ISREG(status->st_mode) ? (uint32_t)status->st_size % 251 : 0));
    return kind == '0' ? 0 : result;
}

static void make_call(const struct call *call)
{
    const char *letter = call->arguments;
    long words[6] = {0};

    for (size_t index = 0; index < 1024; index++)
        ((uint8_t *)BUFFER)[index] = (uint8_t)(index % 8 ? 0 : random_state + index);
    for (long *word = words; *letter && *letter != '>'; letter++)
        *word++ = argument(*letter);
    long result = syscall(call->number, words[0], words[1], words[2], words[3], words[4], words[5]);
    result = result == -1 ? -errno : outcome(letter[*letter == '>'], call, words, result);
    digest = mixed(digest, (const uint8_t *)&result, sizeof result);
    if (!show)
        return;
    printf("%s(", call->name);
    for (size_t index = 0; call->arguments + index < letter; index++) {
        const char kind = call->arguments[index];
        if (kind == 'p' && words[index] != BAD)
            printf("'%s' ", (const char *)words[index]);
        else if (strchr("kqevtT", kind) && words[index] != BAD)
            printf("{%lx %lx %lx} ", ((long *)words[index])[0], ((long *)words[index])[1], ((long *)words[index])[2]);
        else
            printf("%lx ", words[index]);
    }
    printf(") = %ld\n", result);
}

static void mix(uint32_t seed)
{
    char folder[] = "/tmp/callsXXXXXX";

    mkdir("/tmp", 01777);
    umask(022);
    closefrom(FIRST_DESCRIPTOR);
    if (!mkdtemp(folder) || chdir(folder) != 0 || signal(SIGPIPE, SIG_IGN) == SIG_ERR ||
        mmap((void *)BUFFER, BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_FIXED, -1, 0) ==
            MAP_FAILED)
        exit(1);
    random_state = seed * 2654435761U;
    for (int count = 0; count < CALLS; count++)
        make_call(&calls[draw(COUNT(calls))]);
    printf("call_mixer seed=%u digest=%08x\n", seed, digest);
    exit(0);
}

int main(int count, char **arguments)
{
    int status = 0;

    if (count < 3) {
        fputs("usage: call_mixer FIRST LAST [show]\n", stderr);
        return 2;
    }
    show = count > 3;
    for (uint32_t seed = strtoul(arguments[1], NULL, 10); !status && seed <= strtoul(arguments[2], NULL, 10); seed++) {
        if (fork() == 0)
            mix(seed);
        wait(&status);
    }
    return status != 0;
}
