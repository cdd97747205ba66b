/* [physics], [initial] and [material] */
#include "problem/reading.h"
#include "problem/tape.h"

#include <string.h>

status read_physics(problem *task, physics_formulas *physics, failure *why)
{
    case_source *source = task->source;
    TRY(case_formulas(source, problem_entry(task, KEY_MAGNETIC_FIELD), 3, physics->field, why));
    TRY(case_formulas(source, problem_entry(task, KEY_BODY_FORCE), 3, physics->force, why));
    for (case_key key = KEY_EXACT_VELOCITY; key <= KEY_EXACT_VISCOSITY; key++)
        physics->has_exact |= problem_entry(task, key) != NULL;
    if (physics->has_exact)
        TRY(manufacture_exact(task, physics, why));
    const case_entry *initial = problem_entry(task, KEY_INITIAL_VELOCITY);
    return case_field(source, initial ? initial : problem_entry(task, KEY_EXACT_VELOCITY), 3,
                      physics->u, &task->initial_velocity, why);
}

/* B and f share one field, so a value that is not finite names the lines of both. */
static status compile_drive(problem *task, const physics_formulas *physics, const field **drive,
                            failure *why)
{
    const char *origin = NULL;
    for (case_key key = KEY_MAGNETIC_FIELD; key <= KEY_BODY_FORCE; key++) {
        const formula *roots = key == KEY_BODY_FORCE ? physics->force : physics->field;
        const formula_node *node = task->source->graph.node;
        if (!(node[roots[0]].uses | node[roots[1]].uses | node[roots[2]].uses))
            continue;
        const char *own = case_origin(&task->source->text, problem_entry(task, key));
        origin = origin && own ? pool_format(&task->memory, "%s or %s", origin, own) : own;
        REQUIRE_MEMORY(origin, why);
    }
    formula roots[DRIVE_COUNT] = {ZERO};
    memcpy(roots + DRIVE_FIELD, physics->field, sizeof physics->field);
    memcpy(roots + DRIVE_FORCE, physics->force, sizeof physics->force);
    return field_compile(&task->source->graph, roots, DRIVE_COUNT, origin ? origin : task->path,
                         drive, why);
}

/* [material] and [exact] each stand in for the other. */
static status read_material(problem *task, const physics_formulas *physics,
                            const bound_class *class, material *made, failure *why)
{
    case_source *source = task->source;
    formula exact[PROPERTY_COUNT];
    for (int i = 0; i < PROPERTY_COUNT; i++) {
        const case_entry *manufactured = problem_entry(task, (case_key)(KEY_EXACT_DENSITY + i));
        const case_entry *entry = class->entry[i] ? class->entry[i] : manufactured;
        TRY(case_field(source, entry, 1, &(formula){ONE}, &made->property[i], why));
        if (physics->has_exact && !manufactured)
            formula_read_at_point(&source->graph, made->property[i]->root, 1, &exact[i]);
        TRY(case_formulas(source, manufactured, 1, &exact[i], why));
    }
    return physics->has_exact ? manufacture_sources(task, physics, exact, made, why) : MHDREF_OK;
}

status read_materials(problem *task, const physics_formulas *physics, failure *why)
{
    binding bound;
    TRY(bind_regions(task, &bound, why));
    task->material_count = bound.count;
    task->cell_material = bound.label;
    ALLOCATE(&task->memory, task->materials, bound.count, why);
    const field *drive;
    TRY(compile_drive(task, physics, &drive, why));
    for (int m = 0; m < bound.count; m++) {
        task->materials[m].drive = drive;
        TRY(read_material(task, physics, &bound.class[m], &task -> materials[m], why));
    }
    return MHDREF_OK;
}
