/* Waiting for descriptors: poll, select, epoll, eventfd, named pipes and sockets. Every case holds on Linux too. */
#include "tests/guest/lib/files.h"

#include <poll.h>
#include <sys/epoll.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/uio.h>

static int events_of(int descriptor, short wanted)
{
    struct pollfd request = {descriptor, wanted, -1};

    return poll(&request, 1, 0) == (request.revents != 0) ? request.revents : -1;
}

static void write_later(int descriptor)
{
    if (!in_child())
        return;
    sleep_ms(20);
    CHECK(write(descriptor, &(uint64_t){1}, sizeof(uint64_t)) == sizeof(uint64_t));
    end_child();
}

CASE(poll_reports_what_was_asked_and_what_went_wrong)
{
    int ends[2] = {0}, other[2] = {0};

    CHECK(pipe(ends) == 0 && pipe(other) == 0 && events_of(ends[0], POLLIN) == 0);
    CHECK(events_of(ends[1], POLLIN | POLLWRNORM) == POLLWRNORM && events_of(-1, POLLIN) == 0);
    write_later(ends[1]);
    struct pollfd requests[] = {{other[0], POLLIN, 0}, {ends[0], POLLRDNORM, 0}};
    CHECK(poll(requests, 2, -1) == 1 && !requests[0].revents && requests[1].revents == POLLRDNORM);
    CHECK(child_result() == 0 && close(ends[1]) == 0 && events_of(ends[0], POLLIN) == (POLLIN | POLLHUP));
    CHECK(events_of(ends[1], 0) == POLLNVAL && close(other[0]) == 0 && events_of(other[1], 0) == POLLERR);
    CHECK(events_of(open("/dev/null", O_RDONLY), POLLIN | POLLOUT | POLLPRI) == (POLLIN | POLLOUT));
    CHECK(poll(NULL, 0, 5) == 0);
    CHECK_FAILS(syscall(SYS_poll, KERNEL_ADDRESS, 1, 0), EFAULT);
    CHECK_FAILS(syscall(SYS_poll, requests, 1 << 30, 0), EINVAL);
}

CASE(select_keeps_what_is_ready_and_the_time_that_is_left)
{
    struct timeval left = {5, 0};
    fd_set reading, writing;
    int ends[2] = {0};

    CHECK(pipe(ends) == 0 && dup2(ends[0], 100) == 100);
    FD_ZERO(&reading);
    FD_SET(100, &reading);
    FD_SET(ends[1], &reading);
    writing = reading;
    CHECK(select(101, NULL, &writing, NULL, NULL) == 1 && FD_ISSET(ends[1], &writing) && !FD_ISSET(100, &writing));
    write_later(ends[1]);
    CHECK(syscall(SYS__newselect, 101, &reading, NULL, NULL, &left) == 1 && FD_ISSET(100, &reading) &&
          left.tv_sec == 4);
    CHECK(select(101, NULL, NULL, &reading, &(struct timeval){0, 1000}) == 0 && !FD_ISSET(100, &reading));
    FD_SET(99, &reading);
    CHECK_FAILS(select(101, &reading, NULL, NULL, NULL), EBADF);
    CHECK_FAILS(select(-1, NULL, NULL, NULL, NULL), EINVAL);
    CHECK_FAILS(pselect(0, NULL, NULL, NULL, &(struct timespec){-1, 0}, NULL), EINVAL);
}

static volatile sig_atomic_t handled;

static void count_signal(int number)
{
    handled += number == SIGUSR1;
}

CASE(a_mask_holds_for_the_wait_alone)
{
    const int epoll = epoll_create1(0);
    struct epoll_event event;
    sigset_t none, blocked;

    CHECK(sigemptyset(&none) == 0 && sigemptyset(&blocked) == 0 && sigaddset(&blocked, SIGUSR1) == 0);
    CHECK(signal(SIGUSR1, count_signal) != SIG_ERR && sigprocmask(SIG_BLOCK, &blocked, NULL) == 0 &&
          raise(SIGUSR1) == 0);
    CHECK_FAILS(ppoll(NULL, 0, NULL, &none), EINTR);
    CHECK(raise(SIGUSR1) == 0 && handled == 1);
    CHECK_FAILS(pselect(0, NULL, NULL, NULL, NULL, &none), EINTR);
    CHECK(raise(SIGUSR1) == 0 && handled == 2);
    CHECK_FAILS(epoll_pwait(epoll, &event, 1, -1, &none), EINTR);
    CHECK(handled == 3);
}

