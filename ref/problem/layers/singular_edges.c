/* Singular edges are those where a given u or φ jumps or has an infinite slope, where the
 * conditions change on a flat wall, where a free surface meets a fixed wall, and where a boundary
 * between materials turns. */
#include "problem/layers/layers.h"

#include "formula/tape.h"
#include "problem/case_reader.h"

#include <stdlib.h>

/* Of the largest given value: less is what a curved mesh's edge misses the formula's own by. */
#define LEAST_JUMP 1e-3
/* Over this share of a face, only a root of the distance changes by that share of its size. */
#define SHORT_WAY 1e-8
#define STEEP_RISE 1e-6
/* Faces lie in one plane, or on one curved surface, if their normals' product is over this. */
#define SAME_DIRECTION 0.8

/* An edge as one face has it, with what that face gives just beside it. */
typedef struct {
    int vertex[2]; /* rising */
    site where;
    int corner[2];
    vec3 normal, velocity[2];
    double potential[2];               /* at the first step and at the last */
    double speed_rise, potential_rise; /* over a short way into the face */
} half_edge;

static int by_vertices(const void *first, const void *second)
{
    const int *a = first, *b = second;
    return a[0] != b[0] ? a[0] - b[0] : a[1] - b[1];
}

static half_edge look_beside(const mhd_problem *problem, site where, int edge)
{
    const mesh *grid = &problem->grid;
    const int *vertex = grid->cell_vertex[where.cell];
    int a = (where.side + 1 + edge) % 4, b = (where.side + 1 + (edge + 1) % 3) % 4;
    half_edge half = {{(int)fmin(vertex[a], vertex[b]), (int)fmax(vertex[a], vertex[b])},
                      where,
                      {a, b},
                      .normal = face_normal(grid, where.face)};
    const wall_condition *wall = wall_at(problem, where);
    vec3 middle = vec3_scale(
        vec3_add(lattice_point(1, lattice_vertex(1, a)), lattice_point(1, lattice_vertex(1, b))),
        0.5);
    vec3 inwards = vec3_sub(reference_face_point(where.side, 1.0 / 3, 1.0 / 3), middle);
    vec3 x[2], u[2] = {{{0}}};
    double phi[2] = {0};
    for (int i = 0; i < 2; i++)
        x[i] = cell_point(grid, where.cell,
                          vec3_add_scaled(middle, i ? SHORT_WAY : SHORT_WAY / 100, inwards));
    for (int i = 0; wall && i < 2; i++) {
        double time = problem->dt * (i ? problem->step_count : 1);
        if (problem_face_flow(problem, where.face) == FLOW_VELOCITY)
            field_evaluate_unchecked(wall->velocity, 2, x, x, time, (double *)u);
        if (wall->electric == ELECTRIC_POTENTIAL)
            field_evaluate_unchecked(wall->potential, 2, x, x, time, phi);
        half.velocity[i] = u[0];
        half.potential[i] = phi[0];
        half.speed_rise = fmax(half.speed_rise, vec3_norm(vec3_sub(u[1], u[0])));
        half.potential_rise = fmax(half.potential_rise, fabs(phi[1] - phi[0]));
    }
    return half;
}

/* The part of a velocity that a face's condition fixes. */
static double fixed_part(const mhd_problem *problem, const half_edge *half, vec3 u)
{
    flow_kind flow = problem_face_is_fixed(problem, half->where.face)
                         ? FLOW_VELOCITY
                         : problem_face_flow(problem, half->where.face);
    return flow == FLOW_VELOCITY ? vec3_norm(u)
           : flow == FLOW_SLIP   ? fabs(vec3_dot(u, half->normal))
           : flow == FLOW_OPEN   ? vec3_norm(vec3_tangential(u, half->normal))
                                 : 0;
}

typedef struct {
    double speed, low, high;
} data_size;

/* As seen from `a`. */
static bool is_singular(const mhd_problem *problem, const half_edge *a, const half_edge *b,
                        data_size size, singular_edge *edge)
{
    const wall_condition *one = wall_at(problem, a->where), *other = wall_at(problem, b->where);
    bool is_flat = fabs(vec3_dot(a->normal, b->normal)) > SAME_DIRECTION;
    *edge = (singular_edge){{a->where, b->where}, {a->corner[0], a->corner[1]}, false, false};
    if (!one || !other)
        return !one && !other && !is_flat;
    bool is_fixed = problem_face_is_fixed(problem, a->where.face);
    double voltage = fmax(size.high - size.low, 0);
    for (int i = 0; i < 2; i++) {
        edge->velocity_jumps |=
            is_fixed && fixed_part(problem, b, vec3_sub(a->velocity[i], b->velocity[i])) >
                            LEAST_JUMP * size.speed;
        edge->potential_jumps |= one->electric == ELECTRIC_POTENTIAL &&
                                 other->electric == ELECTRIC_POTENTIAL &&
                                 fabs(a->potential[i] - b->potential[i]) > LEAST_JUMP * voltage;
    }
    bool differ =
        one->electric != other->electric || one->conductance != other->conductance ||
        one->current_density != other->current_density ||
        (is_fixed && !problem_face_is_fixed(problem, b->where.face) &&
         !problem_is_solid(problem, a->where.cell)) ||
        (!is_fixed && one->flow != other->flow && !problem_face_is_fixed(problem, b->where.face));
    bool is_steep =
        a->speed_rise > STEEP_RISE * size.speed || a->potential_rise > STEEP_RISE * voltage;
    return is_steep || edge->velocity_jumps || edge->potential_jumps || (is_flat && differ) ||
           (is_fixed && problem_face_flow(problem, b->where.face) == FLOW_TRACTION);
}

status find_singular_edges(const mhd_problem *problem, pool *memory, singular_edge **edges,
                           int *count, failure *why)
{
    const mesh *grid = &problem->grid;
    SCRATCH pool scratch = {0};
    half_edge *half = NULL;
    int halves = 0;
    data_size size = {0, INFINITY, -INFINITY};
    *edges = NULL;
    *count = 0;
    for (int face = 0; face < grid->face_count && !problem->exact; face++) {
        const int *cell = grid->face[face].cell;
        if (cell[1] >= 0 && material_of(problem, cell[0]) == material_of(problem, cell[1]))
            continue;
        site where = site_of_face(grid, face);
        const wall_condition *wall = wall_at(problem, where);
        GROW(&scratch, half, halves + 3, why);
        for (int edge = 0; edge < 3; edge++) {
            const half_edge *made = &half[halves];
            half[halves++] = look_beside(problem, where, edge);
            for (int i = 0; i < 2; i++) {
                size.speed = fmax(size.speed, vec3_norm(made->velocity[i]));
                if (wall && wall->electric == ELECTRIC_POTENTIAL)
                    size = (data_size){size.speed, fmin(size.low, made->potential[i]),
                                       fmax(size.high, made->potential[i])};
            }
        }
    }
    if (halves)
        qsort(half, (size_t)halves, sizeof *half, by_vertices);
    for (int a = 0, first = 0; a < halves; a++) {
        first = by_vertices(&half[first], &half[a]) ? a : first;
        for (int b = first; b < halves && !by_vertices(&half[b], &half[a]); b++) {
            GROW(memory, *edges, *count + 1, why);
            *count += b != a && is_singular(problem, &half[a], &half[b], size, &(*edges)[*count]);
        }
    }
    return MHDREF_OK;
}
