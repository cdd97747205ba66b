/* A tree of boxes over the cells, then Newton's method in each cell whose box holds the point. */
#include "fem/locate.h"

#include <float.h>
#include <stdlib.h>

enum { NEWTON_STEPS = 20 };

/* Of a cell's size: a point that is outside by less lies on its face. */
#define ON_THE_FACE 1e-11

typedef struct {
    vec3 low, high;
} box;

struct locator {
    const spaces *space;
    const vec3 *nodes;
    int *cell;  /* of each leaf */
    box *bound; /* of each range of leaves: the root, then its left tree, then its right */
    double lebesgue;
};

typedef struct {
    vec3 centre;
    double key;
    int cell;
} placed_cell;

static box join(box a, box b)
{
    for (int c = 0; c < 3; c++) {
        a.low.at[c] = fmin(a.low.at[c], b.low.at[c]);
        a.high.at[c] = fmax(a.high.at[c], b.high.at[c]);
    }
    return a;
}

/* A curved cell leaves the straight one by at most Lebesgue's constant times what its nodes do. */
static box bound_cell(const locator *finder, int cell)
{
    int degree = finder->space->order + 1;
    vec3 node[MAX_LATTICE_SIZE], corner[4], low, high, bulge = {{0}};
    spaces_gather_nodes(finder->space, cell, finder->nodes, node);
    for (int v = 0; v < 4; v++)
        corner[v] = node[lattice_vertex(degree, v)];
    box_around(corner, 4, &low, &high);
    for (int i = 0; i < lattice_size(degree); i++) {
        vec3 gap = node[i], at = lattice_point(degree, i);
        for (int v = 0; v < 4; v++)
            gap = vec3_add_scaled(gap, -barycentric(at, v), corner[v]);
        for (int c = 0; c < 3; c++)
            bulge.at[c] = fmax(bulge.at[c], finder->lebesgue * fabs(gap.at[c]));
    }
    return (box){vec3_sub(low, bulge), vec3_add(high, bulge)};
}

static box bound_range(locator *finder, int at, int first, int count)
{
    int half = count / 2;
    if (count == 1)
        return finder->bound[at] = bound_cell(finder, finder->cell[first]);
    return finder->bound[at] = join(bound_range(finder, at + 1, first, half),
                                    bound_range(finder, at + 2 * half, first + half, count - half));
}

void locator_move(locator *finder, const vec3 *nodes)
{
    finder->nodes = nodes;
    bound_range(finder, 0, 0, finder->space->cell_count);
}

static int by_key(const void *first, const void *second)
{
    const placed_cell *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->cell - b->cell;
}

static void sort_by_halves(placed_cell *placed, int count)
{
    if (count < 3)
        return;
    box all = {placed[0].centre, placed[0].centre};
    for (int i = 1; i < count; i++)
        all = join(all, (box){placed[i].centre, placed[i].centre});
    vec3 width = vec3_sub(all.high, all.low);
    int axis = width.at[1] > width.at[0];
    axis = width.at[2] > width.at[axis] ? 2 : axis;
    for (int i = 0; i < count; i++)
        placed[i].key = placed[i].centre.at[axis];
    qsort(placed, (size_t)count, sizeof *placed, by_key);
    sort_by_halves(placed, count / 2);
    sort_by_halves(placed + count / 2, count - count / 2);
}

status locator_create(locator **finder, pool *memory, const spaces *space, const vec3 *nodes,
                      failure *why)
{
    /* Above the constants of the equispaced nodes of degrees 2 to 5. */
    static const double LEBESGUE[] = {0, 2.1, 3.1, 5, 8.3};
    locator *tree;
    placed_cell *placed;
    ALLOCATE(memory, tree, 1, why);
    *tree = (locator){.space = space, .nodes = nodes, .lebesgue = LEBESGUE[space->order]};
    ALLOCATE(memory, tree->cell, space->cell_count, why);
    ALLOCATE(memory, tree->bound, 2 * space->cell_count, why);
    ALLOCATE(memory, placed, space->cell_count, why);
    for (int cell = 0; cell < space->cell_count; cell++) {
        box bound = bound_cell(tree, cell);
        placed[cell] = (placed_cell){vec3_add(bound.low, bound.high), 0, cell};
    }
    sort_by_halves(placed, space->cell_count);
    for (int i = 0; i < space->cell_count; i++)
        tree->cell[i] = placed[i].cell;
    pool_free(memory, placed);
    locator_move(tree, nodes);
    *finder = tree;
    return MHDREF_OK;
}

