/* If no formula changes along an axis, two kinds of solution do not either:
 *
 *     between slip ends, a plane flow: no u along the axis, and
 *         B along the axis, with J in the planes and insulating ends; or
 *         B in the planes, with J along the axis and a uniform φ on each end;
 *     between open ends, a parallel flow: u along the axis, B and J in the planes, insulating ends.
 *
 * Each holds only if all forces and given velocities point the same way as its u. */
#include "problem/layers/layers.h"

#include "formula/tape.h"
#include "problem/case_reader.h"

typedef struct {
    bool along, across; /* it has such components */
} direction;

typedef struct {
    direction drive, field;
    bool varies;
} axis_data;

static axis_data read_formulas(const mhd_problem *problem, int axis)
{
    axis_data data = {0};
    formula root[3];
    for (case_entry *entry = NULL; (entry = next_formulas(problem, entry, root));) {
        bool is_warp = !strcmp(entry->name, "warp");
        /* A gradient of p drives a parallel flow. The walls' p and φ are judged on their walls. */
        bool may_vary = problem->exact && !strcmp(entry->name, "pressure");
        if (!problem->exact &&
            (!strcmp(entry->name, "pressure") || !strcmp(entry->name, "potential")))
            continue;
        direction *vector = strcmp(entry->name, "magnetic_field") ? &data.drive : &data.field;
        for (int c = 0; c < entry->key->formulas; c++) {
            formula of = root[c];
            if (may_vary)
                formula_derive(&problem->source->graph, &root[c], 1, POSITION + axis, &of);
            data.varies |= is_warp && c == axis
                               ? of != POSITION + axis
                               : problem->source->graph.node[of].uses & USES_AXIS(axis);
            if (entry->key->formulas == 3 && !is_warp && of != ZERO)
                *(c == axis ? &vector->along : &vector->across) = true;
        }
    }
    return data;
}

static bool drives_current(const wall_condition *wall)
{
    return wall->electric == ELECTRIC_POTENTIAL
               ? wall->potential->root[0] != ZERO
               : wall->electric != ELECTRIC_INSULATING && wall->electric != ELECTRIC_THIN_WALL;
}

/* The coordinates that a wall's given p and φ depend on. */
static unsigned pressure_uses(const wall_condition *wall)
{
    return wall->flow == FLOW_OPEN || wall->flow == FLOW_TRACTION ? wall->pressure->uses : 0;
}

static unsigned potential_uses(const wall_condition *wall)
{
    return wall->electric == ELECTRIC_POTENTIAL ? wall->potential->uses : 0;
}

bool is_invariant_along(const mhd_problem *problem, int axis)
{
    const mesh *grid = &problem->grid;
    axis_data data = read_formulas(problem, axis);
    if (data.varies || problem->exact)
        return !data.varies;
    const wall_condition *end[2] = {NULL, NULL};
    bool slip = true, open = true, insulating = true, uniform = true;
    unsigned across = USES_SPACE & ~USES_AXIS(axis);
    bool is_driven = false, sides_fix_phi = false;
    FOR_WALL_FACES (where, wall, problem) {
        is_driven |= drives_current(wall);
        if (fabs(face_normal(grid, where.face).at[axis]) < 0.5) {
            slip &= !(pressure_uses(wall) & USES_AXIS(axis));
            data.varies |= potential_uses(wall) & USES_AXIS(axis);
            open &= wall->flow != FLOW_OPEN && wall->flow != FLOW_TRACTION;
            sides_fix_phi |= drives_current(wall) || wall->electric == ELECTRIC_POTENTIAL;
            continue;
        }
        bool is_upper =
            face_centre(grid, where.face).at[axis] > cell_centre(grid, where.cell).at[axis];
        if (end[is_upper] && end[is_upper] != wall)
            slip = open = false;
        end[is_upper] = wall;
        slip &= wall->flow == FLOW_SLIP;
        open &= wall->flow == FLOW_OPEN && !(pressure_uses(wall) & across);
        insulating &= wall->electric == ELECTRIC_INSULATING;
        uniform &= wall->electric == ELECTRIC_ELECTRODE ||
                   (wall->electric == ELECTRIC_POTENTIAL && !(potential_uses(wall) & across));
    }
    bool has_current = is_driven || data.field.along || data.field.across;
    if (data.varies)
        return false;
    if (open && !data.drive.across)
        return !has_current || (insulating && !data.field.along);
    return slip && !data.drive.along &&
           (!has_current || (insulating && !data.field.across) ||
            (uniform && !data.field.along && !(is_driven && sides_fix_phi)));
}

bool is_parallel_flow(const mhd_problem *problem)
{
    FOR_WALL_FACES (where, wall, problem)
        for (int axis = 0; axis < 3 && wall->flow == FLOW_OPEN && wall->face == where.face; axis++)
            if (fabs(face_normal(&problem->grid, where.face).at[axis]) > 0.5 && !problem->exact &&
                is_invariant_along(problem, axis))
                return true;
    return false;
}
