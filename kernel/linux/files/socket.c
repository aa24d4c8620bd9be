/*
 * socketpair(): two connected stream sockets, made of one pipe for each direction. Python's asyncio and
 * multiprocessing need them. There is no other socket, and no network.
 */
#include "kernel/linux/files/calls.h"
#include "kernel/linux/files/pipe.h"
#include "kernel/linux/process/process.h"
#include "kernel/linux/unsupported.h"

enum { AF_UNIX = 1, SOCK_STREAM = 1, SOCK_TYPE = 0xf, POLLRDHUP = 0x2000 };
enum { MSG_PEEK = 2, MSG_DONTWAIT = 0x40, MSG_WAITALL = 0x100, MSG_NOSIGNAL = 0x4000 };

/* Its peer has the same two streams, the other way round. Each is open for both reading and writing. */
struct socket {
    struct node *node;
    struct stream *in, *out;
    struct waiter on_in, on_out;
    struct socket *peer; /* NULL once that is gone */
    bool reset;          /* the peer was closed with bytes unread, and no call has said so yet */
};

static int32_t take_error(struct socket *socket)
{
    const bool reset = socket->reset;

    socket->reset = false;
    return reset ? -ECONNRESET : 0;
}

static int32_t socket_read(struct stream *stream, struct transfer *transfer)
{
    struct socket *socket = stream->node->socket;
    const int32_t result = pipe_kind.read(&(struct stream){.node = socket->in->node, .flags = stream->flags}, transfer);

    return result || pipe_kind.unread(socket->in) ? result : take_error(socket);
}

static int32_t socket_write(struct stream *stream, struct transfer *transfer)
{
    return pipe_kind.write(&(struct stream){.node = stream->node->socket->out->node, .flags = stream->flags}, transfer);
}

static uint32_t socket_poll(const struct stream *stream)
{
    const struct socket *socket = stream->node->socket;
    uint32_t events = (stream_events(socket->in) & READABLE) | (stream_events(socket->out) & WRITABLE);

    if (pipe_is_shut(socket->in->node))
        events |= pipe_is_shut(socket->out->node) ? READABLE | WRITABLE | POLLRDHUP | POLLHUP : READABLE | POLLRDHUP;
    return socket->reset ? events | POLLERR : events;
}

static uint32_t socket_unread(const struct stream *stream)
{
    return pipe_kind.unread(stream->node->socket->in);
}

static void input_changed(struct waiter *waiter)
{
    const struct socket *socket = CONTAINER(waiter, struct socket, on_in);

    node_wake(socket->node, socket->in->node->events & ~(uint32_t)WRITABLE);
}

static void output_changed(struct waiter *waiter)
{
    const struct socket *socket = CONTAINER(waiter, struct socket, on_out);

    node_wake(socket->node, socket->out->node->events & ~(uint32_t)READABLE);
}

/* A socket is opened only once. A descriptor of O_PATH may keep its node for longer, but not the connection. */
static void socket_close(struct stream *stream)
{
    const struct socket *socket = stream->node->socket;

    if (socket->peer)
        socket->peer->reset = pipe_kind.unread(socket->in) > 0;
    pipe_shut(socket->in->node);
    pipe_shut(socket->out->node);
}

static void socket_discard(struct node *node)
{
    struct socket *socket = node->socket;

    if (socket && socket->peer)
        socket->peer->peer = NULL;
    if (socket) {
        waiter_remove(&socket->on_in);
        waiter_remove(&socket->on_out);
        stream_release(socket->in);
        stream_release(socket->out);
    }
    files_free(socket, sizeof *socket);
    node_free(node);
}

/* A node with one reference, or NULL. */
static struct node *socket_create(struct stream *in, struct stream *out)
{
    static const struct node_kind kind = {.close = socket_close,
                                          .read = socket_read,
                                          .write = socket_write,
                                          .poll = socket_poll,
                                          .unread = socket_unread,
                                          .discard = socket_discard};
    HELD_NODE struct node *node = in && out ? node_create(&kind, S_IFSOCK | 0777) : NULL;
    struct socket *socket = node ? files_alloc(sizeof *socket) : NULL;

    if (!socket)
        return NULL;
    *socket = (struct socket){.node = node,
                              .in = stream_hold(in),
                              .out = stream_hold(out),
                              .on_in.notify = input_changed,
                              .on_out.notify = output_changed};
    waiter_add(&in->node->watchers, &socket->on_in);
    waiter_add(&out->node->watchers, &socket->on_out);
    node->socket = socket;
    node->links = 1;
    return node_hold(node);
}

static struct stream *open_pipe(void)
{
    HELD_NODE struct node *pipe = pipe_create(0);
    struct stream *stream = NULL;

    if (pipe)
        stream_open(pipe, O_RDWR, &stream);
    return stream;
}

static int32_t sys_socketpair(uint32_t family, uint32_t type, uint32_t protocol, user_addr_t result)
{
    const uint32_t flags = type & ~(uint32_t)SOCK_TYPE;

    if (flags & ~(uint32_t)(O_CLOEXEC | O_NONBLOCK))
        return -EINVAL;
    if (family != AF_UNIX || (type & SOCK_TYPE) != SOCK_STREAM) {
        unsupported_flag("other than AF_UNIX and SOCK_STREAM");
        return family != AF_UNIX ? -EAFNOSUPPORT : -ESOCKTNOSUPPORT;
    }
    if (protocol > AF_UNIX)
        return -EPROTONOSUPPORT;
    HELD_STREAM struct stream *there = open_pipe(), *back = open_pipe();
    HELD_NODE struct node *first = socket_create(back, there), *second = socket_create(there, back);
    if (!first || !second)
        return -ENFILE;
    first->socket->peer = second->socket;
    second->socket->peer = first->socket;
    return descriptor_open_pair(first, flags | O_RDWR, second, flags | O_RDWR, result);
}

