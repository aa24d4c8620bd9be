/* What the parts of the rig ask of one another. */
#ifndef TESTS_HOST_RIG_PARTS_H
#define TESTS_HOST_RIG_PARTS_H

#include <stdlib.h>
#include <string.h>

#include "tests/host/mm_rig.h"

enum { JUNK = 0x6b6b6b6b, IN_PLACE_FRAMES = 96 };

#define EACH_CELL(name, task, page, pages)                                                                             \
    for (struct cell * (name) = task_cell(task, page); (name) < task_cell(task, page) + (pages); (name)++)

/* The first thread of each space. */
#define EACH_SPACE(name)                                                                                               \
    for (struct task **at = rig.tasks, *(name); at < rig.tasks + rig.task_count && ((name) = *at); at++)               \
        if ((name)->first == (name))

#define CHECK_CONTENTS(actual, expected)                                                                               \
    (CHECK_EQUAL((actual).word[0], (expected).word[0]), CHECK_EQUAL((actual).word[1], (expected).word[1]))

/* machine.c */
void *rig_allocate(size_t bytes);
mm_addr_t rig_address(uint32_t page);
uint32_t rig_stamp(void);
struct contents frame_contents(mm_frame_t frame);
void frame_fill(mm_frame_t frame, struct contents contents);

static inline bool is_same(struct contents a, struct contents b)
{
    return a.word[0] == b.word[0] && a.word[1] == b.word[1];
}

static inline bool is_zero(struct contents contents)
{
    return is_same(contents, (struct contents){0});
}

/* disks.c */
void disks_start(struct mm_config *config);
void disks_stop(void);
struct mm_device *disks_device(uint32_t number, struct mm_store **disk); /* NULL after an injected failure */
bool disks_have_request(const struct object *file, uint32_t from_page);

/* pages.c */
struct page *page_create(struct contents contents);
void page_disown(struct page **page);
void page_free_if_unused(struct page *page);
struct page *object_page(struct object *object, uint32_t offset);
bool object_is_mapped(const struct object *object, uint32_t offset, uint32_t pages, const struct task *except);
void cell_discard(struct cell *cell);
enum mm_fault_result cell_judge(const struct cell *cell, struct access access);
struct page *cell_page(struct cell *cell, bool write);
void cell_await_write(struct cell *cell);
void cell_observe(struct cell *cell, mm_frame_t frame);
void cell_store(struct cell *cell, mm_frame_t frame);
void page_store(struct page *page, struct object *object, uint32_t offset, mm_frame_t frame);

/* files.c */
struct object *object_create(uint32_t pages, uint32_t most_pages);
void file_changed(struct object *file, uint32_t page);
void file_check_request(struct object *file, const struct mm_request *request);
void file_write_failed(struct object *file, const struct mm_request *request);
void files_stop(void);

/* mappings.c */
bool answered(enum mm_status status, enum mm_status expected, uint64_t allocations_before);
void cells_unmap(struct task *task, uint32_t page, uint32_t pages);
void check_unmapped(const struct task *task, uint32_t page, uint32_t pages);
uint32_t locked_pages(void);

/* tlb.c */
void tlb_start(struct mm_config *config);
bool tlb_translate(struct task *task, struct access access, mm_frame_t *frame);
void tlb_forget(const struct task *task);
void tlb_check(void);

/* cpu.c */
unsigned access_flags(struct access access);

/* calls.c */
enum mm_fault_result call_try(struct task *task);
enum mm_fault_result call_judge(const struct task *task);
void call_end(struct task *task, enum mm_fault_result result);

/* pins.c */
void pin_taken(struct task *task);
void pins_see_store(mm_frame_t frame);
void pins_check(void);

/* shortage.c */
void check_excuse(const struct task *task, enum mm_fault_result result);
bool is_cramped(const struct task *task);
bool may_wait_for_pin(const struct task *task);
size_t checked_would_free(const struct task *task);

#endif
