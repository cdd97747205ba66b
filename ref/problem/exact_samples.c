#include "problem/exact_samples.h"

#include "formula/tape.h"

enum { MOST_INSIDE = 96, MOST_ON_A_WALL = 12, MOST_ON_INTERFACES = 96, MOST_FACES_TRIED = 30000 };

/* Of a stencil's arms, relative to a cell. */
#define ARM 1e-4

static const double ARMS[STENCIL][2] = {{0, 0}, {ARM, 0}, {-ARM, 0}, {0, ARM}, {0, -ARM}};

vec3 stencil_normal(const vec3 stencil[STENCIL])
{
    vec3 normal = vec3_cross(vec3_sub(stencil[1], stencil[2]), vec3_sub(stencil[3], stencil[4]));
    return vec3_scale(normal, 1 / vec3_norm(normal));
}

/* Off the centre, where a symmetric solution could hide a fault. */
static vec3 inner_point(const mesh *grid, int cell)
{
    return cell_point(grid, cell, (vec3){{0.2317, 0.2741, 0.2113}});
}

/* An order in which the first few of `count` items are spread over all. */
static int scattered(int i, int count)
{
    const long long prime = 2654435761;
    return (int)(i * prime % count);
}

static status add(exact_samples *chosen, exact_sample sample, failure *why)
{
    GROW(chosen->memory, chosen->sample, chosen->count + 1, why);
    vec3 across =
        vec3_sub(sample.kind == SAMPLE_ON_WALL ? sample.start[0] : sample.side[1], sample.side[0]);
    sample.sense = vec3_dot(stencil_normal(sample.start), across) < 0 ? -1 : 1;
    chosen->sample[chosen->count++] = sample;
    return MHDREF_OK;
}

static exact_sample on_face(const mhd_problem *problem, int face)
{
    const mesh_face *sides = &problem->grid.face[face];
    exact_sample sample = {.condition = problem->face_condition[face]};
    sample.kind = sample.condition < 0 ? SAMPLE_ON_INTERFACE : SAMPLE_ON_WALL;
    sample.has_tension = problem->face_tension && problem->face_tension[face] > 0;
    for (int i = 0; i < STENCIL; i++)
        sample.start[i] =
            face_point(&problem->grid, face, 0.3119 + ARMS[i][0], 0.3671 + ARMS[i][1]);
    for (int s = 0; s < 2; s++) {
        int cell = sides->cell[sides->cell[s] < 0 ? 0 : s];
        vec3 inwards = vec3_sub(inner_point(&problem->grid, cell), sample.start[0]);
        sample.material[s] = problem->cell_material[cell];
        sample.side[s] = vec3_add_scaled(sample.start[0], 1e-9, inwards);
    }
    return sample;
}

static double side_of(const field *checked, vec3 point)
{
    double values[CHECKED_COUNT];
    field_evaluate_unchecked(checked, 1, &point, &point, 0, values);
    return values[CHECKED_SIDE];
}

/* Narrows two points down to where a comparison changes between them. False if none does. */
static bool find_crossing(const field *checked, vec3 end[2])
{
    double first = side_of(checked, end[0]), last = side_of(checked, end[1]);
    for (int halving = 0; fabs(first - last) > 0 && halving < 36; halving++) {
        vec3 middle = vec3_scale(vec3_add(end[0], end[1]), 0.5);
        end[side_of(checked, middle) != first] = middle;
    }
    return fabs(first - last) > 0;
}

/* An interface that the formulas make, whether or not it follows the faces. */
static bool cross_between_cells(const mhd_problem *problem, int face, exact_sample *sample)
{
    const field *checked = problem->materials[sample->material[0]].checked;
    const int *cell = problem->grid.face[face].cell;
    vec3 from = inner_point(&problem->grid, cell[0]), to = inner_point(&problem->grid, cell[1]);
    for (int i = STENCIL - 1; i >= 0; i--) {
        vec3 shift = vec3_sub(sample->start[i], sample->start[0]);
        sample->side[0] = vec3_add(from, shift);
        sample->side[1] = vec3_add(to, shift);
        if (!find_crossing(checked, sample->side))
            return false;
        sample->start[i] = sample->side[0];
    }
    for (int s = 0; s < 2; s++)
        sample->side[s] = vec3_add_scaled(sample->side[s], s ? 1e-9 : -1e-9, vec3_sub(to, from));
    return true;
}

static status choose_interfaces(exact_samples *chosen, const mhd_problem *problem, failure *why)
{
    const field *first = problem->materials[0].checked;
    if (problem->material_count == 1 && first->root[CHECKED_SIDE] == ZERO)
        return MHDREF_OK;
    int faces = problem->grid.face_count, end = chosen->count + MOST_ON_INTERFACES;
    for (int i = 0; i < faces && i < MOST_FACES_TRIED && chosen->count < end; i++) {
        int face = scattered(i, faces);
        if (problem->face_condition[face] >= 0)
            continue;
        exact_sample sample = on_face(problem, face);
        if (sample.material[0] != sample.material[1]) {
            sample.condition = problem->condition_count;
            TRY(add(chosen, sample, why));
        } else if (cross_between_cells(problem, face, &sample)) {
            TRY(add(chosen, sample, why));
        }
    }
    return MHDREF_OK;
}

/* A surface counts as curved if two of its normals are neither parallel nor perpendicular. */
static void mark_curved_surfaces(exact_samples *chosen, bool *curved, vec3 *first_normal)
{
    for (int pass = 0; pass < 2; pass++)
        for (exact_sample *s = chosen->sample; s < chosen->sample + chosen->count; s++) {
            if (s->condition < 0)
                continue;
            vec3 normal = stencil_normal(s->start), *first = &first_normal[s->condition];
            if (vec3_norm(*first) == 0)
                *first = normal;
            double skew = vec3_norm(vec3_cross(normal, *first)) * fabs(vec3_dot(normal, *first));
            s->approximate = curved[s->condition] |= skew > 1e-6;
        }
}

status exact_samples_choose(exact_samples *chosen, const mhd_problem *problem, failure *why)
{
    const mesh *grid = &problem->grid;
    vec3 low, high, *first_normal;
    mesh_bounds(grid, &low, &high);
    chosen->extent = vec3_norm(vec3_sub(high, low));
    for (int i = 0; i < grid->cell_count && i < MOST_INSIDE; i++) {
        int cell = scattered(i, grid->cell_count), m = problem->cell_material[cell];
        vec3 x = inner_point(grid, cell);
        TRY(add(chosen, (exact_sample){SAMPLE_INSIDE, -1, {m, m}, {x, x}, .start = {x, x, x, x, x}},
                why));
    }
    int *taken;
    bool *curved;
    ALLOCATE(chosen->memory, taken, problem->condition_count, why);
    ALLOCATE(chosen->memory, curved, problem->condition_count + 1, why);
    ALLOCATE(chosen->memory, first_normal, problem->condition_count + 1, why);
    for (int i = 0; i < grid->face_count; i++) {
        int face = scattered(i, grid->face_count), condition = problem->face_condition[face];
        if (condition >= 0 && taken[condition]++ < MOST_ON_A_WALL)
            TRY(add(chosen, on_face(problem, face), why));
    }
    TRY(choose_interfaces(chosen, problem, why));
    mark_curved_surfaces(chosen, curved, first_normal);
    return MHDREF_OK;
}
