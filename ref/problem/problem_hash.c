/* Checkpoints hold these hashes, so a key at its default must leave them as they are. */
#include "base/hash.h"
#include "formula/tape.h"
#include "problem/case_reader.h"

uint64_t hash_field(const mhd_problem *problem, uint64_t hash, const field *formulas)
{
    for (int c = 0; formulas && c < formulas->components; c++)
        hash = hash_word(hash, problem->source->graph.node[formulas->root[c]].hash);
    return hash_word(hash, formulas != NULL);
}

static uint64_t hash_mesh(const mhd_problem *problem, uint64_t hash)
{
    const mesh *grid = &problem->grid;
    for (int cell = 0; cell < grid->cell_count; cell++) {
        for (int v = 0; v < 4; v++)
            hash = hash_word(hash, (uint64_t)grid->cell_vertex[cell][v]);
        hash = hash_word(hash, (uint64_t)problem->cell_material[cell]);
    }
    for (int face = 0; face < grid->face_count; face++)
        hash = hash_word(hash, (uint64_t)problem->face_condition[face]);
    return hash;
}

uint64_t hash_unless_zero(uint64_t hash, const char *key, int index, double value)
{
    return value == 0 ? hash : hash_number(hash_word(hash_name(hash, key), (uint64_t)index), value);
}

static uint64_t hash_real_wall(const mhd_problem *problem, uint64_t hash,
                               const wall_condition *wall)
{
    /* The walls of an exact solution agree on their edges. */
    hash = hash_unless_zero(hash, "corners", 0,
                            problem->exact ? wall->corners == CORNERS_REST : wall->corners);
    if (wall->conductance || wall->current_density)
        hash = hash_field(problem, hash_field(problem, hash, wall->conductance),
                          wall->current_density);
    if (wall->electrode >= 0)
        hash = hash_field(problem, hash_unless_zero(hash, "current", wall->electrode, 1),
                          problem->electrodes[wall->electrode].outflow);
    if (wall->outlet >= 0)
        hash = hash_field(problem, hash_unless_zero(hash, "flow_rate", wall->outlet, 1),
                          problem->outlets[wall->outlet].outflow);
    return hash;
}

static uint64_t hash_beyond_the_paper(const mhd_problem *problem, uint64_t hash)
{
    hash = hash_unless_zero(hash, "steady", 0, problem->steady);
    hash = hash_unless_zero(hash, "pressure", 0, problem->pressure_by_region);
    FOR_MODELS (each, MODELS_BEYOND, hash)
        hash = (*each)->hash(problem, hash);
    bool zones_matter = problem->pressure_by_region || problem_has_mesh_velocity(problem);
    for (int cell = 0; zones_matter && cell < problem->grid.cell_count; cell++)
        hash = hash_word(hash, (uint64_t)problem->cell_zone[cell]);
    for (int i = 0; i < 3 * problem->probe_count; i++)
        hash = hash_number(hash_name(hash, problem->probes[i / 3].name),
                           problem->probes[i / 3].at.at[i % 3]);
    return hash;
}

void hash_problem(mhd_problem *problem)
{
    /* The last bits of a β that follows the viscosity may vary with the compiler. */
    bool follows =
        problem->grad_div != PAPER_GRAD_DIV && !problem_entry(problem, "scheme", "grad_div");
    const double numbers[] = {problem->order,
                              problem->dt,
                              follows ? -1 : problem->grad_div,
                              problem->motion->number,
                              problem->reynolds,
                              problem->stuart,
                              problem->project_start,
                              problem->quadrature_degree};
    uint64_t hash =
        hash_field(problem, hash_field(problem, problem->mesh_hash, problem->initial_velocity),
                   problem->exact);
    for (int i = 0; i < LENGTH(numbers); i++)
        hash = hash_number(hash, numbers[i]);
    for (const material *m = problem->materials; m < problem->materials + problem->material_count;
         m++) {
        for (int i = 0; i < PROPERTY_COUNT; i++)
            hash = hash_field(problem, hash, m->property[i]);
        hash = hash_field(problem, hash, m->sources);
    }
    for (int c = 0; c < problem->condition_count; c++) {
        const wall_condition *wall = &problem->conditions[c];
        hash = hash_word(hash_word(hash, wall->flow), wall->electric);
        hash = hash_field(problem, hash_field(problem, hash, wall->velocity), wall->pressure);
        hash = hash_field(problem, hash, wall->potential);
        hash = hash_real_wall(problem, hash, wall);
    }
    problem->course_hash = hash_beyond_the_paper(problem, hash_mesh(problem, hash));
    problem->hash = hash_word(problem->course_hash, (uint64_t)problem->step_count);
}
