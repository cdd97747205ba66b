/* The cell matrices that the factorisations ask for. */
#include "scheme/system.h"

#include <string.h>

/* An entry of a cell's share of the scaled prolongation. */
typedef struct {
    int local, place;
    double value;
} cell_entry;

enum { MAX_CELL_ENTRIES = 3 * MAX_LOCAL_SIZE };

/* Lists the unknowns that a cell touches, and returns their number. If `entry` is not null, it gets
 * the entries and one more whose `local` is -1. */
static int list_cell(const system_part *part, int cell, int *unknown, cell_entry *entry)
{
    const spaces *space = &part->run->space;
    const step_system *system = part->run->system;
    const sparse_matrix *map = &part->run->walls->prolongation;
    const int *index = spaces_cell_index(space, cell);
    int count = 0;
    for (int i = 0, s = 0; i < space->local_size; i++) {
        s += i == space->local_start[s + 1];
        for (size_t e = map->start[index[i]]; part->spaces >> s & 1 && e < map->start[index[i] + 1];
             e++) {
            int column = map->column[e], *place = &system->place[column];
            if (*place >= count || unknown[*place] != column)
                unknown[ *place = count++] = column;
            if (entry)
                *entry++ = (cell_entry){i, *place,
                                        spaces_cell_sign(space, cell)[i] * map->value[e] *
                                            system->scale[column]};
        }
    }
    if (entry)
        entry->local = -1;
    return count;
}

/* A free constant makes the matrix singular. A penalty on one unknown removes that, and changes
 * nothing else for a right-hand side that has a solution. */
static void pin_constants(const simulation *run, const int *unknown, int count, double *matrix)
{
    const int *start = run->walls->unknown_start;
    bool pin_pressure = run->free_pressure, pin_potential = run->free_potential;
    for (int i = 0; i < count; i++)
        if (pin_pressure && start[SPACE_P] <= unknown[i] && unknown[i] < start[SPACE_PHI]) {
            matrix[i + count * i] -= 1;
            pin_pressure = false;
        } else if (pin_potential && start[SPACE_PHI] <= unknown[i]) {
            matrix[i + count * i] += 1;
            pin_potential = false;
        }
}

/* The cell with the largest pivot of φ, whose conductivity is high: a pin in a poor conductor would
 * hold the rest only loosely. */
static int cell_to_pin(const simulation *run)
{
    const double *sizes = run->system->pivot_sizes + run->space.start[SPACE_PHI];
    int best = 0;
    for (int i = 1; i < spaces_size(&run->space, SPACE_PHI); i++)
        best = sizes[i] > sizes[best] ? i : best;
    return best / spaces_local_size(&run->space, SPACE_PHI);
}

/* Pᵀ A P, with the form applied to LANES columns of P at a time. */
static void fill_cell(void *context, int cell, double *matrix)
{
    system_part *part = context;
    const simulation *run = part->run;
    batch *cells = &run->points->cells;
    int unknown[MAX_LOCAL_SIZE];
    cell_entry entry[MAX_CELL_ENTRIES];
    int count = list_cell(part, cell, unknown, entry);
    form_spread_cell(run, cell, run->system->spread);
    for (int first = 0; first < count; first += LANES) {
        int from = 0;
        memset(cells->local, 0, (size_t)run->space.local_size * sizeof(lanes));
        for (const cell_entry *e = entry; e->local >= 0; e++)
            if (first <= e->place && e->place < first + LANES) {
                cells->local[e->local][e->place - first] = e->value;
                for (int s = 0; s < SPACE_COUNT; s++)
                    from |= (run->space.local_start[s] <= e->local &&
                             e->local < run->space.local_start[s + 1])
                            << s;
            }
        form_apply_local(cells, run->system->spread, &run->system->terms, from, part->spaces);
        lanes column[MAX_LOCAL_SIZE];
        memset(column, 0, (size_t)count * sizeof(lanes));
        for (const cell_entry *e = entry; e->local >= 0; e++)
            column[e->place] += e->value * cells->local[e->local];
        for (int lane = 0; lane < LANES && first + lane < count; lane++)
            for (int i = 0; i < count; i++)
                matrix[i + count * (first + lane)] = column[i][lane];
    }
    if (part->pinned_cell < 0)
        part->pinned_cell = cell_to_pin(run);
    if (cell == part->pinned_cell)
        pin_constants(run, unknown, count, matrix);
}

status part_plan(system_part *part, simulation *run, int which, const factor_method *method,
                 double limit, failure *why)
{
    const spaces *space = &run->space;
    *part = (system_part){.run = run, .spaces = which, .pinned_cell = -1};
    element_matrix *matrix = &part->matrix;
    *matrix = (element_matrix){.size = run->system->size,
                               .element_count = space->cell_count,
                               .centre = run->system->centre,
                               .fill = fill_cell,
                               .context = part};
    memcpy(matrix->kind_start, run->walls->unknown_start, sizeof matrix->kind_start);
    ALLOCATE(&part->memory, matrix->start, space->cell_count + 1, why);
    ALLOCATE(&part->memory, matrix->unknown, space->cell_count * space->local_size, why);
    for (int cell = 0; cell < space->cell_count; cell++) {
        int count = list_cell(part, cell, matrix->unknown + matrix->start[cell], NULL);
        matrix->start[cell + 1] = matrix->start[cell] + (size_t)count;
        matrix->largest = count > matrix->largest ? count : matrix->largest;
    }
    part->lu = (factors){.method = method, .matrix = matrix};
    return method->plan(&part->lu, limit, why);
}

void part_release(system_part *part)
{
    factors_release(&part->lu);
    pool_release(&part->memory);
}
