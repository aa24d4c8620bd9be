/* Scenes about /dev/raw, for raw=1M, and about disks that fail. tests/boot/files.bats names each. */
#include "tests/guest/lib/files.h"

#include <setjmp.h>

enum { BLOCKS = 256 };

static char *map_disk(int sharing)
{
    return mmap(NULL, BLOCKS * PAGE, READ_WRITE, sharing, open("/dev/raw", O_RDWR), 0);
}

CASE(the_disk_is_read_through_a_mapping)
{
    char *disk = map_disk(MAP_SHARED);

    CHECK(is_zero(disk, BLOCKS * PAGE) && is_zero(disk, BLOCKS * PAGE) && msync(disk, BLOCKS * PAGE, MS_SYNC) == 0);
}

CASE(the_disk_is_written_through_a_mapping)
{
    char *disk = map_disk(MAP_SHARED);

    fill(disk, BLOCKS, 1);
    CHECK(msync(disk, BLOCKS * PAGE, MS_SYNC) == 0 && is_filled(disk, BLOCKS, 1));
}

CASE(the_disk_is_left_dirty)
{
    fill(map_disk(MAP_SHARED), 8, 1);
}

static sigjmp_buf after_fault;
static siginfo_t fault;

static void note_fault(int number, siginfo_t *info, void *context)
{
    (void)number, (void)context;
    fault = *info;
    siglongjmp(after_fault, 1);
}

/* ---- For fail_file_read=1 ---- */

CASE(a_failed_read_is_sigbus_and_is_tried_again)
{
    const volatile char *disk = map_disk(MAP_SHARED);

    handle_signal(SIGBUS, note_fault, 0);
    if (!sigsetjmp(after_fault, 1))
        (void)disk[5];
    CHECK(fault.si_signo == SIGBUS && fault.si_code == BUS_ADRERR && fault.si_addr == disk + 5);
    CHECK(disk[5] == 0);
}

static void read_fails_once(void)
{
    const int disk = open("/dev/raw", O_RDONLY);
    char *buffer = map_filled(1, 1);

    CHECK_FAILS(read(disk, buffer, PAGE), EIO);
    CHECK(is_filled(buffer, 1, 1) && lseek(disk, 0, SEEK_CUR) == 0);
    CHECK(read(disk, buffer, PAGE) == PAGE && is_zero(buffer, PAGE));
}

CASE(a_failed_read_is_eio)
{
    read_fails_once();
}

CASE(a_failed_read_under_a_mapping_is_eio)
{
    map_disk(MAP_SHARED);
    read_fails_once();
}

CASE(a_failed_read_of_a_buffer_is_efault)
{
    const char *disk = map_disk(MAP_PRIVATE);
    const int file = make_file("/tmp/copy", "");

    CHECK_FAILS(write(file, disk, PAGE), EFAULT);
    CHECK(write(file, disk, PAGE) == PAGE);
}

/* ---- For fail_file_write=1 ---- */

/* Drops the mapping and its pages, and reads the disk itself. */
static bool has_reached_the_disk(char *disk, size_t pages)
{
    const int raw = open("/dev/raw", O_RDONLY);
    char *buffer = map_pages(pages);

    return munmap(disk, BLOCKS * PAGE) == 0 && posix_fadvise(raw, 0, 0, POSIX_FADV_DONTNEED) == 0 &&
           read(raw, buffer, pages * PAGE) == (ssize_t)(pages * PAGE) && is_filled(buffer, pages, 1);
}

CASE(a_failed_write_back_is_reported_and_tried_again)
{
    char *disk = map_disk(MAP_SHARED);

    fill(disk, 4, 1);
    CHECK_FAILS(msync(disk, 4 * PAGE, MS_SYNC), EIO);
    CHECK(is_filled(disk, 4, 1) && msync(disk, 4 * PAGE, MS_SYNC) == 0 && has_reached_the_disk(disk, 4));
}

/* As on Linux, sync() reports nothing, and leaves the error for fsync(). */
CASE(a_failed_eviction_is_reported_by_the_next_sync)
{
    char *disk = map_disk(MAP_SHARED);
    const int raw = open("/dev/raw", O_RDWR);

    fill(disk, BLOCKS, 1);
    CHECK(is_filled(disk, BLOCKS, 1) && syscall(SYS_sync) == 0);
    CHECK_FAILS(fsync(raw), EIO);
    CHECK(fsync(raw) == 0 && has_reached_the_disk(disk, BLOCKS));
}

CASE(a_failed_write_is_eio)
{
    const int disk = open("/dev/raw", O_RDWR);
    char *buffer = map_filled(2, 1);

    CHECK_FAILS(write(disk, buffer, PAGE), EIO);
    CHECK(pread(disk, buffer + PAGE, PAGE, 0) == PAGE && is_zero(buffer + PAGE, PAGE));
    CHECK(write(disk, buffer, PAGE) == PAGE);
}
