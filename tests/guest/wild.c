/*
 * wild SEED CALLS: makes system calls with random numbers and awkward arguments. The kernel must live.
 *
 * The calls are made by a series of children, since most soon unmap their own code or wait for ever.
 * Elsewhere such calls would do real harm, so it refuses to run on any kernel but Secondhand.
 */
#include <fcntl.h>
#include <signal.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/utsname.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { PAGE = 4096, PLAYGROUND = 0x30000000, PLAYGROUND_PAGES = 48, CALLS_A_CHILD = 2000, HIGHEST_CALL = 460 };
enum { NO_SUCH_TASK = 0x7ffffff0 };

#define COUNT(array) (sizeof(array) / sizeof *(array))

static uint32_t random_state;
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
                                     MADV_PAGEOUT};
    static const char *const names[] = {"/dev/zero", "/dev/null", "/dev/raw", "/", "rows.txt", "recurse", ""};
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

static uint32_t random_call(void)
{
    static const uint32_t favourites[] = {SYS_mmap2,   SYS_mmap2,    SYS_munmap,  SYS_mprotect, SYS_mremap, SYS_mremap,
                                          SYS_madvise, SYS_mincore,  SYS_mlock,   SYS_munlock,  SYS_brk,    SYS_read,
                                          SYS_write,   SYS_pwrite64, SYS_pread64, SYS_writev,   SYS_readv,  SYS_open,
                                          SYS_pipe2,   SYS_dup2,     SYS_close,   SYS__llseek,  SYS_execve};

    return random_word() % 2 ? favourites[random_word() % COUNT(favourites)] : random_word() % HIGHEST_CALL;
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
    int ends[2];

    for (size_t page = 0; playground != MAP_FAILED && page < PLAYGROUND_PAGES; page += 2)
        for (size_t word = 0; word < 8; word++)
            playground[page * PAGE / 4 + word] = random_argument();
    for (int descriptor = 0; descriptor < 3; descriptor++)
        close(descriptor);
    open("/dev/zero", O_RDWR);
    open("rows.txt", O_RDONLY);
    open("/dev/raw", O_RDWR);
    if (pipe2(ends, random_word() % 4 ? O_NONBLOCK : 0) != 0)
        _exit(1);
}

static _Noreturn void go_wild(void)
{
    prepare_child();
    for (int made = 0; made < CALLS_A_CHILD; made++) {
        uint32_t words[7] = {random_call()}, call = words[0];

        for (size_t index = 1; index < 7; index++)
            words[index] = random_argument();
        if (call == SYS_kill || call == SYS_tkill || call == SYS_tgkill) /* spare the parent and bystanders */
            words[1] = random_word() % 8 ? NO_SUCH_TASK : (uint32_t)getpid();
        if (call == SYS_tgkill)
            words[2] = words[1];
        ++*calls_made;
        make_call(words, call == SYS_fork || call == SYS_vfork || call == SYS_clone || call == SYS_clone3);
    }
    _exit(0);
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
    return *calls_made <= CALLS_A_CHILD ? *calls_made : 0; /* a call may have written over the count */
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
            go_wild();
        if (child < 0)
            return 1;
        made += supervise(child);
    }
    printf("wild calls=%u children=%u\n", made, children);
    return 0;
}
