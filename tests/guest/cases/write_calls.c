/* Writing, truncating, mapping and locking files. Every case holds on Linux's tmpfs too. */
#include "tests/guest/lib/files.h"

#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/resource.h>
#include <sys/uio.h>

static char *map_file(int file, size_t pages, int sharing)
{
    return mmap(NULL, pages * PAGE, READ_WRITE, sharing, file, 0);
}

static int filled_file(size_t pages, uint32_t seed)
{
    const int file = make_file("file", "");
    char *memory = map_filled(pages, seed);

    CHECK(write(file, memory, pages * PAGE) == (ssize_t)(pages * PAGE) && munmap(memory, pages * PAGE) == 0);
    return file;
}

CASE(a_file_may_be_larger_than_the_frames)
{
    enum { PAGES = 150 };
    char *memory = map_pages(PAGES);

    enter_scratch();
    const int file = filled_file(PAGES, 3);
    CHECK(pread(file, memory, PAGES * PAGE, 0) == PAGES * PAGE && is_filled(memory, PAGES, 3));
    CHECK(is_filled(map_file(file, PAGES, MAP_PRIVATE), PAGES, 3) && fsync(file) == 0 && unlink("file") == 0);
}

CASE(holes_read_as_zeros)
{
    char *memory = map_filled(2, 1);

    enter_scratch();
    const int file = open64("file", O_RDWR | O_CREAT, 0666), narrow = (int)syscall(SYS_open, "file", O_RDWR);
    CHECK(pwrite64(file, "end", 3, 5LL << 30) == 3 && status_of("file").st_size == (5LL << 30) + 3);
    CHECK(pread64(file, memory, 2 * PAGE, (5LL << 30) - PAGE) == PAGE + 3 && is_zero(memory, PAGE) &&
          memory[PAGE] == 'e');
    CHECK_FAILS(pwrite64(narrow, "x", 1, 3LL << 30), EFBIG);
    CHECK(lseek64(file, 5LL << 30, SEEK_HOLE) == (5LL << 30) + 3 && lseek64(file, 5LL << 30, SEEK_DATA) == 5LL << 30);
    CHECK_FAILS(lseek64(file, 6LL << 30, SEEK_DATA), ENXIO);
}

CASE(allocating)
{
    enter_scratch();
    const int file = make_file("file", "text");
    CHECK(fallocate(file, 0, 0, 2) == 0 && has_text("file", "text") && fallocate(file, 0, 1, 3 * PAGE) == 0);
    char *mapped = map_file(file, 4, MAP_SHARED);
    CHECK(status_of("file").st_size == 3 * PAGE + 1 && !strcmp(mapped, "text") && is_zero(mapped + 4, 4 * PAGE - 4));
    CHECK_FAILS(fallocate(file, 0, 0, 0), EINVAL);
    CHECK_FAILS(fallocate(open("file", O_RDONLY), 0, 0, 1), EBADF);
}

CASE(appending)
{
    int left = 0;

    enter_scratch();
    const int file = make_file("file", "a");
    CHECK(lseek(file, 0, SEEK_SET) == 0 && fcntl(file, F_SETFL, O_APPEND) == 0 && fcntl(file, F_GETFL) & O_APPEND);
    CHECK(write(file, "b", 1) == 1 && lseek(file, 0, SEEK_CUR) == 2 && pwrite(file, "c", 1, 0) == 1);
    CHECK(fcntl(file, F_SETFL, 0) == 0 && pwritev(file, (struct iovec[]){{"X", 1}, {"Y", 1}}, 2, 0) == 2);
    CHECK(has_text("file", "XYc") && ioctl(file, FIONREAD, &left) == 0 && left == 1);
}

