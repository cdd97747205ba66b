/* Format 4.1 gives groups to entities, not to elements. So the cells, and the faces in groups, are
 * sorted into entities whose elements are all in the same groups. */
#include "base/number.h"
#include "mesh/faces.h"
#include "mesh/gmsh/gmsh.h"
#include "mesh/gmsh/types.h"

#include <stdlib.h>

/* The entity with the groups of its parent and one more. Entity 0 has none. */
typedef struct {
    int parent, number;
    int child; /* the latest */
    int size;
} entity;

typedef struct {
    int entity, element;
} placed_element;

/* The faces or the cells. */
typedef struct {
    int dimension;
    int group_count;
    mesh_group *group; /* with the numbers to write */
    int entity_count, used_entities, used_elements;
    entity *entity;
    placed_element *placed; /* in the order of their entities; those of entity 0 stay unwritten */
    int element_count;
} element_set;

typedef struct {
    FILE *stream;
    const mesh *grid;
    int *number, node_count;
    element_set faces, cells;
} writer;

static bool is_taken(const mesh_group *group, int count, int number)
{
    for (int g = 0; g < count; g++)
        if (group[g].number == number)
            return true;
    return false;
}

/* Walls without a number take the free ones in turn. */
int gmsh_wall_number(const mesh *grid, int wall)
{
    if (grid->wall[wall].number)
        return grid->wall[wall].number;
    int number = 0;
    for (int w = 0; w <= wall; w++)
        if (!grid->wall[w].number)
            do
                number++;
            while (is_taken(grid->wall, grid->wall_count, number) ||
                   is_taken(grid->inner, grid->inner_count, number));
    return number;
}

static int compare_placed(const void *left, const void *right)
{
    const placed_element *a = left, *b = right;
    return a->entity != b->entity ? a->entity - b->entity : a->element - b->element;
}

/* Moves a group's members on to entities that also have its number. */
static status place_group(pool *scratch, element_set *set, const mesh_group *group, failure *why)
{
    int first_new = set->entity_count;
    for (int i = 0; i < group->count; i++) {
        int *place = &set->placed[group->member[i]].entity;
        if (set->entity[*place].child < first_new) {
            GROW(scratch, set->entity, set->entity_count + 1, why);
            set->entity[set->entity_count] = (entity){*place, group->number, 0, 0};
            set->entity[*place].child = set->entity_count++;
        }
        *place = set->entity[*place].child;
    }
    return MHDREF_OK;
}

static status place_elements(pool *scratch, element_set *set, failure *why)
{
    ALLOCATE(scratch, set->placed, set->element_count, why);
    ALLOCATE(scratch, set->entity, set->entity_count = 1, why);
    for (int g = 0; g < set->group_count; g++)
        TRY(place_group(scratch, set, set->group + g, why));
    for (int i = 0; i < set->element_count; i++) {
        set->placed[i].element = i;
        int place = set->placed[i].entity;
        set->used_entities += place && set->entity[place].size++ == 0;
        set->used_elements += place != 0;
    }
    qsort(set->placed, set->element_count, sizeof *set->placed, compare_placed);
    return MHDREF_OK;
}

static status gather_faces(pool *scratch, const mesh *grid, element_set *set, failure *why)
{
    *set = (element_set){2, .element_count = grid->face_count};
    TRY(groups_of_faces(scratch, grid, &set->group, &set->group_count, why));
    for (int w = 0; w < grid->wall_count; w++)
        set->group[w].number = gmsh_wall_number(grid, w);
    return place_elements(scratch, set, why);
}

static status gather_cells(pool *scratch, const mesh *grid, element_set *set, failure *why)
{
    *set = (element_set){3, grid->region_count, .element_count = grid->cell_count};
    mesh_group rest;
    TRY(mesh_rest(scratch, grid, 3, &rest, why));
    ALLOCATE(scratch, set->group, grid->region_count + 1, why);
    for (int r = 0; r < grid->region_count; r++)
        set->group[r] = grid->region[r];
    rest.number = 1;
    while (is_taken(grid->region, grid->region_count, rest.number))
        rest.number++;
    if (rest.count)
        set->group[set->group_count++] = rest;
    return place_elements(scratch, set, why);
}

/* A group with faces on the boundary and inside stands twice in the list. Returns the number of
 * names, and only counts them if `stream` is null. */
static int write_names(FILE *stream, const element_set *set)
{
    int count = 0;
    for (int g = 0; g < set->group_count; g++) {
        const mesh_group *group = set->group + g;
        if (is_taken(set->group, g, group->number))
            continue;
        count++;
        if (stream)
            fprintf(stream, "%d %d \"%s\"\n", set->dimension, group->number, group->name);
    }
    return count;
}

