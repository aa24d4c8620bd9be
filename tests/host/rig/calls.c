/* The calls that may wait: pins, resizing and syncing. */
#include "tests/host/rig/parts.h"

static uint32_t pages_of(uint64_t bytes)
{
    return (uint32_t)((bytes + MM_PAGE_SIZE - 1) / MM_PAGE_SIZE);
}

/* ---- Resizing ---- */

static void cut_tail(struct object *file)
{
    struct page *last = object_page(file, file->pages - 1);

    last->contents.word[1] = 0;
    for (size_t i = 0; i < rig.pin_count; i++)
        if (rig.pins[i]->page == last && rig.pins[i]->claim.frame.number < rig.setup.config.frames)
            rig.pins[i]->seen.word[1] = 0;
}

/* A sync that is under way need not save what has been cut off. */
static void excuse_syncs(const struct object *file)
{
    for (size_t i = 0; i < rig.task_count; i++) {
        const struct task *task = rig.tasks[i];
        for (uint32_t page = 0; task->synced && task->call.file == file && page < file->most_pages; page++) {
            task->synced[page].word[0] *= page < file->pages;
            task->synced[page].word[1] *= BYTES(page + 1) <= file->bytes;
        }
    }
}

static void take_new_size(struct object *file, uint64_t bytes)
{
    file->bytes = bytes;
    file->pages = pages_of(bytes);
    if (bytes % MM_PAGE_SIZE)
        cut_tail(file);
    for (uint32_t page = file->pages; page < file->most_pages; page++)
        page_disown(&file->blocks[page].page);
    EACH_SPACE (task)
        EACH_CELL (cell, task, 0, task->memory->extent)
            if (cell->object == file && cell->offset >= file->pages)
                cell_discard(cell);
    excuse_syncs(file);
}

/* As a file system would, it gives the file its blocks before it grows, and takes them after it has shrunk. */
static void begin_resize(struct object *file, uint64_t bytes)
{
    CHECK(!file->resizing && pages_of(bytes) <= file->most_pages);
    file->resizing = true;
    if (file->writes == MM_FILE_WRITE_BACK && pages_of(bytes) > file->stored_pages)
        file->stored_pages = pages_of(bytes);
}

static void end_resize(struct object *file, enum mm_fault_result result)
{
    while (result == MM_FAULT_WAIT && disks_have_request(file, file->pages))
        rig_finish_request(0);
    CHECK(!disks_have_request(file, file->pages));
    file->resizing = false;
    if (file->writes != MM_FILE_WRITE_BACK)
        return;
    while (file->stored_pages > file->pages)
        file->blocks[--file->stored_pages] = (struct block){0};
}

/* The new size may hold before the call is done, but a failure must leave the old one. */
static enum mm_fault_result try_resize(struct task *task)
{
    struct object *file = task->call.file;
    const uint64_t bytes = task->call.bytes, edge = bytes < file->bytes ? bytes : file->bytes;

    if (edge % MM_PAGE_SIZE)
        file_changed(file, pages_of(edge) - 1);
    const enum mm_fault_result result =
        task->in_fault ? mm_thread_resume(task->thread) : mm_file_resize(task->thread, file->file, bytes);
    if (result == MM_FAULT_DONE || (result == MM_FAULT_WAIT && mm_file_bytes(file->file) != file->bytes))
        take_new_size(file, bytes);
    CHECK_EQUAL(mm_file_bytes(file->file), file->bytes);
    if (edge % MM_PAGE_SIZE)
        file_changed(file, pages_of(edge) - 1);
    return result;
}

/* ---- Syncing ---- */

/* What a pin has written is the pager's to save only after the pin's end. */
static void begin_sync(struct task *task)
{
    struct object *file = task->call.file;

    task->synced = rig_allocate(file->most_pages * sizeof *task->synced);
    for (uint32_t page = 0; page < file->pages; page++)
        if (!object_page(file, page)->unreported)
            task->synced[page] = object_page(file, page)->contents;
}