CASE(writers_that_fault_do_not_overwrite_each_other)
{
    enum { WRITERS = 4, RECORDS = 12, BYTES = 3000 };
    char *record = map_pages(2) + PAGE - 1000;
    int records = 0;

    enter_scratch();
    const int shared = make_file("file", "");
    for (int appending = 0; appending < 2; appending++) {
        for (int writer = 0; writer < WRITERS; writer++) {
            if (!in_child())
                continue;
            const int file = appending ? open("file", O_WRONLY | O_APPEND) : shared;
            memset(record, 'a' + writer, BYTES);
            for (int index = 0; index < RECORDS; index++)
                CHECK(madvise(record + 1000, PAGE, MADV_PAGEOUT) == 0 && write(file, record, BYTES) == BYTES);
            end_child();
        }
        for (int writer = 0; writer < WRITERS; writer++)
            CHECK(child_result() == 0);
    }
    for (; pread(shared, record, BYTES, records * BYTES) == BYTES; records++)
        CHECK(record[0] >= 'a' && memcmp(record, record + 1, BYTES - 1) == 0);
    CHECK(records == 2 * WRITERS * RECORDS);
}

CASE(mappings_and_write_see_one_page)
{
    enter_scratch();
    const int file = filled_file(3, 1);
    char *shared = map_file(file, 3, MAP_SHARED), *private = map_file(file, 3, MAP_PRIVATE), byte = 0;
    private[0] = 'p';
    shared[0] = shared[PAGE] = 's';
    evict(shared, 3);
    CHECK(pread(file, &byte, 1, 0) == 1 && byte == 's' && private[0] == 'p' && private[PAGE] == 's');
    CHECK(pwrite(file, "w", 1, 2 * PAGE) == 1 && shared[2 * PAGE] == 'w' && private[2 * PAGE] == 'w');
    CHECK(pwrite(file, shared, PAGE, PAGE) == PAGE && pread(file, shared + 2 * PAGE, PAGE, PAGE) == PAGE);
    CHECK(memcmp(shared, shared + 2 * PAGE, PAGE) == 0 && close(file) == 0 && unlink("file") == 0);
    if (in_child()) {
        shared[1] = 'c';
        end_child();
    }
    CHECK(child_result() == 0 && shared[1] == 'c');
}

CASE(truncation_under_mappings)
{
    enter_scratch();
    const int file = filled_file(3, 1);
    char *shared = map_file(file, 3, MAP_SHARED), *private = map_file(file, 3, MAP_PRIVATE);
    private[2 * PAGE] = 'p';
    evict(shared, 3);
    CHECK(truncate("file", PAGE + 10) == 0 && is_filled(shared, 1, 1) && is_zero(shared + PAGE + 10, PAGE - 10));
    CHECK(signal_from_load(shared + 2 * PAGE) == SIGBUS && signal_from_load(private + 2 * PAGE) == SIGBUS);
    CHECK_FAILS(write(file, shared + 2 * PAGE, 1), EFAULT);
    CHECK(ftruncate(file, 3 * PAGE) == 0 && is_zero(private + PAGE + 10, 2 * PAGE - 10));
    CHECK_FAILS(ftruncate(file, -1), EINVAL);
    CHECK_FAILS(ftruncate(open("file", O_RDONLY), 0), EINVAL);
    CHECK_FAILS(truncate(".", 0), EISDIR);
}

CASE(a_mapping_gets_no_more_than_its_descriptor_allows)
{
    enter_scratch();
    close(filled_file(1, 1));
    const int files[] = {open("file", O_RDONLY), open("/dev/zero", O_RDONLY)};
    for (size_t index = 0; index < 2; index++) {
        char *shared = mmap(NULL, PAGE, PROT_READ, MAP_SHARED, files[index], 0);
        CHECK_FAILS(map_file(files[index], 1, MAP_SHARED), EACCES);
        CHECK_FAILS(mprotect(shared, PAGE, READ_WRITE), EACCES);
        CHECK(map_file(files[index], 1, MAP_PRIVATE) != MAP_FAILED);
    }
    CHECK_FAILS(map_file(open("file", O_WRONLY), 1, MAP_PRIVATE), EACCES);
    CHECK_FAILS(map_file(open(".", O_RDONLY), 1, MAP_PRIVATE), ENODEV);
    CHECK_FAILS(map_file(open("file", O_RDWR), 1, MAP_SHARED_VALIDATE | MAP_SYNC), EOPNOTSUPP);
}