/* ---- The calls on a socket ---- */

static int32_t exchange(const struct stream *stream, const struct call *call, bool write)
{
    const uint32_t flags = call->d, unknown = flags & ~(uint32_t)(MSG_PEEK | MSG_DONTWAIT | MSG_WAITALL | MSG_NOSIGNAL);
    struct stream view = {.node = stream->node, .flags = stream->flags};
    struct transfer transfer = {.piece = &(struct piece){call->b, call->c}, .left = call->c};
    int32_t result = 0;

    if (unknown)
        return unsupported_value("flags", unknown);
    if (call->c > INT32_MAX || !user_range_is_valid(call->b, call->c))
        return -EFAULT;
    view.flags |= (flags & MSG_DONTWAIT ? O_NONBLOCK : 0U) | (flags & MSG_NOSIGNAL ? NO_SIGPIPE : 0U);
    view.flags |= flags & MSG_PEEK ? ONLY_PEEK : 0U;
    do
        result = (write ? socket_write : socket_read)(&view, &transfer);
    while (result > 0 && transfer.left && !write && (flags & (MSG_WAITALL | MSG_PEEK)) == MSG_WAITALL);
    return done_or(call->c - transfer.left, result);
}

/* Copies as many of a value's bytes as the task has room for, and tells it how many there are. */
static int32_t give_sized(user_addr_t target, user_addr_t room_at, uint32_t value, uint32_t bytes)
{
    int32_t room = 0;

    if (!copy_from_user(&room, room_at, sizeof room))
        return -EFAULT;
    if (room < 0)
        return -EINVAL;
    return give_user(target, &value, at_most(bytes, (uint32_t)room)) ?: give_user(room_at, &bytes, sizeof bytes);
}

static int32_t sys_recvfrom(const struct stream *stream, const struct call *call)
{
    const int32_t result = exchange(stream, call, false);

    return result >= 0 && call->e ? give_sized(call->e, call->f, 0, 0) ?: result : result;
}

static int32_t sys_getsockopt(struct socket *socket, const struct call *call)
{
    enum { SOL_SOCKET = 1, SO_TYPE = 3, SO_ERROR = 4 };

    if (call->b == SOL_SOCKET && (call->c == SO_TYPE || call->c == SO_ERROR))
        return give_sized(call->d, call->e, call->c == SO_TYPE ? SOCK_STREAM : (uint32_t)-take_error(socket),
                          sizeof(uint32_t));
    unsupported_value("option", call->c);
    return -ENOPROTOOPT;
}

static int32_t sys_shutdown(const struct socket *socket, uint32_t how)
{
    enum { SHUT_RD, SHUT_WR, SHUT_RDWR };

    if (how > SHUT_RDWR)
        return -EINVAL;
    if (how != SHUT_WR)
        pipe_shut(socket->in->node);
    if (how != SHUT_RD)
        pipe_shut(socket->out->node);
    return 0;
}

enum {
    SOCKET = 359,
    SOCKETPAIR,
    GETSOCKOPT = 365,
    GETSOCKNAME = 367,
    GETPEERNAME,
    SENDTO,
    RECVFROM = 371,
    SHUTDOWN = 373
};

static int32_t call_on_socket(const struct call *call)
{
    HELD_STREAM struct stream *stream = descriptor_hold(call->a);

    if (!stream || node_type(stream->node) != S_IFSOCK)
        return stream ? -ENOTSOCK : -EBADF;
    /* clang-format off */
    switch (call->number) {
    case GETSOCKOPT:  return sys_getsockopt(stream->node->socket, call);
    case GETSOCKNAME:
    case GETPEERNAME: return give_sized(call->b, call->c, AF_UNIX, sizeof(uint16_t)); /* no name */
    case SENDTO:      return call->e && call->f ? -EISCONN : exchange(stream, call, true);
    case RECVFROM:    return sys_recvfrom(stream, call);
    case SHUTDOWN:    return sys_shutdown(stream->node->socket, call->b);
    default:          return unsupported_call();
    }
    /* clang-format on */
}

int32_t sys_socket(const struct call *call)
{
    if (call->number == SOCKET) {
        unsupported_call();
        return -EAFNOSUPPORT;
    }
    return call->number == SOCKETPAIR ? sys_socketpair(call->a, call->b, call->c, call->d) : call_on_socket(call);
}

int32_t sys_socketcall(uint32_t which, user_addr_t arguments)
{
    /* For each operation, the call that has since taken its place, and how many arguments it has. */
    static const struct {
        uint16_t number, count;
    } calls[] = {{359, 3}, {361, 3}, {362, 3}, {363, 2}, {364, 3}, {367, 3}, {368, 3}, {360, 4}, {369, 4}, {371, 4},
                 {369, 6}, {371, 6}, {373, 2}, {366, 5}, {365, 5}, {370, 3}, {372, 3}, {364, 4}, {337, 5}, {345, 4}};
    uint32_t given[6] = {0};

    if (--which >= sizeof calls / sizeof *calls)
        return -EINVAL;
    if (!copy_from_user(given, arguments, calls[which].count * sizeof *given))
        return -EFAULT;
    /* The log names the operation, but a call that is made again needs its own number back. */
    struct thread *thread = current_thread();
    const uint32_t number = thread->call;
    thread->call = calls[which].number;
    const int32_t result =
        sys_socket(&(struct call){thread->call, given[0], given[1], given[2], given[3], given[4], given[5]});
    thread->call = number;
    return result;
}
