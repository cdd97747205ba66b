#include "scheme/blocks.h"

#include "scheme/forms.h"

#include <string.h>

const char *const BLOCK_NAMES[BLOCK_COUNT] = {"Q_u", "L_u", "K", "B", "Q_J", "G"};

static const struct {
    int rows, columns;
} SHAPE[BLOCK_COUNT] = {{SPACE_U, SPACE_U}, {SPACE_U, SPACE_U}, {SPACE_U, SPACE_J},
                        {SPACE_P, SPACE_U}, {SPACE_J, SPACE_J}, {SPACE_PHI, SPACE_J}};

/* Each block of (3.28) is the weak form with all other terms left out. */
static form form_of_block(const simulation *run, int block)
{
    form terms = block == BLOCK_L_U ? form_of_step(run, &run->scheme.later) : (form){0};
    terms.mass = block == BLOCK_Q_U;
    terms.lorentz = -1;
    terms.current = 1;
    return terms;
}

static void list_entries(const simulation *run, int block, sparse_entry *entry)
{
    const spaces *space = &run->space;
    cell_points *points = run->points;
    lanes *local = points->cells.local;
    int rows = SHAPE[block].rows, columns = SHAPE[block].columns;
    form terms = form_of_block(run, block);
    for (int first = 0; first < space->cell_count; first += LANES)
        for (int j = space->local_start[columns]; j < space->local_start[columns + 1]; j++) {
            memset(local, 0, (size_t)space->local_size * sizeof *local);
            local[j] = lanes_of(1);
            form_apply_local(&points->cells, points->state + points_offset(points, first), &terms,
                             1 << columns, 1 << rows);
            for (int lane = 0; lane < batch_lanes(space, first); lane++) {
                const int *index = spaces_cell_index(space, first + lane);
                const signed char *sign = spaces_cell_sign(space, first + lane);
                for (int i = space->local_start[rows]; i < space->local_start[rows + 1]; i++)
                    *entry++ = (sparse_entry){index[i] - space->start[rows],
                                              index[j] - space->start[columns],
                                              sign[i] * sign[j] * local[i][lane]};
            }
        }
}

status simulation_block(const simulation *run, int block, pool *memory, sparse_matrix *matrix,
                        failure *why)
{
    const spaces *space = &run->space;
    int rows = SHAPE[block].rows, columns = SHAPE[block].columns;
    size_t count = (size_t)space->cell_count * (size_t)spaces_local_size(space, rows) *
                   (size_t)spaces_local_size(space, columns);
    sparse_entry *entry;
    ALLOCATE(memory, entry, count, why);
    list_entries(run, block, entry);
    status result = sparse_compress(matrix, memory, spaces_size(space, rows),
                                    spaces_size(space, columns), entry, count, why);
    pool_free(memory, entry);
    return result;
}
