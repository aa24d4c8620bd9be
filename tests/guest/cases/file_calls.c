/* Files, devices, descriptors and pipes: their meaning and errors. Every case holds on Linux too. */
#include "tests/guest/lib/cases.h"

#include <limits.h>
#include <sys/stat.h>
#include <sys/uio.h>

static const char first_rows[] = "7919 row 1\n15838 row 2\n";

static bool next_bytes_are(int descriptor, const char *expected)
{
    char bytes[64];
    size_t length = strlen(expected);

    return read(descriptor, bytes, length) == (ssize_t)length && memcmp(bytes, expected, length) == 0;
}

CASE(open_finds_a_file_by_any_spelling)
{
    CHECK(next_bytes_are(open(DATA_FILE, O_RDONLY), first_rows));
    CHECK(next_bytes_are(open("/" DATA_FILE, O_RDONLY | O_CLOEXEC), first_rows));
    CHECK(next_bytes_are(open("./" DATA_FILE, O_RDONLY), first_rows));
    CHECK(next_bytes_are((int)syscall(SYS_open, DATA_FILE, O_RDONLY), first_rows));
    CHECK(access(DATA_FILE, R_OK) == 0);
}

CASE(open_refuses_bad_names)
{
    char *name = map_pages(2);

    CHECK_FAILS(open("missing", O_RDONLY), ENOENT);
    CHECK_FAILS(open("", O_RDONLY), ENOENT);
    CHECK_FAILS(access("missing", F_OK), ENOENT);
    CHECK_FAILS(open(DATA_FILE, O_RDONLY | O_DIRECTORY), ENOTDIR);
    CHECK_FAILS(open(KERNEL_ADDRESS, O_RDONLY), EFAULT);
    memset(name, 'a', 2 * PAGE);
    CHECK_FAILS(open(name, O_RDONLY), ENAMETOOLONG);
    CHECK_FAILS(open(name + 2 * PAGE - 8, O_RDONLY), EFAULT);
}

CASE(read_and_seek)
{
    int file = open(DATA_FILE, O_RDONLY);
    char bytes[16];

    CHECK(lseek(file, 5, SEEK_SET) == 5 && next_bytes_are(file, "row 1"));
    CHECK(pread(file, bytes, 4, 0) == 4 && memcmp(bytes, "7919", 4) == 0);
    CHECK(lseek(file, 1, SEEK_CUR) == 11 && next_bytes_are(file, "15838"));
    CHECK(lseek(file, -6, SEEK_END) > 0 && read(file, bytes, sizeof bytes) == 6 && memcmp(bytes, "60000\n", 6) == 0);
    CHECK(read(file, bytes, 1) == 0);
    CHECK(lseek64(file, 1LL << 33, SEEK_SET) == 1LL << 33 && read(file, bytes, 1) == 0);
    CHECK_FAILS(lseek(file, -1, SEEK_SET), EINVAL);
    CHECK_FAILS(lseek(file, 0, 9), EINVAL);
    CHECK_FAILS(pread(file, bytes, 1, -1), EINVAL);
    CHECK_FAILS(write(file, bytes, 1), EBADF);
    CHECK(close(file) == 0);
    CHECK_FAILS(read(file, bytes, 1), EBADF);
    CHECK_FAILS(close(file), EBADF);
    CHECK_FAILS(read(-1, bytes, 1), EBADF);
}

CASE(stat_gives_kind_and_size)
{
    int file = open(DATA_FILE, O_RDONLY), ends[2];
    struct stat by_name = {0}, by_descriptor = {0};
    struct stat64 old_call = {0};

    CHECK(stat(DATA_FILE, &by_name) == 0 && S_ISREG(by_name.st_mode) && by_name.st_size == lseek(file, 0, SEEK_END));
    CHECK(fstat(file, &by_descriptor) == 0 && by_descriptor.st_ino == by_name.st_ino);
    CHECK(syscall(SYS_fstat64, file, &old_call) == 0 && old_call.st_size == by_name.st_size);
    CHECK(syscall(SYS_stat64, "/dev/null", &old_call) == 0 && S_ISCHR(old_call.st_mode));
    CHECK(stat("/", &by_name) == 0 && S_ISDIR(by_name.st_mode));
    CHECK(pipe(ends) == 0 && fstat(ends[0], &by_descriptor) == 0 && S_ISFIFO(by_descriptor.st_mode));
    CHECK_FAILS(stat("missing", &by_name), ENOENT);
    CHECK_FAILS(syscall(SYS_fstat64, file, KERNEL_ADDRESS), EFAULT);
    CHECK(!isatty(file) && errno == ENOTTY);
}

