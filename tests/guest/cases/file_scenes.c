/* Scenes about files that need a run of their own, or hold only here. tests/boot/files.bats names each. */
#include "tests/guest/lib/files.h"

#include <pthread.h>
#include <time.h>

static uint32_t now_us(void)
{
    struct timespec now;

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (uint32_t)(now.tv_sec * 1000000 + now.tv_nsec / 1000);
}

/* Prints how many pages fitted. */
CASE(a_file_fills_swap)
{
    char *page = map_pages(1);
    const int file = make_file("/tmp/large", "");
    uint32_t pages = 0;

    for (fill(page, 1, 0); write(file, page, PAGE) == PAGE;)
        fill(page, 1, ++pages);
    CHECK(errno == ENOSPC && status_of("/tmp/large").st_size == pages * PAGE);
    for (uint32_t index = 0; index < pages; index++)
        CHECK(pread(file, page, PAGE, (off_t)(index * PAGE)) == PAGE && is_filled(page, 1, index));
    CHECK(pwrite(file, page, PAGE, 0) == PAGE && close(file) == 0 && unlink("/tmp/large") == 0);
    const int second = make_file("/tmp/second", "");
    CHECK_FAILS(fallocate(second, 0, 0, (off_t)(2 * pages * PAGE)), ENOSPC);
    CHECK(status_of("/tmp/second").st_size == 0);
    for (uint32_t index = 0; index < pages * 9 / 10; index++)
        CHECK(write(second, page, PAGE) == PAGE);
    printf("%u\n", pages);
}

CASE(names_and_pipes_run_out)
{
    char name[16];
    int count = 0, ends[2];

    CHECK(chdir("/tmp") == 0);
    while (mkdir("deeper", 0777) == 0 && chdir("deeper") == 0)
        count++;
    CHECK(errno == ENOSPC && count > 1000);
    CHECK_FAILS(syscall(SYS_getcwd, name, sizeof name), ENAMETOOLONG);
    CHECK_FAILS(pipe(ends), ENFILE);
    CHECK(is_filled(map_filled(200, 1), 200, 1));
    for (int removed = 0; removed < 20; removed++)
        CHECK(chdir("..") == 0 && rmdir("deeper") == 0);
    CHECK(pipe(ends) == 0 && creat("file", 0666) >= 0);
}

/* Prints the microseconds that 1000 look-ups take in the folder `many`, whose files are numbered from 1. */
CASE(time_of_look_ups)
{
    const uint32_t began = now_us();
    char name[16];

    for (int number = 0; number < 1000; number++) {
        sprintf(name, "many/%d", 1 + number % 100);
        CHECK(access(name, F_OK) == 0);
    }
    printf("%u\n", now_us() - began);
}

/* Prints the microseconds that it takes to touch each page of the file `data`. */
CASE(time_of_a_mapped_file)
{
    const size_t bytes = (size_t)status_of("data").st_size;
    const volatile char *memory = mmap(NULL, bytes, PROT_READ, MAP_PRIVATE, open("data", O_RDONLY), 0);
    const uint32_t began = now_us();

    for (size_t at = 0; at < bytes; at += PAGE)
        CHECK(memory[at] == 'y');
    printf("%u\n", now_us() - began);
}

CASE(a_file_of_the_hosts_is_changed)
{
    const int file = open(DATA_FILE, O_RDWR);
    char *mapped = mmap(NULL, 4 * PAGE, READ_WRITE, MAP_SHARED, file, 0), bytes[8];
    char *before = memcpy(map_pages(4), mapped, 4 * PAGE);

    mapped[1] = before[1] = 'm';
    CHECK(pwrite(file, "w", 1, PAGE) == 1 && pread(file, bytes, 4, 0) == 4 && memcmp(bytes, "7m19", 4) == 0);
    before[PAGE] = 'w';
    CHECK(ftruncate(file, 2 * PAGE + 5) == 0 && ftruncate(file, 400 * PAGE) == 0);
    evict(mapped, 4);
    CHECK(memcmp(mapped, before, 2 * PAGE + 5) == 0 && is_zero(mapped + 2 * PAGE + 5, 2 * PAGE - 5));
    CHECK(pread(file, bytes, 8, 399 * PAGE) == 8 && is_zero(bytes, 8));
    CHECK(is_zero(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, file, 398 * PAGE), PAGE));
}

CASE(standard_input_is_mapped)
{
    const char *mapped = mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, STDIN_FILENO, 0);

    CHECK(memcmp(mapped, "text\n", 5) == 0 && is_zero(mapped + 5, PAGE - 5));
}

enum { RACED_PAGES = 24, RACED_DESCRIPTOR = 20 };

/* Each call may fail. Mapped pages are touched through calls, where a missing one is no signal. */
static void *race(void *seed)
{
    static const char *const names[] = {"a", "b", "d", "d/a", ("../" DATA_FILE)};
    unsigned state = (unsigned)(uintptr_t)seed;
    char *const mapped = (char *)0x30000000, *own = map_filled(3, 1);
    const int file = RACED_DESCRIPTOR;

    for (;;) {
        const char *name = names[rand_r(&state) % 5], *other = names[rand_r(&state) % 5];
        const off_t offset = rand_r(&state) % (int)(RACED_PAGES * PAGE);
        const int sharing = rand_r(&state) % 2 ? MAP_SHARED : MAP_PRIVATE, choice = rand_r(&state) % 14;
        char *buffer = rand_r(&state) % 2 ? own : mapped + offset / 2;
        int opened = -1;
        /* clang-format off */
        switch (choice) {
        case 0:  opened = open(name, O_RDWR | O_CREAT, 0666); dup2(opened, file); close(opened); break;
        case 1:  syscall(SYS_ftruncate, file, offset); break;
        case 2:  syscall(SYS_mmap2, mapped, RACED_PAGES * PAGE, READ_WRITE, sharing | MAP_FIXED, file, 0); break;
        case 3:  rename(name, other); break;
        case 4:  syscall(sharing == MAP_SHARED ? SYS_unlink : SYS_mkdir, name, 0777); break;
        case 5:  lockf(file, F_TLOCK, offset); break;
        case 6:  madvise(mapped, RACED_PAGES * PAGE, MADV_PAGEOUT); break;
        case 7:
        case 8:
        case 9:  syscall(SYS_pread64, file, buffer, 3 * PAGE, offset, 0); break;
        default: syscall(SYS_pwrite64, file, buffer, 3 * PAGE, offset, 0); break;
        }
        /* clang-format on */
        sched_yield();
    }
    return NULL;
}

