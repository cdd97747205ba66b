#include "base/text.h"
#include "problem/case_reader.h"
#include "problem/layers/layers.h"

#include <string.h>

bool problem_has_solids(const mhd_problem *problem)
{
    for (int m = 0; m < problem->material_count; m++)
        if (problem->materials[m].solid)
            return true;
    return false;
}

bool problem_has_electric(const mhd_problem *problem, electric_kind kind)
{
    for (int c = 0; c < problem->condition_count; c++)
        if (problem->conditions[c].electric == kind)
            return true;
    return false;
}

static status read_text(mhd_problem *problem, const char *path, const char *text,
                        const char *const *settings, int setting_count, failure *why)
{
    ALLOCATE(&problem->memory, problem->source, 1, why);
    problem->path = pool_format(&problem->memory, "%s", path);
    REQUIRE_MEMORY(problem->path, why);
    case_source *source = problem->source;
    *source =
        (case_source){&problem->memory, problem->path, .reads_capital_t = problem->is_of_format_2};
    char *pieces = pool_format(&problem->memory, "%s", source->text = text);
    REQUIRE_MEMORY(pieces, why);
    TRY(case_text_parse(source, pieces, why));
    ALLOCATE(&problem->memory, source->setting, source->setting_count = setting_count, why);
    for (int i = 0; i < setting_count; i++)
        REQUIRE_MEMORY(source->setting[i] = pool_format(&problem->memory, "%s", settings[i]), why);
    for (int i = 0; i < setting_count; i++)
        TRY(case_text_set(source, settings[i], why));
    if (!source->entry_count)
        return REFUSE(why, "%s: the case is empty: it needs a [mesh] and a [scheme]", path);
    TRY(case_read_definitions(source, why));
    FOR_MODELS (each, MODELS_BEYOND, data_size)
        REQUIRE_MEMORY(problem->model_data[each - MODELS_BEYOND] =
                           pool_allocate(&problem->memory, 1, (*each)->data_size),
                       why);
    TRY(read_scheme(problem, why));
    TRY(read_solver_and_output(problem, why));
    physics_formulas physics = {0};
    TRY(read_physics(problem, &physics, why));
    TRY(read_mesh(problem, why));
    TRY(read_places(problem, why));
    TRY(read_materials(problem, &physics, why));
    TRY(read_walls(problem, why));
    TRY(divide_fluid(problem, why));
    TRY_MODELS(MODELS_BEYOND, complete, problem, why);
    TRY(refuse_ragged_interfaces(problem, why));
    TRY(case_check_definitions(source, why));
    if (physics.has_exact) {
        TRY(manufacture_circuit(problem, &physics, why));
        TRY(check_exact(problem, why));
    }
    hash_problem(problem);
    return problem->is_of_format_2 ? MHDREF_OK : find_datums(problem, why);
}

status problem_vary(mhd_problem *problem, const mhd_problem *given, const char *const *more,
                    int more_count, failure *why)
{
    SCRATCH pool memory = {0};
    const case_source *source = given->source;
    int count = source->setting_count - (problem->without_layers ? source->laid_count : 0);
    const char **settings;
    ALLOCATE(&memory, settings, count + more_count, why);
    for (int i = 0; i < count + more_count; i++)
        REQUIRE_MEMORY(settings[i] = i < count ? source->setting[i] : more[i - count], why);
    problem->memory_limit = given->memory_limit;
    return problem_parse(problem, given->path, source->text, settings, count + more_count, why);
}

/* `cells = auto`: the layers are found on the mesh of the formulas' planes, and the case is then
 * read again with their planes. */
static status read_with_layers(mhd_problem *problem, const char *path, const char *text,
                               const char *const *settings, int setting_count, failure *why)
{
    TRY(read_text(problem, path, text, settings, setting_count, why));
    bool automatic[3], any = false;
    for (int axis = 0; axis < 3; axis++)
        any |= automatic[axis] = has_automatic_planes(problem, axis);
    if (!any || problem->without_layers)
        return MHDREF_OK;
    __attribute__((cleanup(problem_release))) mhd_problem given = *problem,
                                                          outline = {.without_layers = true};
    *problem = (mhd_problem){0};
    const char *planes[3];
    int count = 0;
    TRY(problem_vary(&outline, &given, (const char *[]){"mesh.refine="}, 1, why));
    TRY(refuse_cut_places(&outline, why));
    TRY(layered_planes(&outline, (mesh_fineness){0, given.order}, &outline.memory, planes, why));
    for (int axis = 0; axis < 3; axis++)
        if (automatic[axis])
            planes[count++] = planes[axis];
    TRY(problem_vary(problem, &given, planes, count, why));
    problem->source->laid_count = count;
    return refuse_cut_places(problem, why);
}

status problem_read(mhd_problem *problem, const char *path, const char *const *settings,
                    int setting_count, failure *why)
{
    char *text;
    TRY(text_read_file(&problem->memory, path, MAX_CASE_BYTES, &text, why));
    return read_with_layers(problem, path, text, settings, setting_count, why);
}

status problem_parse(mhd_problem *problem, const char *path, const char *text,
                     const char *const *settings, int setting_count, failure *why)
{
    char *decoded;
    if (strlen(text) > MAX_CASE_BYTES)
        return REFUSE(why, "%s: the text is past the limit of %d bytes", path, MAX_CASE_BYTES);
    TRY(text_decode(&problem->memory, path, text, strlen(text), &decoded, why));
    return read_with_layers(problem, path, decoded, settings, setting_count, why);
}

void problem_release(mhd_problem *problem)
{
    mesh_release(&problem->grid);
    pool_release(&problem->memory);
    *problem = (mhd_problem){0};
}