static int watch(int epoll, int operation, int descriptor, uint32_t events)
{
    return epoll_ctl(epoll, operation, descriptor, &(struct epoll_event){events, {.u64 = 77ULL << 32}});
}

static uint32_t next_event(int epoll, int milliseconds)
{
    struct epoll_event events[2];

    return epoll_wait(epoll, events, 2, milliseconds) == 1 && events[0].data.u64 == 77ULL << 32 ? events[0].events : 0;
}

CASE(epoll_by_level_by_edge_and_once)
{
    const int epoll = epoll_create1(EPOLL_CLOEXEC);
    int ends[2] = {0};
    char byte;

    CHECK(pipe(ends) == 0 && watch(epoll, EPOLL_CTL_ADD, ends[0], EPOLLIN) == 0 && !next_event(epoll, 5));
    write_later(ends[1]);
    CHECK(next_event(epoll, -1) == EPOLLIN && next_event(epoll, 0) == EPOLLIN && events_of(epoll, POLLIN) == POLLIN);
    CHECK(child_result() == 0 && watch(epoll, EPOLL_CTL_MOD, ends[0], EPOLLIN | EPOLLET) == 0);
    CHECK(next_event(epoll, 0) == EPOLLIN && read(ends[0], &byte, 1) == 1 && !next_event(epoll, 0));
    CHECK(write(ends[1], "x", 1) == 1 && next_event(epoll, 0) == EPOLLIN);
    CHECK(close(ends[1]) == 0 && next_event(epoll, 0) == (EPOLLIN | EPOLLHUP));
    CHECK(watch(epoll, EPOLL_CTL_MOD, ends[0], EPOLLONESHOT) == 0 && next_event(epoll, 0) == EPOLLHUP);
    CHECK(!next_event(epoll, 0) && watch(epoll, EPOLL_CTL_MOD, ends[0], 0) == 0);
    const int copy = dup(ends[0]);
    CHECK(close(ends[0]) == 0 && next_event(epoll, 0) == EPOLLHUP && close(copy) == 0 && !next_event(epoll, 0));
}

CASE(epoll_and_its_errors)
{
    const int epoll = epoll_create(1), counter = eventfd(0, 0);
    struct epoll_event event;

    CHECK_FAILS(watch(epoll, EPOLL_CTL_ADD, open("/proc/self/exe", O_RDONLY), EPOLLIN), EPERM);
    CHECK_FAILS(watch(epoll, EPOLL_CTL_ADD, epoll, EPOLLIN), EINVAL);
    CHECK_FAILS(watch(epoll, EPOLL_CTL_ADD, 99, EPOLLIN), EBADF);
    CHECK_FAILS(watch(epoll, EPOLL_CTL_DEL, counter, 0), ENOENT);
    CHECK(watch(epoll, EPOLL_CTL_ADD, counter, EPOLLOUT) == 0);
    CHECK_FAILS(watch(epoll, EPOLL_CTL_ADD, counter, EPOLLIN), EEXIST);
    CHECK_FAILS(syscall(SYS_epoll_wait, epoll, &event, 0, 0), EINVAL);
    CHECK_FAILS(epoll_wait(counter, &event, 1, 0), EINVAL);
    CHECK_FAILS(read(epoll, &event, 1), EINVAL);
    CHECK_FAILS(epoll_create(0), EINVAL);
    CHECK(epoll_ctl(epoll, EPOLL_CTL_DEL, counter, NULL) == 0 && !next_event(epoll, 0));
}

