#include "beyond/models.h"

static bool is_steady(const mhd_problem *problem)
{
    return problem->steady;
}

static bool has_solids(const mhd_problem *problem)
{
    bool solid = false;
    for (int m = 0; m < problem->material_count; m++)
        solid |= problem->materials[m].solid;
    return solid;
}

static bool has_driven_edges(const mhd_problem *problem)
{
    const wall_condition *wall = problem->conditions;
    bool driven = false, differ = has_solids(problem);
    for (int c = 0; c < problem->condition_count; c++) {
        driven |= wall[c].flow == FLOW_VELOCITY;
        differ |= wall[c].velocity != wall->velocity;
    }
    return driven && differ;
}

static bool has_wall_potentials(const mhd_problem *problem)
{
    return problem->electrode_count || problem_has_electric(problem, ELECTRIC_THIN_WALL);
}

static bool has_given_currents(const mhd_problem *problem)
{
    return problem->electrode_count || problem_has_electric(problem, ELECTRIC_CURRENT_DENSITY) ||
           (problem->exact && has_wall_potentials(problem));
}

static bool has_outlets(const mhd_problem *problem)
{
    return problem->outlet_count;
}

static bool has_tension(const mhd_problem *problem)
{
    return problem->face_tension != NULL;
}

static bool is_ale(const mhd_problem *problem)
{
    return problem->motion == MOTION_ALE;
}

/* A later model's term replaces an earlier one's of the same name. */
static const struct {
    const model *model;
    bool (*is_needed)(const mhd_problem *problem);
} MODELS[] = {
    {&SHARED_EDGES, has_driven_edges},
    {&CONVECTION, problem_has_convection},
    {&STEADY_STATE, is_steady},
    {&SOLIDS, has_solids},
    {&WALL_POTENTIALS, has_wall_potentials},
    {&GIVEN_CURRENTS, has_given_currents},
    {&OUTLETS, has_outlets},
    {&GRAVITY, problem_has_gravity},
    {&TENSION, has_tension},
    {&ALE, is_ale},
};

void add_models_beyond(discretisation *discrete)
{
    for (int m = 0; m < LENGTH(MODELS); m++)
        if (MODELS[m].is_needed(discrete->problem))
            discrete->model[discrete->model_count++] = MODELS[m].model;
}
