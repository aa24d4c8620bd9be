/* mincore, madvise, mlock and getrusage: their meaning and errors. Every case holds on Linux with swap too. */
#include "tests/guest/lib/cases.h"

#include <sys/resource.h>

static struct rusage usage_of(int who)
{
    struct rusage usage = {0};

    CHECK(getrusage(who, &usage) == 0);
    return usage;
}

CASE(mincore_tells_touched_pages_from_untouched)
{
    char *memory = map_pages(4);
    unsigned char states[5] = {9, 9, 9, 9, 9};

    CHECK(mlock(memory + 2 * PAGE, PAGE) == 0);
    CHECK(mincore(memory, 3 * PAGE + 1, states) == 0 && memcmp(states, "\0\0\1\0\11", 5) == 0);
    CHECK(mincore(memory, 0, states) == 0);
    CHECK_FAILS(mincore(memory + 1, PAGE, states), EINVAL);
    CHECK_FAILS(mincore(memory, 5 * PAGE, states), ENOMEM);
    CHECK_FAILS(mincore(KERNEL_ADDRESS, PAGE, states), ENOMEM);
    CHECK_FAILS(mincore(memory, PAGE, (unsigned char *)KERNEL_ADDRESS), EFAULT);
}

CASE(dontneed_discards_resident_and_swapped_pages)
{
    char *memory = map_filled(6, 1);

    evict(memory, 3);
    CHECK(madvise(memory + PAGE, 4 * PAGE, MADV_DONTNEED) == 0 && resident_pages(memory + PAGE, 4) == 0);
    CHECK(is_filled(memory, 1, 1) && is_zero(memory + PAGE, 4 * PAGE) && is_filled(memory + 5 * PAGE, 1, 6));
}

CASE(dontneed_in_a_child_leaves_the_parent_alone)
{
    char *memory = map_filled(4, 1);

    evict(memory, 2);
    if (in_child()) {
        CHECK(madvise(memory, 4 * PAGE, MADV_DONTNEED) == 0 && is_zero(memory, 4 * PAGE));
        end_child();
    }
    CHECK(child_result() == 0 && is_filled(memory, 4, 1));
}

CASE(madvise_acts_on_both_sides_of_a_hole)
{
    char *memory = map_filled(3, 1);

    CHECK(munmap(memory + PAGE, PAGE) == 0);
    CHECK_FAILS(madvise(memory, 3 * PAGE, MADV_DONTNEED), ENOMEM);
    CHECK(is_zero(memory, PAGE) && is_zero(memory + 2 * PAGE, PAGE));
}

CASE(madvise_refuses_bad_arguments)
{
    char *memory = map_filled(1, 1);

    CHECK(madvise(memory, 0, MADV_DONTNEED) == 0);
    CHECK_FAILS(madvise(memory + 1, PAGE, MADV_DONTNEED), EINVAL);
    CHECK_FAILS(madvise(memory, PAGE, 999), EINVAL);
    CHECK_FAILS(madvise(memory, -PAGE, MADV_DONTNEED), EINVAL);
    CHECK_FAILS(madvise(KERNEL_ADDRESS, PAGE, MADV_DONTNEED), ENOMEM);
    CHECK(is_filled(memory, 1, 1));
}

CASE(other_advice_keeps_the_data)
{
    static const int advice[] = {MADV_RANDOM, MADV_SEQUENTIAL, MADV_NORMAL, MADV_COLD, MADV_PAGEOUT, MADV_WILLNEED};
    char *memory = map_pages(8);

    for (uint32_t index = 0; index < sizeof advice / sizeof *advice; index++) {
        fill(memory, 6, index);
        CHECK(madvise(memory + PAGE, 7 * PAGE, advice[index]) == 0 && is_filled(memory, 6, index));
    }
}

CASE(pageout_evicts_and_willneed_fetches)
{
    char *memory = map_filled(4, 1);

    CHECK(madvise(memory, 4 * PAGE, MADV_PAGEOUT) == 0);
    sleep_ms(50);
    CHECK(resident_pages(memory, 4) == 0);
    CHECK(madvise(memory, 4 * PAGE, MADV_WILLNEED) == 0);
    sleep_ms(50);
    CHECK(resident_pages(memory, 4) == 4 && is_filled(memory, 4, 1));
}

