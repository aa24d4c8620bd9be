/* Pins: a frame that nobody else may take, and that is still the page which its space or file sees. */
#include "tests/host/rig/parts.h"

void pin_taken(struct task *task)
{
    const struct call *call = &task->call;
    struct pin *pin = task->pin;

    CHECK(rig.pin_count < RIG_PINS);
    rig.pins[rig.pin_count++] = pin;
    pin->write = call->access.kind == STORE;
    pin->seen = frame_contents(pin->claim.frame);
    if (call->kind == CALL_PIN) {
        struct cell *cell = task_cell(task, call->access.page);
        cell_observe(cell, pin->claim.frame);
        pin->page = cell_page(cell, pin->write);
        pin->object = cell->page || cell->copying ? NULL : cell->object;
        pin->offset = cell->offset;
    } else {
        pin->object = call->file;
        pin->offset = call->access.page;
        pin->page = object_page(pin->object, pin->offset);
    }
    CHECK_CONTENTS(pin->seen, pin->page->contents);
    pin->page->pins++;
    pin->page->write_pins += pin->write;
}

struct pin *task_pin(struct task *task, uint32_t page, bool write)
{
    CHECK_EQUAL(task_call(task, (struct call){CALL_PIN, .access = {page, write ? STORE : LOAD}}), MM_FAULT_DONE);
    return task->pin;
}

struct pin *task_pin_file(struct task *task, struct object *file, uint32_t page, bool write)
{
    const struct call call = {CALL_FILE_PIN, file, .access = {page, write ? STORE : LOAD}};

    CHECK_EQUAL(task_call(task, call), MM_FAULT_DONE);
    return task->pin;
}

/* NULL for a private page, and for one that its file has lost. */
static struct object *object_of(const struct pin *pin)
{
    return pin->page->owners ? pin->object : NULL;
}

void pin_write(struct pin *pin)
{
    CHECK(pin->write);
    page_store(pin->page, object_of(pin), pin->offset, pin->claim.frame);
    pin->page->unreported += !pin->written;
    pin->written = true;
    EACH_SPACE (task)
        EACH_CELL (cell, task, 0, task->memory->extent)
            cell->freeable &= cell->page != pin->page;
    rig_audit();
}

void pin_release(struct pin *pin)
{
    size_t index = 0;

    while (rig.pins[index] != pin)
        index++;
    rig.pins[index] = rig.pins[--rig.pin_count];
    if (pin->written && object_of(pin))
        file_changed(pin->object, pin->offset);
    mm_unpin(&pin->claim, pin->written);
    pin->page->pins--;
    pin->page->write_pins -= pin->write;
    pin->page->unreported -= pin->written;
    page_free_if_unused(pin->page);
    free(pin);
    rig_audit();
}

void pins_see_store(mm_frame_t frame)
{
    for (size_t i = 0; i < rig.pin_count; i++)
        if (rig.pins[i]->claim.frame.number == frame.number)
            rig.pins[i]->seen = frame_contents(frame);
}

/* A pin for reading may be left with the old bytes when a private page, or one that lies in place, is written. */
void pins_check(void)
{
    for (size_t i = 0; i < rig.pin_count; i++) {
        const struct pin *pin = rig.pins[i];
        CHECK_CONTENTS(frame_contents(pin->claim.frame), pin->seen);
        if (pin->write || (pin->object && pin->claim.frame.number < rig.setup.config.frames))
            CHECK_CONTENTS(pin->seen, pin->page->contents);
    }
}