CASE(dev_null_and_dev_zero)
{
    int null = open("/dev/null", O_RDWR), zero = open("/dev/zero", O_RDWR);
    char *memory = map_filled(3, 1);

    CHECK(write(null, memory, 3 * PAGE) == 3 * PAGE && read(null, memory, PAGE) == 0);
    CHECK(write(zero, memory, PAGE) == PAGE);
    CHECK(read(zero, memory, 2 * PAGE) == 2 * PAGE && is_zero(memory, 2 * PAGE) && is_filled(memory + 2 * PAGE, 1, 3));
    CHECK(open("/dev/null", O_WRONLY | O_CREAT | O_TRUNC, 0666) >= 0);
}

CASE(duplicates_and_children_share_the_offset)
{
    int file = open(DATA_FILE, O_RDONLY), copy = dup(file);

    CHECK(copy == file + 1 && next_bytes_are(file, "7919 ") && next_bytes_are(copy, "row "));
    CHECK(dup2(file, 20) == 20 && dup2(20, 20) == 20 && close(file) == 0 && dup(20) == file);
    CHECK(fcntl(file, F_DUPFD, 20) == 21 && fcntl(21, F_GETFD) == 0);
    CHECK(dup3(file, 22, O_CLOEXEC) == 22 && fcntl(22, F_GETFD) == FD_CLOEXEC);
    if (in_child()) {
        CHECK(next_bytes_are(20, "1\n"));
        end_child();
    }
    CHECK(child_result() == 0 && next_bytes_are(copy, "15838"));
    CHECK_FAILS(dup(40), EBADF);
    CHECK_FAILS(dup2(40, 40), EBADF);
    CHECK_FAILS(dup2(file, INT_MAX), EBADF);
    CHECK_FAILS(dup3(file, file, 0), EINVAL);
}

CASE(a_pipe_holds_a_page_and_ends_when_its_writers_close)
{
    char *sent = map_filled(1, 1), *received = map_pages(2);
    int ends[2];

    CHECK(pipe(ends) == 0 && write(ends[1], sent, PAGE) == PAGE && read(ends[0], received, 0) == 0);
    CHECK_FAILS(lseek(ends[0], 0, SEEK_SET), ESPIPE);
    CHECK_FAILS(write(ends[0], sent, 1), EBADF);
    CHECK_FAILS(read(ends[1], received, 1), EBADF);
    CHECK(close(ends[1]) == 0 && read(ends[0], received, 2 * PAGE) == PAGE && is_filled(received, 1, 1));
    CHECK(read(ends[0], received, 1) == 0);
    CHECK_FAILS(pipe((int *)KERNEL_ADDRESS), EFAULT);
    CHECK_FAILS(pipe2(ends, 1), EINVAL);
    CHECK(dup(0) == ends[1]);
}

CASE(a_pipe_that_must_not_block_says_eagain)
{
    static char bytes[PAGE];
    int ends[2], pages = 0;

    CHECK(pipe2(ends, O_NONBLOCK) == 0);
    CHECK_FAILS(read(ends[0], bytes, 1), EAGAIN);
    while (pages < 1000 && write(ends[1], bytes, PAGE) == PAGE)
        pages++;
    CHECK(pages >= 1 && errno == EAGAIN);
}

CASE(one_write_may_exceed_the_pipe_and_the_frames)
{
    enum { PAGES = 150 };
    char *received = map_pages(PAGES);
    size_t total = 0;
    int ends[2];

    CHECK(pipe(ends) == 0);
    if (in_child()) {
        CHECK(write(ends[1], map_filled(PAGES, 1), PAGES * PAGE) == PAGES * PAGE);
        end_child();
    }
    close(ends[1]);
    for (ssize_t got; (got = read(ends[0], received + total, PAGES * PAGE - total)) > 0;)
        total += (size_t)got;
    CHECK(child_result() == 0 && is_filled(received, PAGES, 1));
}

