/* The terms come from the discretisation, so a model's own are tried like the paper's. */
#include "oracle/diagnose/change.h"

#include "run/simulation.h"

#include <string.h>

static void add(change_list *list, scheme_change one)
{
    one.equations |= CHANGE_TRAITS[one.kind].equations;
    if (list->count < MAX_CANDIDATES)
        list->item[list->count++] = one;
}

/* A kind has the options for which it has words. */
static void add_kinds(change_list *list, change_kind first, change_kind last)
{
    for (change_kind kind = first; kind <= last; kind++) {
        const char *const *words = CHANGE_TRAITS[kind].words;
        for (int option = 0; option < 3; option++)
            if (words[1] ? words[option] != NULL : !option)
                add(list, (scheme_change){kind, .option = option});
    }
}

/* Whether a term stands in a cell of the region, or on a face of the wall, but not only there. */
static bool stands_in(const discretisation *discrete, const form_term *one,
                      const mesh_group *region, const mesh_group *wall)
{
    bool inside = false, outside = !region && !wall;
    for (const site *at = discrete->site; at < discrete->site + discrete->site_count; at++)
        if (term_stands_on(one, discrete->problem, *at)) {
            bool here = region ? at->side == WHOLE_CELL && mesh_group_holds(region, at->cell)
                               : !wall || mesh_group_holds(wall, at->face);
            inside |= here;
            outside |= !here;
        }
    return inside && outside;
}

static void add_factors(change_list *list, const discretisation *discrete, const mesh_group *region,
                        const mesh_group *wall)
{
    if (region && (!region->count || region->count == discrete->space.cell_count))
        return;
    for (int t = 0; t < discrete->term_count; t++) {
        const form_term *one = discrete->term[t];
        bool is_zero = !strcmp(one->name, "source") && !discrete->problem->exact;
        if (!one->has_no_factor && !one->part_of && !is_zero &&
            stands_in(discrete, one, region, wall))
            add(list, (scheme_change){TERM_FACTOR, .term = one->name, .region = region,
                                      .wall = wall, .equations = one->test});
    }
    if (!wall) {
        add(list, (scheme_change){FIELD_FACTOR, .region = region});
        add(list, (scheme_change){DENSITY_FACTOR, .region = region});
    }
}

/* The other conditions of one wall, or with no `wall`, of all walls that share this one's. */
static void add_flows(change_list *list, const mhd_problem *problem, const mesh_group *wall,
                      flow_kind flow)
{
    for (flow_kind other = FLOW_NO_SLIP; other <= FLOW_TRACTION; other++)
        if (other != flow && other != FLOW_VELOCITY &&
            (other != FLOW_OPEN || (wall && !problem_is_lagrangian(problem))))
            add(list,
                (scheme_change){WALL_FLOW, .option = (int)other, .from = (int)flow, .wall = wall});
}

static void add_circuits(change_list *list, const mhd_problem *problem, const mesh_group *wall,
                         electric_kind electric)
{
    scheme_change other = {WALL_ELECTRIC, .option = ELECTRIC_INSULATING, .from = (int)electric,
                           .wall = wall};
    if (electric != ELECTRIC_INSULATING)
        add(list, other);
    if (electric == ELECTRIC_POTENTIAL)
        return;
    other.option = ELECTRIC_POTENTIAL;
    add(list, other);
    other.kind = WALL_AT_EXACT_POTENTIAL;
    if (problem->exact)
        add(list, other);
}

static void add_walls(change_list *list, const mhd_problem *problem)
{
    int flows[LENGTH(FLOW_NAMES)] = {0}, circuits[LENGTH(ELECTRIC_NAMES)] = {0};
    for (int w = 0; w < problem->grid.wall_count; w++) {
        const mesh_group *wall = &problem->grid.wall[w];
        if (!wall->count)
            continue;
        const wall_condition *given =
            &problem->conditions[problem->face_condition[wall->member[0]]];
        add_flows(list, problem, wall, given->flow);
        add_circuits(list, problem, wall, given->electric);
        if (++flows[given->flow] == 2)
            add_flows(list, problem, NULL, given->flow);
        if (++circuits[given->electric] == 2)
            add_circuits(list, problem, NULL, given->electric);
    }
}

static void release_terms(discretisation *discrete)
{
    pool_release(&discrete->memory);
}

status list_changes(change_list *list, pool *memory, const mhd_problem *problem, failure *why)
{
    const mesh *grid = &problem->grid;
    mesh_group *unnamed;
    *list = (change_list){0};
    ALLOCATE(memory, list->item, MAX_CANDIDATES, why);
    ALLOCATE(memory, unnamed, UNNAMED_PLACES, why);
    TRY(find_unnamed_places(unnamed, memory, problem, why));
    __attribute__((cleanup(release_terms)))
    discretisation discrete = {.problem = problem, .scheme = PAPER_SCHEME};
    choose_models(&discrete);
    TRY(discretisation_number(&discrete, why));
    TRY(discretisation_constrain(&discrete, why));

    add_kinds(list, LAPLACIAN, LAPLACIAN);
    add_factors(list, &discrete, NULL, NULL);
    add_kinds(list, problem->model_force_name ? MODEL_FORCE_FACTOR : FIELD_COMPONENT,
              VISCOSITY_TIMES_DENSITY);
    if (!problem->steady) {
        add_kinds(list, FIELD_LAGGED, INDUCTION_LAGGED);
        add_kinds(list, SECOND_DIFFERENCE, FIRST_STEP);
    }
    add(list, (scheme_change){OTHER_START, .option = !problem->project_start});
    if (problem_mesh_moves(problem)) {
        add_kinds(list, FIELD_UNMOVED, PIOLA_VALUES);
        add_kinds(list, MESH_EXTRAPOLATION, MESH_SPEED);
    }
    for (int r = 0; r < grid->region_count; r++)
        add_factors(list, &discrete, &grid->region[r], NULL);
    for (int layer = 0; layer < MOST_LAYERS; layer++)
        add_factors(list, &discrete, &unnamed[layer], NULL);
    for (int w = 0; w < grid->wall_count; w++)
        add_factors(list, &discrete, NULL, &grid->wall[w]);
    add_walls(list, problem);
    int usual = problem_default_quadrature(problem);
    for (int degree = usual - 2; degree <= usual && degree < problem->quadrature_degree; degree++)
        add(list, (scheme_change){OTHER_RULE, .option = degree});
    list->likely = list->count;
    for (int half = MOST_LAYERS; half < UNNAMED_PLACES; half++)
        add_factors(list, &discrete, &unnamed[half], NULL);
    return MHDREF_OK;
}
