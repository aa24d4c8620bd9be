#include "mm/records/set.h"

#include "mm/records/metadata.h"

static size_t set_bytes(void)
{
    return offsetof(struct mm_set, policy) +
           (mm.config.policy->size > sizeof(struct mm_policy) ? mm.config.policy->size : sizeof(struct mm_policy));
}

static size_t array_bytes(const struct mm_array *array, uint32_t capacity)
{
    return (size_t)(((uint64_t)capacity * array->bits_per_seat + 7) / 8) + array->extra_bytes;
}

/* Points the policy's pointer, whatever its type, at `larger`, which takes over the contents. */
static void replace_array(const struct mm_array *array, uint32_t capacity, void *larger)
{
    void *old = NULL;

    __builtin_memcpy(&old, array->pointer, sizeof old);
    if (old && larger)
        __builtin_memcpy(larger, old, array_bytes(array, capacity));
    mm_free_for_frames(old, array_bytes(array, capacity));
    __builtin_memcpy(array->pointer, &larger, sizeof larger);
}

static void tell_size(struct mm_set *set, bool grew)
{
    struct mm_policy *policy = &set->policy;
    const uint32_t quota = mm_max(1, mm_min(set->quota - set->pool_target, policy->capacity));

    if (!grew && quota == policy->quota)
        return;
    policy->quota = quota;
    if (policy->kind->resize)
        policy->kind->resize(policy);
}

/* Grows every array or none. */
static MM_COLD bool grow(struct mm_set *set, uint32_t capacity)
{
    void *larger[MM_POLICY_ARRAYS + 2] = {0};

    for (uint32_t index = 0; index < set->array_count; index++) {
        larger[index] = mm_alloc_for_frames(array_bytes(&set->arrays[index], capacity));
        if (larger[index])
            continue;
        while (index--)
            mm_free_for_frames(larger[index], array_bytes(&set->arrays[index], capacity));
        return false;
    }
    for (uint32_t index = 0; index < set->array_count; index++)
        replace_array(&set->arrays[index], set->policy.capacity, larger[index]);
    set->policy.capacity = capacity;
    tell_size(set, true);
    return true;
}

struct mm_set *mm_set_create(uint32_t capacity)
{
    struct mm_set *set = mm_alloc_for_frames(set_bytes());

    if (!set)
        return NULL;
    mm_list_append(&mm.sets, &set->link);
    mm_list_init(&set->pool);
    mm_list_init(&set->cold);
    set->first_empty = MM_NO_SEAT;
    set->random = mm.config.params.seed;
    set->policy.kind = mm.config.policy;
    set->policy.params = &mm.config.params;
    mm_policy_array(&set->policy, &set->seats, sizeof(struct mm_frame *));
    mm_policy_array(&set->policy, &set->next_empty, sizeof *set->next_empty);
    if (set->policy.kind->start)
        set->policy.kind->start(&set->policy);
    if (grow(set, capacity))
        return set;
    mm_set_destroy(set);
    return NULL;
}

void mm_set_destroy(struct mm_set *set)
{
    for (uint32_t index = 0; index < set->array_count; index++)
        replace_array(&set->arrays[index], set->policy.capacity, NULL);
    mm_list_remove(&set->link);
    mm_free_for_frames(set, set_bytes());
}

bool mm_set_make_room(struct mm_set *set)
{
    const uint32_t capacity = set->policy.capacity;

    return set->held < capacity || capacity == mm.config.frames || grow(set, mm_min(2 * capacity, mm.config.frames));
}

void mm_set_quota(struct mm_set *set, uint32_t quota, uint32_t pool_target)
{
    set->quota = quota;
    set->pool_target = pool_target;
    set->refill_above = quota - (set->pool_target + 1) / 2;
    tell_size(set, false);
}

void mm_set_admit(struct mm_frame *frame)
{
    struct mm_set *set = frame->set;
    mm_seat_t seat = set->first_empty;

    if (seat == MM_NO_SEAT)
        seat = set->policy.seats++;
    else
        set->first_empty = set->next_empty[seat];
    set->seats[seat] = frame;
    set->policy.pages++;
    frame->seat = seat;
    frame->state = MM_FRAME_SEATED;
    if (set->policy.kind->admit)
        set->policy.kind->admit(&set->policy, seat);
}

void mm_set_remove(struct mm_frame *frame, bool evicted)
{
    struct mm_set *set = frame->set;
    const mm_seat_t seat = frame->seat;

    if (set->policy.kind->remove)
        set->policy.kind->remove(&set->policy, seat, evicted);
    frame->state = MM_FRAME_ISOLATED;
    set->policy.pages--;
    set->seats[seat] = NULL;
    set->next_empty[seat] = MM_NO_SEAT;
    if (set->first_empty == MM_NO_SEAT)
        set->first_empty = seat;
    else
        set->next_empty[set->last_empty] = seat;
    set->last_empty = seat;
}

struct mm_frame *mm_set_victim(struct mm_set *set)
{
    set->looks = 0;
    const mm_seat_t seat = set->policy.kind->victim(&set->policy);

    MM_ASSERT(seat < set->policy.seats && set->seats[seat]);
    struct mm_frame *frame = set->seats[seat];
    mm_page_counters(frame->page)->count[MM_COUNT_pgscan] += mm_max(set->looks, 1);
    return frame;
}

static void add_array(struct mm_policy *policy, struct mm_array array)
{
    struct mm_set *set = MM_CONTAINER(policy, struct mm_set, policy);

    MM_ASSERT(policy->capacity == 0 && set->array_count < MM_POLICY_ARRAYS + 2);
    set->arrays[set->array_count++] = array;
}

void mm_policy_array(struct mm_policy *policy, void *array, size_t bytes_per_seat)
{
    add_array(policy, (struct mm_array){array, 8 * bytes_per_seat, 0});
}

void mm_policy_bits(struct mm_policy *policy, void *array, size_t bits_per_seat)
{
    add_array(policy, (struct mm_array){array, bits_per_seat, 64});
}
