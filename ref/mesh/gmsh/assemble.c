/* From the elements of a Gmsh file to the parts of a mesh. */
#include "mesh/faces.h"
#include "mesh/gmsh/content.h"
#include "mesh/node_order.h"
#include "mesh/shared_nodes.h"

#include <stdlib.h>
#include <string.h>

typedef struct {
    mesh_parts parts;
    int *cell_of;   /* for each listed tetrahedron */
    int *vertex_of; /* for each node; -1 if it is no corner of a cell */
} assembly;

static status check_shapes(const gmsh_content *file, failure *why)
{
    element_kind other = file->other;
    if (file->cells.count && other.shape == SHAPE_QUADRANGLE)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "the mesh has quadrangles (element type %d), which are no faces of tetrahedra",
                    other.type);
    if (file->cells.count)
        return MHDREF_OK;
    if (!other.type)
        return FAIL(why, MHDREF_BAD_INPUT,
                    "the file has no elements, so no tetrahedra: mesh it with `gmsh -3`");
    return FAIL(why, MHDREF_BAD_INPUT,
                "the mesh has no tetrahedra, only %s (element type %d). Either it is a 2D or "
                "surface mesh (use `gmsh -3`), or only surfaces were put in physical groups: Gmsh "
                "then saves nothing else, so add a Physical Volume",
                shape_plural(other.shape), other.type);
}

/* Format 2.2 lists a tetrahedron once for each of its groups. */
static status merge_repeats(gmsh_content *file, int *cell_of, failure *why)
{
    const element_list *cells = &file->cells;
    index_set *corners;
    ALLOCATE(&file->memory, corners, cells->count, why);
    for (int e = 0; e < cells->count; e++)
        memcpy(corners[e].index, cells->node + (size_t)e * cells->width, sizeof corners[e].index);
    index_sets_number(corners, cells->count, cell_of);
    pool_free(&file->memory, corners);
    return MHDREF_OK;
}

static status assemble_cells(gmsh_content *file, assembly *made, failure *why)
{
    const element_list *cells = &file->cells;
    mesh_parts *parts = &made->parts;
    vec3 *node;
    long long *label;
    ALLOCATE(&file->memory, made->cell_of, cells->count, why);
    TRY(merge_repeats(file, made->cell_of, why));
    ALLOCATE(&file->memory, made->vertex_of, file->node_count, why);
    ALLOCATE(&file->memory, parts->cell_vertex, cells->count, why);
    ALLOCATE(&file->memory, node, (size_t)cells->count * cells->width, why);
    ALLOCATE(&file->memory, label, cells->count, why);
    parts->node = node;
    parts->cell_label = label;
    for (int n = 0; n < file->node_count; n++)
        made->vertex_of[n] = -1;
    lattice_node order[MAX_LATTICE_SIZE];
    tetrahedron_node_order(ORDER_OF_GMSH, file->degree, order);
    for (int e = 0; e < cells->count; e++) {
        if (made->cell_of[e] < parts->cell_count)
            continue;
        int cell = parts->cell_count++;
        const int *listed = cells->node + (size_t)e * cells->width;
        label[cell] = cells->tag[e];
        for (int i = 0; i < cells->width; i++)
            node[(size_t)cell * cells->width + lattice_index(order[i])] =
                file->node[listed[i]].point;
        for (int v = 0; v < 4; v++) {
            int *vertex = made->vertex_of + listed[v];
            *vertex = *vertex < 0 ? parts->vertex_count++ : *vertex;
            parts->cell_vertex[cell][v] = *vertex;
        }
    }
    return MHDREF_OK;
}

static int compare_numbers(const void *left, const void *right)
{
    return ((const membership *)left)->number - ((const membership *)right)->number;
}

static const char *group_name(gmsh_content *file, int dimension, int number)
{
    for (int i = 0; i < file->name_count; i++) {
        const physical_name *entry = file->name + i;
        if (entry->number == number && *entry->name &&
            (entry->dimension == dimension || entry->dimension == ANY_DIMENSION))
            return entry->name;
    }
    return pool_format(&file->memory, "%d", number);
}

