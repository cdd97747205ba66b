#include "fem/spaces.h"

#include <limits.h>

/* The place of a face's node in an order that both of its cells agree on: that of the counts at
 * the face's vertices, taken by their rising numbers in the mesh. */
static int place_on_face(const int vertex[4], int side, lattice_node node)
{
    int corner[4] = {0};
    face_corners(vertex, side, corner);
    int row = node.count[corner[1]] + node.count[corner[2]];
    return row * (row + 1) / 2 + node.count[corner[2]];
}

static void number_current(const spaces *space, const mesh *grid, int cell, int *index,
                           signed char *sign)
{
    const bdm_element *bdm = &space->bdm;
    int inner_size = bdm->size - 4 * bdm->face_size;
    int inner = space->start[SPACE_J] + grid->face_count * bdm->face_size + cell * inner_size;
    for (int i = 0; i < bdm->size; i++) {
        int side = bdm->functional[i].face;
        if (side < 0) {
            index[i] = inner++;
            continue;
        }
        int face = grid->cell_face[cell][side];
        lattice_node node = lattice_node_at(space->order, bdm->functional[i].node);
        index[i] = space->start[SPACE_J] + face * bdm->face_size +
                   place_on_face(grid->cell_vertex[cell], side, node);
        sign[i] = grid->face[face].cell[0] == cell ? 1 : -1;
    }
}

static void number_cell(spaces *space, const mesh *grid, int cell, const int *u_node,
                        const int *p_node)
{
    size_t first = (size_t)cell * (size_t)space->local_size;
    int *index = space->index + first;
    const int *local = space->local_start;
    for (int i = 0; i < space->local_size; i++)
        space->sign[first + i] = 1;
    for (int i = 0; i < spaces_local_size(space, SPACE_U); i++)
        index[i] = 3 * u_node[i / 3] + i % 3;
    number_current(space, grid, cell, index + local[SPACE_J], space->sign + first + local[SPACE_J]);
    for (int i = 0; i < spaces_local_size(space, SPACE_P); i++)
        index[local[SPACE_P] + i] = space->start[SPACE_P] + p_node[i];
    int phi_size = spaces_local_size(space, SPACE_PHI);
    for (int i = 0; i < phi_size; i++)
        index[local[SPACE_PHI] + i] = space->start[SPACE_PHI] + cell * phi_size + i;
}

status spaces_create(spaces *space, pool *memory, const mesh *grid, int order, failure *why)
{
    *space = (spaces){.order = order, .cell_count = grid->cell_count};
    bdm_create(&space->bdm, order);
    for (int side = 0; side < 4; side++) {
        space->side_size = 0;
        for (int i = 0; i < lattice_size(order + 1); i++)
            if (lattice_node_at(order + 1, i).count[side] == 0)
                space->side_node[side][space->side_size++] = i;
    }
    int u_size = lattice_size(order + 1), p_size = lattice_size(order);
    const int local[SPACE_COUNT] = {3 * u_size, space->bdm.size, p_size, lattice_size(order - 1)};
    for (int s = 0; s < SPACE_COUNT; s++)
        space->local_size = space->local_start[s + 1] = space->local_start[s] + local[s];
    if ((double)grid->cell_count * space->local_size > INT_MAX)
        return REFUSE(why, "%d cells of order %d are past the limit of %d", grid->cell_count, order,
                      INT_MAX / space->local_size);

    SCRATCH pool scratch = {0};
    int *u_node, *p_node, p_count;
    TRY(mesh_number_nodes(&scratch, grid, order + 1, &u_node, &space->node_count, why));
    TRY(mesh_number_nodes(&scratch, grid, order, &p_node, &p_count, why));
    int face_size = space->bdm.face_size;
    const int size[KIND_COUNT] = {3 * space->node_count,
                                  grid->face_count * face_size +
                                      grid->cell_count * (space->bdm.size - 4 * face_size),
                                  p_count, grid->cell_count * local[SPACE_PHI]};
    for (int s = 0; s < KIND_COUNT; s++)
        space->size = space->start[s + 1] = space->start[s] + size[s];

    ALLOCATE(memory, space->index, grid->cell_count * space->local_size, why);
    ALLOCATE(memory, space->sign, grid->cell_count * space->local_size, why);
    for (int cell = 0; cell < grid->cell_count; cell++)
        number_cell(space, grid, cell, u_node + cell * u_size, p_node + cell * p_size);
    return MHDREF_OK;
}

static void add_coefficients(spaces *space, int kind, int count)
{
    for (int later = kind + 1; later <= KIND_COUNT; later++)
        space->start[later] += count;
    space->size += count;
}

