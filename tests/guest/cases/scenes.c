/* Scenes that a boot test names one at a time, because it sets the options for each or reads the log afterwards. */
#include "tests/guest/lib/cases.h"

#include <sys/resource.h>

static void touch(char *memory, size_t pages)
{
    for (size_t page = 0; page < pages; page++)
        ((volatile char *)memory)[page * PAGE] = 1;
}

/* The instruction, its source and its target each lie across two pages. */
CASE(six_page_instruction)
{
    static const unsigned char movsl_and_return[] = {0x3e, 0xa5, 0xc3};
    char *code = map_pages(2) + PAGE - 1, *source = map_pages(2) + PAGE - 2, *target = map_pages(2) + PAGE - 2;
    char *from = source, *to = target;

    CHECK(mprotect(code - PAGE + 1, 2 * PAGE, READ_WRITE | PROT_EXEC) == 0);
    memcpy(code, movsl_and_return, sizeof movsl_and_return);
    memcpy(source, "four", sizeof "four");
    puts("ready");
    __asm__ volatile("call *%2" : "+S"(from), "+D"(to) : "r"(code) : "memory");
    CHECK(strcmp(target, "four") == 0);
}

/* With every frame that can be locked locked, a copy on write has little but its own source to evict. */
CASE(copy_with_no_frame_to_spare)
{
    char *memory = map_filled(6, 1), *locked = map_pages(64);

    while (mlock(locked, PAGE) == 0)
        locked += PAGE;
    bool child = in_child();
    for (uint32_t page = 0; page < 6; page++) {
        CHECK(is_filled(memory + page * PAGE, 1, page + 1));
        ((volatile uint32_t *)memory)[page * PAGE / 4] ^= 1u + child;
    }
    for (uint32_t page = 0; page < 6; page++)
        ((volatile uint32_t *)memory)[page * PAGE / 4] ^= 1u + child;
    CHECK(is_filled(memory, 6, 1));
    if (child)
        end_child();
    CHECK(child_result() == 0);
}

/* Each round needs 200 pages, so with room for 300 the second dies if the first kept its frames or slots. */
CASE(give_memory_back)
{
    enum { PAGES = 200 };

    for (int round = 0; round < 3; round++) {
        CHECK(munmap(map_filled(PAGES, 1), PAGES * PAGE) == 0);
        CHECK(madvise(map_filled(PAGES, 1), PAGES * PAGE, MADV_DONTNEED) == 0);
        touch(sbrk(PAGES * PAGE), PAGES);
        sbrk(-PAGES * (intptr_t)PAGE);
        for (int killed = 0; killed < 2; killed++) {
            if (in_child()) {
                map_filled(PAGES, 1);
                if (killed)
                    kill(getpid(), SIGTERM);
                end_child();
            }
            CHECK(child_result() == (killed ? 128 + SIGTERM : 0));
        }
    }
}

static void fork_64_megabytes(size_t written)
{
    enum { PAGES = 16384 };
    char *memory = map_pages(PAGES);

    touch(memory, PAGES);
    if (in_child()) {
        for (size_t page = 0; page < PAGES; page++)
            CHECK(memory[page * PAGE] == 1);
        touch(memory, written);
        end_child();
    }
    CHECK(child_result() == 0);
}

CASE(large_fork_that_reads)
{
    fork_64_megabytes(0);
}

CASE(large_fork_that_writes_1000_pages)
{
    fork_64_megabytes(1000);
}

CASE(idle_a_while)
{
    sleep_ms(500);
}

/* Memory is full of dirty pages that are unused while the disk is idle, and evicted only afterwards. */
CASE(dirty_then_idle)
{
    map_filled(250, 1);
    sleep_ms(500);
    touch(map_pages(100), 100);
}

/* A parent and its child fault on the same swapped pages at the same time. */
CASE(two_tasks_want_one_page)
{
    char *memory = map_filled(100, 1);

    evict(memory, 100);
    sleep_ms(500);
    bool child = in_child();
    CHECK(is_filled(memory, 100, 1));
    if (child)
        end_child();
    CHECK(child_result() == 0);
}

/* The pages called cold are the youngest, so a pager that ignored the advice would evict the others. */
CASE(cold_pages_go_first)
{
    char *warm = map_filled(60, 1), *cold = map_filled(60, 100);

    CHECK(resident_pages(warm, 60) == 60 && madvise(cold, 60 * PAGE, MADV_COLD) == 0);
    for (int page = 0; page < 500 && resident_pages(cold, 60) > 30; page++)
        touch(map_pages(1), 1);
    CHECK(resident_pages(warm, 60) == 60 && is_filled(cold, 60, 100));
}

