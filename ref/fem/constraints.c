#include "fem/constraints.h"

static const vec3 AXES[3] = {{{1, 0, 0}}, {{0, 1, 0}}, {{0, 0, 1}}};

/* Gram and Schmidt's method needs its second pass to end at round-off. */
vec3 frame_free_part(const node_frame *frame, vec3 v)
{
    for (int pass = 0; pass < 2; pass++)
        for (int i = 0; i < frame->count; i++)
            v = vec3_add_scaled(v, -vec3_dot(v, frame->direction[i]), frame->direction[i]);
    return v;
}

void frame_fix(node_frame *frame, vec3 direction, double slack)
{
    vec3 rest = frame_free_part(frame, direction);
    if (frame->count < 3 && vec3_norm(rest) > slack)
        frame->direction[frame->count++] = vec3_scale(rest, 1 / vec3_norm(rest));
}

void frame_fix_all(node_frame *frame)
{
    while (frame->count < 3) {
        int best = 0;
        for (int axis = 1; axis < 3; axis++)
            if (vec3_norm(frame_free_part(frame, AXES[axis])) >
                vec3_norm(frame_free_part(frame, AXES[best])))
                best = axis;
        frame_fix(frame, AXES[best], 0);
    }
}

status constraint_list_create(constraint_list *list, pool *memory, const spaces *space,
                              failure *why)
{
    *list = (constraint_list){.memory = memory};
    ALLOCATE(list->memory, list->frame, space->node_count, why);
    ALLOCATE(list->memory, list->fixed, space->size, why);
    return MHDREF_OK;
}

status constraint_list_tie(constraint_list *list, int tied, int to, double weight, failure *why)
{
    GROW(list->memory, list->tie, list->tie_count + 1, why);
    list->tie[list->tie_count++] = (sparse_entry){tied, to, weight};
    list->fixed[tied] = true;
    return MHDREF_OK;
}

/* The k-th difference along an edge is zero. */
status tie_corner_pressure(constraint_list *list, const spaces *space, int cell, int corner,
                           failure *why)
{
    const int *p = spaces_cell_index(space, cell) + space->local_start[SPACE_P], k = space->order;
    for (int vertex = 0; vertex < 4; vertex++) {
        double binomial = -1;
        for (int steps = 1; vertex != corner && steps <= k; steps++) {
            binomial *= -(double)(k - steps + 1) / steps;
            TRY(constraint_list_tie(list, p[lattice_vertex(k, corner)],
                                    p[lattice_on_edge(k, corner, vertex, steps)], binomial / 3,
                                    why));
        }
    }
    return MHDREF_OK;
}

/* Lists P's entries without the ties, and returns their number. */
static size_t number_unknowns(constraints *unknowns, const spaces *space,
                              const constraint_list *list, int *unknown_of, sparse_entry *entry)
{
    size_t used = 0;
    for (int node = 0; node < space->node_count; node++) {
        node_frame frame = list->frame[node];
        frame_fix_all(&frame);
        for (int d = list->frame[node].count; d < 3; d++, unknowns->size++)
            for (int c = 0; c < 3; c++)
                if (frame.direction[d].at[c] != 0)
                    entry[used++] =
                        (sparse_entry){3 * node + c, unknowns->size, frame.direction[d].at[c]};
    }
    for (int kind = SPACE_J; kind < KIND_COUNT; kind++) {
        unknowns->start[kind] = unknowns->size;
        for (int i = space->start[kind]; i < space->start[kind + 1]; i++)
            if (!list->fixed[i])
                entry[used++] = (sparse_entry){i, unknown_of[i] = unknowns->size++, 1};
    }
    unknowns->start[KIND_COUNT] = unknowns->size;
    return used;
}

status constraints_create(constraints *unknowns, pool *memory, const spaces *space,
                          constraint_list *list, failure *why)
{
    sparse_entry *entry;
    int *unknown_of;
    ALLOCATE(list->memory, unknown_of, space->size, why);
    ALLOCATE(list->memory, entry,
             (size_t)space->size + 6 * (size_t)space->node_count + list->tie_count, why);
    size_t count = number_unknowns(unknowns, space, list, unknown_of, entry);
    ALLOCATE(memory, unknowns->place, unknowns->size, why);
    TRY(sparse_compress(&unknowns->restriction, memory, space->size, unknowns->size, entry, count,
                        why));
    unknowns->prolongation = unknowns->restriction;
    if (!list->tie_count)
        return MHDREF_OK;
    for (const sparse_entry *tie = list->tie; tie < list->tie + list->tie_count; tie++)
        if (!list->fixed[tie->column])
            entry[count++] = (sparse_entry){tie->row, unknown_of[tie->column], tie->value};
    return sparse_compress(&unknowns->prolongation, memory, space->size, unknowns->size, entry,
                           count, why);
}

void constraints_impose(const constraints *unknowns, const double *lift, double *x, double *y)
{
    sparse_multiply_transposed(&unknowns->restriction, x, y);
    sparse_multiply(&unknowns->prolongation, y, x);
    for (int i = 0; i < unknowns->prolongation.rows; i++)
        x[i] += lift[i];
}

void constraints_on_element(const constraints *unknowns, int size, const int *index,
                            element_prolongation *local)
{
    const sparse_matrix *map = &unknowns->prolongation;
    local->count = local->entry_count = 0;
    for (int i = 0; i < size; i++) {
        if (index[i] < 0)
            continue;
        for (size_t e = map->start[index[i]]; e < map->start[index[i] + 1]; e++) {
            int unknown = map->column[e], *place = &unknowns->place[unknown];
            if (*place >= local->count || local->unknown[*place] != unknown) {
                *place = local->count++;
                local->unknown[*place] = unknown;
            }
            local->entry[local->entry_count++] = (sparse_entry){i, *place, map->value[e]};
        }
    }
}