CASE(msync_and_its_errors)
{
    char *memory = map_pages(2);

    CHECK(msync(memory, 2 * PAGE, MS_SYNC) == 0 && msync(memory, 0, 0) == 0 && mlock(memory, 1) == 0);
    CHECK_FAILS(msync(memory + 1, PAGE, MS_SYNC), EINVAL);
    CHECK_FAILS(msync(memory, PAGE, MS_SYNC | MS_ASYNC), EINVAL);
    CHECK_FAILS(msync(memory, 3 * PAGE, MS_ASYNC), ENOMEM);
    CHECK_FAILS(msync(memory, PAGE, MS_INVALIDATE), EBUSY);
}

CASE(a_copied_program_runs_and_cannot_be_written_meanwhile)
{
    char *buffer = map_pages(4);
    const int self = open("/proc/self/exe", O_RDONLY);

    enter_scratch();
    const int copy = make_file("copy", "");
    for (ssize_t count; (count = read(self, buffer, 4 * PAGE)) > 0;)
        CHECK(write(copy, buffer, (size_t)count) == count);
    CHECK(close(copy) == 0);
    if (in_child())
        _exit(execl("copy", "copy", "msync_and_its_errors", NULL));
    CHECK(child_result() == 0 && truncate("copy", 100) == 0 && unlink("copy") == 0);
    CHECK_FAILS(truncate("/proc/self/exe", 0), ETXTBSY);
}

CASE(memory_files)
{
    const int file = memfd_create("name", MFD_CLOEXEC);

    CHECK(fcntl(file, F_GETFD) == FD_CLOEXEC && ftruncate(file, PAGE) == 0 && pwrite(file, "x", 1, 9) == 1);
    char *first = map_file(file, 1, MAP_SHARED), *second = mremap(first, 0, PAGE, MREMAP_MAYMOVE);
    CHECK(second != MAP_FAILED && second != first && ++first[9] && second[9] == 'y');
    CHECK_FAILS(mremap(map_pages(1), 0, PAGE, MREMAP_MAYMOVE), EINVAL);
}

CASE(limits_on_size_and_descriptors)
{
    enter_scratch();
    const int file = make_file("file", "");
    CHECK(signal(SIGXFSZ, SIG_IGN) != SIG_ERR && setrlimit(RLIMIT_FSIZE, &(struct rlimit){3, 3}) == 0);
    CHECK(write(file, "abcde", 5) == 3);
    CHECK_FAILS(write(file, "d", 1), EFBIG);
    CHECK_FAILS(ftruncate(file, 4), EFBIG);
    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){1024, 1024}) == 0 && dup2(file, 1023) == 1023);
    CHECK_FAILS(dup2(file, 1024), EBADF);
    CHECK_FAILS(fcntl(file, F_DUPFD, 1023), EMFILE);
    CHECK(setrlimit(RLIMIT_NOFILE, &(struct rlimit){(rlim_t)file + 1, 1024}) == 0);
    CHECK_FAILS(creat("other", 0666), EMFILE);
    CHECK(access("other", F_OK) != 0 && close_range(1000, ~0U, 0) == 0 && fcntl(1023, F_GETFD) == -1);
}

static int lock(int file, int command, short type, off_t start, off_t length)
{
    return fcntl(file, command, &(struct flock){.l_type = type, .l_start = start, .l_len = length});
}

/* Whether, for another owner, the first lock from `from` on is this one. */
static bool next_lock_is(off_t from, short type, off_t start, off_t length)
{
    static int observer = -1;
    struct flock64 found = {.l_type = F_WRLCK, .l_start = from};

    observer = observer < 0 ? open("file", O_RDWR) : observer;
    return fcntl64(observer, F_OFD_GETLK, &found) == 0 && found.l_type == type &&
           (type == F_UNLCK || (found.l_start == start && found.l_len == length && found.l_pid == getpid()));
}