/* Each word on the device is as new as it was in memory when the sync began, unless a write of it has failed since. */
static void check_sync(struct task *task)
{
    struct object *file = task->call.file;

    for (uint32_t page = 0; file->writes == MM_FILE_WRITE_BACK && page < file->pages; page++) {
        const struct block *block = &file->blocks[page];
        if (page < task->call.access.page || page - task->call.access.page >= task->call.pages ||
            block->failed_at > task->began.lost_file_writes)
            continue;
        for (unsigned index = 0; index < 2; index++)
            if (task->synced[page].word[index])
                CHECK_BETWEEN(block->stored.word[index], task->synced[page].word[index],
                              block->page->contents.word[index]);
    }
    task->sync_failed = mm_file_take_error(file->file);
    CHECK_BETWEEN(task->sync_failed, file->error_due, file->error_possible);
    file->error_due = file->error_possible = false;
}

/* ---- Any call ---- */

void task_begin_call(struct task *task, struct call call)
{
    CHECK(!task_is_busy(task));
    mm_thread_progressed(task->thread);
    task->call = call;
    if (call.kind == CALL_RESIZE)
        begin_resize(call.file, call.bytes);
    else if (call.kind != CALL_SYNC)
        task->pin = rig_allocate(sizeof *task->pin);
    task_step(task);
}

/* MM_FAULT_DONE for a call that the model allows. */
enum mm_fault_result call_judge(const struct task *task)
{
    const struct call *call = &task->call;

    if (call->kind == CALL_PIN)
        return cell_judge(task_cell(task, call->access.page), call->access);
    if (call->kind == CALL_SYNC)
        return MM_FAULT_DONE;
    if ((call->kind == CALL_RESIZE || call->access.kind == STORE) && call->file->writes == MM_FILE_READ_ONLY)
        return MM_FAULT_FORBIDDEN;
    return call->kind == CALL_FILE_PIN && call->access.page >= call->file->pages ? MM_FAULT_PAST_END : MM_FAULT_DONE;
}

enum mm_fault_result call_try(struct task *task)
{
    const struct call *call = &task->call;
    const uint32_t page = call->access.page;

    if (call->kind == CALL_RESIZE)
        return try_resize(task);
    if (call->kind == CALL_PIN && call_judge(task) == MM_FAULT_DONE) {
        task_cell(task, page)->touched = true;
        if (call->access.kind == STORE)
            cell_await_write(task_cell(task, page));
    }
    if (task->in_fault)
        return mm_thread_resume(task->thread);
    if (call->kind == CALL_PIN)
        return mm_pin(task->thread, rig_address(page), access_flags(call->access), &task->pin->claim);
    if (call->kind == CALL_FILE_PIN)
        return mm_file_pin(task->thread, call->file->file, page, access_flags(call->access), &task->pin->claim);
    begin_sync(task);
    return mm_file_sync(task->thread, call->file->file, page, call->pages);
}

/* MM_FAULT_WAIT stands for a call that was given up. */
void call_end(struct task *task, enum mm_fault_result result)
{
    if (task->call.kind == CALL_RESIZE) {
        end_resize(task->call.file, result);
    } else if (task->call.kind == CALL_SYNC) {
        if (result == MM_FAULT_DONE)
            check_sync(task);
        free(task->synced);
        task->synced = NULL;
    } else if (result == MM_FAULT_DONE) {
        pin_taken(task);
    } else {
        free(task->pin);
        task->pin = NULL;
    }
    task->call.kind = CALL_NONE;
    task->result = result;
}

enum mm_fault_result task_call(struct task *task, struct call call)
{
    task_begin_call(task, call);
    rig_settle();
    return task->result;
}

enum mm_fault_result task_resize(struct task *task, struct object *file, uint64_t bytes)
{
    return task_call(task, (struct call){CALL_RESIZE, file, .bytes = bytes});
}

bool task_sync(struct task *task, struct object *file)
{
    CHECK_EQUAL(task_call(task, (struct call){CALL_SYNC, file, .pages = UINT32_MAX}), MM_FAULT_DONE);
    return !task->sync_failed;
}
