/* [physics], [initial] and [material] */
#include "base/number.h"
#include "formula/tape.h"
#include "problem/case_reader.h"

#include <string.h>

const char *const PROPERTY_NAMES[PROPERTY_COUNT] = {"density", "conductivity", "viscosity"};

status materials_at(const mhd_problem *problem, int cell, int count, const vec3 *place,
                    double *values, failure *why)
{
    const field *const *property = material_of(problem, cell)->property;
    for (int which = 0; which < PROPERTY_COUNT; which++, values += count) {
        TRY(field_evaluate(property[which], count, place, place, 0, values, why));
        for (int i = 0; i < count; i++)
            if (!(values[i] > 0))
                return REFUSE(why, "%s must be positive, and is %g at %s",
                              field_origin(property[which]), values[i], point_text(place[i]).text);
    }
    return MHDREF_OK;
}

static status read_or_compile(case_source *source, case_entry *entry, int count,
                              const formula *otherwise, const field **compiled, failure *why)
{
    return entry ? case_field(entry, count, compiled, why)
                 : field_compile(&source->graph, otherwise, count, source->path, compiled, why);
}

status read_physics(mhd_problem *problem, physics_formulas *physics, failure *why)
{
    case_source *source = problem->source;
    TRY(case_formulas(problem_entry(problem, "physics", "magnetic_field"), 3, physics->field, why));
    TRY(case_formulas(problem_entry(problem, "physics", "body_force"), 3, physics->force, why));
    for (int c = 0; c < 3; c++)
        problem->force_varies_in_time |= source->graph.node[physics->force[c]].uses & USES_TIME;
    const case_key *keys[MAX_KEYS];
    for (int k = case_keys(keys) - 1; k >= 0; k--)
        physics->has_exact |= keys[k]->name && problem_entry(problem, "exact", keys[k]->name);
    if (physics->has_exact)
        TRY(manufacture_exact(problem, physics, why));
    wall_condition *otherwise = &problem->wall_defaults;
    TRY(read_or_compile(source, problem_entry(problem, "exact", "velocity"), 3, physics->u,
                        &otherwise->velocity, why));
    TRY(read_or_compile(source, NULL, 1, &(formula){ZERO}, &otherwise->pressure, why));
    TRY(read_or_compile(source, problem_entry(problem, "exact", "potential"), 1, &physics->phi,
                        &otherwise->potential, why));
    problem->initial_velocity = otherwise->velocity;
    return case_field(problem_entry(problem, "initial", "velocity"), 3, &problem->initial_velocity,
                      why);
}

/* B and f share one field, so a value that is not finite names the lines of both. */
static status compile_sources(mhd_problem *problem, const physics_formulas *physics,
                              const field **sources, failure *why)
{
    const char *origin = NULL;
    for (int is_force = 0; is_force <= 1; is_force++) {
        const formula *roots = is_force ? physics->force : physics->field;
        const formula_node *node = problem->source->graph.node;
        if (!(node[roots[0]].uses | node[roots[1]].uses | node[roots[2]].uses))
            continue;
        const char *line = case_origin(
            problem_entry(problem, "physics", is_force ? "body_force" : "magnetic_field"));
        origin = origin && line ? pool_format(&problem->memory, "%s or %s", origin, line) : line;
        REQUIRE_MEMORY(origin, why);
    }
    formula roots[SOURCE_COUNT] = {ZERO};
    memcpy(roots + SOURCE_FIELD, physics->field, sizeof physics->field);
    memcpy(roots + SOURCE_FORCE, physics->force, sizeof physics->force);
    return field_compile(&problem->source->graph, roots, SOURCE_COUNT,
                         origin ? origin : problem->path, sources, why);
}

