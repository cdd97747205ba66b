#include "fem/flat_walls.h"

#include "fem/constraints.h"

/* A flat face keeps its nodes within this share of its size from its plane. */
#define FLATNESS 1e-6

struct last_face {
    int wall; /* 1 + its number */
    vec3 normal;
    double slack;
};

/* A point is uncertain by √3 resolutions along the normal. A plane through three such vertices is
 * off by as much within the face, and tilted by twice that over its least height. */
face_plane face_plane_of(const spaces *space, const vec3 *nodes, double resolution, int cell,
                         int side)
{
    vec3 corner[3];
    for (int v = 0; v < 3; v++)
        corner[v] = nodes[spaces_cell_vertex(space, cell, OUTWARD_CORNERS[side][v])];
    vec3 twice_area = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
    double longest = 0, offset = 2 * sqrt(3) * resolution;
    for (int v = 0; v < 3; v++)
        longest = fmax(longest, vec3_norm(vec3_sub(corner[v], corner[(v + 1) % 3])));
    node_frame frame = {0};
    frame_fix(&frame, twice_area, 0);
    frame_fix_all(&frame);
    double tilt = offset * longest / vec3_norm(twice_area);
    face_plane plane = {frame.direction[0],
                        {frame.direction[1], frame.direction[2]},
                        SAME_DIRECTION + fmin(2 * tilt, LEAST_KINK / 10),
                        true,
                        corner[0]};
    int node[MAX_FACE_NODES];
    for (int i = spaces_side_nodes(space, cell, side, node) - 1; i >= 0; i--)
        if (!(fabs(vec3_dot(vec3_sub(nodes[node[i]], corner[0]), plane.normal)) <=
              FLATNESS * sqrt(vec3_norm(twice_area) / 2) + 2 * offset)) {
            plane.is_flat = false;
            plane.near = nodes[node[i]];
        }
    return plane;
}

status flat_walls_create(flat_walls *walls, pool *memory, const spaces *space, const vec3 *nodes,
                         double resolution, failure *why)
{
    *walls = (flat_walls){space, nodes, resolution, NULL};
    ALLOCATE(memory, walls->last, space->node_count, why);
    return MHDREF_OK;
}

static bool is_inside_an_edge(lattice_node node)
{
    return !node.count[0] + !node.count[1] + !node.count[2] + !node.count[3] == 2;
}

bool flat_walls_add(flat_walls *walls, int cell, int side, int wall, face_plane *plane)
{
    const spaces *space = walls->space;
    *plane = face_plane_of(space, walls->nodes, walls->resolution, cell, side);
    int node[MAX_FACE_NODES], count = spaces_side_nodes(space, cell, side, node);
    double slack_of_face = plane->slack;
    for (int i = 0; i < count && plane->is_flat; i++) {
        struct last_face *last = &walls->last[node[i]];
        double kink = atan2(vec3_norm(vec3_cross(plane->normal, last->normal)),
                            vec3_dot(plane->normal, last->normal));
        plane->slack = fmax(plane->slack, last->slack);
        if (last->wall == 1 + wall && kink > plane->slack && kink < LEAST_KINK &&
            is_inside_an_edge(lattice_node_at(space->order + 1, space->side_node[side][i]))) {
            plane->is_flat = false;
            plane->near = walls->nodes[node[i]];
        }
        *last = (struct last_face){1 + wall, plane->normal, fmax(slack_of_face, last->slack)};
    }
    return plane->is_flat;
}
