/* What cells share is known by its vertices: a node, a face, or a cell that a file lists twice. */
#include "base/hash.h"
#include "mesh/faces.h"

status index_sets_number(index_set *set, int count, int *number, int *different, failure *why)
{
    SCRATCH pool scratch = {0};
    size_t size = 2 * (size_t)count + 1;
    int *first; /* a hash table of 1 + the place where each set first appears */
    ALLOCATE(&scratch, first, size, why);
    *different = 0;
    for (int s = 0; s < count; s++) {
        uint64_t at = 0;
        for (int end = 3; end >= 0; end--) {
            for (int i = 0; i < end; i++)
                order_pair(set[s] + i, set[s] + i + 1);
            at = hash_word(at, (uint64_t)set[s][end]);
        }
        while (first[at %= size] && memcmp(set[first[at] - 1], set[s], sizeof *set) != 0)
            at++;
        number[s] = first[at] ? number[first[at] - 1] : (*different)++;
        first[at] = first[at] ? first[at] : s + 1;
    }
    return MHDREF_OK;
}

status mesh_number_nodes(pool *memory, const mesh *grid, int degree, int **number, int *count,
                         failure *why)
{
    SCRATCH pool scratch = {0};
    int size = lattice_size(degree), total = size * grid->cell_count;
    index_set *key;
    ALLOCATE(memory, *number, total, why);
    ALLOCATE(&scratch, key, total, why);
    /* A node is known by its vertices, each with its count. */
    for (int i = 0; i < size; i++) {
        lattice_node node = lattice_node_at(degree, i);
        for (int c = 0; c < grid->cell_count; c++)
            for (int v = 0; v < 4; v++)
                if (node.count[v])
                    key[c * size + i][v] =
                        (MAX_LATTICE_DEGREE + 1) * grid->cell_vertex[c][v] + node.count[v];
    }
    return index_sets_number(key, total, *number, count, why);
}
