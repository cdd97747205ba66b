/* From the elements of a Gmsh file to the parts of a mesh. */
#include "mesh/faces.h"
#include "mesh/gmsh/content.h"

#include <stdlib.h>
#include <string.h>

static status check_shapes(const gmsh_content *file, failure *why)
{
    element_kind other = file->other;
    if (file->cells.count && other.shape == SHAPE_QUADRANGLE)
        return REFUSE(
            why, "the mesh has quadrangles (element type %d), which are no faces of tetrahedra",
            other.type);
    if (file->cells.count)
        return MHDREF_OK;
    if (!other.type)
        return REFUSE(why, "the file has no elements, so no tetrahedra: mesh it with `gmsh -3`");
    return REFUSE(
        why,
        "the mesh has no tetrahedra, only %s (element type %d). Either it is a 2D or "
        "surface mesh (use `gmsh -3`), or only surfaces were put in physical groups: Gmsh "
        "then saves nothing else, so add a Physical Volume",
        shape_plural(other.shape), other.type);
}

/* Format 2.2 lists a tetrahedron once for each of its groups. */
static status merge_repeats(const element_list *cells, int *cell_of, int *count, failure *why)
{
    SCRATCH pool scratch = {0};
    index_set *corners;
    ALLOCATE(&scratch, corners, cells->count, why);
    for (int e = 0; e < cells->count; e++)
        memcpy(corners[e], cells->node + (size_t)e * cells->width, sizeof *corners);
    return index_sets_number(corners, cells->count, cell_of, count, why);
}

/* The vertices are the nodes that are corners of cells. */
static status assemble_elements(gmsh_content *file, mesh_parts *parts, failure *why)
{
    const element_list *cells = &file->cells;
    int *cell_of, *vertex_of;
    ALLOCATE(&file->memory, cell_of, cells->count, why);
    TRY(merge_repeats(cells, cell_of, &parts->cell_count, why));
    parts->cell_of = cell_of;
    ALLOCATE(&file->memory, vertex_of, file->node_count, why);
    ALLOCATE(&file->memory, parts->cell_vertex, parts->cell_count, why);
    ALLOCATE(&file->memory, parts->node, (size_t)parts->cell_count * cells->width, why);
    ALLOCATE(&file->memory, parts->cell_label, parts->cell_count, why);
    for (int n = 0; n < file->node_count; n++)
        vertex_of[n] = -1;
    lattice_node order[MAX_LATTICE_SIZE];
    tetrahedron_node_order(ORDER_OF_GMSH, file->degree, order);
    for (int e = 0, cell = 0; e < cells->count; e++) {
        if (cell_of[e] < cell)
            continue;
        const int *listed = cells->node + (size_t)e * cells->width;
        for (int i = 0; i < cells->width; i++)
            parts->node[(size_t)cell * cells->width + lattice_index(order[i])] =
                file->node[listed[i]].point;
        for (int v = 0; v < 4; v++) {
            int *vertex = vertex_of + listed[v];
            *vertex = *vertex < 0 ? parts->vertex_count++ : *vertex;
            parts->cell_vertex[cell][v] = *vertex;
        }
        parts->cell_label[cell++] = cells->tag[e];
    }
    parts->triangle_count = file->triangles.count;
    parts->triangle = (int(*)[3])file->triangles.node;
    for (int i = 0; i < 3 * file->triangles.count; i++)
        file->triangles.node[i] = vertex_of[file->triangles.node[i]];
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
                return REFUSE(why, "more physical groups than the limit of %d", MAX_GMSH_GROUPS);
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

/* Format 2.2 does not say how many partitions there are, but Gmsh labels none unless it made two.
 */
static status check_whole(const gmsh_content *file, failure *why)
{
    if (!file->partition || file->several_partitions || file->partition_count == 1)
        return MHDREF_OK;
    return REFUSE(
        why,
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
    mesh_parts parts = {.degree = file->degree};
    TRY(assemble_elements(file, &parts, why));
    TRY(collect_groups(file, 3, &parts.region, &parts.region_count, why));
    TRY(collect_groups(file, 2, &parts.surface, &parts.surface_count, why));
    TRY(mesh_build(grid, &parts, why));
    grid->resolution = printed_resolution(file, grid);
    grid->periodic = file->periodic;
    grid->lost_groups =
        file->version == 2 && file->name_count && !parts.region_count && !parts.surface_count;
    return slits_check(grid, parts.cell_label, why);
}