CASE(a_bad_buffer_loses_no_event)
{
    const int epoll = epoll_create1(0);
    char *const pages = mmap(NULL, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    struct epoll_event *const unwritable = (struct epoll_event *)(pages + 4096);

    CHECK(mprotect(unwritable, 4096, PROT_READ) == 0 && epoll_wait(epoll, unwritable, 2, 0) == 0);
    CHECK(watch(epoll, EPOLL_CTL_ADD, eventfd(1, 0), EPOLLIN | EPOLLET) == 0);
    CHECK(watch(epoll, EPOLL_CTL_ADD, eventfd(1, 0), EPOLLIN | EPOLLONESHOT) == 0);
    CHECK_FAILS(epoll_wait(epoll, unwritable, 2, 0), EFAULT);
    CHECK(epoll_wait(epoll, unwritable - 1, 2, 0) == 1);
    CHECK(next_event(epoll, 0) == EPOLLIN);
    CHECK(!next_event(epoll, 0));
}

CASE(an_epoll_can_watch_another)
{
    const int outer = epoll_create1(0), inner = epoll_create1(0), counter = eventfd(0, 0);
    struct epoll_event event = {.events = EPOLLIN, .data.fd = inner};

    CHECK(epoll_ctl(outer, EPOLL_CTL_ADD, inner, &event) == 0 && epoll_ctl(inner, EPOLL_CTL_ADD, counter, &event) == 0);
    CHECK_FAILS(epoll_ctl(inner, EPOLL_CTL_ADD, outer, &event), ELOOP);
    CHECK(epoll_wait(outer, &event, 1, 0) == 0);
    write_later(counter);
    CHECK(epoll_wait(outer, &event, 1, 5000) == 1 && event.data.fd == inner && child_result() == 0);
    CHECK(close(inner) == 0 && epoll_wait(outer, &event, 1, 0) == 0);
}

CASE(eventfd_counts)
{
    const int sum = eventfd(2, 0), semaphore = eventfd(2, EFD_SEMAPHORE | EFD_NONBLOCK);
    eventfd_t value = 0;

    CHECK(eventfd_write(sum, 3) == 0 && eventfd_read(sum, &value) == 0 && value == 5);
    write_later(sum);
    CHECK(eventfd_read(sum, &value) == 0 && value == 1 && events_of(sum, POLLIN | POLLOUT) == POLLOUT);
    CHECK(eventfd_read(semaphore, &value) == 0 && value == 1 && eventfd_read(semaphore, &value) == 0);
    CHECK_FAILS(eventfd_read(semaphore, &value), EAGAIN);
    CHECK(eventfd_write(semaphore, UINT64_MAX - 1) == 0);
    CHECK_FAILS(eventfd_write(semaphore, 1), EAGAIN);
    CHECK_FAILS(eventfd_write(sum, UINT64_MAX), EINVAL);
    CHECK_FAILS(read(sum, &value, 7), EINVAL);
}

CASE(a_pipe_holds_64_kilobytes)
{
    int ends[2] = {0}, waiting = 0;

    CHECK(pipe2(ends, O_NONBLOCK) == 0 && fcntl(ends[0], F_GETPIPE_SZ) == 16 * PAGE);
    char *memory = map_filled(17, 1);
    CHECK(write(ends[1], memory, 17 * PAGE) == 16 * PAGE && events_of(ends[1], POLLOUT) == 0);
    CHECK(ioctl(ends[0], FIONREAD, &waiting) == 0 && waiting == 16 * PAGE && read(ends[0], memory, 10) == 10);
    CHECK_FAILS(writev(ends[1], (struct iovec[]){{memory, 5}, {memory, 20}}, 2), EAGAIN);
    CHECK_FAILS(pread(ends[0], memory, 1, 0), ESPIPE);
    CHECK_FAILS(fsync(ends[1]), EINVAL);
}

CASE(a_named_pipe_waits_for_both_ends)
{
    enter_scratch();
    CHECK(mkfifo("pipe", 0666) == 0 && status_of("pipe").st_mode == (S_IFIFO | 0644));
    CHECK_FAILS(open("pipe", O_WRONLY | O_NONBLOCK), ENXIO);
    const int early = open("pipe", O_RDONLY | O_NONBLOCK);
    CHECK(events_of(early, POLLIN) == 0 && close(open("pipe", O_WRONLY)) == 0 && events_of(early, POLLIN) == POLLHUP);
    CHECK(close(early) == 0);
    if (in_child()) {
        sleep_ms(20);
        CHECK(write(open("pipe", O_WRONLY), "text", 4) == 4);
        end_child();
    }
    CHECK(has_text("pipe", "text") && child_result() == 0);
}

CASE(dev_full_and_dev_urandom)
{
    const int full = open("/dev/full", O_RDWR), random = open("/dev/urandom", O_RDONLY);
    char *memory = map_pages(2);

    CHECK(read(random, memory, 2 * PAGE) == 2 * PAGE && memcmp(memory, memory + PAGE, PAGE) != 0);
    CHECK(read(full, memory, PAGE) == PAGE && is_zero(memory, PAGE) && lseek(full, 5, SEEK_SET) == 0);
    CHECK_FAILS(write(full, memory, 1), ENOSPC);
}

CASE(a_pair_of_sockets_carries_bytes_both_ways)
{
    int ends[2] = {0}, value = 0;
    socklen_t bytes = sizeof value;
    struct sockaddr address = {0};
    char text[16] = "";

    CHECK(socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends) == 0 && fcntl(ends[1], F_GETFD) == FD_CLOEXEC);
    CHECK(write(ends[0], "there", 5) == 5 && send(ends[1], "back", 4, 0) == 4);
    CHECK(ioctl(ends[1], FIONREAD, &value) == 0 && value == 5 && events_of(ends[0], POLLIN) == POLLIN);
    CHECK(recv(ends[1], text, 3, MSG_PEEK) == 3 && strcmp(text, "the") == 0);
    CHECK(recv(ends[1], text, 9, 0) == 5 && read(ends[0], text + 5, 9) == 4 && strcmp(text, "thereback") == 0);
    CHECK_FAILS(recv(ends[0], text, 1, MSG_DONTWAIT), EAGAIN);
    CHECK(getsockopt(ends[0], SOL_SOCKET, SO_TYPE, &value, &bytes) == 0 && value == SOCK_STREAM);
    bytes = sizeof address;
    CHECK(getsockname(ends[0], &address, &bytes) == 0 && address.sa_family == AF_UNIX && bytes == 2);
    CHECK_FAILS(lseek(ends[0], 0, SEEK_SET), ESPIPE);
    CHECK_FAILS(send(STDOUT_FILENO, "", 0, 0), ENOTSOCK);
    CHECK_FAILS(socketpair(AF_UNIX, SOCK_STREAM, 0, (int *)KERNEL_ADDRESS), EFAULT);

    const int epoll = epoll_create1(0);
    struct epoll_event event = {.events = EPOLLIN | EPOLLET};
    CHECK(epoll_ctl(epoll, EPOLL_CTL_ADD, ends[0], &event) == 0 && write(ends[1], "1234", 4) == 4);
    CHECK(epoll_wait(epoll, &event, 1, 0) == 1);
    CHECK(epoll_wait(epoll, &event, 1, 0) == 0);
    write_later(ends[1]);
    CHECK(recv(ends[0], text, 12, MSG_WAITALL) == 12 && child_result() == 0);
}

