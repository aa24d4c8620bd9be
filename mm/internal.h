/* What the files of the pager offer one another, from the bottom up. */
#ifndef MM_INTERNAL_H
#define MM_INTERNAL_H

#include "mm/state.h"

/* metadata.c */
void *mm_alloc(size_t bytes);
void mm_free(void *memory, size_t bytes);
void *mm_alloc_for_frames(size_t bytes);
void mm_free_for_frames(void *memory, size_t bytes);
uint32_t mm_random(uint32_t *state);

/* region.c */
struct mm_region *mm_region_from(const struct mm_space *space, uintptr_t address); /* the first that ends above it */
struct mm_region *mm_region_at(const struct mm_space *space, uintptr_t address);
struct mm_region *mm_region_below(const struct mm_space *space, uintptr_t address); /* the last that starts below it */
struct mm_region *mm_region_copy(const struct mm_space *space, const struct mm_region *model, uintptr_t from);
void mm_region_insert(struct mm_space *space, struct mm_region *region);
void mm_region_delete(struct mm_space *space, struct mm_region *region);
bool mm_regions_split(struct mm_space *space, mm_range_t range);
void mm_regions_merge(struct mm_space *space, mm_range_t range);

#define MM_EACH_REGION(region, space, first, limit)                                                                    \
    for (struct mm_region * (region) = mm_region_from(space, first); (region) && (region)->start < (limit);            \
         (region) = mm_region_from(space, (region)->end))

/* entry.c */
enum { MM_LEAF_ENTRIES = 256 };
bool mm_entries_init(struct mm_space *space);
void mm_entries_destroy(struct mm_space *space);
void mm_entries_trim(struct mm_space *space, mm_range_t range);
struct mm_entry *mm_entry_find(const struct mm_space *space, uintptr_t address); /* NULL, or maybe not in use */
struct mm_entry *mm_entry_find_again(struct mm_space *space, uintptr_t address);
struct mm_entry *mm_entry_make(struct mm_space *space, uintptr_t address);
struct mm_entry *mm_entry_from(const struct mm_space *space, uintptr_t address, uintptr_t end);
struct mm_entry *mm_entry_after(struct mm_entry *entry, uintptr_t end);

/* Visits the entries in use. */
#define MM_EACH_ENTRY(entry, space, first, limit)                                                                      \
    for (struct mm_entry * (entry) = mm_entry_from(space, first, limit); (entry);                                      \
         (entry) = mm_entry_after(entry, limit))

/* bits.c */
bool mm_entry_owns_page(const struct mm_entry *entry);
void mm_entry_map(struct mm_entry *entry, bool allow_writes);
void mm_entry_unmap(struct mm_entry *entry);
void mm_entry_mark_used(struct mm_entry *entry);
void mm_entry_collect(struct mm_entry *entry, unsigned bits);
void mm_frame_unmap(struct mm_frame *frame);
bool mm_frame_test(const struct mm_frame *frame, enum mm_bits bit);
bool mm_frame_take_bit(struct mm_frame *frame, enum mm_bits bit);

/* page.c */
struct mm_page *mm_page_create(void);
void mm_page_destroy(struct mm_page *page);
void mm_page_share(struct mm_page *page, struct mm_entry *entry);
void mm_entry_drop(struct mm_entry *entry);
struct mm_entry *mm_entry_populate(struct mm_space *space, const struct mm_region *region, uintptr_t address);
void mm_page_fill(const struct mm_page *page, const struct mm_frame *frame, struct mm_counters *counters);

/* file.c */
uint32_t mm_region_page(const struct mm_region *region, uintptr_t address);
bool mm_region_backs(const struct mm_region *region, uintptr_t address);
struct mm_page *mm_file_page(struct mm_file *file, uint32_t index);

/* slot.c */
bool mm_slots_init(void);
void mm_slots_destroy(void);
bool mm_slot_available(void);
bool mm_slot_assign(struct mm_page *page);
void mm_slot_release(struct mm_page *page);
void mm_slot_retire(struct mm_page *page);

