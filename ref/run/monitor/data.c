/* The scheme reads a formula at nodes or quadrature points. One with features between them poses a
 * problem that the mesh does not see. */
#include "base/text.h"

#include "run/monitor/monitor.h"

/* The share of a total that the mesh may miss: of a wall's flow or current, and of any other
 * formula, where the cells only approximate a jump. */
#define TOTAL_LIMIT 0.01
#define LOAD_LIMIT (1.0 / 3)
/* A profile is smooth if quadrature gets each face's flow to this share of the whole. Its nodes may
 * then miss up to COARSE_LIMIT, as a parabola's do on 2×2 bricks. */
#define SMOOTH 1e-5
#define COARSE_LIMIT 0.05
/* A total is found with no piece in doubt by more than this share of its limit. Most steps take a
 * glance first, and look closer only if that finds a fault. */
#define DOUBT (1.0 / 30)
#define GLANCE (1.0 / 2)

typedef struct {
    monitor *checks;
    const time_level *now;
    bool is_first;
    double doubt;
    int count;
    site *sites; /* of the present wall or material */
} data_check;

/* A wall's formula of t is read again in each step, and one of the cells in some. */
static bool is_due(const data_check *work, const field *formulas)
{
    if (!formulas || !work->count || !field_varies_in_space(formulas))
        return false;
    return work->is_first || (field_varies_in_time(formulas) &&
                              (work->sites->side != WHOLE_CELL ||
                               is_checked_step(work->checks->discrete->problem, work->now->step)));
}

static status refuse_total(const data_check *work, const field *formulas, const char *what,
                           double seen, double given, failure *why)
{
    const discretisation *discrete = work->checks->discrete;
    const wall_condition *wall = wall_at(discrete->problem, *work->sites);
    return REFUSE(
        why,
        "%s is finer than the mesh: at t = %g its %s %s%s is %.3g, and the mesh sees %.3g. "
        "Use smaller cells, or give the feature a [%s] of its own, along their edges",
        field_origin(formulas), work->now->time, what, wall ? "on the wall " : "over the cells",
        wall ? text_show(wall->name).text : "", given, seen, wall ? "patch" : "region");
}

static status judge_total(const data_check *work, given_data data, const data_survey *found,
                          double limit, failure *why)
{
    vec3 seen = found->seen.total, given = found->given.total;
    if (work->is_first)
        work->checks->unseen_share =
            fmax(work->checks->unseen_share, vec3_norm(vec3_sub(seen, given)) / found->given.size);
    if (vec3_norm(vec3_sub(seen, given)) <= limit * found->given.size)
        return MHDREF_OK;
    return refuse_total(work, data.formulas, data.is_inverted ? "inverse's integral" : "integral",
                        data.count == 1 ? seen.at[0] : vec3_norm(seen),
                        data.count == 1 ? given.at[0] : vec3_norm(given), why);
}

static status survey(const data_check *work, given_data data, double limit, data_survey *found,
                     failure *why)
{
    bool is_close = work->checks->measures_unseen && work->is_first;
    return survey_data(work->checks->discrete, work->now, data, work->sites, work->count,
                       is_close ? CLOSEST_DOUBT : work->doubt * limit, found, why);
}

static status check_total(const data_check *work, given_data data, double limit, failure *why)
{
    data_survey found;
    if (!is_due(work, data.formulas))
        return MHDREF_OK;
    TRY(survey(work, data, limit, &found, why));
    return judge_total(work, data, &found, limit, why);
}