CASE(record_locks_split_and_merge)
{
    enter_scratch();
    const int file = make_file("file", "0123456789");
    CHECK(lock(file, F_SETLK, F_WRLCK, 10, 30) == 0 && lock(file, F_SETLK, F_RDLCK, 25, -5) == 0);
    CHECK(next_lock_is(0, F_WRLCK, 10, 10) && next_lock_is(20, F_RDLCK, 20, 5) && next_lock_is(25, F_WRLCK, 25, 15));
    CHECK(lock(file, F_SETLK, F_WRLCK, 20, 5) == 0 && lock(file, F_SETLK, F_WRLCK, 40, 0) == 0);
    CHECK(next_lock_is(0, F_WRLCK, 10, 0) && lock(file, F_SETLK, F_UNLCK, 0, 50) == 0 &&
          next_lock_is(0, F_WRLCK, 50, 0));
    CHECK(fcntl(file, F_SETLK, &(struct flock){.l_whence = SEEK_END, .l_start = -2, .l_len = 1}) == 0);
    CHECK(next_lock_is(0, F_RDLCK, 8, 1));
    CHECK_FAILS(lock(file, F_SETLK, F_WRLCK, 1, -2), EINVAL);
    CHECK_FAILS(lock(file, F_SETLK, 7, 0, 0), EINVAL);
    const int reader = open("file", O_RDONLY);
    CHECK_FAILS(lock(reader, F_SETLK, F_WRLCK, 0, 0), EBADF);
    CHECK(close(reader) == 0 && next_lock_is(0, F_UNLCK, 0, 0));
}

CASE(record_locks_work_between_tasks)
{
    enter_scratch();
    const int file = make_file("file", "");
    CHECK(lock(file, F_SETLK, F_WRLCK, 0, 1) == 0 && lock(file, F_SETLK, F_RDLCK, 1, 1) == 0);
    if (in_child()) {
        CHECK_FAILS(lock(file, F_SETLK, F_RDLCK, 0, 1), EAGAIN);
        CHECK(lock(file, F_SETLK, F_RDLCK, 1, 1) == 0 && lock(file, F_SETLK, F_WRLCK, 2, 1) == 0);
        CHECK(write(file, "w", 1) == 1 && lock(file, F_SETLKW, F_WRLCK, 0, 1) == 0 && has_text("file", "wu"));
        end_child();
    }
    for (int tries = 0; tries < 1000 && lseek(file, 0, SEEK_END) == 0; tries++)
        sleep_ms(5);
    sleep_ms(100);
    CHECK_FAILS(lock(file, F_SETLKW, F_WRLCK, 2, 1), EDEADLK);
    CHECK(write(file, "u", 1) == 1 && lock(file, F_SETLK, F_UNLCK, 0, 1) == 0);
    CHECK(lock(file, F_SETLKW, F_WRLCK, 0, 0) == 0 && child_result() == 0);
}

CASE(flock_belongs_to_the_open_file)
{
    enter_scratch();
    const int first = make_file("file", ""), copy = dup(first), second = open("file", O_RDWR);
    CHECK(flock(first, LOCK_SH) == 0 && flock(second, LOCK_SH) == 0 && flock(second, LOCK_UN) == 0);
    CHECK(flock(copy, LOCK_EX) == 0 && close(first) == 0 && lock(second, F_SETLK, F_WRLCK, 0, 0) == 0);
    CHECK_FAILS(flock(second, LOCK_SH | LOCK_NB), EWOULDBLOCK);
    CHECK_FAILS(flock(second, LOCK_SH | LOCK_EX), EINVAL);
    if (in_child()) {
        CHECK(close(copy) == 0 && flock(second, LOCK_EX) == 0);
        end_child();
    }
    sleep_ms(20);
    CHECK(close(copy) == 0 && child_result() == 0);
}
