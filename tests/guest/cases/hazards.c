/* Mistakes that other pagers have shipped, as a task would meet them. Run these in about 64 frames. */
#include "tests/guest/lib/cases.h"

#include <sched.h>

static _Alignas(PAGE) char elf_data[2 * PAGE] = {1, [PAGE] = 2};
static char bss[3 * PAGE];

/* Code on a page of its own, which nothing else keeps resident. */
int lonely_code(void);
__asm__(".pushsection .text; .balign 4096; lonely_code: mov $7, %eax; ret; .balign 4096; .popsection");

CASE(a_page_written_again_after_cleaning_is_saved_again)
{
    char *memory = map_pages(16);

    for (uint32_t round = 0; round < 3; round++) {
        fill(memory, 16, round);
        map_filled(30, 0);
        sleep_ms(100);
        fill(memory, 16, round + 100);
        evict(memory, 16);
        CHECK(is_filled(memory, 16, round + 100));
    }
}

CASE(no_mapping_outlives_its_eviction)
{
    char *memory = map_filled(1, 1);

    for (uint32_t round = 2; round < 6; round++) {
        evict(memory, 1);
        char *reuser = map_filled(2, 77);
        CHECK(is_filled(memory, 1, round - 1));
        fill(memory, 1, round);
        CHECK(is_filled(reuser, 2, 77));
    }
}

CASE(one_dirty_page_among_clean_ones_and_the_reverse)
{
    char *memory = map_filled(8, 1);

    for (int lone_is_dirty = 1; lone_is_dirty >= 0; lone_is_dirty--) {
        evict(memory, 8);
        for (uint32_t page = 0; page < 8; page++) {
            CHECK(!is_zero(memory + page * PAGE, PAGE));
            if ((page == 3) == lone_is_dirty)
                fill(memory + page * PAGE, 1, 50 + page);
        }
    }
    evict(memory, 8);
    CHECK(is_filled(memory, 8, 50));
}

CASE(the_kernels_store_makes_a_page_dirty)
{
    char *memory = map_filled(1, 1);

    evict(memory, 1);
    CHECK(is_filled(memory, 1, 1));
    CHECK(read(open("/dev/zero", O_RDONLY), memory, PAGE) == PAGE);
    evict(memory, 1);
    CHECK(is_zero(memory, PAGE));
}

CASE(a_clean_page_is_not_taken_for_zeros_or_for_its_file)
{
    char *const pages[] = {map_pages(1), elf_data};

    for (size_t kind = 0; kind < 2; kind++) {
        fill(pages[kind], 1, 1);
        for (int round = 0; round < 3; round++) {
            evict(pages[kind], 1);
            CHECK(is_filled(pages[kind], 1, 1));
        }
    }
    CHECK(*(volatile char *)&elf_data[PAGE] == 2);
}

CASE(swapped_pages_forked_twice_and_written_by_all)
{
    char *memory = map_filled(20, 1);

    evict(memory, 20);
    bool first = in_child(), second = in_child();
    uint32_t seed = 100 + 100u * first + 200u * second;
    fill(memory, 10, seed);
    sched_yield();
    evict(memory, 10);
    CHECK(is_filled(memory, 10, seed) && is_filled(memory + 10 * PAGE, 10, 11));
    if (!second)
        CHECK(child_result() == 0);
    if (first || second)
        end_child();
    CHECK(child_result() == 0);
}

CASE(three_hundred_tasks_share_a_page)
{
    enum { SHARERS = 300 };
    char *memory = map_filled(2, 1), byte;
    int gate[2];

    CHECK(pipe(gate) == 0);
    evict(memory, 1);
    for (uint32_t sharer = 0; sharer < SHARERS; sharer++) {
        if (in_child()) {
            CHECK(close(gate[1]) == 0 && read(gate[0], &byte, 1) == 0 && is_filled(memory, 2, 1));
            fill(memory, 2, sharer + 2);
            CHECK(sched_yield() == 0 && is_filled(memory, 2, sharer + 2));
            end_child();
        }
    }
    evict(memory, 2);
    close(gate[1]);
    for (uint32_t sharer = 0; sharer < SHARERS; sharer++)
        CHECK(child_result() == 0);
    CHECK(is_filled(memory, 2, 1));
}

