/* The model's pages: which one an access reaches, and what it must find there. */
#include "tests/host/rig/parts.h"

struct page *page_create(struct contents contents)
{
    struct page *page = rig_allocate(sizeof *page);

    *page = (struct page){contents, .owners = 1};
    return page;
}

void page_free_if_unused(struct page *page)
{
    if (!page->owners && !page->pins)
        free(page);
}

void page_disown(struct page **page)
{
    if (*page) {
        (*page)->owners--;
        page_free_if_unused(*page);
    }
    *page = NULL;
}

struct page *object_page(struct object *object, uint32_t offset)
{
    struct block *block = &object->blocks[offset];

    return block->page = block->page ? block->page : page_create((struct contents){0});
}

/* Whether any space but that of `except` maps one of these pages. */
bool object_is_mapped(const struct object *object, uint32_t offset, uint32_t pages, const struct task *except)
{
    EACH_SPACE (task)
        EACH_CELL (cell, task, 0, task == except ? 0 : task->memory->extent)
            if (cell->object == object && cell->offset - offset < pages)
                return true;
    return false;
}

void cell_discard(struct cell *cell)
{
    page_disown(&cell->page);
    cell->touched = cell->kept = cell->freeable = cell->copying = false;
}

/* MM_FAULT_DONE for an access that the model allows. */
enum mm_fault_result cell_judge(const struct cell *cell, struct access access)
{
    static const unsigned needs[] = {[LOAD] = MM_READ, [STORE] = MM_WRITE, [FETCH] = MM_EXECUTE};

    if (!cell->mapped)
        return MM_FAULT_UNMAPPED;
    if (!(cell->flags & needs[access.kind]))
        return MM_FAULT_FORBIDDEN;
    return cell->object && cell->offset >= cell->object->pages ? MM_FAULT_PAST_END : MM_FAULT_DONE;
}

static struct page *make_private(struct cell *cell, struct contents contents)
{
    page_disown(&cell->page);
    cell->copying = false;
    return cell->page = page_create(contents);
}

/* The page that an allowed access reaches. */
struct page *cell_page(struct cell *cell, bool write)
{
    if (cell->page)
        return write && cell->page->owners > 1 ? make_private(cell, cell->page->contents) : cell->page;
    if (!cell->object)
        return make_private(cell, (struct contents){0});
    struct page *page = object_page(cell->object, cell->offset);
    return write && !(cell->flags & MM_SHARED) ? make_private(cell, page->contents) : page;
}

/* The pager may make the copy for a write while its thread sleeps, and so also for one that is then given up. */
void cell_await_write(struct cell *cell)
{
    if (cell->page) {
        cell->page->uncertain |= cell->page->owners > 1;
    } else if (cell->object && !(cell->flags & MM_SHARED) && !cell->copying) {
        cell->before = cell_page(cell, false)->contents;
        cell->copying = true;
    }
}

static void accept_copy(struct cell *cell, struct contents found)
{
    CHECK_BETWEEN(found.word[0], cell->before.word[0], cell_page(cell, false)->contents.word[0]);
    if (found.word[1])
        CHECK_BETWEEN(found.word[1], cell->before.word[1], rig_stamp());
    make_private(cell, found)->uncertain = true;
}

void cell_observe(struct cell *cell, mm_frame_t frame)
{
    const struct contents found = frame_contents(frame);

    if (cell->freeable && is_zero(found) && !is_zero(cell_page(cell, false)->contents))
        make_private(cell, found)->uncertain = true;
    if (cell->copying && !is_same(found, cell_page(cell, false)->contents))
        accept_copy(cell, found);
    const struct page *page = cell_page(cell, false);
    CHECK_CONTENTS(found, page->contents);
}

/* Gives a compressed store pages of every size. */
static void scribble(mm_frame_t frame)
{
    uint32_t *words = rig_word(frame, 0);
    const uint32_t last = MM_PAGE_SIZE / sizeof *words - 1, noise = ONE_OF(0, 50, 400, last);

    for (uint32_t i = 1; i < last; i++)
        words[i] = i < noise ? words[i - 1] * 2654435761U + i : 0;
}

/* A write changes one word, so the other shows whether the page was filled or copied rightly. */
void page_store(struct page *page, struct object *object, uint32_t offset, mm_frame_t frame)
{
    const bool has_tail = object && BYTES(offset + 1) > object->bytes;
    const unsigned index = has_tail ? 0 : rig_random(2);

    CHECK(frame.number < rig.setup.config.frames);
    *rig_word(frame, index) = page->contents.word[index] = rig_stamp();
    if (rig.setup.compressed)
        scribble(frame);
    page->uncertain = false;
    pins_see_store(frame);
    if (object)
        file_changed(object, offset);
}

void cell_store(struct cell *cell, mm_frame_t frame)
{
    page_store(cell_page(cell, true), cell->flags & MM_SHARED ? cell->object : NULL, cell->offset, frame);
    cell->freeable = false;
}