status spaces_split_pressure(spaces *space, const int *cell_class, failure *why)
{
    /* The coefficients of one node form a chain. */
    struct {
        bool used;
        int owner, next;
    } * copy;
    SCRATCH pool memory = {0};
    int count = spaces_size(space, SPACE_P), first = space->start[SPACE_P];
    ALLOCATE(&memory, copy, space->cell_count * spaces_local_size(space, SPACE_P), why);
    for (int cell = 0; cell < space->cell_count; cell++) {
        int *index = space->index + (size_t)cell * (size_t)space->local_size;
        for (int i = space->local_start[SPACE_P]; i < space->local_start[SPACE_PHI]; i++) {
            int at = index[i] - first;
            for (; copy[at].used && copy[at].owner != cell_class[cell]; at = copy[at].next)
                copy[at].next = copy[at].next ? copy[at].next : count++;
            copy[at].used = true;
            copy[at].owner = cell_class[cell];
            index[i] = first + at;
        }
    }
    int added = count - spaces_size(space, SPACE_P);
    for (int cell = 0; cell < space->cell_count; cell++)
        for (int i = space->local_start[SPACE_PHI]; i < space->local_size; i++)
            space->index[(size_t)cell * (size_t)space->local_size + i] += added;
    add_coefficients(space, SPACE_P, added);
    return MHDREF_OK;
}

void spaces_add_on_walls(spaces *space, int kind, int count, int **on_side)
{
    space->on_side[kind] = on_side;
    add_coefficients(space, kind, count);
}

void spaces_gather(const spaces *space, int cell, const double *coefficients, double *local)
{
    const int *index = spaces_cell_index(space, cell);
    const signed char *sign = spaces_cell_sign(space, cell);
    for (int i = 0; i < space->local_size; i++)
        local[i] = sign[i] * coefficients[index[i]];
}

void spaces_gather_nodes(const spaces *space, int cell, const vec3 *nodal, vec3 *local)
{
    for (int i = 0; i < spaces_local_size(space, SPACE_U) / 3; i++)
        local[i] = nodal[spaces_cell_node(space, cell, i)];
}

int spaces_side_nodes(const spaces *space, int cell, int side, int node[MAX_FACE_NODES])
{
    for (int i = 0; i < space->side_size; i++)
        node[i] = spaces_cell_node(space, cell, space->side_node[side][i]);
    return space->side_size;
}

int spaces_edge_nodes(const spaces *space, int cell, int from, int to, int *node)
{
    int degree = space->order + 1;
    for (int i = 0; i <= degree; i++)
        node[i] = spaces_cell_node(space, cell, lattice_on_edge(degree, from, to, i));
    return degree + 1;
}

int spaces_on_side(const spaces *space, int cell, int side, int first[KIND_COUNT + 1], int *index,
                   double *sign)
{
    int count = space->local_size;
    for (int i = 0; i < count; i++) {
        index[i] = spaces_cell_index(space, cell)[i];
        sign[i] = spaces_cell_sign(space, cell)[i];
    }
    for (int kind = 0; kind < KIND_COUNT; kind++) {
        first[kind] = kind < SPACE_COUNT ? space->local_start[kind] : count;
        const int *on_wall = side != WHOLE_CELL && space->on_side[kind]
                                 ? space->on_side[kind][4 * cell + side]
                                 : NULL;
        for (int i = 0; on_wall && i < lattice_size(space->order + 1); i++, count++) {
            index[count] = on_wall[i] < 0 ? -1 : space->start[kind] + on_wall[i];
            sign[count] = 1;
        }
    }
    return first[KIND_COUNT] = count;
}

vec3 spaces_cell_centre(const spaces *space, int cell, const vec3 *nodes)
{
    vec3 centre = {{0}};
    for (int v = 0; v < 4; v++)
        centre = vec3_add_scaled(centre, 0.25, nodes[spaces_cell_vertex(space, cell, v)]);
    return centre;
}

vec3 spaces_node_normal(const spaces *space, int cell, int side, int local_node,
                        const vec3 *position)
{
    vec3 nodes[MAX_LATTICE_SIZE];
    mat3 map;
    spaces_gather_nodes(space, cell, position, nodes);
    for (int i = lattice_size(space->order + 1) - 1; i >= 0; i--)
        nodes[i] = vec3_sub(nodes[i], nodes[0]);
    lagrange_interpolate(space->order + 1, nodes, lattice_point(space->order + 1, local_node),
                         &map);
    vec3 area = mat3_apply(mat3_cofactor(map), reference_face_normal(side));
    return vec3_scale(area, 1 / vec3_norm(area));
}
