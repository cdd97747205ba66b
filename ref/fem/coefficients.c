#include "fem/spaces.h"

local_function local_function_at(const spaces *space, int local)
{
    local_function one = {0};
    while (local >= space->local_start[one.space + 1])
        one.space++;
    int index = local - space->local_start[one.space];
    one.degree = space->order + (one.space == SPACE_U) - (one.space == SPACE_PHI);
    one.node = index;
    if (one.space == SPACE_U) {
        one.node = index / 3;
        one.direction.at[index % 3] = one.vector.at[index % 3] = 1;
    }
    if (one.space == SPACE_J) {
        const bdm_functional *functional = &space->bdm.functional[index];
        one.node = functional->node;
        one.direction = functional->direction;
        one.vector = functional->dual;
        one.sides = functional->face < 0 ? 0 : 1 << functional->face;
    } else if (one.space != SPACE_PHI)
        for (int side = 0; side < 4; side++)
            one.sides |= (lattice_node_at(one.degree, one.node).count[side] == 0) << side;
    return one;
}

void coefficient_places(const spaces *space, const vec3 *nodes, vec3 *place)
{
    for (int cell = 0; cell < space->cell_count; cell++) {
        vec3 node[MAX_LATTICE_SIZE];
        spaces_gather_nodes(space, cell, nodes, node);
        for (int i = 0; i < space->local_size; i++) {
            local_function one = local_function_at(space, i);
            place[spaces_cell_index(space, cell)[i]] = lagrange_interpolate(
                space->order + 1, node, lattice_point(one.degree, one.node), NULL);
        }
    }
}