static void write_point(FILE *stream, vec3 point, char end)
{
    fprintf(stream, "%s %s %s%c", number_exact(point.at[0]).text, number_exact(point.at[1]).text,
            number_exact(point.at[2]).text, end);
}

/* Each is given the bounds of the whole mesh. */
static void write_entities(FILE *stream, const element_set *set, vec3 low, vec3 high)
{
    for (int e = 1; e < set->entity_count; e++) {
        if (!set->entity[e].size)
            continue;
        int groups = 0;
        for (int up = e; up; up = set->entity[up].parent)
            groups++;
        fprintf(stream, "%d ", e);
        write_point(stream, low, ' ');
        write_point(stream, high, ' ');
        fprintf(stream, "%d", groups);
        for (int up = e; up; up = set->entity[up].parent)
            fprintf(stream, " %d", set->entity[up].number);
        fputs(" 0\n", stream);
    }
}

static void write_groups(const writer *out)
{
    fprintf(out->stream, "$PhysicalNames\n%d\n",
            write_names(NULL, &out->faces) + write_names(NULL, &out->cells));
    write_names(out->stream, &out->faces);
    write_names(out->stream, &out->cells);
    fprintf(out->stream, "$EndPhysicalNames\n$Entities\n0 0 %d %d\n", out->faces.used_entities,
            out->cells.used_entities);
    vec3 low, high;
    mesh_bounds(out->grid, &low, &high);
    write_entities(out->stream, &out->faces, low, high);
    write_entities(out->stream, &out->cells, low, high);
    fputs("$EndEntities\n", out->stream);
}

/* All in one block, under the first volume. */
static void write_nodes(const writer *out)
{
    int count = out->node_count;
    fprintf(out->stream, "$Nodes\n1 %d 1 %d\n3 %d 0 %d\n", count, count,
            out->cells.placed[0].entity, count);
    for (int n = 1; n <= count; n++)
        fprintf(out->stream, "%d\n", n);
    for (int i = 0, written = 0; written < count; i++)
        if (out->number[i] == written) {
            write_point(out->stream, out->grid->node[i], '\n');
            written++;
        }
    fputs("$EndNodes\n", out->stream);
}

static void write_element(const writer *out, int tag, int cell, const lattice_node *node, int count)
{
    const int *number = out->number + cell * lattice_size(out->grid->degree);
    fprintf(out->stream, "%d", tag);
    for (int i = 0; i < count; i++)
        fprintf(out->stream, " %d", number[lattice_index(node[i])] + 1);
    fputc('\n', out->stream);
}

static void write_blocks(const writer *out, const element_set *set)
{
    const mesh *grid = out->grid;
    int type = gmsh_type(set->dimension == 3 ? SHAPE_TETRAHEDRON : SHAPE_TRIANGLE, grid->degree);
    lattice_node node[MAX_LATTICE_SIZE];
    tetrahedron_node_order(ORDER_OF_GMSH, grid->degree, node);
    const placed_element *placed = set->placed + (set->element_count - set->used_elements);
    for (int i = 0; i < set->used_elements; i++) {
        int place = placed[i].entity, element = placed[i].element;
        if (i == 0 || place != placed[i - 1].entity)
            fprintf(out->stream, "%d %d %d %d\n", set->dimension, place, type,
                    set->entity[place].size);
        if (set->dimension == 3) {
            write_element(out, element + 1, element, node, lattice_size(grid->degree));
        } else {
            const mesh_face *face = grid->face + element;
            int count = triangle_node_order(grid->degree, OUTWARD_CORNERS[face->side[0]], node);
            write_element(out, grid->cell_count + i + 1, face->cell[0], node, count);
        }
    }
}

status mesh_write_gmsh(FILE *stream, const mesh *grid, failure *why)
{
    SCRATCH pool scratch = {0};
    writer out = {.stream = stream, .grid = grid};
    TRY(mesh_number_nodes(&scratch, grid, grid->degree, &out.number, &out.node_count, why));
    TRY(gather_faces(&scratch, grid, &out.faces, why));
    TRY(gather_cells(&scratch, grid, &out.cells, why));
    fputs("$MeshFormat\n4.1 0 8\n$EndMeshFormat\n", stream);
    write_groups(&out);
    write_nodes(&out);
    int elements = out.faces.used_elements + grid->cell_count;
    fprintf(stream, "$Elements\n%d %d 1 %d\n", out.faces.used_entities + out.cells.used_entities,
            elements, elements);
    write_blocks(&out, &out.faces);
    write_blocks(&out, &out.cells);
    fputs("$EndElements\n", stream);
    return MHDREF_OK;
}
