/* How the mesh may move. It slides in flat walls and stays on curved ones. On the surfaces, each
 * node has one multiplier for each normal that it is free to follow: one where the surface is
 * smooth, more on an edge or where surfaces meet, and none where walls hold it. */
#include "beyond/ale/ale.h"
#include "fem/flat_walls.h"

/* A normal is a new one if this much of it is at right angles to a node's others. It is the sine
 * of the least kink that is no curve. */
#define NEW_NORMAL 0.48

/* Every face has coefficients of its own, which mesh_constrain ties together. */
status mesh_add_multipliers(discretisation *discrete, failure *why)
{
    const mesh *grid = &discrete->problem->grid;
    spaces *space = &discrete->space;
    int **on_side, count = 0, size = lattice_size(space->order + 1);
    ALLOCATE(&discrete->memory, on_side, 4 * grid->cell_count, why);
    for (int face = 0; face < grid->face_count; face++) {
        site where = site_of_face(grid, face);
        if (!is_moving_surface(discrete->problem, where))
            continue;
        int *number;
        ALLOCATE(&discrete->memory, number, size, why);
        for (int i = 0; i < size; i++)
            number[i] = lattice_node_at(space->order + 1, i).count[where.side] ? -1 : count++;
        on_side[4 * where.cell + where.side] = number;
    }
    spaces_add_on_walls(space, WALL_P, count, on_side);
    return MHDREF_OK;
}

/* Nodes slide along a straight edge, and stay on a curved one. */
static void hold_edge(const vec3 *start, const int *node, int count, const face_plane *plane,
                      node_frame *frame)
{
    vec3 across = vec3_cross(vec3_sub(start[node[count - 1]], start[node[0]]), plane->normal);
    double length = vec3_norm(across), bulge = 0;
    across = vec3_scale(across, 1 / length);
    for (int i = 0; i < count; i++)
        bulge = fmax(bulge, fabs(vec3_dot(vec3_sub(start[node[i]], start[node[0]]), across)));
    for (int i = 0; i < count; i++)
        if (bulge > plane->slack * length)
            frame_fix_all(&frame[node[i]]);
        else
            frame_fix(&frame[node[i]], across, plane->slack);
}

/* The border between two walls in one plane stays, such as an inlet's, unless an interface ends on
 * it. `last_face` has 1 + the last wall face that each node inside an edge was seen in. */
static void hold_borders(const discretisation *discrete, site where, const face_plane *plane,
                         int *last_face, node_frame *frame)
{
    const mhd_problem *problem = discrete->problem;
    for (int edge = 0; edge < 3; edge++) {
        int node[MAX_LATTICE_DEGREE + 1];
        int count = spaces_edge_nodes(&discrete->space, where.cell, (where.side + 1 + edge) % 4,
                                      (where.side + 1 + (edge + 1) % 3) % 4, node);
        int other = last_face[node[1]] - 1;
        if (other >= 0 && problem->face_condition[other] != problem->face_condition[where.face] &&
            problem->cell_zone[problem->grid.face[other].cell[0]] == problem->cell_zone[where.cell])
            hold_edge(discrete->start, node, count, plane, frame);
        for (int i = 1; i < count - 1; i++)
            last_face[node[i]] = 1 + where.face;
    }
}

/* A surface's edge stays on a wall that the fluid sticks to, or enters by. That of [exact] must
 * follow its flow. */