double locator_extent(const locator *finder)
{
    return vec3_norm(vec3_sub(finder->bound[0].high, finder->bound[0].low));
}

double locator_bulge(const locator *finder, int cell)
{
    int degree = finder->space->order + 1;
    vec3 node[MAX_LATTICE_SIZE], middle = lattice_point(0, 0);
    mat3 map;
    spaces_gather_nodes(finder->space, cell, finder->nodes, node);
    vec3 centre = lagrange_interpolate(degree, node, middle, &map);
    double most = 0;
    for (int i = 0; i < lattice_size(degree); i++) {
        vec3 straight = mat3_apply(map, vec3_sub(lattice_point(degree, i), middle));
        most = fmax(most, vec3_norm(vec3_sub(vec3_sub(node[i], centre), straight)));
    }
    return most;
}

typedef struct {
    vec3 point;
    double slack, rounding;
    location *found;
    int count, capacity;
} search;

/* How far a reference point is outside the farthest face's plane, in the cell's metric. */
static double distance_outside(vec3 reference, mat3 map)
{
    mat3 gradient = mat3_transpose(mat3_scale(mat3_cofactor(map), 1 / mat3_det(map)));
    vec3 first = vec3_add(gradient.row[0], vec3_add(gradient.row[1], gradient.row[2]));
    double distance = 0;
    for (int v = 0; v < 4; v++)
        if (barycentric(reference, v) < -ON_THE_FACE)
            distance = fmax(distance, -barycentric(reference, v) /
                                          vec3_norm(v ? gradient.row[v - 1] : first));
    return distance;
}

static void try_cell(const locator *finder, int cell, search *work)
{
    int degree = finder->space->order + 1;
    vec3 node[MAX_LATTICE_SIZE], at = lattice_point(0, 0);
    spaces_gather_nodes(finder->space, cell, finder->nodes, node);
    mat3 map;
    for (int step = 0;; step++) {
        vec3 gap = vec3_sub(work->point, lagrange_interpolate(degree, node, at, &map));
        vec3 move = vec3_scale(mat3_apply_transposed(mat3_cofactor(map), gap), 1 / mat3_det(map));
        double length = vec3_norm(move);
        at = vec3_add_scaled(at, length > 0.5 ? 0.5 / length : 1, move);
        if (length < 1e-9 || vec3_norm(gap) <= work->rounding)
            break;
        double least = fmin(fmin(at.at[0], at.at[1]), fmin(at.at[2], barycentric(at, 0)));
        if (step == NEWTON_STEPS || !(least > -1))
            return;
    }
    double distance = fmax(0, distance_outside(at, map) - work->rounding);
    if (distance > work->slack ||
        (work->count == work->capacity && distance >= work->found[work->count - 1].distance))
        return;
    int place = work->count < work->capacity ? work->count++ : work->count - 1;
    for (; place > 0 && work->found[place - 1].distance > distance; place--)
        work->found[place] = work->found[place - 1];
    work->found[place] = (location){cell, at, distance};
}

static void descend(const locator *finder, int at, int first, int count, search *work)
{
    const box *bound = &finder->bound[at];
    for (int c = 0; c < 3; c++) {
        double margin =
            work->slack + work->rounding + ON_THE_FACE * (bound->high.at[c] - bound->low.at[c]);
        if (!(bound->low.at[c] - margin <= work->point.at[c] &&
              work->point.at[c] <= bound->high.at[c] + margin))
            return;
    }
    if (count == 1) {
        try_cell(finder, finder->cell[first], work);
        return;
    }
    descend(finder, at + 1, first, count / 2, work);
    if (work->count < work->capacity || work->found[work->count - 1].distance > 0)
        descend(finder, at + 2 * (count / 2), first + count / 2, count - count / 2, work);
}

int locator_find(const locator *finder, vec3 point, double slack, location *found, int capacity)
{
    search work = {point, slack, 8 * DBL_EPSILON * vec3_norm(point), found, 0, capacity};
    if (isfinite(work.rounding))
        descend(finder, 0, 0, finder->space->cell_count, &work);
    return work.count;
}
