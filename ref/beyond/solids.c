/* Solids carry current, but have u = 0 and no pressure. They add no term: with every v fixed, the
 * momentum equation is not tested there. spaces_split_pressure has given them coefficients of p of
 * their own, so the fluid beside them keeps its pressure. */
#include "problem/case_reader.h"
#include "scheme/discretisation.h"

static status read_solid(mhd_problem *problem, const entry_set *given, material *made, failure *why)
{
    TRY(case_answer(entry_in(given, "solid"), &made->solid, why));
    if (!made->solid || !problem_mesh_moves(problem))
        return MHDREF_OK;
    return REFUSE_ENTRY(entry_in(given, "solid"), why,
                        "a solid needs a mesh that stays, and with motion = %s it moves; set "
                        "motion = eulerian or frozen",
                        problem->motion->name);
}

static uint64_t hash_solids(const mhd_problem *problem, uint64_t hash)
{
    for (int m = 0; m < problem->material_count; m++)
        hash = hash_unless_zero(hash, "solid", m, problem->materials[m].solid);
    return hash;
}

static void describe(const mhd_problem *problem, FILE *stream)
{
    int cells = 0;
    for (int cell = 0; cell < problem->grid.cell_count; cell++)
        cells += problem_is_solid(problem, cell);
    fprintf(stream, "solids    %d cells, which leave the fluid in %d part%s\n", cells,
            problem->part_count, problem->part_count == 1 ? "" : "s");
}

static status hold_still(discretisation *discrete, constraint_list *list, failure *why)
{
    (void)why;
    const spaces *space = &discrete->space;
    for (int cell = 0; cell < space->cell_count; cell++) {
        if (!problem_is_solid(discrete->problem, cell))
            continue;
        for (int i = 0; i < lattice_size(space->order + 1); i++)
            frame_fix_all(&list->frame[spaces_cell_node(space, cell, i)]);
        for (int i = space->local_start[SPACE_P]; i < space->local_start[SPACE_PHI]; i++)
            list->fixed[spaces_cell_index(space, cell)[i]] = true;
    }
    return MHDREF_OK;
}

const model SOLIDS = {.keys = (const case_key[]){{"material", "solid", .neutral = "no"}, {0}},
                      .read_material = read_solid,
                      .hash = hash_solids,
                      .is_needed = problem_has_solids,
                      .describe = describe,
                      .constrain = hold_still};