/* Threads of two tasks close, unmap, truncate and remove what the others are using, until they are killed. */
CASE(files_are_raced_for)
{
    pid_t children[2];
    pthread_t thread;

    CHECK(chdir("/tmp") == 0 && dup2(open("../" DATA_FILE, O_RDWR), RACED_DESCRIPTOR) == RACED_DESCRIPTOR);
    for (uintptr_t round = 0; round < 6; round++) {
        for (uintptr_t child = 0; child < 2; child++) {
            if ((children[child] = fork()) != 0)
                continue;
            for (uintptr_t index = 1; index < 3; index++)
                CHECK(pthread_create(&thread, NULL, race, (void *)(round * 8 + child * 4 + index)) == 0);
            race((void *)(round * 8 + child * 4));
        }
        sleep_ms(100);
        for (size_t child = 0; child < 2; child++)
            CHECK(kill(children[child], SIGKILL) == 0 && child_result() == 128 + SIGKILL);
    }
}

CASE(all_is_locked)
{
    char *before = map_pages(8);

    CHECK_FAILS(mlockall(MCL_ONFAULT), EINVAL);
    CHECK(mlockall(MCL_CURRENT | MCL_FUTURE) == 0 && resident_pages(before, 8) == 8);
    char *after = mmap(NULL, 8 * PAGE, READ_WRITE, ANONYMOUS, -1, 0);
    CHECK(resident_pages(after, 8) == 8);
    CHECK_FAILS(madvise(after, PAGE, MADV_DONTNEED), EINVAL);
    CHECK_FAILS(mmap(NULL, 4096 * PAGE, READ_WRITE, ANONYMOUS, -1, 0), EAGAIN);
    if (in_child()) {
        CHECK(resident_pages(map_pages(8), 8) == 0 && madvise(before, PAGE, MADV_DONTNEED) == 0);
        end_child();
    }
    CHECK(child_result() == 0 && munlockall() == 0 && madvise(after, PAGE, MADV_DONTNEED) == 0);
    char *large = map_pages(4096);
    CHECK_FAILS(mlockall(MCL_CURRENT), ENOMEM);
    CHECK(munmap(large, 4096 * PAGE) == 0 && madvise(before, PAGE, MADV_DONTNEED) == 0);
}

/* ---- For disks of 10 ms: a file is cut short while one of its pages is being read ---- */

static void *truncate_soon(void *file)
{
    sleep_ms(1);
    CHECK(ftruncate((int)file, 0) == 0);
    return NULL;
}

static void *cut_to_five_bytes(void *file)
{
    CHECK(ftruncate((int)file, 5) == 0);
    return NULL;
}

/* Runs the code once, so that it need not be read from the slow disk in the middle of a scene. */
static void rehearse(void *(*run)(void *))
{
    const int file = make_file("/tmp/rehearsal", "text");
    char byte = 0;

    CHECK(pread(file, &byte, 1, 0) == 1);
    join_thread(start_thread(run, (void *)file));
    sleep_ms(500);
}

CASE(a_read_that_a_truncation_overtakes_finds_the_end)
{
    const int file = open(DATA_FILE, O_RDWR);
    char byte = 0;

    rehearse(truncate_soon);
    const pthread_t cutter = start_thread(truncate_soon, (void *)file);
    CHECK(pread(file, &byte, 1, 0) == 0);
    join_thread(cutter);
}

CASE(a_read_that_a_truncation_overtakes_gives_no_zeros)
{
    const int file = make_file("/tmp/text", "0123456789");
    char bytes[10];

    rehearse(cut_to_five_bytes);
    CHECK(posix_fadvise(file, 0, 0, POSIX_FADV_DONTNEED) == 0);
    sleep_ms(100);
    const pthread_t cutter = start_thread(cut_to_five_bytes, (void *)file);
    sleep_ms(1);
    CHECK(pread(file, bytes, sizeof bytes, 0) == 5 && memcmp(bytes, "01234", 5) == 0);
    join_thread(cutter);
}

CASE(a_truncation_that_is_killed_leaves_a_sound_file)
{
    const int file = open(DATA_FILE, O_RDWR);

    if (in_child()) {
        rehearse(truncate_soon);
        CHECK(madvise(mmap(NULL, PAGE, PROT_READ, MAP_SHARED, file, 0), PAGE, MADV_WILLNEED) == 0);
        start_thread(truncate_soon, (void *)file);
        sleep_ms(2);
        syscall(SYS_exit_group, 0);
    }
    CHECK(child_result() == 0);
    CHECK(status_of(DATA_FILE).st_size == 0);
    CHECK(write(file, "new", 3) == 3 && has_text(DATA_FILE, "new"));
}