CASE(mlock_brings_pages_in_and_keeps_them)
{
    char *memory = map_pages(4);

    fill(memory, 2, 1);
    evict(memory, 2);
    CHECK(mlock(memory + 100, 3 * PAGE) == 0 && resident_pages(memory, 4) == 4);
    CHECK(is_filled(map_filled(300, 9), 300, 9) && resident_pages(memory, 4) == 4);
    CHECK_FAILS(madvise(memory, PAGE, MADV_DONTNEED), EINVAL);
    CHECK_FAILS(madvise(memory, PAGE, MADV_PAGEOUT), EINVAL);
    CHECK(is_filled(memory, 2, 1));
    CHECK(munlock(memory, 4 * PAGE) == 0 && madvise(memory, 4 * PAGE, MADV_DONTNEED) == 0);
}

CASE(a_child_does_not_inherit_locks)
{
    char *memory = map_filled(2, 1);

    CHECK(mlock(memory, 2 * PAGE) == 0);
    if (in_child()) {
        CHECK(madvise(memory, 2 * PAGE, MADV_DONTNEED) == 0);
        end_child();
    }
    CHECK(child_result() == 0 && is_filled(memory, 2, 1));
}

CASE(mlock_refuses_holes)
{
    char *memory = map_pages(1);

    CHECK(mlock(memory, 0) == 0 && munlock(memory, PAGE) == 0);
    CHECK_FAILS(mlock(memory, 2 * PAGE), ENOMEM);
    CHECK_FAILS(munlock(memory, 2 * PAGE), ENOMEM);
    CHECK_FAILS(mlock(KERNEL_ADDRESS, PAGE), ENOMEM);
}

CASE(getrusage_counts_minor_and_major_faults)
{
    struct rusage before = usage_of(RUSAGE_SELF);
    char *memory = map_pages(80);

    CHECK(madvise(memory, 80 * PAGE, MADV_RANDOM) == 0);
    for (size_t page = 0; page < 80; page += 4)
        fill(memory + page * PAGE, 1, 1);
    CHECK(usage_of(RUSAGE_SELF).ru_minflt >= before.ru_minflt + 20);
    evict(memory, 80);
    sleep_ms(50);
    before = usage_of(RUSAGE_SELF);
    CHECK(is_filled(memory, 1, 1));
    CHECK(usage_of(RUSAGE_SELF).ru_majflt > before.ru_majflt);
    CHECK_FAILS(getrusage(77, &before), EINVAL);
    CHECK_FAILS(syscall(SYS_getrusage, RUSAGE_SELF, KERNEL_ADDRESS), EFAULT);
}

CASE(a_childs_faults_are_reported_once_it_is_waited_for)
{
    struct rusage child = {0};

    if (in_child()) {
        char *memory = map_pages(80);
        for (size_t page = 80; page > 0; page -= 2)
            memory[(page - 1) * PAGE] = 1;
        end_child();
    }
    CHECK(usage_of(RUSAGE_CHILDREN).ru_minflt == 0);
    CHECK(wait4(-1, NULL, 0, &child) > 0 && child.ru_minflt >= 40);
    CHECK(usage_of(RUSAGE_CHILDREN).ru_minflt == child.ru_minflt);
}

CASE(freed_pages_are_kept_if_written_again)
{
    char *memory = map_filled(4, 1), *shared = mmap(NULL, PAGE, READ_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

    CHECK(madvise(memory, 4 * PAGE, MADV_FREE) == 0);
    fill(memory, 2, 7);
    evict(memory, 4);
    CHECK(is_filled(memory, 2, 7) && is_zero(memory + 2 * PAGE, 2 * PAGE));
    CHECK_FAILS(madvise(shared, PAGE, MADV_FREE), EINVAL);
}

CASE(a_child_does_not_get_what_is_not_to_be_forked)
{
    char *memory = map_filled(3, 1);

    CHECK(madvise(memory, 2 * PAGE, MADV_DONTFORK) == 0 && madvise(memory, PAGE, MADV_DOFORK) == 0);
    CHECK(!signal_from_load(memory) && signal_from_load(memory + PAGE) == SIGSEGV &&
          !signal_from_load(memory + 2 * PAGE));
    CHECK(is_filled(memory, 3, 1));
}

CASE(pages_are_populated_or_locked_on_fault)
{
    char *memory = map_pages(4);

    CHECK(mlock2(memory, 4 * PAGE, MLOCK_ONFAULT) == 0 && resident_pages(memory, 4) == 0);
    CHECK(madvise(memory, 2 * PAGE, MADV_POPULATE_WRITE) == 0 && resident_pages(memory, 4) == 2);
    CHECK(mprotect(memory, PAGE, PROT_READ) == 0);
    CHECK_FAILS(madvise(memory, PAGE, MADV_POPULATE_WRITE), EINVAL);
    CHECK_FAILS(madvise(memory, 5 * PAGE, MADV_POPULATE_READ), ENOMEM);
    CHECK_FAILS(mlock2(memory, PAGE, 2), EINVAL);
}