CASE(writes_of_a_page_are_not_interleaved)
{
    enum { WRITERS = 3, RECORDS = 20, BYTES = 3000 };
    char *record = map_pages(2) + PAGE - 1000;
    int ends[2], records = 0;

    CHECK(pipe(ends) == 0);
    for (int writer = 0; writer < WRITERS; writer++) {
        if (in_child()) {
            memset(record, 'a' + writer, BYTES);
            for (int index = 0; index < RECORDS; index++) {
                CHECK(madvise(record + 1000, PAGE, MADV_PAGEOUT) == 0);
                CHECK(write(ends[1], record, BYTES) == BYTES);
            }
            end_child();
        }
    }
    close(ends[1]);
    FILE *stream = fdopen(ends[0], "r");
    for (; fread(record, BYTES, 1, stream) == 1; records++)
        CHECK(memcmp(record, record + 1, BYTES - 1) == 0);
    CHECK(records == WRITERS * RECORDS && fclose(stream) == 0);
}

CASE(writing_to_a_closed_pipe_is_sigpipe_or_epipe)
{
    int ends[2];

    CHECK(pipe(ends) == 0);
    if (in_child()) {
        close(ends[0]);
        while (write(ends[1], first_rows, sizeof first_rows) > 0)
            continue;
        end_child();
    }
    sleep_ms(20);
    CHECK(close(ends[0]) == 0 && child_result() == 128 + SIGPIPE);
    signal(SIGPIPE, SIG_IGN);
    CHECK_FAILS(write(ends[1], "x", 1), EPIPE);
}

CASE(writev_and_readv)
{
    char head[3], tail[8];
    struct iovec out[] = {{"ab", 2}, {NULL, 0}, {"cde", 3}}, in[] = {{head, sizeof head}, {tail, sizeof tail}};
    int ends[2];

    CHECK(pipe(ends) == 0 && writev(ends[1], out, 3) == 5);
    CHECK(readv(ends[0], in, 2) == 5 && memcmp(head, "abc", 3) == 0 && memcmp(tail, "de", 2) == 0);
    CHECK(writev(ends[1], out, 0) == 0);
    CHECK_FAILS(syscall(SYS_writev, ends[1], out, -1), EINVAL);
    CHECK_FAILS(syscall(SYS_writev, ends[1], KERNEL_ADDRESS, 1), EFAULT);
}

CASE(bad_buffers_give_efault)
{
    char *memory = map_pages(2);
    char *const unreadable[] = {NULL, memory - PAGE, memory + PAGE, KERNEL_ADDRESS, (char *)0xbfffffff, (char *)-2};
    int file = open(DATA_FILE, O_RDONLY), ends[2];

    CHECK(pipe(ends) == 0 && mprotect(memory + PAGE, PAGE, PROT_NONE) == 0);
    for (size_t index = 0; index < sizeof unreadable / sizeof *unreadable; index++) {
        CHECK_FAILS(syscall(SYS_read, file, unreadable[index], 8), EFAULT);
        CHECK_FAILS(syscall(SYS_write, ends[1], unreadable[index], 8), EFAULT);
    }
    CHECK_FAILS(syscall(SYS_read, file, memory, 0xf0000000), EFAULT);
    CHECK(next_bytes_are(file, first_rows));
    CHECK(write(ends[1], "kept", 4) == 4);
    CHECK_FAILS(syscall(SYS_read, ends[0], KERNEL_ADDRESS, 4), EFAULT);
    CHECK(next_bytes_are(ends[0], "kept"));
}

CASE(a_read_that_runs_into_a_hole_is_short)
{
    int file = open(DATA_FILE, O_RDONLY);

    CHECK(syscall(SYS_read, file, map_pages(1), 2 * PAGE) == PAGE && lseek(file, 0, SEEK_CUR) == PAGE);
}
