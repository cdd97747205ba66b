#include "fast/system_part.h"

#include <string.h>

/* Finds the rows of P for a cell's coefficients in the part's spaces. */
static void list_cell(const system_part *part, int cell)
{
    const spaces *space = part->system->space;
    int index[MAX_LOCAL_SIZE];
    for (int s = 0; s < SPACE_COUNT; s++)
        for (int i = space->local_start[s]; i < space->local_start[s + 1]; i++)
            index[i] = part->spaces >> s & 1 ? spaces_cell_index(space, cell)[i] : -1;
    constraints_on_element(part->system->unknowns, space->local_size, index, part->local);
}

/* A free constant makes the matrix singular. A penalty on one unknown removes that, and changes
 * nothing else for a right-hand side that has a solution. */
static void pin_constants(const scaled_system *system, const int *unknown, int count,
                          double *matrix)
{
    const int *start = system->unknowns->start;
    bool pin_pressure = system->discrete->free_pressure,
         pin_potential = system->discrete->free_potential;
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
static int cell_to_pin(const scaled_system *system)
{
    const double *sizes = system->pivot_sizes + system->space->start[SPACE_PHI];
    int best = 0;
    for (int i = 1; i < spaces_size(system->space, SPACE_PHI); i++)
        best = sizes[i] > sizes[best] ? i : best;
    return best / spaces_local_size(system->space, SPACE_PHI);
}

/* Pᵀ A P, with the form applied to LANES columns of P at a time. */
static void fill_cell(void *context, int cell, double *matrix)
{
    system_part *part = context;
    scaled_system *system = part->system;
    batch *cells = &system->points.cells;
    list_cell(part, cell);
    int count = part->local->count, *unknown = part->local->unknown;
    sparse_entry *entry = part->local->entry, *end = entry + part->local->entry_count;
    for (sparse_entry *e = entry; e < end; e++)
        e->value *=
            spaces_cell_sign(system->space, cell)[e->row] * system->scale[unknown[e->column]];
    fused_spread_cell(&system->points, cell, part->spread);
    for (int first = 0; first < count; first += LANES) {
        int from = 0;
        memset(cells->local, 0, (size_t)system->space->local_size * sizeof(lanes));
        for (const sparse_entry *e = entry; e < end; e++)
            if (first <= e->column && e->column < first + LANES) {
                cells->local[e->row][e->column - first] = e->value;
                for (int s = 0; s < SPACE_COUNT; s++)
                    from |= (system->space->local_start[s] <= e->row &&
                             e->row < system->space->local_start[s + 1])
                            << s;
            }
        fused_apply_local(cells, part->spread, &system->terms, from, part->spaces);
        lanes column[MAX_LOCAL_SIZE];
        memset(column, 0, (size_t)count * sizeof(lanes));
        for (const sparse_entry *e = entry; e < end; e++)
            column[e->column] += e->value * cells->local[e->row];
        for (int lane = 0; lane < LANES && first + lane < count; lane++)
            for (int i = 0; i < count; i++)
                matrix[i + count * (first + lane)] = column[i][lane];
    }
    if (part->pinned_cell < 0)
        part->pinned_cell = cell_to_pin(system);
    if (cell == part->pinned_cell)
        pin_constants(system, unknown, count, matrix);
}

status part_plan(system_part *part, scaled_system *system, int which, double limit, failure *why)
{
    const spaces *space = system->space;
    *part = (system_part){.system = system, .spaces = which, .pinned_cell = -1};
    part->lu = (ldl_factors){{.size = system->unknowns->size, .count = space->cell_count},
                             system->unknowns->start,
                             fill_cell,
                             part,
                             .single = which != IN_ALL};
    element_graph *graph = &part->lu.graph;
    pool *memory = &part->lu.memory;
    ALLOCATE(memory, part->spread, system->points.cells.rule.count, why);
    ALLOCATE(memory, part->local, 1, why);
    ALLOCATE(memory, graph->centre, space->cell_count, why);
    ALLOCATE(memory, graph->start, space->cell_count + 1, why);
    ALLOCATE(memory, graph->unknown, space->cell_count * space->local_size, why);
    for (int cell = 0; cell < space->cell_count; cell++) {
        list_cell(part, cell);
        size_t count = part->local->count;
        memcpy(graph->unknown + graph->start[cell], part->local->unknown, count * sizeof(int));
        graph->start[cell + 1] = graph->start[cell] + count;
        graph->centre[cell] = spaces_cell_centre(space, cell, system->discrete->start);
    }
    return ldl_plan(&part->lu, limit, why);
}
