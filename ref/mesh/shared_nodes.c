#include "mesh/shared_nodes.h"

#include "mesh/faces.h"

#include <stdlib.h>
#include <string.h>

status mesh_number_nodes(pool *memory, const mesh *grid, int degree, int **number, int *count,
                         failure *why)
{
    int size = lattice_size(degree), total = size * grid->cell_count;
    index_set *key;
    ALLOCATE(memory, *number, total, why);
    ALLOCATE(memory, key, total, why);
    /* A node is known by its vertices, each with its count. */
    for (int i = 0; i < size; i++) {
        lattice_node node = lattice_node_at(degree, i);
        for (int c = 0; c < grid->cell_count; c++)
            for (int v = 0; v < 4; v++)
                if (node.count[v])
                    key[c * size + i].index[v] =
                        (MAX_LATTICE_DEGREE + 1) * grid->cell_vertex[c][v] + node.count[v];
    }
    *count = index_sets_number(key, total, *number);
    pool_free(memory, key);
    return MHDREF_OK;
}

static int compare_sets(const void *left, const void *right)
{
    const index_set *a = left, *b = right;
    for (int i = 0; i < 4; i++)
        if (a->index[i] != b->index[i])
            return a->index[i] - b->index[i];
    return a->place - b->place;
}

int index_sets_number(index_set *set, int count, int *number)
{
    for (int s = 0; s < count; s++) {
        for (int end = 3; end > 0; end--)
            for (int i = 0; i < end; i++)
                order_pair(set[s].index + i, set[s].index + i + 1);
        set[s].place = s;
    }
    qsort(set, count, sizeof *set, compare_sets);
    /* Until it has its number, each set holds the place of the first that equals it. */
    for (int s = 0; s < count; s++) {
        bool repeats = s && !memcmp(set[s].index, set[s - 1].index, sizeof set[s].index);
        number[set[s].place] = repeats ? number[set[s - 1].place] : set[s].place;
    }
    int different = 0;
    for (int s = 0; s < count; s++)
        number[s] = number[s] == s ? different++ : number[number[s]];
    return different;
}