/* set.c */
struct mm_set *mm_set_create(uint32_t capacity);
void mm_set_destroy(struct mm_set *set);
bool mm_set_make_room(struct mm_set *set);
void mm_set_quota(struct mm_set *set, uint32_t quota);
void mm_set_admit(struct mm_frame *frame);
void mm_set_remove(struct mm_frame *frame, bool evicted);
struct mm_frame *mm_set_victim(struct mm_set *set);

/* frame.c */
enum { MM_POISON = 0xa5 };
bool mm_frames_init(void);
void mm_frame_attach(struct mm_frame *frame, struct mm_page *page);
void mm_frame_detach(struct mm_frame *frame);
void mm_frame_loosen(struct mm_frame *frame);
void mm_frame_seat(struct mm_frame *frame);
void mm_frame_free(struct mm_frame *frame);
void mm_frame_recharge(struct mm_frame *frame, struct mm_set *set);
struct mm_frame *mm_frame_take_free(struct mm_set *set);
struct mm_frame *mm_frame_take_pooled(struct mm_set *set, struct mm_set *donor);

/* io.c */
void mm_io_init(void);
void mm_io_queue_read(struct mm_frame *frame, struct mm_page *page);
void mm_io_queue_write(struct mm_frame *frame);
void mm_io_cancel(struct mm_frame *frame);
bool mm_io_extends_write(const struct mm_frame *frame);
void mm_io_dispatch(void);

/* evict.c */
bool mm_evict(struct mm_frame *frame, bool discard);
void mm_evict_finish(struct mm_frame *frame);
uint32_t mm_evict_some(struct mm_set *set, uint32_t count, bool by_daemon);
bool mm_evict_unwanted(struct mm_frame *frame, bool discard);
bool mm_clean(struct mm_frame *frame);

/* supply.c */
struct mm_frame *mm_supply(struct mm_set *set);
struct mm_frame *mm_supply_fault(struct mm_space *space, enum mm_fault_result *result);
bool mm_supply_must_yield(struct mm_space *space);
bool mm_supply_commit(struct mm_space *space, enum mm_fault_result *result);
void mm_supply_top_up(struct mm_set *set, bool by_daemon);
void mm_supply_keep_up(struct mm_set *set);

/* wait.c */
enum mm_fault_result mm_wait(struct mm_space *space, enum mm_wait reason, const struct mm_page *page);
void mm_wait_cancel(struct mm_space *space);
void mm_wake(struct mm_space *space);
void mm_wake_readers(const struct mm_page *page, bool failed);
void mm_wake_waiters(void);
void mm_hold(struct mm_entry *entry);
void mm_holds_release(struct mm_space *space);
bool mm_page_is_pinned(const struct mm_page *page);
void mm_page_unpinned(const struct mm_page *page);

/* readahead.c */
void mm_read_ahead(struct mm_entry *entry);
void mm_arrive(struct mm_frame *frame);
void mm_arrival_used(struct mm_frame *frame);
bool mm_arrivals_settle(bool impatient);
bool mm_prefetch(struct mm_entry *entry);

/* window.c */
void mm_window_enter(struct mm_entry *entry, bool write);

/* fault.c and cow.c */
enum mm_fault_result mm_fault_await(struct mm_space *space, const struct mm_page *page);
enum mm_fault_result mm_copy_on_write(struct mm_entry *entry);

/* workingset.c */
uint32_t mm_working_set(const struct mm_space *space);
void mm_working_set_tick(struct mm_space *space);

/* quota.c */
void mm_quotas_divide(void);
void mm_quota_fault(struct mm_space *space);
void mm_quota_tick(struct mm_space *space);

/* load.c */
void mm_load_tick(void);

/* mapping.c */
bool mm_range_fits(const struct mm_space *space, mm_range_t range);
enum mm_status mm_change_flags(struct mm_space *space, mm_range_t range, unsigned mask, unsigned flags);

/* advise.c */
uint32_t mm_lock_limit(void);

/* audit.c */
void mm_audit_in_turn(void);

#endif