static status hold_walls(const discretisation *discrete, constraint_list *list, failure *why)
{
    const mhd_problem *problem = discrete->problem;
    const spaces *space = &discrete->space;
    int *last_face;
    bool *on_surface;
    ALLOCATE(list->memory, last_face, space->node_count, why);
    ALLOCATE(list->memory, on_surface, space->node_count, why);
    for (int s = space->cell_count; s < discrete->site_count; s++)
        for (int i = 0; i < space->side_size; i++)
            on_surface[side_node(space, discrete->site[s], i)] = true;
    FOR_WALL_FACES (where, wall, problem) {
        if (wall->flow == FLOW_TRACTION)
            continue;
        face_plane plane =
            face_plane_of(space, discrete->start, problem->grid.resolution, where.cell, where.side);
        bool pins = wall->flow == FLOW_NO_SLIP || (wall->flow == FLOW_VELOCITY && !problem->exact);
        for (int i = 0; i < space->side_size; i++) {
            int node = side_node(space, where, i);
            if (!plane.is_flat || (pins && on_surface[node]))
                frame_fix_all(&list->frame[node]);
            else
                frame_fix(&list->frame[node], plane.normal, plane.slack);
        }
        if (plane.is_flat)
            hold_borders(discrete, where, &plane, last_face, list->frame);
    }
    return MHDREF_OK;
}

typedef struct {
    node_frame taken; /* by the walls, and by these multipliers */
    int count, coefficient[3];
    vec3 normal[3];
} node_multipliers;

/* A face's coefficient is `sign` times this free one. A sign of 0 means that there is none. */
typedef struct {
    int coefficient, sign;
} multiplier;

static multiplier find_multiplier(node_multipliers *at, int coefficient, vec3 normal)
{
    if (vec3_norm(frame_free_part(&at->taken, normal)) > NEW_NORMAL) {
        frame_fix(&at->taken, normal, 0);
        at->coefficient[at->count] = coefficient;
        at->normal[at->count++] = normal;
        return (multiplier){coefficient, 1};
    }
    multiplier nearest = {0};
    double best = SAME_DIRECTION; /* neither a right angle nor a tie may hang on the last bits */
    for (int m = 0; m < at->count; m++) {
        double cosine = vec3_dot(at->normal[m], normal);
        if (fabs(cosine) > best) {
            best = fabs(cosine) + SAME_DIRECTION;
            nearest = (multiplier){at->coefficient[m], cosine > 0 ? 1 : -1};
        }
    }
    return nearest;
}

/* A node without a multiplier takes that of the nearest in its face, so that the constants stay
 * among the test functions. */
static status tie_multipliers(const discretisation *discrete, site where, node_multipliers *nodes,
                              constraint_list *list, failure *why)
{
    const spaces *space = &discrete->space;
    int node[MAX_FACE_NODES], count = spaces_side_nodes(space, where.cell, where.side, node);
    int first =
        space->start[WALL_P] +
        space->on_side[WALL_P][4 * where.cell + where.side][space->side_node[where.side][0]];
    multiplier found[MAX_FACE_NODES];
    for (int i = 0; i < count; i++)
        found[i] =
            find_multiplier(&nodes[node[i]], first + i,
                            spaces_node_normal(space, where.cell, where.side,
                                               space->side_node[where.side][i], discrete->start));
    for (int i = 0; i < count; i++) {
        multiplier to = {0};
        double nearest = INFINITY;
        for (int j = 0; j < count; j++) {
            double distance =
                vec3_norm(vec3_sub(discrete->start[node[j]], discrete->start[node[i]]));
            if (found[j].sign && distance < nearest * (1 - 1e-9)) {
                nearest = distance;
                to = found[j];
            }
        }
        list->fixed[first + i] = !to.sign;
        if (to.sign && to.coefficient != first + i)
            TRY(constraint_list_tie(list, first + i, to.coefficient, to.sign, why));
    }
    return MHDREF_OK;
}

/* The sites after the cells are the surfaces. */
status mesh_constrain(discretisation *discrete, constraint_list *list, failure *why)
{
    const spaces *space = &discrete->space;
    for (int i = space->start[SPACE_J]; i < space->start[WALL_P]; i++)
        list->fixed[i] = true;
    TRY(hold_walls(discrete, list, why));
    node_multipliers *nodes;
    ALLOCATE(list->memory, nodes, space->node_count, why);
    for (int node = 0; node < space->node_count; node++)
        nodes[node].taken = list->frame[node];
    for (int s = space->cell_count; s < discrete->site_count; s++)
        TRY(tie_multipliers(discrete, discrete->site[s], nodes, list, why));
    return MHDREF_OK;
}
