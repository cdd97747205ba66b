/* The flow along a surface carries its waves explicitly. In a polynomial of degree k+1 they pass
 * with frequencies of up to about (k+1)² times the rate at which it crosses a face. */
#include "beyond/ale/ale.h"
#include "beyond/common/convection.h"
#include "problem/steps.h"

/* How often in a unit of time the fastest of a face's nodal values of u − w crosses its triangle.
 */
static double crossing_rate(const spaces *space, const time_level *now, site where)
{
    vec3 corner[3];
    for (int v = 0; v < 3; v++)
        corner[v] = now->position[spaces_cell_node(
            space, where.cell, lattice_vertex(space->order + 1, (where.side + 1 + v) % 4))];
    vec3 normal = vec3_cross(vec3_sub(corner[1], corner[0]), vec3_sub(corner[2], corner[0]));
    double fastest = 0;
    int node[MAX_FACE_NODES];
    for (int i = spaces_side_nodes(space, where.cell, where.side, node) - 1; i >= 0; i--)
        for (int v = 0; v < 3; v++) {
            vec3 edge = vec3_sub(corner[(v + 1) % 3], corner[v]);
            fastest = fmax(fastest,
                           fabs(vec3_dot(past_the_mesh(now, node[i]), vec3_cross(normal, edge))));
        }
    return fastest / vec3_dot(normal, normal);
}

status check_surface_flow(const discretisation *discrete, const time_level *now, const ledger *row,
                          failure *why)
{
    (void)row;
    const mhd_problem *problem = discrete->problem;
    double rate = 0;
    for (int face = 0; face < problem->grid.face_count; face++)
        if (problem_face_is_surface(problem, face))
            rate = fmax(rate,
                        crossing_rate(&discrete->space, now, site_of_face(&problem->grid, face)));
    double courant = pow(problem->order + 1, 2) * rate * problem->dt;
    if (!(courant > 1))
        return MHDREF_OK;
    return FAIL(
        why, now->step ? MHDREF_STOPPED : MHDREF_BAD_INPUT,
        "at t = %g the step is too long to be stable: the flow along a surface carries its "
        "shortest waves with a Courant number of %.5g, which must stay under 1. Use dt = %.12g",
        now->time, courant, problem->dt / round_divisor(courant / SAFE_SHARE));
}
