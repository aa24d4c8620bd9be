/* brk, mmap2, munmap, mprotect and mremap: their meaning and errors. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

static char *set_break(char *address)
{
    return (char *)syscall(SYS_brk, address);
}

CASE(brk_grows_shrinks_and_gives_zeros_again)
{
    char *start = (char *)(((uintptr_t)set_break(NULL) + PAGE - 1) & -PAGE);

    CHECK(set_break(start + 40 * PAGE) == start + 40 * PAGE);
    CHECK(is_zero(start, 40 * PAGE));
    fill(start, 40, 1);
    evict(start, 20);
    CHECK(set_break(start + 10 * PAGE - 5) == start + 10 * PAGE - 5);
    CHECK(signal_from_load(start + 10 * PAGE) == SIGSEGV);
    CHECK(set_break(start + 40 * PAGE) == start + 40 * PAGE);
    CHECK(is_filled(start, 10, 1));
    CHECK(is_zero(start + 10 * PAGE, 30 * PAGE));
}

CASE(brk_that_fails_returns_the_old_break)
{
    char *old = set_break(NULL);
    char *obstacle = (char *)((uintptr_t)old & -PAGE) + 16 * PAGE;

    CHECK(set_break((char *)PAGE) == old);
    CHECK(set_break(KERNEL_ADDRESS) == old);
    CHECK(set_break((char *)-1) == old);
    CHECK(mmap(obstacle, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == obstacle);
    CHECK(set_break(obstacle + 2 * PAGE) == old);
}

CASE(mmap_refuses_bad_arguments)
{
    char *memory = map_filled(1, 1);
    int file = open(DATA_FILE, O_RDONLY), ends[2];

    CHECK(pipe(ends) == 0);
    CHECK_FAILS(mmap(NULL, 0, READ_WRITE, ANONYMOUS, -1, 0), EINVAL);
    CHECK_FAILS(mmap(NULL, PAGE, READ_WRITE, MAP_ANONYMOUS, -1, 0), EINVAL);
    CHECK_FAILS(mmap(NULL, SIZE_MAX, READ_WRITE, ANONYMOUS, -1, 0), ENOMEM);
    CHECK_FAILS(mmap(NULL, 0xc0000000, PROT_NONE, ANONYMOUS, -1, 0), ENOMEM);
    CHECK_FAILS(mmap(memory + 1, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), EINVAL);
    CHECK_FAILS(mmap(KERNEL_ADDRESS, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), ENOMEM);
    CHECK_FAILS(mmap(memory, -PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0), ENOMEM);
    CHECK_FAILS(mmap(memory, PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED_NOREPLACE, -1, 0), EEXIST);
    CHECK_FAILS(mmap(memory, PAGE, PROT_READ, MAP_PRIVATE | MAP_FIXED, 55, 0), EBADF);
    CHECK_FAILS(mmap(memory, PAGE, READ_WRITE, MAP_SHARED | MAP_FIXED, file, 0), EACCES);
    CHECK_FAILS(mmap(NULL, PAGE, PROT_READ, MAP_PRIVATE, ends[0], 0), ENODEV);
    CHECK(is_filled(memory, 1, 1));
}

CASE(mmap_takes_a_free_hint_and_avoids_a_used_one)
{
    char *used = map_filled(1, 1);

    CHECK(mmap(used + 8 * PAGE, PAGE, READ_WRITE, ANONYMOUS, -1, 0) == used + 8 * PAGE);
    char *elsewhere = mmap(used, 1, READ_WRITE, ANONYMOUS, -1, 0);
    CHECK(elsewhere != used && is_zero(elsewhere, PAGE));
    CHECK(mmap(KERNEL_ADDRESS, PAGE, READ_WRITE, ANONYMOUS, -1, 0) < (void *)0xc0000000);
    CHECK(is_filled(used, 1, 1));
}

CASE(mmap_fixed_replaces_part_of_a_mapping)
{
    char *memory = map_filled(8, 1);

    evict(memory, 4);
    CHECK(mmap(memory + 2 * PAGE, 4 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == memory + 2 * PAGE);
    CHECK(is_filled(memory, 2, 1) && is_zero(memory + 2 * PAGE, 4 * PAGE) && is_filled(memory + 6 * PAGE, 2, 7));
}

CASE(a_huge_mapping_costs_only_what_is_touched)
{
    size_t bytes = (size_t)1 << 30;
    char *memory = mmap(NULL, bytes, READ_WRITE, ANONYMOUS | MAP_NORESERVE, -1, 0);

    fill(memory, 1, 1);
    fill(memory + bytes - PAGE, 1, 2);
    CHECK(is_filled(memory, 1, 1) && is_filled(memory + bytes - PAGE, 1, 2));
    CHECK(munmap(memory, bytes) == 0);
}

CASE(a_private_file_mapping_keeps_its_stores_to_itself)
{
    static char expected[4 * PAGE];
    int file = open(DATA_FILE, O_RDONLY);
    char *first = mmap(NULL, 4 * PAGE, READ_WRITE, MAP_PRIVATE, file, 3 * PAGE);
    char *second = mmap(NULL, 4 * PAGE, PROT_READ, MAP_SHARED, file, 3 * PAGE);

    CHECK(pread(file, expected, sizeof expected, 3 * PAGE) == sizeof expected && close(file) == 0);
    CHECK(memcmp(first, expected, sizeof expected) == 0);
    fill(first + PAGE, 1, 1);
    evict(first + PAGE, 1);
    CHECK(memcmp(second, expected, sizeof expected) == 0 && is_filled(first + PAGE, 1, 1));
    CHECK(madvise(first, 4 * PAGE, MADV_DONTNEED) == 0 && memcmp(first, expected, sizeof expected) == 0);
    CHECK_FAILS(mprotect(second, PAGE, READ_WRITE), EACCES);
}

CASE(a_file_ends_in_zeros_and_then_sigbus)
{
    int file = open(DATA_FILE, O_RDONLY);
    size_t size = (size_t)lseek(file, 0, SEEK_END), tail = size % PAGE;
    char *memory = mmap(NULL, 2 * PAGE, PROT_READ, MAP_PRIVATE, file, (off_t)(size - tail));

    CHECK(memory[tail - 1] == '\n' && is_zero(memory + tail, PAGE - tail));
    CHECK(signal_from_load(memory + PAGE) == SIGBUS);
    CHECK_FAILS(write(1, memory + PAGE, 1), EFAULT);
}

CASE(dev_zero_maps_as_anonymous_memory)
{
    char *memory = mmap(NULL, 2 * PAGE, READ_WRITE, MAP_PRIVATE, open("/dev/zero", O_RDWR), 0);

    fill(memory, 1, 1);
    CHECK(is_filled(memory, 1, 1) && is_zero(memory + PAGE, PAGE));
}

CASE(shared_memory_is_shared_whether_resident_swapped_or_untouched)
{
    char *memory = mmap(NULL, 6 * PAGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    fill(memory, 4, 1);
    evict(memory, 2);
    if (in_child()) {
        CHECK(is_filled(memory, 4, 1));
        fill(memory, 6, 50);
        evict(memory + 4 * PAGE, 1);
        end_child();
    }
    CHECK(child_result() == 0 && is_filled(memory, 6, 50));
    CHECK(madvise(memory, 6 * PAGE, MADV_DONTNEED) == 0 && is_filled(memory, 6, 50));
}

CASE(munmap_cuts_holes)
{
    char *memory = map_filled(8, 1);

    CHECK_FAILS(munmap(memory + 1, PAGE), EINVAL);
    CHECK_FAILS(munmap(memory, 0), EINVAL);
    CHECK_FAILS(munmap(memory, -PAGE), EINVAL);
    CHECK_FAILS(munmap(KERNEL_ADDRESS, PAGE), EINVAL);
    CHECK(munmap(memory + 2 * PAGE, PAGE + 1) == 0);
    CHECK(munmap(memory + 2 * PAGE, PAGE) == 0);
    CHECK(munmap(memory + 7 * PAGE, 9 * PAGE) == 0);
    CHECK(signal_from_load(memory + 3 * PAGE) == SIGSEGV && signal_from_load(memory + 7 * PAGE) == SIGSEGV);
    CHECK(is_filled(memory, 2, 1) && is_filled(memory + 4 * PAGE, 3, 5));
}

CASE(mprotect_changes_part_of_a_mapping_and_keeps_the_data)
{
    char *memory = map_filled(6, 1);

    evict(memory + 2 * PAGE, 2);
    CHECK(mprotect(memory + PAGE, 2 * PAGE, PROT_READ) == 0 && mprotect(memory + 3 * PAGE, PAGE + 1, PROT_NONE) == 0);
    for (size_t page = 0; page < 6; page++) {
        CHECK(signal_from_load(memory + page * PAGE) == (page == 3 || page == 4 ? SIGSEGV : 0));
        CHECK(signal_from_store(memory + page * PAGE) == (page >= 1 && page <= 4 ? SIGSEGV : 0));
    }
    CHECK(mprotect(memory, 6 * PAGE, READ_WRITE) == 0 && is_filled(memory, 6, 1));
    fill(memory, 6, 9);
    CHECK(is_filled(memory, 6, 9));
}

CASE(mprotect_and_munmap_act_at_once_on_a_page_just_used)
{
    for (int call = 0; call < 2; call++) {
        if (in_child()) {
            char *memory = map_filled(1, 1);
            CHECK((call ? munmap(memory, PAGE) : mprotect(memory, PAGE, PROT_READ)) == 0);
            *(volatile char *)memory = 1;
            end_child();
        }
        CHECK(child_result() == 128 + SIGSEGV);
    }
}

CASE(mprotect_does_not_open_a_page_shared_with_the_parent)
{
    char *memory = map_filled(2, 1);

    CHECK(mprotect(memory, 2 * PAGE, PROT_READ) == 0);
    if (in_child()) {
        CHECK(is_filled(memory, 2, 1) && mprotect(memory, 2 * PAGE, READ_WRITE) == 0);
        fill(memory, 2, 7);
        end_child();
    }
    CHECK(child_result() == 0 && is_filled(memory, 2, 1));
}

CASE(mprotect_refuses_bad_arguments)
{
    char *memory = map_pages(2);

    CHECK(mprotect(memory, 0, PROT_NONE) == 0);
    CHECK_FAILS(mprotect(memory + 1, PAGE, PROT_READ), EINVAL);
    CHECK_FAILS(mprotect(memory, PAGE, 0x100), EINVAL);
    CHECK_FAILS(mprotect(memory - PAGE, 2 * PAGE, PROT_READ), ENOMEM);
    CHECK_FAILS(mprotect(memory, -PAGE, PROT_READ), ENOMEM);
    CHECK_FAILS(mprotect(KERNEL_ADDRESS, PAGE, PROT_READ), ENOMEM);
    CHECK(signal_from_store(memory) == 0);
}

CASE(mprotect_acts_up_to_a_hole)
{
    char *memory = map_pages(3);

    CHECK(munmap(memory + PAGE, PAGE) == 0);
    CHECK_FAILS(mprotect(memory, 3 * PAGE, PROT_READ), ENOMEM);
    CHECK(signal_from_store(memory) == SIGSEGV && signal_from_store(memory + 2 * PAGE) == 0);
}

CASE(mremap_grows_and_shrinks_in_place)
{
    char *memory = map_filled(4, 1);

    CHECK(mremap(memory, 4 * PAGE, 8 * PAGE, 0) == memory);
    CHECK(is_filled(memory, 4, 1) && is_zero(memory + 4 * PAGE, 4 * PAGE));
    CHECK(mremap(memory, 8 * PAGE, 2 * PAGE, 0) == memory && signal_from_load(memory + 2 * PAGE) == SIGSEGV);
    CHECK(mremap(memory, 2 * PAGE, 4 * PAGE, MREMAP_MAYMOVE) == memory && is_zero(memory + 2 * PAGE, 2 * PAGE));
}

CASE(mremap_moves_resident_and_swapped_pages)
{
    char *memory = map_filled(8, 1), *target = map_filled(8, 100);

    evict(memory + 2 * PAGE, 2);
    CHECK_FAILS(mremap(memory + PAGE, 4 * PAGE, 6 * PAGE, 0), ENOMEM);
    char *moved = mremap(memory + PAGE, 4 * PAGE, 6 * PAGE, MREMAP_MAYMOVE);
    CHECK(is_filled(moved, 4, 2) && is_zero(moved + 4 * PAGE, 2 * PAGE));
    CHECK(signal_from_load(memory + PAGE) == SIGSEGV && is_filled(memory + 5 * PAGE, 3, 6));
    CHECK(mremap(moved, 6 * PAGE, 3 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, target) == target);
    CHECK(is_filled(target, 3, 2) && is_filled(target + 3 * PAGE, 5, 103));
    CHECK(signal_from_load(moved + 5 * PAGE) == SIGSEGV);
}

CASE(mremap_treats_neighbouring_anonymous_mappings_as_one)
{
    char *memory = map_pages(2);

    CHECK(mmap(memory + 2 * PAGE, 2 * PAGE, READ_WRITE, ANONYMOUS | MAP_FIXED, -1, 0) == memory + 2 * PAGE);
    fill(memory, 4, 1);
    CHECK(mprotect(memory + PAGE, PAGE, PROT_READ) == 0);
    CHECK_FAILS(mremap(memory, 4 * PAGE, 6 * PAGE, MREMAP_MAYMOVE), EFAULT);
    CHECK(mprotect(memory + PAGE, PAGE, READ_WRITE) == 0);
    CHECK(mremap(memory, 4 * PAGE, 6 * PAGE, 0) == memory && is_filled(memory, 4, 1));
}

CASE(mremap_refuses_bad_arguments)
{
    char *memory = map_filled(4, 1);
    const int fixed = MREMAP_MAYMOVE | MREMAP_FIXED;

    CHECK_FAILS(mremap(memory + 1, PAGE, PAGE, 0), EINVAL);
    CHECK_FAILS(mremap(memory, PAGE, 0, 0), EINVAL);
    CHECK_FAILS(mremap(memory, 0, PAGE, MREMAP_MAYMOVE), EINVAL);
    CHECK_FAILS(mremap(memory, PAGE, PAGE, 0x80), EINVAL);
    CHECK_FAILS(mremap(memory, PAGE, PAGE, MREMAP_FIXED, memory + 8 * PAGE), EINVAL);
    CHECK_FAILS(mremap(memory, 2 * PAGE, 2 * PAGE, fixed, memory + PAGE), EINVAL);
    CHECK_FAILS(mremap(memory, PAGE, PAGE, fixed, memory + 8 * PAGE + 1), EINVAL);
    CHECK_FAILS(mremap(memory, PAGE, PAGE, fixed, KERNEL_ADDRESS), EINVAL);
    CHECK_FAILS(mremap(memory + 4 * PAGE, PAGE, 2 * PAGE, MREMAP_MAYMOVE), EFAULT);
    CHECK_FAILS(mremap(memory + 4 * PAGE, 2 * PAGE, PAGE, 0), EFAULT);
    CHECK_FAILS(mremap(memory, 5 * PAGE, 6 * PAGE, MREMAP_MAYMOVE), EFAULT);
    CHECK(is_filled(memory, 4, 1));
}

CASE(thousands_of_mappings)
{
    enum { MAPPINGS = 5000, STRIDE = 37 };
    char *memory = map_pages(2 * MAPPINGS);

    for (size_t index = 0; index < MAPPINGS; index++)
        CHECK(munmap(memory + (index * STRIDE % MAPPINGS * 2 + 1) * PAGE, PAGE) == 0);
    for (size_t index = 0; index < MAPPINGS; index += STRIDE)
        fill(memory + 2 * index * PAGE, 1, index);
    CHECK(signal_from_load(memory + 4321 * PAGE) == SIGSEGV);
    for (size_t index = 0; index < MAPPINGS; index += STRIDE)
        CHECK(is_filled(memory + 2 * index * PAGE, 1, index));
}

CASE(a_fixed_mremap_that_fails_has_emptied_its_target)
{
    char *memory = map_filled(2, 1), *target = map_filled(4, 2);

    CHECK_FAILS(mremap(memory, 3 * PAGE, 3 * PAGE, MREMAP_MAYMOVE | MREMAP_FIXED, target), EFAULT);
    CHECK(is_filled(memory, 2, 1) && signal_from_load(target) == SIGSEGV && is_filled(target + 3 * PAGE, 1, 5));
}

CASE(the_old_mmap_takes_its_arguments_from_memory)
{
    uint32_t arguments[] = {0, PAGE, PROT_READ, MAP_PRIVATE, (uint32_t)open(DATA_FILE, O_RDONLY), 0};

    CHECK(memcmp((char *)syscall(SYS_mmap, arguments), "7919", 4) == 0);
    arguments[5] = 1;
    CHECK_FAILS(syscall(SYS_mmap, arguments), EINVAL);
}