CASE(buffers_across_resident_swapped_and_untouched_pages)
{
    enum { PAGES = 200 };
    int file = open(DATA_FILE, O_RDONLY);
    const char *expected = mmap(NULL, PAGES * PAGE, PROT_READ, MAP_PRIVATE, file, 0);
    char *buffer = map_pages(PAGES + 1);

    fill(buffer, 4, 1);
    evict(buffer + PAGE, 2);
    fill(buffer, 1, 1);
    CHECK(read(file, buffer + 123, PAGES * PAGE) == PAGES * PAGE);
    CHECK(memcmp(buffer + 123, expected, PAGES * PAGE) == 0 && is_zero(buffer + PAGES * PAGE + 123, PAGE - 123));
}

CASE(the_kernel_honours_write_protection)
{
    int zero = open("/dev/zero", O_RDONLY);
    char *memory = map_filled(1, 1);

    CHECK(lonely_code() == 7);
    CHECK_FAILS(read(zero, (void *)lonely_code, 4), EFAULT);
    CHECK(lonely_code() == 7);
    if (in_child()) {
        CHECK(is_filled(memory, 1, 1) && read(zero, memory, PAGE) == PAGE && is_zero(memory, PAGE));
        end_child();
    }
    CHECK(child_result() == 0 && is_filled(memory, 1, 1));
}

CASE(a_forbidden_access_ends_only_its_task)
{
    for (int evicted = 0; evicted < 2; evicted++) {
        if (in_child()) {
            CHECK(lonely_code() == 7);
            if (evicted)
                evict((void *)lonely_code, 1);
            *(volatile char *)lonely_code = 0;
            end_child();
        }
        CHECK(child_result() == 128 + SIGSEGV);
    }
    CHECK(signal_from_store(NULL) == SIGSEGV && signal_from_load(NULL) == SIGSEGV);
    CHECK(signal_from_store(KERNEL_ADDRESS) == SIGSEGV && signal_from_load(KERNEL_ADDRESS) == SIGSEGV);
    CHECK(signal_from_store((void *)-1) == SIGSEGV && lonely_code() == 7);
}

CASE(new_memory_holds_no_old_bytes)
{
    extern char end_of_bss[] __asm__("_end");

    CHECK(munmap(map_filled(100, 1), 100 * PAGE) == 0);
    CHECK(is_zero(bss, sizeof bss) && is_zero(end_of_bss, -(uintptr_t)end_of_bss % PAGE));
    CHECK(is_zero((char *)__builtin_frame_address(0) - 64 * PAGE, 32 * PAGE));
    CHECK(is_zero(map_pages(100), 100 * PAGE));
    char *heap = (char *)sbrk(21 * PAGE) + PAGE;
    memset(heap, 1, 20 * PAGE);
    sbrk(-21 * (intptr_t)PAGE);
    CHECK(sbrk(21 * PAGE) == heap - PAGE && is_zero(heap, 20 * PAGE));
}

CASE(a_backward_copy_across_swapped_pages)
{
    enum { PAGES = 8 };
    char *source = map_filled(PAGES, 1), *target = map_filled(PAGES / 2, 99);
    const char *from = source + PAGES * PAGE - 1;
    char *to = target + PAGES * PAGE - 1;
    size_t count = PAGES * PAGE;

    CHECK(mremap(target, PAGES / 2 * PAGE, PAGES * PAGE, 0) == target);
    evict(source, PAGES);
    evict(target, PAGES);
    __asm__ volatile("std; rep movsb; cld" : "+S"(from), "+D"(to), "+c"(count) : : "memory");
    CHECK(is_filled(source, PAGES, 1) && is_filled(target, PAGES, 1));
}

/* Holds `value` in an x87 and an XMM register while it faults on every page and then spins past a time slice. */
__attribute__((target("sse2"))) static bool registers_survive(uint32_t value, char *memory, size_t pages)
{
    uint32_t from_x87, from_xmm, spins = 8000000;

    __asm__ volatile(
        "fildl %[value]; movd %[value], %%xmm5\n"
        "1: incb (%[memory]); add $4096, %[memory]; dec %[pages]; jnz 1b\n"
        "2: dec %[spins]; jnz 2b\n"
        "fistpl %[x87]; movd %%xmm5, %[xmm]"
        : [x87] "=m"(from_x87), [xmm] "=m"(from_xmm), [memory] "+r"(memory), [pages] "+r"(pages), [spins] "+r"(spins)
        : [value] "m"(value)
        : "xmm5", "st(7)", "memory", "cc");
    return from_x87 == value && from_xmm == value;
}

CASE(each_task_keeps_its_own_vector_registers)
{
    char *memory = map_pages(100);
    bool child = in_child();

    for (uint32_t round = 0; round < 3; round++)
        CHECK(registers_survive(1000u * child + round + 1, memory, 100));
    if (child)
        end_child();
    CHECK(child_result() == 0);
}
