/*
 * matrix: the textbook's lesson in locality. It walks an N by N matrix, which is stored row after row.
 *
 * At the default size a row is one page. With fewer frames than rows, the walk by rows takes N faults
 * and the walk by columns N * N. Filling and checking always go by rows.
 */
#include "user/lib/task.h"

#include <stddef.h>

const char task_name[] = "matrix";
const char task_usage[] = "[rows|columns [N]]";

enum order { ROWS, COLUMNS };

uint32_t task_main(void)
{
    static const char *const orders[] = {"rows", "columns", NULL};
    enum order order = argument_word("order", orders);
    uint32_t n = argument_number("n", 512, 1, 16384);
    arguments_end();

    volatile uint64_t *cells = task_allocate(n * n * sizeof *cells);
    uint32_t damaged = 0;

    for (uint32_t cell = 0; cell < n * n; cell++)
        cells[cell] = scramble(cell);

    for (uint32_t outer = 0; outer < n; outer++) {
        for (uint32_t inner = 0; inner < n; inner++) {
            uint32_t cell = order == ROWS ? outer * n + inner : inner * n + outer;
            cells[cell] = cells[cell] * 3 + 1;
        }
    }

    for (uint32_t cell = 0; cell < n * n; cell++)
        damaged += cells[cell] != (uint64_t)scramble(cell) * 3 + 1;
    return damaged;
}