static status check_flow(const data_check *work, const wall_condition *wall, failure *why)
{
    monitor *checks = work->checks;
    given_data data = {wall->velocity, .count = 3};
    if (!is_due(work, wall->velocity))
        return MHDREF_OK;
    data_survey found;
    wall_flow nodal;
    TRY(survey(work, data, TOTAL_LIMIT, &found, why));
    TRY(monitor_flow(checks, work->now, OF_NODES, wall, ANY, &nodal, why));
    double flow = nodal.net;
    double scale = flow_scale(found.given.both_ways, found.given.size);
    double missed = fabs(flow - found.given.flow);
    if (!(missed <= (found.roughness <= SMOOTH * scale ? COARSE_LIMIT : TOTAL_LIMIT) * scale))
        return refuse_total(work, wall->velocity, "flow", flow, found.given.flow, why);
    if (missed > TOTAL_LIMIT * scale && work->doubt == DOUBT && !checks->warned_of_coarse_wall) {
        checks->warned_of_coarse_wall = true;
        warn_host(&checks->discrete->host,
                  "the wall %s is coarse: its nodes give a flow of %.4g, and its formula %.4g",
                  text_show(wall->name).text, flow, found.given.flow);
    }
    return judge_total(work, data, &found, LOAD_LIMIT, why);
}

static void list_faces(data_check *work, const wall_condition *wall, bool of_solids_too)
{
    const mhd_problem *problem = work->checks->discrete->problem;
    work->count = 0;
    FOR_WALL_FACES (where, other, problem)
        if (other == wall && (of_solids_too || !problem_is_solid(problem, where.cell)))
            work->sites[work->count++] = where;
}

static status check_wall(data_check *work, const wall_condition *wall, failure *why)
{
    const mhd_problem *problem = work->checks->discrete->problem;
    const field *potential =
        wall->potential ? potential_above_datum(problem, problem->datums, wall) : NULL;
    list_faces(work, wall, true);
    TRY(check_total(work, (given_data){wall->current_density, .count = 1}, TOTAL_LIMIT, why));
    TRY(check_total(work, (given_data){wall->conductance, .count = 1}, LOAD_LIMIT, why));
    TRY(check_total(work, (given_data){potential, .count = 1}, LOAD_LIMIT, why));
    list_faces(work, wall, false);
    if (wall->pressure && work->count)
        TRY(check_total(work,
                        (given_data){stress_above_datum(problem, problem->datums, work->sites->cell,
                                                        work->sites->face),
                                     .count = 1},
                        LOAD_LIMIT, why));
    return check_flow(work, wall, why);
}

/* A thin layer that hardly conducts shows in 1/σ, and one that lubricates in 1/ν. */
static status check_material(data_check *work, int index, failure *why)
{
    const discretisation *discrete = work->checks->discrete;
    const material *given = &discrete->problem->materials[index];
    work->count = 0;
    for (int cell = 0; cell < discrete->space.cell_count; cell++)
        if (discrete->problem->cell_material[cell] == index)
            work->sites[work->count++] = discrete->site[cell];
    data_check at_start = *work;
    at_start.now = &(time_level){.position = discrete->start};
    for (int i = 0; i < 2 * PROPERTY_COUNT; i++)
        if (i != PROPERTY_COUNT + DENSITY && (!given->solid || i % PROPERTY_COUNT == CONDUCTIVITY))
            TRY(check_total(
                &at_start,
                (given_data){given->property[i % PROPERTY_COUNT], 0, 1, i >= PROPERTY_COUNT},
                LOAD_LIMIT, why));
    TRY(check_total(work, (given_data){given->sources, SOURCE_FIELD, 3, false}, LOAD_LIMIT, why));
    return given->solid ? MHDREF_OK
                        : check_total(work, (given_data){given->sources, SOURCE_FORCE, 3, false},
                                      LOAD_LIMIT, why);
}

status monitor_data(monitor *checks, const time_level *now, failure *why)
{
    const mhd_problem *problem = checks->discrete->problem;
    if (!checks->discrete->is_guarded || problem->exact || checks->data_step == now->step)
        return MHDREF_OK;
    data_check work = {checks, now, checks->data_step == 0, .sites = checks->sites};
    for (int c = 0; c < problem->condition_count; c++) {
        work.doubt = GLANCE;
        bool is_clear = !work.is_first && !is_checked_step(problem, now->step) &&
                        check_wall(&work, problem->conditions + c, why) == MHDREF_OK;
        work.doubt = DOUBT;
        TRY(is_clear ? MHDREF_OK : check_wall(&work, problem->conditions + c, why));
    }
    for (int m = 0; m < problem->material_count; m++)
        TRY(check_material(&work, m, why));
    checks->data_step = now->step;
    return MHDREF_OK;
}
