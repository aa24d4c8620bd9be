/* Robust lists. A thread keeps the locks that it holds in a list in its own memory, which the kernel reads at its end.
 */
#include "kernel/linux/process/futex.h"
#include "kernel/linux/process/process.h"

enum { MOST_LOCKS = 2048, OWNER = 0x3fffffff, OWNER_DIED = 0x40000000, INHERITS_PRIORITY = 1 };
#define HAS_WAITERS 0x80000000U

struct robust_head {
    user_addr_t first;
    uint32_t word_offset; /* from a link to its lock's word */
    user_addr_t changing; /* the link of a lock that is being taken or released */
};

static void release(user_addr_t address, uint32_t owner, bool changing)
{
    uint32_t word = 0;

    if (address % sizeof word || !prepare_user_word(address) || !copy_from_user(&word, address, sizeof word))
        return;
    /* The thread may have released the lock, and ended before it could wake anyone. */
    if (changing && !(word & OWNER))
        futex_wake_one(address);
    if ((word & OWNER) != owner)
        return;
    word = (word & HAS_WAITERS) | OWNER_DIED;
    if (copy_to_user(address, &word, sizeof word) && word & HAS_WAITERS)
        futex_wake_one(address);
}

void futex_release_robust(const struct thread *thread)
{
    const user_addr_t address_bits = ~(user_addr_t)INHERITS_PRIORITY;
    struct robust_head head;

    if (!thread->robust_list || !copy_from_user(&head, thread->robust_list, sizeof head))
        return;
    head.changing &= address_bits;
    user_addr_t link = head.first & address_bits, next = 0;
    for (uint32_t count = 0; link != thread->robust_list && count < MOST_LOCKS; count++, link = next & address_bits) {
        const bool goes_on = copy_from_user(&next, link, sizeof next);
        if (link != head.changing)
            release(link + head.word_offset, thread->id, false);
        if (!goes_on)
            return;
    }
    if (head.changing)
        release(head.changing + head.word_offset, thread->id, true);
}

int32_t sys_set_robust_list(user_addr_t head, uint32_t bytes)
{
    if (bytes != sizeof(struct robust_head))
        return -EINVAL;
    current_thread()->robust_list = head;
    return 0;
}

int32_t sys_get_robust_list(int32_t id, user_addr_t head_at, user_addr_t bytes_at)
{
    const struct thread *thread = id ? thread_find((uint32_t)id) : current_thread();

    if (!thread)
        return -ESRCH;
    const uint32_t head = thread->robust_list, bytes = sizeof(struct robust_head);
    return give_user(bytes_at, &bytes, sizeof bytes) ?: give_user(head_at, &head, sizeof head);
}
