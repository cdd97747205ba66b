#include "linalg/dissection.h"

#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

/* Smaller blocks save few zeros and cost more calls. */
enum { LEAF_UNKNOWNS = 24 };
/* Smoothing the cut of fewer would cost more than it saves. */
enum { LEAST_SMOOTHED_ELEMENTS = 200 };

/* The normals of the planes that are tried. A box mesh has faces along the diagonal ones too. */
static const vec3 NORMALS[] = {{{1, 0, 0}}, {{0, 1, 0}},  {{0, 0, 1}}, {{1, 1, 0}}, {{1, -1, 0}},
                               {{1, 0, 1}}, {{1, 0, -1}}, {{0, 1, 1}}, {{0, 1, -1}}};

typedef struct {
    double key;
    int item;
} keyed;

typedef struct {
    dissection *tree;
    pool *memory;
    const element_graph *graph;
    double limit;
    int *depth;        /* for each unknown, that of its group; 0 until it has one */
    int *first, *last; /* and the places of its first and last element in the current order */
    int *touched;      /* the unknowns of the current group's elements */
    int touched_count;
    int *crossing;
    keyed *sorted;
    cut_smoother *smoother;
} dissector;

static int by_key(const void *first, const void *second)
{
    const keyed *a = first, *b = second;
    return a->key != b->key ? (a->key > b->key) - (a->key < b->key) : a->item - b->item;
}

static void sort_along(dissector *work, int *element, int count, vec3 normal)
{
    for (int i = 0; i < count; i++)
        work->sorted[i] = (keyed){vec3_dot(normal, work->graph->centre[element[i]]), element[i]};
    qsort(work->sorted, (size_t)count, sizeof(keyed), by_key);
    for (int i = 0; i < count; i++)
        element[i] = work->sorted[i].item;
}

/* Fills `touched`, `first` and `last`. Places count from 1. */
static void survey(dissector *work, const int *element, int count)
{
    for (int i = 0; i < work->touched_count; i++)
        work->first[work->touched[i]] = 0;
    work->touched_count = 0;
    for (int place = 1; place <= count; place++) {
        const size_t *start = work->graph->start + element[place - 1];
        const int *unknown = work->graph->unknown;
        for (size_t i = start[1]; i-- > start[0];) {
            if (!work->first[unknown[i]]) {
                work->first[unknown[i]] = place;
                work->touched[work->touched_count++] = unknown[i];
            }
            work->last[unknown[i]] = place;
        }
    }
}

/* Orders the elements for the cut in their middle third that the fewest unknowns cross, for its
 * balance. Returns how many lie before it. */
static int choose_cut(dissector *work, int *element, int count)
{
    double least = INFINITY;
    int best_normal = 0, best_cut = count / 2;
    for (int n = 0; n < LENGTH(NORMALS); n++) {
        sort_along(work, element, count, NORMALS[n]);
        survey(work, element, count);
        memset(work->crossing, 0, (size_t)(count + 1) * sizeof(int));
        for (int i = 0; i < work->touched_count; i++) {
            int unknown = work->touched[i], unplaced = !work->depth[unknown];
            work->crossing[work->first[unknown]] += unplaced;
            work->crossing[work->last[unknown]] -= unplaced;
        }
        for (int cut = 1, crossing = 0; 3 * cut <= 2 * count; cut++) {
            crossing += work->crossing[cut];
            double cost = cut_cost(crossing, cut, count);
            if (cost < least) {
                least = cost;
                best_normal = n;
                best_cut = cut;
            }
        }
    }
    sort_along(work, element, count, NORMALS[best_normal]);
    if (count >= LEAST_SMOOTHED_ELEMENTS)
        best_cut = smooth_cut(work->smoother, element, count, best_cut);
    survey(work, element, count);
    return best_cut;
}

/* Gives the group the unknowns that cross the cut, or all that are left if the cut is 0. */
static status claim_unknowns(dissector *work, dissection_group *group, int depth, int cut,
                             failure *why)
{
    int count = 0;
    for (int i = 0; i < work->touched_count; i++) {
        int unknown = work->touched[i];
        bool crosses = work->first[unknown] <= cut && cut < work->last[unknown];
        if (!work->depth[unknown] && (crosses || !cut)) {
            work->depth[unknown] = depth;
            group->inner_count++;
        }
        if (work->depth[unknown])
            work->sorted[count++] = (keyed){-work->depth[unknown], unknown};
    }
    qsort(work->sorted, (size_t)count, sizeof(keyed), by_key);
    ALLOCATE(work->memory, group->unknown, count, why);
    for (int i = 0; i < count; i++)
        group->unknown[i] = work->sorted[i].item;
    group->border_count = count - group->inner_count;

    double inner = group->inner_count, border = group->border_count;
    work->tree->entries += inner * ((inner + 1) / 2 + border);
    work->tree->flops += inner * (inner * inner / 3 + inner * border + border * border);
    return MHDREF_OK;
}

static status dissect_range(dissector *work, int first, int count, int depth, failure *why)
{
    dissection *tree = work->tree;
    dissection_group group = {.child = {-1, -1}, .first_element = first, .element_count = count};
    survey(work, tree->element + first, count);
    int unplaced = 0;
    for (int i = 0; i < work->touched_count; i++)
        unplaced += !work->depth[work->touched[i]];
    bool leaf = count == 1 || unplaced <= LEAF_UNKNOWNS;
    int cut = leaf ? 0 : choose_cut(work, tree->element + first, count);
    TRY(claim_unknowns(work, &group, depth, cut, why));
    for (int side = 0; side < 2 && !leaf && tree->entries <= work->limit; side++) {
        TRY(dissect_range(work, side ? first + cut : first, side ? count - cut : cut, depth + 1,
                          why));
        group.child[side] = tree->group_count - 1;
    }
    GROW(work->memory, tree->group, tree->group_count + 1, why);
    tree->group[tree->group_count++] = group;
    return MHDREF_OK;
}

status dissect(dissection *tree, pool *memory, const element_graph *graph, double limit,
               failure *why)
{
    SCRATCH pool scratch = {0};
    *tree = (dissection){0};
    dissector work = {.tree = tree, .memory = memory, .graph = graph, .limit = limit};
    int size = graph->size, count = graph->count;
    ALLOCATE(&scratch, work.depth, size, why);
    ALLOCATE(&scratch, work.first, size, why);
    ALLOCATE(&scratch, work.last, size, why);
    ALLOCATE(&scratch, work.touched, size, why);
    ALLOCATE(&scratch, work.crossing, count + 1, why);
    ALLOCATE(&scratch, work.sorted, size > count ? size : count, why);
    TRY(cut_smoother_create(&work.smoother, &scratch, graph, work.depth, why));
    ALLOCATE(memory, tree->element, count, why);
    for (int e = 0; e < count; e++)
        tree->element[e] = e;
    return dissect_range(&work, 0, count, 1, why);
}