CASE(a_socket_is_shut_one_way_at_a_time)
{
    const short all = POLLIN | POLLOUT | POLLRDHUP;
    int ends[2] = {0};
    char text[8];

    CHECK(socketpair(AF_UNIX, SOCK_STREAM, 0, ends) == 0 && events_of(ends[0], all) == POLLOUT);
    CHECK(write(ends[0], "last", 4) == 4 && shutdown(ends[0], SHUT_WR) == 0 && events_of(ends[1], all) == all);
    CHECK(read(ends[1], text, 8) == 4);
    CHECK(read(ends[1], text, 8) == 0);
    CHECK_FAILS(send(ends[0], "x", 1, MSG_NOSIGNAL), EPIPE);
    CHECK(write(ends[1], "x", 1) == 1 && close(ends[1]) == 0 && events_of(ends[0], all) == (all | POLLHUP));
    CHECK(read(ends[0], text, 8) == 1);
    CHECK(read(ends[0], text, 8) == 0);
    if (in_child())
        _exit(write(ends[0], "x", 1) == 1);
    CHECK(child_result() == 128 + SIGPIPE);
}

CASE(a_path_descriptor_does_not_keep_a_socket_open)
{
    int ends[2] = {0};
    char path[32];

    CHECK(socketpair(AF_UNIX, SOCK_STREAM | SOCK_NONBLOCK, 0, ends) == 0);
    snprintf(path, sizeof path, "/proc/self/fd/%d", ends[0]);
    CHECK(open(path, O_PATH) >= 0 && write(ends[1], "unread", 6) == 6 && close(ends[0]) == 0);
    CHECK_FAILS(read(ends[1], path, 1), ECONNRESET);
    CHECK(read(ends[1], path, 1) == 0);
}