static void read_back_with(int advice)
{
    char *memory = map_filled(512, 1);

    CHECK(madvise(memory, 512 * PAGE, advice) == 0 && is_filled(memory, 512, 1));
}

CASE(read_back_advised_random)
{
    read_back_with(MADV_RANDOM);
}

CASE(read_back_advised_sequential)
{
    read_back_with(MADV_SEQUENTIAL);
}

CASE(lock_all_that_is_allowed)
{
    char *memory = map_pages(1000);
    size_t locked = 0;

    while (mlock(memory + locked * PAGE, PAGE) == 0)
        locked++;
    CHECK(errno == ENOMEM);
    CHECK(is_filled(map_filled(300, 1), 300, 1) && resident_pages(memory, locked) == locked);
    CHECK(munmap(memory, PAGE) == 0 && mlock(memory + locked * PAGE, PAGE) == 0);
    printf("locked=%zu\n", locked);
}

CASE(fork_without_end)
{
    int gate[2], children = 0;
    pid_t child;
    char byte;

    CHECK(pipe(gate) == 0);
    while ((child = fork()) > 0)
        children++;
    if (child == 0)
        _exit(close(gate[1]) || read(gate[0], &byte, 1));
    CHECK(errno == EAGAIN && close(gate[1]) == 0);
    for (int index = 0; index < children; index++)
        CHECK(child_result() == 0);
    CHECK(signal_from_load(&byte) == 0);
    printf("children=%d\n", children);
}

CASE(map_without_end)
{
    char *next = (char *)0x20000000;
    int mappings = 0;

    for (; mmap(next, 3 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == next; next += 4 * PAGE)
        mappings++;
    CHECK(errno == ENOMEM);
    next -= 4 * PAGE;
    CHECK_FAILS(munmap(next + PAGE, PAGE), ENOMEM);
    CHECK_FAILS(mprotect(next + PAGE, PAGE, PROT_READ), ENOMEM);
    touch(next, 3);
    CHECK(munmap(next, 3 * PAGE) == 0 && mmap(next, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == next);
    printf("mappings=%d\n", mappings);
}

CASE(open_without_end)
{
    int last = -1, ends[2];

    for (int descriptor; (descriptor = open("/dev/null", O_RDONLY)) >= 0;)
        last = descriptor;
    CHECK(errno == EMFILE && close(last) == 0);
    CHECK_FAILS(pipe(ends), EMFILE);
    CHECK(dup(0) == last);
    printf("descriptors=%d\n", last + 1);
}

CASE(there_is_no_raw_disk)
{
    CHECK_FAILS(open("/dev/raw", O_RDWR), ENOENT);
}

/* For raw=1M, in fewer frames than that. */
CASE(raw_disk)
{
    enum { BLOCKS = 256 };
    int disk = open("/dev/raw", O_RDWR);
    char *written = map_filled(BLOCKS, 1), *buffer = map_filled(BLOCKS + 1, 999);

    CHECK(read(disk, buffer, PAGE) == PAGE && is_zero(buffer, PAGE));
    CHECK(lseek(disk, 0, SEEK_END) == BLOCKS * PAGE && read(disk, buffer, PAGE) == 0);
    CHECK_FAILS(write(disk, written, PAGE), ENOSPC);
    CHECK(lseek(disk, 0, SEEK_SET) == 0 && write(disk, written, BLOCKS * PAGE) == BLOCKS * PAGE);
    CHECK(pread(disk, buffer, (BLOCKS + 1) * PAGE, 0) == BLOCKS * PAGE && is_filled(buffer, BLOCKS, 1));
    CHECK(pwrite(disk, written, PAGE, 7 * PAGE) == PAGE && pread(disk, buffer, 2 * PAGE, 7 * PAGE) == 2 * PAGE);
    CHECK(is_filled(buffer, 1, 1) && is_filled(buffer + PAGE, 1, 9));
    CHECK_FAILS(pread(disk, buffer, 100, 0), EINVAL);
    CHECK_FAILS(pread(disk, buffer, PAGE, 100), EINVAL);
    CHECK_FAILS(pwrite(disk, KERNEL_ADDRESS, PAGE, 0), EFAULT);
}