/* The groups of one dimension in the order of their numbers, with listed elements as members. */
static status collect_groups(gmsh_content *file, int dimension, mesh_group **group, int *count,
                             failure *why)
{
    const element_list *list = dimension == 3 ? &file->cells : &file->triangles;
    if (list->member_count)
        qsort(list->member, list->member_count, sizeof *list->member, compare_numbers);
    int *member;
    ALLOCATE(&file->memory, member, list->member_count, why);
    for (size_t i = 0; i < list->member_count; i++) {
        int number = list->member[i].number;
        if (*count == 0 || (*group)[*count - 1].number != number) {
            if (*count == MAX_GMSH_GROUPS)
                return FAIL(why, MHDREF_BAD_INPUT, "more physical groups than the limit of %d",
                            MAX_GMSH_GROUPS);
            const char *name = group_name(file, dimension, number);
            REQUIRE_MEMORY(name, why);
            GROW(&file->memory, *group, *count + 1, why);
            (*group)[(*count)++] = (mesh_group){name, number, 0, member + i};
        }
        member[i] = list->member[i].element;
        (*group)[*count - 1].count++;
    }
    return MHDREF_OK;
}

static status assemble_regions(gmsh_content *file, assembly *made, failure *why)
{
    mesh_group *region = NULL;
    int count = 0;
    TRY(collect_groups(file, 3, &region, &count, why));
    for (int r = 0; r < count; r++)
        for (int i = 0; i < region[r].count; i++)
            region[r].member[i] = made->cell_of[region[r].member[i]];
    made->parts.region = region;
    made->parts.region_count = count;
    return MHDREF_OK;
}

static status assemble_surfaces(gmsh_content *file, assembly *made, failure *why)
{
    mesh_group *group = NULL;
    mesh_surface *surface;
    int count = 0;
    TRY(collect_groups(file, 2, &group, &count, why));
    ALLOCATE(&file->memory, surface, count, why);
    for (int s = 0; s < count; s++) {
        surface[s] = (mesh_surface){group[s].name, group[s].number, group[s].count, NULL};
        ALLOCATE(&file->memory, surface[s].triangle, group[s].count, why);
        for (int t = 0; t < group[s].count; t++)
            for (int v = 0; v < 3; v++)
                surface[s].triangle[t][v] =
                    made->vertex_of[file->triangles.node[3 * group[s].member[t] + v]];
    }
    made->parts.surface = surface;
    made->parts.surface_count = count;
    return MHDREF_OK;
}

/* Format 2.2 does not say how many partitions there are, but Gmsh labels none unless it made two.
 */
static status check_whole(const gmsh_content *file, failure *why)
{
    if (!file->partition || file->several_partitions || file->partition_count == 1)
        return MHDREF_OK;
    return FAIL(why, MHDREF_BAD_INPUT,
                "the file holds only partition %d of a mesh that was split: save the whole mesh in "
                "one file, without -part_split (Mesh.PartitionSplitMeshFiles = 0)",
                file->partition);
}

/* Half a unit in the last place of the largest coordinate, whether the file has fixed decimals or
 * fixed digits. Short numbers such as 0.25 were typed, not rounded; and digits never excuse more
 * than a thousandth of the shortest edge. */
static double printed_resolution(const gmsh_content *file, const mesh *grid)
{
    enum { FEWEST_ROUNDED_DIGITS = 4, ALL_DIGITS = 16 };
    if (file->digits < FEWEST_ROUNDED_DIGITS || file->digits >= ALL_DIGITS)
        return 0;
    double largest = 0, shortest = INFINITY;
    for (int c = 0; c < grid->cell_count; c++)
        for (int v = 0; v < 4; v++) {
            vec3 corner = mesh_corner(grid, c, v);
            for (int i = 0; i < 3; i++)
                largest = fmax(largest, fabs(corner.at[i]));
            for (int w = 0; w < v; w++)
                shortest = fmin(shortest, vec3_norm(vec3_sub(corner, mesh_corner(grid, c, w))));
        }
    return fmin(0.5 * pow(10, floor(log10(largest)) + 1 - file->digits), 1e-3 * shortest);
}

status gmsh_assemble(gmsh_content *file, mesh *grid, failure *why)
{
    TRY(check_whole(file, why));
    TRY(check_shapes(file, why));
    assembly made = {.parts.degree = file->degree};
    TRY(assemble_cells(file, &made, why));
    TRY(assemble_regions(file, &made, why));
    TRY(assemble_surfaces(file, &made, why));
    TRY(mesh_build(grid, &made.parts, why));
    grid->resolution = printed_resolution(file, grid);
    grid->periodic = file->periodic;
    grid->lost_groups = file->version == 2 && file->name_count && !made.parts.region_count &&
                        !made.parts.surface_count;
    return slits_check(&file->memory, grid, made.parts.cell_label, why);
}