/* [material] and [exact] each stand in for the other. The properties have the first slots. */
static status read_material(mhd_problem *problem, const physics_formulas *physics,
                            const entry_set *given, material *made, failure *why)
{
    case_source *source = problem->source;
    formula exact[PROPERTY_COUNT];
    for (int i = 0; i < PROPERTY_COUNT; i++) {
        case_entry *manufactured = problem_entry(problem, "exact", PROPERTY_NAMES[i]);
        case_entry *entry = given->entry[i] ? given->entry[i] : manufactured;
        TRY(read_or_compile(source, entry, 1, &(formula){ONE}, &made->property[i], why));
        if (!physics->has_exact && !problem->is_of_format_2 &&
            field_varies_in_time(made->property[i]))
            return REFUSE_ENTRY(entry, why,
                                "a material cannot depend on t: give its value at t = 0, which the "
                                "fluid then carries");
        if (physics->has_exact && !manufactured)
            formula_read_at_point(&source->graph, made->property[i]->root, 1, &exact[i]);
        TRY(case_formulas(manufactured, 1, &exact[i], why));
    }
    TRY_MODELS(MODELS_BEYOND, read_material, problem, given, made, why);
    return physics->has_exact ? manufacture_sources(problem, physics, exact, made, why) : MHDREF_OK;
}

/* If some cells have all three properties, as in SI units, the default of 1 is not meant. */
static status refuse_defaults(const mhd_problem *problem, const binding *bound, failure *why)
{
    bool some_have_all = false;
    for (const entry_set *set = bound->class; set < bound->class + bound->count; set++)
        some_have_all |= set->entry[DENSITY] && set->entry[CONDUCTIVITY] && set->entry[VISCOSITY];
    for (int cell = 0; some_have_all && cell < problem->grid.cell_count; cell++)
        for (int i = 0, m = bound->label[cell]; i < PROPERTY_COUNT; i++)
            if (!bound->class[m].entry[i] && (i == CONDUCTIVITY || !problem->materials[m].solid))
                return REFUSE(why,
                              "%s: no [material] gives a %s near %s, though other cells have all "
                              "three properties. Give it; an unnamed [material] serves all cells",
                              problem->path, PROPERTY_NAMES[i],
                              point_text(cell_centre(&problem->grid, cell)).text);
    return MHDREF_OK;
}

/* β is a viscosity. The paper's is a quarter of its fluid's, and one above the least would spoil
 * the pressure there. */
static status choose_grad_div(mhd_problem *problem, failure *why)
{
    double least = INFINITY, largest = 0;
    for (int cell = 0; cell < problem->grid.cell_count; cell++) {
        vec3 x = cell_centre(&problem->grid, cell);
        double value[PROPERTY_COUNT];
        if (problem_is_solid(problem, cell))
            continue;
        TRY(materials_at(problem, cell, 1, &x, value, why));
        least = fmin(least, value[VISCOSITY]);
        largest = fmax(largest, value[VISCOSITY]);
    }
    problem->grad_div = fmin(PAPER_GRAD_DIV * largest, least);
    return MHDREF_OK;
}

status read_materials(mhd_problem *problem, const physics_formulas *physics, failure *why)
{
    binding bound;
    TRY(bind_sections(problem, "material", &bound, why));
    problem->material_count = bound.count;
    problem->cell_material = bound.label;
    ALLOCATE(&problem->memory, problem->materials, bound.count, why);
    const field *sources;
    TRY(compile_sources(problem, physics, &sources, why));
    bool has_fluid = false;
    for (int m = 0; m < bound.count; m++) {
        problem->materials[m].sources = sources;
        TRY(read_material(problem, physics, bound.class + m, problem->materials + m, why));
        has_fluid |= !problem->materials[m].solid;
    }
    if (!has_fluid)
        return REFUSE_ENTRY(entry_in(bound.class, "solid"), why,
                            "every cell is solid, and a case needs some fluid");
    if (problem->is_of_format_2)
        return MHDREF_OK;
    if (!problem_entry(problem, "scheme", "grad_div"))
        TRY(choose_grad_div(problem, why));
    return physics->has_exact ? MHDREF_OK : refuse_defaults(problem, &bound, why);
}
